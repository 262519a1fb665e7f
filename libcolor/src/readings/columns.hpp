// What the columns of a table of readings mean, by their headings or as the user names them.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/errors.hpp"
#include "base/sheet.hpp"

namespace color::detail {

inline std::string how_to_name_columns() {
  return "Name the columns in order, as in " + option("columns", "level,-,Y") +
         "; or head them R, G, B or Level, and X, Y, Z or x, y, Y or Luminance";
}

inline constexpr const char* kFillIn = "Measure each patch, and fill in X, Y and Z, or Y alone";

// One measurement in each row. A row may hold several: repeats, or one for each channel.
struct Measurement {
  enum class Kind { kXyz, kXyy, kLuminance, kLightness };
  Kind kind = Kind::kLuminance;
  // X, Y, Z or x, y, Y, or the luminance or L* three times.
  std::array<std::size_t, 3> columns{};
  // Whether the chromaticity is u', v' instead of x, y.
  bool uv = false;
  // The channels that the row's level drives; the others are at black.
  std::array<bool, 3> driven{true, true, true};
};

struct ReadingColumns {
  // Red, green and blue, or the one grey level three times.
  std::array<std::size_t, 3> levels{};
  std::vector<Measurement> measurements;
  // Beside one level: the column that names the channel which it drives.
  std::optional<std::size_t> gun{};
  // The column that was found only by elimination.
  enum class Guess { kNothing, kLight, kLevel };
  Guess guessed = Guess::kNothing;
};

// Whether a heading is plainly that of luminance or Y.
bool names_luminance(std::string_view heading);
// Whether a row names a measurement, and so may be the headings.
bool names_a_measurement(const Sheet::Row& row);

// Whether a row names both a level and a luminance.
bool names_readings(const Sheet::Row& row);

// The channels that a cell such as "R", "green" or "white" stands for, or nothing.
std::optional<std::array<bool, 3>> channels_named(std::string_view cell);

// `derived_rgb` is for HCFR, whose R, G and B are computed from XYZ. Throws where the headings leave the
// meaning open.
ReadingColumns interpret_headings(const Sheet& sheet, const std::vector<std::string>& headings,
                                  std::span<const Sheet::Row> rows, bool derived_rgb);

// From ReadingsOptions::columns. Throws unless the names give levels and a measurement.
ReadingColumns named_columns(const std::vector<std::string>& names);

}  // namespace color::detail
