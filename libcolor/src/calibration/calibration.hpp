// A calibration's predicted outcome, and the findings about it.
#pragma once

#include "color/calibration.hpp"

namespace color::detail {

// What a calibration's display shows with `ramp` loaded, which is over the full range. Nothing unless the
// calibration is to a target.
std::optional<Outcome> outcome_of(const Calibration& calibration, const Ramp& ramp);

// The figures of such an outcome.
std::optional<Prediction> prediction_of(const Calibration& calibration,
                                        const std::optional<Outcome>& outcome);

// Undoes a squeeze of 0..1 into black..white.
Ramp expanded(const Ramp& ramp, double black, double white);

// A ramp for a display at video levels, with 0..1 standing for those: a table that has them already is
// expanded. Its black tells how many bits it was squeezed for.
Ramp without_video_levels(const Ramp& ramp);

// Whether the display, with no ramp loaded, shows nothing below code 16 or above 235.
bool expects_video_levels(const DisplayModel& display);

// The ramp at each of the codes 0..top, rounded to a code: what is shown where it is applied to patches.
Ramp on_codes(const Ramp& ramp, int top);

// Throws where the display cannot be brought to the target at all.
void note_assumptions(const DisplayModel& display, const Target& target, FindingSink findings);

// Where the target is out of reach. `black` and `white` are those that the display gives, in cd/m2.
void note_reach(Calibration& calibration, double black, const Xyz& white, FindingSink findings);

// Where the readings leave the greys in doubt. `first_step` is the measured level for a signal of 1 / 17.
void note_uncertainty(const Calibration& calibration, double first_step, FindingSink findings);

}  // namespace color::detail
