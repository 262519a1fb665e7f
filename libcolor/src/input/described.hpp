// Calibrations from a fitted display, or from what a profile, an EDID or its maker says of one.
#pragma once

#include "color/read.hpp"
#include "input/input.hpp"

namespace color::detail {

// Calibrates the display fitted to `passes`, with the recipe's black, primaries and target.
Calibration calibration_of(const DisplayModel& display, std::span<const Readings> passes, Recipe recipe,
                           FindingSink findings);
// Calibrates the display that a profile or an EDID describes, or for a null `input` one with the recipe's
// primaries. A profile's own MHC2 matrix is solved anew.
Calibration calibration_of(const Input* input, const Recipe& recipe, FindingSink findings);

// For Recipe::sdr_in_hdr. `display` is null, or a profile or an EDID. An HDR profile's own calibration
// follows the curve.
Calibration sdr_in_hdr_calibration(const Recipe& recipe, const Input* display, FindingSink findings);

}  // namespace color::detail
