#pragma once

#include <optional>
#include <vector>

#include "color/verdict.hpp"

namespace color::detail {

// verify(), for a display whose white without its table is known, in cd/m2.
Verification verify_since(std::optional<double> luminance_before, const Readings& readings,
                          const Target& target, const Tolerances& tolerances, FindingSink findings);

// The charts that must each pass, with one row for a patch: the medians of its repeats, and where repeats
// disagree, the earliest and the latest too.
std::vector<Readings> charts_to_pass(const Readings& readings, const Target& target);

// verify_model(), with the figures that the specification has limits on.
Verification compare_model(const DisplayModel& display, const Target& target,
                           const std::optional<Specification>& specification);

}  // namespace color::detail
