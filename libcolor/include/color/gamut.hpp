// Holding a display to a smaller gamut, with the matrix that an MHC2 tag puts before its tables.
#pragma once

#include "color/calibration.hpp"

namespace color {

// calibration_for(), with that gamut as the target's.
COLOR_API Calibration calibration_in_gamut(const DisplayModel& display, const Target& target, Gamut gamut,
                                           FindingSink findings = {});

}  // namespace color
