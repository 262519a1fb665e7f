// A colorimeter's or a photometer's readings of a display.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "color/colorimetry.hpp"
#include "color/curve.hpp"
#include "color/finding.hpp"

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

// What a run records of a 3D LUT or a matrix that it applied to its patches.
struct LutRecord {
  // What it sent for one colour, by which it is known again.
  Rgb probe{};
  // White's code. The patches were rounded to codes after it.
  int top_code = 255;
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
  // Whether black and white were video levels, such as 16 and 235.
  bool video_levels = false;
  // The findings from reading the file.
  std::vector<Finding> findings{};
  // The name of the colorimeter correction that was applied, where known.
  std::string correction{};
  // Whether a matrix was loaded too. The levels are then those that it sent to `loaded`.
  bool is_behind_matrix = false;
  // The gamut that this matrix was for, where its profile tells.
  std::optional<Primaries> gamut{};
  // For readings that were simulated from a model which does not know its black.
  bool black_is_assumed = false;
  // Room light that this display reflects, in cd/m2, from a column headed Ambient.
  std::optional<double> ambient{};
  // What was measured, with what and when, as the file words it. Each is empty where it does not tell.
  std::string display{};
  std::string meter{};
  std::string date{};
  // ArgyllCMS's number for the colorimeter's mode, which a correction is for.
  std::string display_type_base{};
  // A table's other columns: each heading, and its value, or "FIRST to LAST" where the rows differ.
  std::vector<std::pair<std::string, std::string>> columns{};
  // For readings that went through a 3D LUT or a matrix which they do not hold. Until that one is given, as
  // to taken_through(), fit() warns and run() refuses them.
  std::optional<LutRecord> through_lut{};
};

}  // namespace color
