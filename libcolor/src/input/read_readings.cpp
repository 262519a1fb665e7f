// From a file of any kind to readings.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/finding.hpp"
#include "color/icc.hpp"
#include "color/read.hpp"
#include "colorimetry/spaces.hpp"
#include "curve/compare.hpp"
#include "formats/format.hpp"
#include "input/input.hpp"
#include "model/statistics.hpp"
#include "readings/correction.hpp"
#include "readings/sources.hpp"
#include "tags/directory.hpp"
#include "tags/embedded.hpp"

namespace color {
namespace detail {
namespace {

// The median dE2000 between a display and the readings at levels within `reach`, after matching brightness.
double distance(const DisplayModel& display, const Readings& readings, const Rgb& reach) {
  std::vector<Reading> rows = readings.rows;
  std::erase_if(rows, [&](const Reading& row) {
    return row.xyz[1] <= 0 || !std::ranges::equal(row.level, reach, std::less_equal{});
  });
  const auto is_bright = [](const Rgb& level) { return std::ranges::max(level) > 0.4; };
  const std::optional<double> gain = median_gain(display.light, rows, 0, is_bright);
  if (!gain) return 0;
  const Xyz white = display.light({1, 1, 1});
  std::vector<double> errors;
  errors.reserve(rows.size());
  for (const Reading& row : rows)
    errors.push_back(std::fmin(delta_e(display.light(row.level), scaled(row.xyz, *gain), white), 100));
  return median(errors);
}

// Some profilers embed readings taken through the profile's calibration, and others those of the bare
// display. The profile describes the calibrated display, which tells them apart.
void settle_loaded(const File& file, Readings& readings, FindingSink findings) {
  const DisplayModel calibrated = read_display(file, {}, nullptr);
  if (is_identity(calibrated.loaded)) return;
  // The profile knows nothing of the levels above its calibration's white.
  const Rgb reach{calibrated.loaded[0](1), calibrated.loaded[1](1), calibrated.loaded[2](1)};
  const double through = distance(calibrated, readings, reach);
  const double bare = distance(with_ramp(calibrated, {}), readings, reach);
  if (through <= bare) readings.loaded = calibrated.loaded;
  findings.note(
      Code::kAssumed,
      fmt::format("The readings do not say what was loaded. They are taken as {}, which suits the profile "
                  "better (median dE2000 {:.2f} against {:.2f}).",
                  through <= bare ? "measured through its calibration" : "of the bare display",
                  std::min(through, bare), std::max(through, bare)));
}

Readings read_profile(const File& file, std::size_t pass, const ReadingsOptions& options,
                      FindingSink findings) {
  const auto embedded = embedded_readings(file.bytes, pass);
  if (!embedded) throw Error("the profile embeds no readings", "Give a file of readings");
  Readings readings;
  try {
    readings = settled(read_raw(embedded->text, options, findings), options, findings);
  } catch (const Error& error) {
    throw Error(error.problem(), error.remedy(),
                "tag " + embedded->tag + (error.place().empty() ? "" : ", " + error.place()));
  }
  if (!readings.loaded) settle_loaded(file, readings, findings);
  readings.format += fmt::format(" in a profile's {} tag", embedded->tag);
  return readings;
}

}  // namespace
Readings read_readings(const Input& input, const ReadingsOptions& options, FindingSink findings) {
  return reading(input, [&] {
    if (options.levels && !(options.levels->black < options.levels->white)) {
      throw Error("the range of levels is empty", "Give black's level first");
    }
    if (options.white_luminance && !(*options.white_luminance > 0)) {
      throw Error("white's luminance is not positive", "Give it in cd/m2");
    }
    const std::string& text = input.document.text;
    // Headings may make a table of readings look like a ramp's, and its columns can be named.
    const bool may_be_either = input.format == &kCsv || input.format == &kJson;
    if (input.is(Content::kLut) && !may_be_either) {
      throw Error(
          fmt::format("this is a calibration or LUT ({}), in which nothing is measured", input.format->name),
          "Use " + job(Job::kConvert) + ", or give a file of readings");
    }
    if (input.is(Content::kEdid))
      throw Error("this is an EDID, in which nothing is measured", "Give a file of readings");
    if (!input.content) refuse_other_programs_readings(input.document);
    if (!input.content || (may_be_either && !may_be_readings(text))) throw not_readings(text);
    std::vector<Finding> found;
    const FindingSink all(found, findings);
    Readings readings =
        input.is(Content::kProfile)
            ? read_profile(input.file, input.pass, options, all)
            : settled(input.rows.empty() ? read_raw(text, options, all)
                                         : read_sheet_readings(text, input.rows, options.columns, all),
                      options, all);
    if (options.correction) correct(readings, *options.correction);
    readings.file = input.file.name + (input.pass > 0 ? fmt::format(" (pass {})", input.pass + 1) : "");
    readings.findings = std::move(found);
    return readings;
  });
}

}  // namespace detail

Readings make_readings(std::vector<Reading> rows, bool has_chromaticity,
                       std::optional<double> white_luminance) {
  using namespace detail;
  require_within(rows.size(), kMaxRows, "rows");
  if (white_luminance && !(*white_luminance > 0))
    throw Error("white's luminance is not positive", "Give it in cd/m2");
  RawReadings raw;
  raw.readings = {
      .rows = std::move(rows), .has_chromaticity = has_chromaticity, .file = "readings", .format = "numbers"};
  for (Reading& row : raw.readings.rows) {
    raw.readings.chart.push_back(row.level);
    if (row.line == 0) row.line = raw.readings.chart.size();
    if (!has_chromaticity) row.xyz = to_xyz(kD65, row.xyz[1]);
  }
  return settled(std::move(raw), {.levels = LevelRange{}, .white_luminance = white_luminance}, {});
}

Readings read_readings(const File& file, const ReadingsOptions& options, FindingSink findings) {
  return detail::read_readings(detail::classify(file), options, findings);
}

Readings read_readings(const std::filesystem::path& path, const ReadingsOptions& options,
                       FindingSink findings) {
  return read_readings(read_file(path), options, findings);
}

}  // namespace color
