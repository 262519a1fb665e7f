// Argyll's .ti3, and other makers' CGATS measurement files.
#include "base/cgats.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/finding.hpp"
#include "base/text.hpp"
#include "colorimetry/spaces.hpp"
#include "formats/format.hpp"
#include "readings/correction.hpp"
#include "readings/sources.hpp"

namespace color::detail {
namespace {

using Triple = std::array<std::size_t, 3>;

std::optional<Triple> columns(const CgatsTable& table, std::string_view a, std::string_view b,
                              std::string_view c) {
  const std::array found{table.column(a), table.column(b), table.column(c)};
  if (!found[0] || !found[1] || !found[2]) return std::nullopt;
  return Triple{*found[0], *found[1], *found[2]};
}

std::optional<Triple> level_columns(const CgatsTable& table) {
  if (table.column("RGB_I")) return std::nullopt;
  if (const auto rgb = columns(table, "RGB_R", "RGB_G", "RGB_B")) return rgb;
  if (const auto rgb = columns(table, "R", "G", "B")) return rgb;
  return columns(table, "GRAY_W", "GRAY_W", "GRAY_W");
}

// Nothing where a value was not measured.
std::optional<Xyz> values_at(const CgatsTable& table, std::size_t row, const Triple& at) {
  Xyz values{};
  for (std::size_t k = 0; k < 3; ++k) {
    if (is_missing(table.cell(row, at[k]))) return std::nullopt;
    values[k] = table.number(row, at[k]);
    if (is_sentinel(values[k])) return std::nullopt;
  }
  return values;
}

void read_keywords(const CgatsTable& table, RawReadings& raw, FindingSink findings) {
  for (const auto& [kind, device] :
       {std::pair{"OUTPUT", "a printer"}, {"INPUT", "a scanner or a camera"}, {"EMISINPUT", "a camera"}}) {
    if (table.says("DEVICE_CLASS", kind))
      throw Error(fmt::format("DEVICE_CLASS is {}: these are readings of {}, not of a display", kind, device),
                  "Measure the display");
  }
  if (const auto sets = to_number(table.keyword("NUMBER_OF_SETS"));
      sets && *sets != static_cast<double>(table.lines.size())) {
    findings.warn(Code::kInput,
                  fmt::format("NUMBER_OF_SETS is {:g}, but there are {} rows; the rows are used.", *sets,
                              table.lines.size()));
  }
  for (const auto& [keyword, field] : kRecordKeywords)
    raw.readings.*field = printable(first_bytes(table.keyword(keyword), 200));
  if (table.type != "CTI3") return;
  raw.readings.format = "Argyll .ti3";
  raw.declared_white = 100;
  raw.readings.correction = table.keyword(kCorrectionKeyword);
  raw.readings.has_chromaticity = !table.says(kLuminanceOnlyKeyword, "YES");
  if (const auto ambient = to_number(table.keyword(kAmbientKeyword)); ambient >= 0.0)
    raw.readings.ambient = ambient;
  if (const auto xy = split_words(table.keyword(kMatrixKeyword)); xy.size() == 6) {
    raw.readings.is_behind_matrix = true;
    Primaries& gamut = raw.readings.gamut.emplace();
    for (std::size_t c = 0; c < 3; ++c) gamut[c] = {number_at(xy[2 * c], 0), number_at(xy[2 * c + 1], 0)};
    if (const char* fault = fault_in(gamut, kD65))
      throw Error(fmt::format("the primaries in {} {}", kMatrixKeyword, fault), kExportAgain);
  }
  if (const auto words = split_words(table.keyword(kLutKeyword)); words.size() == 4) {
    raw.readings.assumptions.emplace_back("the patches went through a 3D LUT or a matrix");
    raw.readings.through_lut = {{number_at(words[0], 0), number_at(words[1], 0), number_at(words[2], 0)},
                                static_cast<int>(std::clamp(number_at(words[3], 0), 1.0, 65535.0))};
  }
  const auto white = split_words(table.keyword("LUMINANCE_XYZ_CDM2"));
  // Without the keyword a display's values are normalised.
  if (table.says("NORMALIZED_TO_Y_100", "NO")) {
    raw.readings.luminance_scale = 1;
  } else if (const auto luminance = white.size() == 3 ? table.mark.number(white[1], 0) : std::nullopt;
             luminance > 0.0) {
    raw.readings.luminance_scale = *luminance / 100;
  } else {
    raw.relative = true;
  }
}

// The fields that hold the measurement, and their conversion to XYZ.
struct ColourFields {
  Triple columns;
  std::optional<Xyz> (*to_xyz)(const Xyz&);
};

ColourFields colour_fields(const CgatsTable& table, RawReadings& raw, FindingSink findings) {
  using Colour = std::optional<Xyz>;
  auto xyz = columns(table, "XYZ_X", "XYZ_Y", "XYZ_Z");
  if (!xyz) xyz = columns(table, "X", "Y", "Z");
  if (xyz) return {*xyz, [](const Xyz& v) -> Colour { return v; }};
  if (const auto xyy = columns(table, "XYY_X", "XYY_Y", "XYY_CAPY"))
    return {*xyy, [](const Xyz& v) { return from_xyy(v[0], v[1], v[2]); }};
  const auto lab = columns(table, "LAB_L", "LAB_A", "LAB_B");
  if (!lab) throw Error("the table has no XYZ, xyY or Lab fields", "Export XYZ, not spectra alone");
  // Argyll's Lab is relative to D50. Other makers may take the display's own white.
  if (table.type == "CTI3") return {*lab, [](const Xyz& v) -> Colour { return from_lab(v); }};
  findings.warn(Code::kInput, kLabWithoutWhite);
  raw.relative = true;
  raw.readings.has_chromaticity = false;
  return {*lab, [](const Xyz& v) -> Colour { return to_xyz(kD65, from_lab(v)[1]); }};
}

// DisplayCAL's measurement report is a web page with two tables in attributes: FF_data_in is what was
// measured, and FF_data_ref what was expected. This gives the first, on the lines that it has in the page.
std::optional<std::string> measured_in_report(std::string_view page) {
  const std::size_t name = trim(page).starts_with('<') ? page.find(R"(name="FF_data_in")") : kNowhere;
  constexpr std::string_view kValue = "value=\"";
  const std::size_t value = page.find(kValue, name);
  if (value == kNowhere) return std::nullopt;
  std::string table(static_cast<std::size_t>(std::ranges::count(page.substr(0, value), '\n')), '\n');
  std::string_view rest = page.substr(value + kValue.size());
  rest = rest.substr(0, rest.find('"'));
  constexpr std::string_view kQuote = "&quot;";
  for (std::size_t at = rest.find(kQuote); at != kNowhere; at = rest.find(kQuote)) {
    table.append(rest.substr(0, at)).push_back('"');
    rest.remove_prefix(at + kQuote.size());
  }
  return table.append(rest);
}

}  // namespace

RawReadings read_cgats_readings(std::string_view text, FindingSink findings) {
  const std::optional<std::string> in_report = measured_in_report(text);
  const std::vector<CgatsTable> tables = parse_cgats(in_report ? *in_report : text);
  if (tables.front().type == "CTI1" || tables.front().type == "CTI2") {
    throw NothingMeasured(
        "this is a chart that has not been measured yet: its values are only those expected",
        "Measure it, and give the .ti3 that dispread or DisplayCAL makes");
  }
  const auto table =
      std::ranges::find_if(tables, [](const CgatsTable& t) { return level_columns(t).has_value(); });
  if (table == tables.end()) {
    if (tables.front().column("RGB_I")) {
      throw Error("this is a calibration, in which nothing is measured",
                  "Use " + job(Job::kConvert) + ", or give the .ti3 of readings");
    }
    throw Error("the table has no RGB_R, RGB_G and RGB_B fields", "Give readings of an RGB display");
  }
  const Triple levels = *level_columns(*table);
  RawReadings raw;
  raw.readings.format = "CGATS";
  read_keywords(*table, raw, findings);
  const ColourFields fields = colour_fields(*table, raw, findings);
  for (std::size_t row = 0; row < table->lines.size(); ++row) {
    const std::size_t line = table->lines[row];
    const auto level = values_at(*table, row, levels);
    auto colour = values_at(*table, row, fields.columns);
    if (colour) colour = fields.to_xyz(*colour);
    if (level) raw.readings.chart.push_back(*level);
    if (level && colour) {
      raw.readings.rows.push_back({*level, *colour, line});
    } else {
      raw.unmeasured.push_back(line);
    }
  }
  for (const CgatsTable& other : tables) {
    if (other.column("RGB_I")) raw.readings.loaded = read_cal_table(other, findings);
    raw.readings.video_levels |= other.says(kTvLevelsKeyword, "YES");
  }
  if (raw.readings.video_levels)
    findings.note(
        Code::kAssumed,
        "The readings were taken at TV levels (16..235), so a ramp from them needs squeezing likewise.");
  return raw;
}

}  // namespace color::detail
