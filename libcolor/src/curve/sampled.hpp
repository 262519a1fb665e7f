// Adaptive sampling of a function that is slow to evaluate.
#pragma once

#include <array>
#include <functional>

#include "color/curve.hpp"

namespace color::detail {

using Levels = std::array<double, 3>;

// A piecewise-linear ramp from `first` at 0, within about a quarter of a 16-bit step of the function. Every
// 8-bit code is a sample. A value below its predecessor is raised, so the ramp never falls.
Ramp sampled(const Levels& first, const std::function<Levels(double)>& levels_at);

}  // namespace color::detail
