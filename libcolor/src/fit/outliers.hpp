// Readings that the others contradict, found by plain checks that use no model. Repeats that agree always
// stay.
#pragma once

#include "fit/patches.hpp"

namespace color::detail {

// Moves them out of `patches`, and returns them.
Patches take_out_outliers(Patches& patches, bool has_chromaticity);

}  // namespace color::detail
