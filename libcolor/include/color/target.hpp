// The ramp that brings a display to a target.
#pragma once

#include "color/model.hpp"
#include "color/tone.hpp"

namespace color {

// The ramp to load in place of `display.loaded`, with which it is already composed. It never falls unless
// that one does. A model from fit() brings its readings, against which the ramp is audited. The fuller
// calibration_for() also handles a gamut.
COLOR_API Ramp calibrate(const DisplayModel& display, const Target& target, FindingSink findings = {});

}  // namespace color
