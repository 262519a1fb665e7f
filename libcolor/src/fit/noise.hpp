// How readings scatter about a display's true response.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "fit/patches.hpp"

namespace color::detail {

// Scatter has three parts: one that is even in dE2000, which stands for all that a model cannot follow; the
// instrument's, a fraction of each of X, Y and Z; and flicker or drift, a fraction of all three together.
// Where the first rules, the fit minimises dE2000. Where the others do, greys near white are far noisier in
// dE2000 than dark or saturated patches, and weighing them alike would tint the calibration.
class Noise {
 public:
  // `misses` are the model less each patch, in Patch::roots. Moves the parts toward their most likely sizes.
  void learn(const Patches& patches, std::span<const Xyz> misses, std::span<const double> weights);

  // Takes a miss to a vector that scatters evenly, and about as widely as dE2000 does.
  [[nodiscard]] Matrix whitening(const Patch& patch, const Xyz& white) const;

 private:
  using Parts = std::array<Matrix, 3>;
  [[nodiscard]] Matrix covariance(const Parts& parts) const;

  // In units in which each part is about as wide as the others for a mid-grey.
  std::array<double, 3> shares_{1, 0.3, 0.3};
};

}  // namespace color::detail
