// A colorimeter's or a photometer's readings of a display.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "color/colorimetry.hpp"
#include "color/files.hpp"

namespace color {

// One measurement of one patch.
struct Reading {
  Rgb level{};
  // In the file's own units. A photometer's luminance is given D65's chromaticity.
  Xyz xyz{};
  // The line of the file, counted from 1; 0 where there is none.
  std::size_t line = 0;
};

// The levels of black and of white as a file writes them, such as {0, 255} or {-1, 1}.
struct LevelRange {
  double black = 0;
  double white = 1;
};

struct Readings {
  // In file order. Repeats are rows of their own.
  std::vector<Reading> rows{};
  // The levels of each row of the file, measured or not, and the range that the file gives them in.
  std::vector<Rgb> chart{};
  LevelRange levels{};
  // False where only luminance was measured.
  bool has_chromaticity = true;
  // cd/m2 for each unit of Y, where the file tells.
  std::optional<double> luminance_scale{};
  // The calibration that was loaded while measuring.
  std::optional<Ramp> loaded{};
  // The file's name, its kind, and how its columns and levels were understood.
  std::string file{};
  std::string format{};
  std::vector<std::string> assumptions{};
};

struct ReadingsOptions {
  // Worked out from the file where it is not given.
  std::optional<LevelRange> levels{};
  // Taken where the file leaves its range open, instead of refusing it.
  std::optional<LevelRange> likely_levels{};
  // White in cd/m2, for files that hold only relative luminance.
  std::optional<double> white_luminance{};
};

// "0..255", "-1..1", or just white's level.
COLOR_API LevelRange parse_levels(std::string_view text);

// Reads CGATS (.ti3), CxF, CSV and text tables, and the readings embedded in a profile.
COLOR_API Readings read_readings(const File& file, const ReadingsOptions& options = {},
                                 Warnings* warnings = nullptr);
COLOR_API Readings read_readings(const std::filesystem::path& path, const ReadingsOptions& options = {},
                                 Warnings* warnings = nullptr);

}  // namespace color
