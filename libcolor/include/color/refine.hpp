// Measuring until a calibration is good enough.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "color/run.hpp"

namespace color {

// Shows the levels with no calibration loaded, and returns XYZ in cd/m2. Each level is an exact code value.
using Meter = std::function<Xyz(const Rgb&)>;

struct Progress {
  // Both count from 1, over all passes.
  std::size_t pass = 0;
  std::size_t readings = 0;
  // The greys' mean error in the last whole pass through a calibration, as verify() finds it.
  std::optional<double> error{};
};

struct RefineOptions {
  // refine() stops once a pass through the calibration has a mean grey error within `tolerance` (dE2000, or
  // for PQ dE ITP / 3), or else after `budget` readings.
  double tolerance = 0.3;
  std::size_t budget = 120;
  // Patches in each pass.
  std::size_t patches = 60;
  // False for a photometer, of whose readings only Y is used.
  bool has_chromaticity = true;
  // Called after each reading.
  std::function<void(const Progress&)> progress{};
  // As in a Recipe.
  FitOptions fit{};
  std::optional<double> black{};
  std::optional<Gamut> gamut{};
  // Bit depth of the patches, 8 to 16. 0 is 8, or 10 for PQ.
  int bits = 0;
  // The meter squeezes its levels into 16..235 of 255, so they are rounded to those codes.
  bool video_levels = false;
  // How many suspected outliers may be read a second time, on top of the budget.
  std::size_t rereads = 0;
  // Patches that the first pass has on top of `patches`, out of the budget. Most of them are mixed colours.
  std::size_t extra_patches = 0;
};

// Measures a chart, calibrates, measures again through the calibration and refines it. Each reading goes into
// `passes` at once, so it is kept if the meter throws, and a second call goes on where the first stopped.
// Stopping short of the tolerance gives a finding with the code "tolerance".
COLOR_API Calibration refine(const Meter& meter, const Target& target, std::vector<Readings>& passes,
                             const RefineOptions& options = {}, FindingSink findings = {});

}  // namespace color
