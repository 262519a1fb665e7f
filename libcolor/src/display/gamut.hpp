// A display's primaries, and the matrix that gives it others.
#pragma once

#include "color/gamut.hpp"
#include "colorimetry/spaces.hpp"

namespace color::detail {

// Above black.
Primaries primaries_of(const DisplayModel& display);

// The display with those primaries, whose channels add up. Its greys stay, unless `white` moves them all.
DisplayModel with_primaries(const DisplayModel& display, const Primaries& primaries,
                            std::optional<Chromaticity> white);

// The display that, behind this MHC2 matrix, is the one described. Its channels are taken to add up.
DisplayModel without_matrix(const DisplayModel& described, const Matrix& matrix);

// calibration_for(), where the target has a gamut.
Calibration calibration_with_matrix(const DisplayModel& display, const Target& target, FindingSink caller);

}  // namespace color::detail
