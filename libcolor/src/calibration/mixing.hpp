// A matrix before a ramp. MHC2's matrix M acts on XYZ: Windows sends tables(encode(S^-1 M S decode(rgb))). In
// SDR the curve and S are sRGB's, and in HDR they are PQ and BT.2020's.
#pragma once

#include "color/calibration.hpp"
#include "colorimetry/spaces.hpp"
#include "colours/mixer.hpp"

namespace color::detail {

// The mixing that Windows applies for the MHC2 matrix M.
Mixing mixing_by_windows(const Matrix& matrix, bool is_pq = false);
// What a calibration's matrix comes to: in a 3D LUT, or else as Windows applies it.
Mixing mixing_of(const Calibration& calibration, bool in_3d_lut);

// Gives readings that were taken through a matrix the levels that it sent on. A 3D LUT may send more than its
// own white, which no level of its ramp stands for: those readings are left out.
void put_behind(const Mixing& mixing, Readings& readings);

// How far readings show a matrix to be in force: 1 where their primaries are its gamut's, and 0 where they
// are those that its profile expects without it. Nothing where they are near the gamut's, or not known.
std::optional<double> fraction_at_work(const Mixing& mixing, const Readings& readings);

// The mean dE2000 by which a pass's saturated colours differ from a display's, beyond what its greys do.
double colours_apart(const DisplayModel& display, const Readings& pass);

// The display that, behind this MHC2 matrix, is the one described. Its channels are taken to add up.
DisplayModel without_matrix(const DisplayModel& described, const Matrix& matrix);

// calibration_for(), where the target has a gamut. gamut.cpp solves it.
Calibration calibration_with_matrix(const DisplayModel& display, const Target& target, FindingSink caller);

}  // namespace color::detail
