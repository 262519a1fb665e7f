// Holding a display to a smaller gamut, with the matrix that an MHC2 tag puts before its tables.
#pragma once

#include "color/calibration.hpp"

namespace color {

enum class Gamut { kNative, kSrgb, kP3, kAdobeRgb };

// calibration_for(), with the matrix that gives that gamut's primaries. The matrix keeps greys grey, so the
// ramp is the one that the target has without it. kNative has no matrix.
COLOR_API Calibration calibration_in_gamut(const DisplayModel& display, const Target& target, Gamut gamut,
                                           FindingSink findings = {});

}  // namespace color
