// From a file of any kind to readings with levels in 0..1.
#include "color/readings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/cgats.hpp"
#include "base/sheet.hpp"
#include "color/display.hpp"
#include "colorimetry/spaces.hpp"
#include "display/statistics.hpp"
#include "formats/format.hpp"
#include "readings/sources.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"
#include "tags/embedded.hpp"

namespace color {
namespace detail {
namespace {

// A file's rows may be in any order, and one of them wild, so this is the median at the highest level.
double brightest(const Readings& readings) {
  const auto sum = [](const Reading& row) { return row.level[0] + row.level[1] + row.level[2]; };
  const double top = sum(std::ranges::max(readings.rows, {}, sum));
  std::vector<double> luminances;
  for (const Reading& row : readings.rows) {
    if (sum(row) == top) luminances.push_back(row.xyz[1]);
  }
  return median(luminances);
}

void normalise_levels(Readings& readings) {
  const LevelRange range = readings.levels;
  const auto normalise = [&](Rgb& levels, std::size_t line) {
    for (double& level : levels) {
      const double share = level == kUndriven ? 0 : (level - range.black) / (range.white - range.black);
      if (!(share >= -1e-4 && share <= 1 + 1e-4)) {
        throw Error(fmt::format("level {:g} is outside {:g}..{:g}", level, range.black, range.white),
                    "Correct --levels, or remove the row", line > 0 ? at_line(line) : "");
      }
      level = std::clamp(share, 0.0, 1.0);
    }
  };
  for (Reading& row : readings.rows) normalise(row.level, row.line);
  for (Rgb& level : readings.chart) normalise(level, 0);
  readings.assumptions.push_back(fmt::format("levels run {:g}..{:g}", range.black, range.white));
}

void settle_luminance(RawReadings& raw, const ReadingsOptions& options) {
  Readings& readings = raw.readings;
  const double white = brightest(readings);
  if (options.white_luminance && white > 0) readings.luminance_scale = *options.white_luminance / white;
  if (readings.luminance_scale) return;
  if (raw.relative || std::abs(white - 100) < 0.2 || std::abs(white - 1) < 0.01) {
    readings.assumptions.emplace_back("luminance is relative; --white-luminance gives it in cd/m2");
  } else {
    readings.luminance_scale = 1;
    readings.assumptions.emplace_back("luminance is in cd/m2");
  }
}

Readings read_text(std::string_view text, const ReadingsOptions& options, Warnings* warnings) {
  RawReadings raw = is_cxf(text)     ? read_cxf_readings(text, warnings)
                    : is_cgats(text) ? read_cgats_readings(text, warnings)
                                     : read_sheet_readings(text, warnings);
  if (raw.readings.rows.empty())
    throw Error("nothing is measured in any row", "Measure the display, and export the readings");
  for (const Reading& row : raw.readings.rows) {
    if (std::ranges::any_of(row.xyz, [](double value) { return !(std::abs(value) < 1e12); })) {
      throw Error("the measurement is past the limit of 1e12", "Correct the value", at_line(row.line));
    }
  }
  if (!raw.unmeasured.empty()) {
    const std::span shown(raw.unmeasured.data(), std::min<std::size_t>(raw.unmeasured.size(), 8));
    warn(warnings,
         fmt::format("{} row(s) without a measurement are left out: line {}{}.", raw.unmeasured.size(),
                     fmt::join(shown, ", "), shown.size() < raw.unmeasured.size() ? " and more" : ""));
  }
  raw.readings.levels = settle_levels(raw, options, warnings);
  normalise_levels(raw.readings);
  settle_luminance(raw, options);
  return std::move(raw.readings);
}

// How far a display is from the readings at levels within `reach`: the median dE2000, at the best brightness.
double distance(const DisplayModel& display, const Readings& readings, const Rgb& reach) {
  std::vector<std::pair<Xyz, Xyz>> pairs;
  std::vector<double> ratios;
  for (const Reading& row : readings.rows) {
    if (row.level[0] > reach[0] || row.level[1] > reach[1] || row.level[2] > reach[2] || row.xyz[1] <= 0)
      continue;
    pairs.emplace_back(display.light(row.level), row.xyz);
    if (std::ranges::max(row.level) > 0.4) ratios.push_back(pairs.back().first[1] / row.xyz[1]);
  }
  if (ratios.empty()) return 0;
  const double factor = median(ratios);
  const Xyz white = display.light({1, 1, 1});
  std::vector<double> errors;
  errors.reserve(pairs.size());
  for (const auto& [predicted, measured] : pairs)
    errors.push_back(std::fmin(delta_e(predicted, scaled(measured, factor), white), 100));
  return median(errors);
}

// Some profilers embed readings taken through the profile's calibration, and others those of the bare
// display. The profile describes the calibrated display, which tells them apart.
void settle_loaded(const File& file, Readings& readings, Warnings* warnings) {
  const DisplayModel calibrated = read_display(file, {}, nullptr);
  if (is_identity(calibrated.loaded)) return;
  // The profile knows nothing of the levels above its calibration's white.
  const Rgb reach{calibrated.loaded[0](1), calibrated.loaded[1](1), calibrated.loaded[2](1)};
  const double through = distance(calibrated, readings, reach);
  const double bare = distance(with_ramp(calibrated, {}), readings, reach);
  if (through <= bare) readings.loaded = calibrated.loaded;
  warn(warnings,
       fmt::format("The readings do not say what was loaded. They are taken as {}, which suits the profile "
                   "better (median dE2000 {:.2f} against {:.2f}).",
                   through <= bare ? "measured through its calibration" : "of the bare display",
                   std::min(through, bare), std::max(through, bare)));
}

Readings read_profile(const File& file, const ReadingsOptions& options, Warnings* warnings) {
  const auto embedded = embedded_readings(file.bytes);
  if (!embedded) throw Error("the profile embeds no readings", "Give a file of readings");
  Readings readings;
  try {
    readings = read_text(embedded->text, options, warnings);
  } catch (const Error& error) {
    throw Error(error.problem(), error.remedy(),
                "tag " + embedded->tag + (error.place().empty() ? "" : ", " + error.place()));
  }
  if (!readings.loaded) settle_loaded(file, readings, warnings);
  readings.format += fmt::format(" in a profile's {} tag", embedded->tag);
  return readings;
}

}  // namespace

bool is_missing(std::string_view cell) {
  constexpr std::array<std::string_view, 10> kMarks{"",  "na", "n/a",  "#n/a", "nan",
                                                    "-", "--", "null", "none", "#nv"};
  return std::ranges::any_of(kMarks, [&](std::string_view mark) { return same_word(mark, cell); });
}

std::optional<Xyz> from_xyy(double x, double y, double luminance) {
  if (luminance == 0) return Xyz{};
  if (y <= 1e-6) return std::nullopt;
  return to_xyz({x, y}, luminance);
}

bool may_be_readings(std::string_view text) {
  if (is_cxf(text) || is_cgats(text)) return true;
  const Sheet start(text.substr(0, 65'536));
  return !trim(text).starts_with('<') && start.first_data_row() < start.rows.size();
}

}  // namespace detail

Readings read_readings(const File& file, const ReadingsOptions& options, Warnings* warnings) {
  using namespace detail;
  return naming(file.name, [&] {
    if (options.levels && !(options.levels->black < options.levels->white)) {
      throw Error("the range of levels is empty", "Give black's level first");
    }
    if (options.white_luminance && !(*options.white_luminance > 0)) {
      throw Error("white's luminance is not positive", "Give it in cd/m2");
    }
    const Document document(file);
    if (!is_profile(file.bytes)) {
      const Format* format = recognise(all_formats(), document);
      if (format != nullptr && format != &kCsv && format != &kJson) {
        throw Error(
            fmt::format("this is a calibration or LUT ({}), in which nothing is measured", format->name),
            "Use `gammalut convert`, or give a file of readings");
      }
      if (!may_be_readings(document.text)) {
        throw Error("not a profile, and nothing is measured in it: no rows of levels and readings",
                    "Give a .ti3, CxF or CSV file with rows of measurements");
      }
    }
    Readings readings = is_profile(file.bytes) ? read_profile(file, options, warnings)
                                               : read_text(document.text, options, warnings);
    readings.file = file.name;
    return readings;
  });
}

Readings read_readings(const std::filesystem::path& path, const ReadingsOptions& options,
                       Warnings* warnings) {
  return read_readings(read_file(path), options, warnings);
}

}  // namespace color
