// What a ramp is predicted to do to a display.
#pragma once

#include "color/verdict.hpp"

namespace color::detail {

// `before` is the display as it was measured, and `calibrated` the same with the exact solution for the
// target. `ramp` is what is really loaded, over the full range.
Outcome outcome_of(const DisplayModel& before, const DisplayModel& calibrated, const Target& target,
                   const Ramp& ramp);

// How far off the greys may be because `ramp` drives the channels unlike the measured greys do. In the
// target's unit, and 0 for a display without readings.
ErrorStats doubt_of(const DisplayModel& measured, const Target& target, const Ramp& ramp);

}  // namespace color::detail
