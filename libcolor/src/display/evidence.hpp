// The readings that a fitted model carries.
#pragma once

#include "color/model.hpp"

namespace color::detail {

// Makes them the model's, as its light now is.
void set_evidence(DisplayModel& display, Readings readings, double scatter);

// Null where the model has none, or where its light or its ramp is no longer the one that they are of.
const Evidence* evidence_of(const DisplayModel& display);

// The model's own signal, with the curve that its greys show if it names none.
Signal signal_of(const DisplayModel& display);

}  // namespace color::detail
