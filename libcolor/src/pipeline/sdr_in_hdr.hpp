#pragma once

#include "color/run.hpp"

namespace color::detail {

// For Recipe::sdr_in_hdr. `display` is null, or a profile or an EDID. An HDR profile's own calibration
// follows the curve.
Calibration sdr_in_hdr_calibration(const Recipe& recipe, const File* display, FindingSink findings);

}  // namespace color::detail
