#include "color/adjust.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "color/colorimetry.hpp"
#include "color/error.hpp"
#include "colorimetry/spaces.hpp"

namespace color {
namespace {

void require_between(const char* name, double value, double least, double most) {
  if (value >= least && value <= most) return;
  throw Error(fmt::format("{} {} is out of range", name, value),
              fmt::format("Give a value from {} to {}", least, most));
}

// slope * x + offset, held to 0..1.
Curve held_line(double slope, double offset) {
  if (slope == 1 && offset == 0) return {};
  const Curve line = Curve::power(1, offset, offset + slope);
  return offset >= 0 && offset + slope <= 1 ? line : line.then(Curve::power(1));
}

// Signal gains that move a gamma 2.2, sRGB display's white from 6500 K to `kelvin`. Black bodies serve
// throughout, since daylight's locus does not meet theirs and a slider would jump.
Rgb tint_of(double kelvin) {
  if (kelvin == Adjustments{}.temperature) return {1, 1, 1};
  const Rgb wanted = detail::to_linear_srgb(to_xyz(detail::black_body(kelvin)));
  const Rgb neutral = detail::to_linear_srgb(to_xyz(detail::black_body(Adjustments{}.temperature)));
  // A black body of 6500 K is a little pinker than D65. That is taken off near 6500 K, and less so further
  // down.
  const double nearness = std::clamp((kelvin - 2500) / 4000, 0.0, 1.0);
  Rgb gains{};
  for (std::size_t c = 0; c < 3; ++c) gains[c] = std::max(wanted[c] / std::pow(neutral[c], nearness), 0.0);
  const double highest = std::ranges::max(gains);
  for (double& gain : gains) gain = std::pow(gain / highest, 1 / 2.2);
  return gains;
}

}  // namespace

Ramp adjust(const Ramp& calibration, const Adjustments& adjustments) {
  require_between("gamma", adjustments.gamma, 0.1, 10);
  require_between("contrast", adjustments.contrast, 0, 10);
  require_between("brightness", adjustments.brightness, 0, 10);
  require_between("temperature", adjustments.temperature, 1000, 25000);
  for (const double gain : adjustments.gain) require_between("gain", gain, 0, 10);

  Curve picture = adjustments.invert ? Curve::power(1, 1, 0) : Curve();
  if (adjustments.gamma != 1) picture = picture.then(Curve::power(1 / adjustments.gamma));
  picture = picture.then(held_line(adjustments.contrast, (1 - adjustments.contrast) / 2));
  picture = picture.then(held_line(adjustments.brightness, 0));
  const Rgb tint = tint_of(adjustments.temperature);
  const Curve wire = adjustments.video_levels ? Curve::power(1, 16.0 / 255, 235.0 / 255) : Curve();
  Ramp ramp;
  for (std::size_t c = 0; c < 3; ++c) {
    ramp[c] = picture.then(held_line(adjustments.gain[c], 0))
                  .then(held_line(tint[c], 0))
                  .then(calibration[c])
                  .then(wire);
  }
  return ramp;
}

}  // namespace color
