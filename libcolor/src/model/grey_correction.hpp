// Corrects a model by its smoothed residuals on the measured greys.
#pragma once

#include <array>
#include <vector>

#include "color/model.hpp"
#include "colorimetry/spaces.hpp"
#include "model/fitted.hpp"

namespace color::detail {

// For each primary, a rising map from the model's linear RGB to the measured. The maps act on the output and
// not on levels, so a ramp is solved on the smooth model, and a plateau stays flat.
class GreyCorrection {
 public:
  // The identity.
  GreyCorrection() = default;
  GreyCorrection(const DisplayModel& display, const Evidence& evidence);

  // From the model's XYZ to the display's, and back.
  [[nodiscard]] Xyz apply(const Xyz& xyz) const { return mapped(xyz, false); }
  [[nodiscard]] Xyz undo(const Xyz& xyz) const { return mapped(xyz, true); }

 private:
  // Piecewise linear, with slope 1 past the last point.
  struct Map {
    std::vector<double> from;
    std::vector<double> to;
  };

  void add_pass(const DisplayModel& display, const std::vector<Reading>& greys, bool is_steady);
  [[nodiscard]] Xyz mapped(const Xyz& xyz, bool backward) const;
  // (linear + flare)^exponent, which is roughly perceptually uniform.
  [[nodiscard]] double root(double linear) const;

  Xyz black_{};
  // The primaries' XYZ as columns, which sum to white less black.
  Matrix primaries_{};
  Matrix to_linear_{};
  // root()'s exponent, and SDR white as a fraction of this display's.
  double exponent_ = 1 / 2.2;
  double sdr_white_ = 1;
  // The maps of each pass, applied in order.
  std::vector<std::array<Map, 3>> passes_;
};

// The smooth `display`, corrected to the greys of `fitted`. The correction fades out toward saturated
// colours, which the smooth model predicts better.
DisplayModel corrected(DisplayModel display, FittedDisplay fitted);

}  // namespace color::detail
