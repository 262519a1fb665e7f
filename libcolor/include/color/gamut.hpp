// Holding a display to a smaller gamut, with the matrix that an MHC2 tag puts before its tables.
#pragma once

#include "color/calibration.hpp"

namespace color {

// The older form of calibration_for() with Target::gamut, which takes the gamut by name.
COLOR_API Calibration calibration_in_gamut(const DisplayModel& display, const Target& target, Gamut gamut,
                                           FindingSink findings = {});

}  // namespace color
