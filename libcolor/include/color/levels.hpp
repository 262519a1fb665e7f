// What a file of readings may leave open: its columns, the range of its levels, and its luminance.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "color/io.hpp"
#include "color/measurements.hpp"

namespace color {

struct ReadingsOptions {
  // Worked out from the file where it is not given.
  std::optional<LevelRange> levels{};
  // Taken where the file leaves its range open, instead of refusing it.
  std::optional<LevelRange> likely_levels{};
  // White in cd/m2, for files that hold only relative luminance.
  std::optional<double> white_luminance{};
  // What each column of a table holds, in order, whatever its heading: level, R, G, B, X, Y, Z, x, y, or "-"
  // to skip it. Without them the headings tell.
  std::vector<std::string> columns{};
  // A .ccmx, whose matrix corrects a colorimeter for this kind of display.
  std::optional<File> correction{};
  // In place of the file's column Ambient, in cd/m2.
  std::optional<double> ambient{};
};

// "0..255", "-1..1", or just white's level.
COLOR_API LevelRange parse_levels(std::string_view text);
// Parses ReadingsOptions::columns from a list with commas. Throws Error unless levels and luminance are
// named.
COLOR_API std::vector<std::string> parse_columns(std::string_view text);

}  // namespace color
