// A matrix before a ramp. MHC2's matrix M acts on XYZ: Windows sends tables(encode(S^-1 M S decode(rgb))). In
// SDR the curve and S are sRGB's, and in HDR they are PQ and BT.2020's.
#pragma once

#include "color/calibration.hpp"
#include "colorimetry/spaces.hpp"

namespace color::detail {

// The mixing that Windows applies for the MHC2 matrix M.
Mixing mixing_by_windows(const Matrix& matrix, bool is_pq = false);
// What a calibration's matrix comes to: in a 3D LUT, or else as Windows applies it.
Mixing mixing_of(const Calibration& calibration, bool in_3d_lut);

// From a level to the one that reaches the ramp.
class Mixer {
 public:
  explicit Mixer(Mixing mixing) : mixing_(std::move(mixing)), encode_(mixing_.decode.inverse()) {}
  [[nodiscard]] Rgb operator()(const Rgb& level) const;

 private:
  Mixing mixing_;
  Curve encode_;
};

inline Rgb each_of(const Ramp& ramp, const Rgb& level) {
  return {ramp[0](level[0]), ramp[1](level[1]), ramp[2](level[2])};
}

// Gives readings that were taken through a matrix the levels that it sent on.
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
