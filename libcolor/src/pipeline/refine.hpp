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

// refine(), for a recipe that has a target. The options' own `fit`, `black` and `gamut` are not used.
Refined refine_to(const Meter& meter, const Recipe& recipe, std::vector<Readings>& passes,
                  const RefineOptions& options);

// The ramp at each of the codes 0..top, rounded to a code: what is shown where it is applied to patches.
Ramp on_codes(const Ramp& ramp, int top);

// Corrects a reading taken through `rounded` to what the unrounded ramp in `display` would have given.
Xyz unrounded(const Xyz& light, const Rgb& level, const DisplayModel& display, const Ramp& rounded);

// Rereads up to `most` outliers, worst first, and keeps a new reading that halves the residual. Returns how
// many were reread.
std::size_t read_unlikely_again(Readings& pass, const DisplayModel& display, std::size_t most,
                                const Meter& read);

}  // namespace color::detail
