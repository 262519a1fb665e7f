// Setting up the problem for each form of curve: what is free, what is believed, and where to start.
#pragma once

#include "fit/solver.hpp"

namespace color::detail {

// From a display like sRGB.
Problem power_problem(const Patches& patches);
// `kind` is kSrgb or kGog.
Problem offset_problem(const Patches& patches, Model kind, const Response& power);
Problem spline_problem(const Patches& patches, const Response& srgb, bool with_white);

// Holds black at exactly no light.
void fix_true_black(Problem& problem);

}  // namespace color::detail
