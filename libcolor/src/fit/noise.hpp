// How readings scatter about a display's true response.
#pragma once

#include <array>
#include <span>

#include "fit/equations.hpp"
#include "fit/screen.hpp"

namespace color::detail {

// The covariance has four parts: model error, which is perceptually uniform; the meter's noise, relative to
// each of X, Y and Z; flicker, relative to all three together; and the meter's floor in the dark. Where the
// first dominates, the fit minimises dE2000. Where flicker does, a grey's colour is far surer than its
// luminance, and weighting them alike would tint the calibration.
class Noise {
 public:
  // Without `learns`, there is the first part alone.
  Noise(const Screening& screening, bool learns);

  // Re-estimates the variances, and returns the largest factor by which one changed. `residuals` are model
  // less patch, and `free_fraction` is the residual degrees of freedom over the number of readings.
  double learn(std::span<const Vector3d> residuals, std::span<const double> weights, double free_fraction);

  // The matrix that gives a patch's residual unit variance in each measured direction.
  [[nodiscard]] Matrix3d whitening(std::size_t patch) const { return whitening(parts_of(patch)); }

 private:
  static constexpr std::size_t kParts = 4;
  using Parts = std::array<Matrix3d, kParts>;
  [[nodiscard]] Parts parts_of(std::size_t patch) const;
  [[nodiscard]] Matrix3d whitening(const Parts& parts) const;

  const Patches& patches_;
  bool has_chromaticity_;
  // An SDR white as a fraction of this display's.
  double sdr_white_;

  std::array<double, kParts> variances_{};
};

}  // namespace color::detail
