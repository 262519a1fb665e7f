// Puts back what a model misses on the measured greys, smoothed only as far as their noise calls for.
#pragma once

#include <array>
#include <vector>

#include "color/model.hpp"
#include "colorimetry/spaces.hpp"
#include "model/fitted.hpp"

namespace color::detail {

// For each primary, a rising map from the amount that the model gives to the amount that was measured. It
// works on light and not on levels, so a ramp is solved on the smooth model, and a plateau stays flat.
class GreyCorrection {
 public:
  // Changes nothing.
  GreyCorrection() = default;
  GreyCorrection(const DisplayModel& display, const Evidence& evidence);

  // From the model's light to the display's, and back.
  [[nodiscard]] Xyz apply(const Xyz& xyz) const { return mapped(xyz, false); }
  [[nodiscard]] Xyz undo(const Xyz& xyz) const { return mapped(xyz, true); }

 private:
  // Straight lines through points, which go on with slope 1 past the last.
  struct Map {
    std::vector<double> from;
    std::vector<double> to;
  };

  void add_pass(const DisplayModel& display, const std::vector<Reading>& greys);
  [[nodiscard]] Xyz mapped(const Xyz& xyz, bool backward) const;
  // About how bright an amount looks.
  [[nodiscard]] double root(double linear) const;

  Xyz black_{};
  // Columns that add up to white.
  Matrix primaries_{};
  Matrix to_linear_{};
  // Of root(): the exponent, and an SDR white as a fraction of this display's.
  double exponent_ = 1 / 2.2;
  double sdr_white_ = 1;
  // One after the other.
  std::vector<std::array<Map, 3>> passes_;
};

// The smooth `display` with the greys of `fitted` put back. That fades out toward saturated colours, which
// the form predicts better without it.
DisplayModel corrected(DisplayModel display, FittedDisplay fitted);

}  // namespace color::detail
