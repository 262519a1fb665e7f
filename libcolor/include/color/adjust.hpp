// Brightness, gamma, night light and the like, on top of a calibration.
#pragma once

#include <array>

#include "color/curve.hpp"
#include "color/signal.hpp"

namespace color {

// The defaults are neutral. All but `video_levels` act on the picture before the calibration, in the
// order given here, so greys stay on the calibrated grey axis.
struct Adjustments {
  // 1 - x.
  bool invert = false;
  // x^(1 / gamma): above 1 is brighter, as with xgamma. 0.1..10.
  double gamma = 1;
  // 0.5 + (x - 0.5) * contrast, held to 0..1. 0..10.
  double contrast = 1;
  // x * brightness, held to 0..1, as with xrandr. 0..10.
  double brightness = 1;
  // A further factor for each channel; {1, 0, 0} is a red-only screen.
  std::array<double, 3> gain{1, 1, 1};
  // Night light in kelvin, 1000..25000: tints white by the shift from 6500 K to this temperature.
  double temperature = 6500;
  // Squeezes the calibration's result into 16..235 of 255, for a television.
  bool video_levels = false;
  // For red, green and blue. Each multiplies the field of its name above, and has the same range.
  std::array<double, 3> channel_gamma{1, 1, 1};
  std::array<double, 3> channel_contrast{1, 1, 1};
  std::array<double, 3> channel_brightness{1, 1, 1};

  bool operator==(const Adjustments&) const = default;
};

// Neutral adjustments return the calibration itself. Throws Error for a value outside its range. The night
// light follows the signal's curve, which is gamma 2.2 where it is not known. On PQ, all adjustments act on
// the gamma 2.2 signal that gives the same light up to the peak.
COLOR_API Ramp adjust(const Ramp& calibration, const Adjustments& adjustments, const Signal& signal = {});

}  // namespace color
