// Calibrations from what a profile or an EDID says of its display.
#pragma once

#include "color/run.hpp"

namespace color::detail {

// The recipe's black, target and gamut on a display.
Calibration calibration_of(const DisplayModel& display, const Recipe& recipe, FindingSink findings);
// The same on the display that a file describes. A profile's own MHC2 matrix is solved anew.
Calibration calibration_of(const File& input, const Recipe& recipe, FindingSink findings);

// `display` may be null.
Calibration sdr_in_hdr_calibration(const SdrInHdr& settings, const File* display, FindingSink findings);

}  // namespace color::detail
