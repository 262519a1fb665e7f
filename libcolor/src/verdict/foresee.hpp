// Limits on a display whose table is not yet loaded.
#pragma once

#include <optional>
#include <vector>

#include "color/verdict.hpp"

namespace color::detail {

// A display, and what is about to be loaded into it.
struct Prospect {
  const DisplayModel& measured;
  const Target& target;
  // As the output draws it, with `bits` bits. 0 where those are not known.
  const Ramp& ramp;
  int bits = 0;
  // What outcome_of() predicts for that ramp.
  const Figures& figures;
  // Where a matrix is loaded too: the predicted error of the colours in reach, and whether all are.
  std::optional<ErrorStats> colour_error{};
  bool reaches_gamut = true;
  // Whether the ramp holds adjustments, which `colour_error` leaves out.
  bool is_adjusted = false;
};

// What verify() would find on the chart for this specification, each with the doubt that the readings leave.
std::vector<LimitResult> foresee(const Specification& specification, const Prospect& prospect);

}  // namespace color::detail
