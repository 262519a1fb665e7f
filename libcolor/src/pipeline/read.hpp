// Reading a ramp together with what its file says about loading it.
#pragma once

#include "color/calibration.hpp"
#include "color/read.hpp"

namespace color::detail {

// From a profile or a LUT file of any format.
Calibration read_stored(const File& file, const ReadOptions& options, FindingSink findings);

}  // namespace color::detail
