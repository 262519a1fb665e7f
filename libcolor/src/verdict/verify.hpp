#pragma once

#include <optional>
#include <vector>

#include "color/verdict.hpp"

namespace color::detail {

// What is known of a display beside its readings, in cd/m2.
struct Known {
  // White without the table.
  std::optional<double> luminance_before{};
  // The least that black can be, for a meter that cannot see it.
  std::optional<double> black{};
};

Verification verify_knowing(const Known& known, const Readings& readings, const Target& target,
                            const Tolerances& tolerances, FindingSink findings);

// The charts that must each pass, with one row for a patch: the medians of its repeats, and where repeats
// disagree, the earliest and the latest too.
std::vector<Readings> charts_to_pass(const Readings& readings, const Target& target);

// verify_model(), with the figures that the specification has limits on.
Verification compare_model(const DisplayModel& display, const Target& target,
                           const std::optional<Specification>& specification);

}  // namespace color::detail
