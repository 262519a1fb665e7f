// A few greys, filled in with the shape of a fully measured unit. docs/method.md has the formulas.
#pragma once

#include "color/fitting.hpp"

namespace color::detail {

// Black, white, and three between them, so that each of those can be checked by the others.
inline constexpr std::size_t kFewestLikeGreys = 5;

// Throws Error unless `known` was measured on enough greys, from black to white, in SDR.
void require_fully_measured(const Fit& known);

// `fit` with the shape of `known` warped through its greys, or else with a finding that says why not.
Fit shaped_like(Fit fit, const Fit& known);

}  // namespace color::detail
