#pragma once

#include "color/run.hpp"
#include "input/input.hpp"

namespace color::detail {

// run(), on files whose kind is known.
Result run_inputs(std::span<const Input> inputs, const Recipe& recipe, FindingSink findings = {});

}  // namespace color::detail
