// The measure-and-refine loop and its helpers, shared by refine() and measure().
#pragma once

#include "color/recipe.hpp"
#include "color/refine.hpp"

namespace color::detail {

struct Refined {
  Calibration calibration;
  Progress progress;
  // Whether the last pass found the greys within the tolerance.
  bool is_met = false;
};

// Reads a whole pass's signals. The model is of the passes so far, and null for the first.
using PassReader = std::function<std::vector<Xyz>(const std::vector<Rgb>&, const DisplayModel*)>;

// refine(), for a recipe that has a target, a pass at a time. The options' own `fit`, `black`, `gamut` and
// `rereads` are not used.
Refined refine_to(const PassReader& reader, const Recipe& recipe, std::vector<Readings>& passes,
                  const RefineOptions& options);

// Corrects a reading taken through `rounded` to what the unrounded ramp in `display` would have given.
Xyz unrounded(const Xyz& light, const Rgb& level, const DisplayModel& display, const Ramp& rounded);

}  // namespace color::detail
