// Argyll's .ti3, and other makers' CGATS measurement files.
#include "base/cgats.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/format.hpp"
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
    values[k] = number_at(table.cell(row, at[k]), table.lines[row]);
    if (is_sentinel(values[k])) return std::nullopt;
  }
  return values;
}

void read_keywords(const CgatsTable& table, RawReadings& raw, Warnings* warnings) {
  if (const std::string_view kind = table.keyword("DEVICE_CLASS"); kind == "OUTPUT" || kind == "INPUT") {
    throw Error("these are readings of a printer or a scanner, not of a display", "Measure the display");
  }
  if (const auto sets = to_number(table.keyword("NUMBER_OF_SETS"));
      sets && *sets != static_cast<double>(table.lines.size())) {
    warn(warnings, fmt::format("NUMBER_OF_SETS is {:g}, but there are {} rows; the rows are used.", *sets,
                               table.lines.size()));
  }
  if (table.type != "CTI3") return;
  raw.readings.format = "Argyll .ti3";
  raw.declared_white = 100;
  const auto white = split_words(table.keyword("LUMINANCE_XYZ_CDM2"));
  if (table.keyword("NORMALIZED_TO_Y_100") == "NO") {
    raw.readings.luminance_scale = 1;
  } else if (const auto luminance = white.size() == 3 ? to_number(white[1]) : std::nullopt; luminance > 0.0) {
    raw.readings.luminance_scale = *luminance / 100;
  } else {
    raw.relative = table.keyword("NORMALIZED_TO_Y_100") == "YES";
  }
}

}  // namespace

RawReadings read_cgats_readings(std::string_view text, Warnings* warnings) {
  const std::vector<CgatsTable> tables = parse_cgats(text);
  const auto table =
      std::ranges::find_if(tables, [](const CgatsTable& t) { return level_columns(t).has_value(); });
  if (table == tables.end()) {
    if (tables.front().column("RGB_I")) {
      throw Error("this is a calibration, in which nothing is measured",
                  "Use `gammalut convert`, or give the .ti3 of readings");
    }
    throw Error("the table has no RGB_R, RGB_G and RGB_B fields", "Give readings of an RGB display");
  }
  const Triple levels = *level_columns(*table);
  const auto xyy = columns(*table, "XYY_X", "XYY_Y", "XYY_CAPY");
  auto xyz = columns(*table, "XYZ_X", "XYZ_Y", "XYZ_Z");
  if (!xyz) xyz = columns(*table, "X", "Y", "Z");
  if (!xyz && !xyy) throw Error("the table has no XYZ or xyY fields", "Export XYZ, not Lab or spectra alone");
  if (table->type == "CTI1" || table->type == "CTI2") {
    throw Error("this is a chart of expected values, in which nothing is measured",
                "Give the .ti3 that dispread makes from it");
  }

  RawReadings raw;
  raw.readings.format = "CGATS";
  read_keywords(*table, raw, warnings);
  for (std::size_t row = 0; row < table->lines.size(); ++row) {
    const std::size_t line = table->lines[row];
    const auto level = values_at(*table, row, levels);
    auto colour = values_at(*table, row, xyz ? *xyz : *xyy);
    if (colour && !xyz) colour = from_xyy((*colour)[0], (*colour)[1], (*colour)[2]);
    if (level) raw.readings.chart.push_back(*level);
    if (level && colour) {
      raw.readings.rows.push_back({*level, *colour, line});
    } else {
      raw.unmeasured.push_back(line);
    }
  }
  for (const CgatsTable& other : tables) {
    if (other.column("RGB_I")) raw.readings.loaded = read_cal_table(other, warnings);
  }
  return raw;
}

}  // namespace color::detail
