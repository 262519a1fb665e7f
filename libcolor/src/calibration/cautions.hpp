// What a user should know of a calibration, before it is solved and after.
#pragma once

#include "color/calibration.hpp"

namespace color::detail {

// Throws where the display cannot be brought to the target at all.
void note_assumptions(const DisplayModel& display, const Target& target, FindingSink findings);

// Where the target is out of reach. `black` and `white` are those that the display gives, in cd/m2.
void note_reach(Calibration& calibration, double black, const Xyz& white, FindingSink findings);

// Where the readings leave the greys in doubt. `first_step` is the measured level for a signal of 1 / 17.
void note_unknowns(const Calibration& calibration, double first_step, FindingSink findings);

}  // namespace color::detail
