// How readings scatter about a display's true response.
#pragma once

#include <array>
#include <span>

#include "fit/eigen.hpp"
#include "fit/screen.hpp"

namespace color::detail {

// Scatter has four parts: one that looks even, which stands for all that a model cannot follow; the
// instrument's, a fraction of each of X, Y and Z; flicker, a fraction of all three together; and the
// instrument's floor in the dark. Where the first rules, the fit minimises dE2000. Where flicker does, a
// grey's colour is far surer than its luminance, and weighing them alike would tint the calibration.
class Noise {
 public:
  // Without `learns`, there is the first part alone.
  Noise(const Screening& screening, bool learns);

  // Moves the parts toward their most likely sizes, and returns by what factor the largest change was.
  // `misses` are the model less each patch, and `spare` is the share of the readings that the fit did not use
  // up.
  double learn(std::span<const Vector3d> residuals, std::span<const double> weights, double free_fraction);

  // Takes a patch's miss to a vector that scatters by 1 in each direction that was measured.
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
