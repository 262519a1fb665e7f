#pragma once

#include <optional>

#include "color/verdict.hpp"

namespace color::detail {

// verify(), for a display whose white without its table is known, in cd/m2.
Verification verify_since(std::optional<double> luminance_before, const Readings& readings,
                          const Target& target, const Tolerances& tolerances, FindingSink findings);

// verify_model(), with the figures that the specification has limits on.
Verification compare_model(const DisplayModel& display, const Target& target,
                           const std::optional<Specification>& specification);

}  // namespace color::detail
