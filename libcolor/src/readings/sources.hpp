// The readers of each kind of readings file. They leave levels as the file writes them.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "base/text.hpp"
#include "color/error.hpp"
#include "color/levels.hpp"

namespace color::detail {

// The level of a channel that is at black, whatever the range.
inline constexpr double kUndriven = -1e300;

struct RawReadings {
  Readings readings;
  // White's level, where the format or a heading gives it.
  std::optional<double> declared_white;
  // Whether the units of Y are known to be relative.
  bool relative = false;
  // The lines that hold no measurement.
  std::vector<std::size_t> unmeasured;
};

// For a chart that is still to be measured, or headings alone.
struct NothingMeasured : Error {
  using Error::Error;
};

RawReadings read_cgats_readings(std::string_view text, FindingSink findings);
RawReadings read_cxf_readings(std::string_view text, FindingSink findings);
bool is_dcmtk(std::string_view text);
RawReadings read_dcmtk_readings(std::string_view text, FindingSink findings);
// `names` are those of ReadingsOptions::columns.
RawReadings read_sheet_readings(std::string_view text, const std::vector<std::string>& names,
                                FindingSink findings);

// The same for one panel's `rows`, which stand under `head` in a table of many.
RawReadings read_sheet_readings(std::string_view head, std::span<const Line> rows,
                                const std::vector<std::string>& names, FindingSink findings);
// Through the reader that suits the text.
RawReadings read_raw(std::string_view text, const ReadingsOptions& options, FindingSink findings);

// The levels to measure, in 0..1, from a .ti1 or other CGATS file, or from a table.
std::vector<Rgb> read_chart_file(std::string_view text, const ReadingsOptions& options, FindingSink findings);

// Normalises the levels to 0..1, and determines the unit of luminance.
Readings settled(RawReadings raw, const ReadingsOptions& options, FindingSink findings);
// Whether the text is worth giving to one of the readers.
bool may_be_readings(std::string_view text);
// The error for text that may_be_readings() rejects, which says what is missing.
Error not_readings(std::string_view text);

// NA, NaN, a dash and their like.
bool is_missing(std::string_view cell);
// HCFR writes -99999.99 for "not measured".
inline bool is_sentinel(double value) { return value <= -9999; }

// XYZ from xyY. Zero luminance gives black; otherwise nothing where y is not above 1e-6.
std::optional<Xyz> from_xyy(double x, double y, double luminance);
// From CIELAB relative to D50, with white at Y = 100. Y holds for any white.
Xyz from_lab(const std::array<double, 3>& lab);
inline constexpr const char* kLabWithoutWhite =
    "Lab does not tell the white that it is relative to, so only L* is used, as relative luminance. Export "
    "XYZ to calibrate colour too.";

// Whether the levels seem computed from the measured XYZ, instead of having driven the display.
bool are_levels_computed(const std::vector<Reading>& rows);

// How far past black or white a level may be, as a fraction of their range: a quarter of an 8-bit step.
inline constexpr double kLevelSlack = 1e-3;

// The range that a file's levels are on. Throws where that is ambiguous.
LevelRange settle_levels(const RawReadings& raw, const ReadingsOptions& options, FindingSink findings);

}  // namespace color::detail
