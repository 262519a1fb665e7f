// A ramp from a function that is slow to ask.
#pragma once

#include <array>
#include <functional>

#include "color/curve.hpp"

namespace color::detail {

using Levels = std::array<double, 3>;

// Straight lines through `first` at 0 and enough of the function's values to be within about a quarter of a
// 16-bit step of it. Each of the 256 usual inputs is one of them. A value below the one before is raised to
// it.
Ramp sampled(const Levels& first, const std::function<Levels(double)>& levels_at);

}  // namespace color::detail
