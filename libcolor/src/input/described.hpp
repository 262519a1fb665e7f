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

// Recipe::sdr_in_hdr, with the recipe's black.
SdrInHdr sdr_in_hdr_of(const Recipe& recipe);
// All of its calibration but the curve itself, which goes in front. `display` is null, or a profile or an
// EDID. The ramp is an HDR profile's own calibration, or else the identity.
Calibration sdr_in_hdr_calibration(const Recipe& recipe, const Input* display, FindingSink findings);

}  // namespace color::detail
