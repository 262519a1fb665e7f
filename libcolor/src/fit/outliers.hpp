// Readings that the others contradict, found by plain checks. A reading is judged only by those that bear on
// the same thing: its repeats, its neighbours on a ramp, or the grey that the primaries add up to.
#pragma once

#include "fit/patches.hpp"

namespace color::detail {

// Moves them out of `patches`, and returns them.
Patches take_out_outliers(Patches& patches, bool has_chromaticity);

}  // namespace color::detail
