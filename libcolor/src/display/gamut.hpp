// MHC2's matrix M acts on XYZ. In SDR, Windows sends tables(encode(S^-1 M S decode(rgb))), with sRGB's curve
// and sRGB's matrix S.
#pragma once

#include <array>
#include <string_view>

#include "color/gamut.hpp"
#include "colorimetry/spaces.hpp"

namespace color::detail {

using GamutCorners = std::array<Chromaticity, 3>;

// Above black.
GamutCorners primaries_of(const DisplayModel& display);

// `name` is the gamut's, for messages.
Calibration calibration_with_matrix(const DisplayModel& display, const Target& target,
                                    const GamutCorners& primaries, std::string_view name, FindingSink caller);

// The display that, behind this matrix, is the one described. Its channels are taken to add up.
DisplayModel without_matrix(const DisplayModel& described, const Matrix& matrix);

}  // namespace color::detail
