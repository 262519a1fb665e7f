// Curves of any stages, in vector code.
#pragma once

#include <span>

#include "curve/data.hpp"

namespace color::detail {

struct Chain {
  Stages stages;
  float* out;  // one value for each position
};

// One to three chains, at the grid's positions in 0..1. A chain's values do not depend on which others are
// given with it.
void resample_chains(std::span<const Chain> chains, const GridData& grid);

}  // namespace color::detail
