// What every pass through a calibration needs.
#pragma once

#include "color/refine.hpp"

namespace color::detail {

// The ramp at each of the codes 0..top, rounded to a code: what is shown where it is applied to patches.
Ramp on_codes(const Ramp& ramp, int top);

// A reading that was taken through `rounded`, as it would have been through the ramp that `display` has
// loaded.
Xyz unrounded(const Xyz& light, const Rgb& level, const DisplayModel& display, const Ramp& rounded);

// Reads the rows that are furthest from the display again, where they stand out, and keeps the nearer
// reading. Returns how many it read.
std::size_t read_unlikely_again(Readings& pass, const DisplayModel& display, std::size_t most,
                                const Meter& read);

}  // namespace color::detail
