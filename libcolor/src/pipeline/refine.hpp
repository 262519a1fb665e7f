// What every pass through a calibration needs.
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

// refine(), for a recipe that has a target. The options' own `fit`, `black` and `gamut` are not used.
Refined refine_to(const Meter& meter, const Recipe& recipe, std::vector<Readings>& passes,
                  const RefineOptions& options);

// The ramp at each of the codes 0..top, rounded to a code: what is shown where it is applied to patches.
Ramp on_codes(const Ramp& ramp, int top);

// A reading that was taken through `rounded`, as it would have been through the ramp that `display` has
// loaded.
Xyz unrounded(const Xyz& light, const Rgb& level, const DisplayModel& display, const Ramp& rounded);

// Reads the rows that are furthest from the display again, where they stand out, and keeps the nearer
// reading. Returns how many it read.
std::size_t read_unlikely_again(Readings& pass, const DisplayModel& display, std::size_t most,
                                const Meter& read);

}  // namespace color::detail
