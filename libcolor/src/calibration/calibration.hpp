// What follows from a finished calibration.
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

}  // namespace color::detail
