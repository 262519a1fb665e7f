// What a simulated display should show, from the standards' formulas alone.
#pragma once

#include <numbers>

#include "support/expect.hpp"
#include "support/windows_model.hpp"

namespace test {

// A white subpixel of its own colour shows the grey in every colour.
inline Light white_oled() {
  return [](Triple level) {
    for (double& value : level) value = 150 * std::pow(value, 2.3);
    const double grey = std::ranges::min(level);
    const Triple colour = times(kP3, {level[0] - grey, level[1] - grey, level[2] - grey});
    const Triple white = color::to_xyz({0.303, 0.322}, 1.1 * grey);
    return Triple{colour[0] + white[0], colour[1] + white[1], colour[2] + white[2]};
  };
}

inline color::Readings readings_of_500(const Light& display) {
  return measure(display, color::make_chart({.patches = 500, .colours = true}), 0.001);
}

// Gamma 2.2 in a space's primaries, from the display's black to D65 at that luminance.
inline Triple wanted_in(const Rows& space, const Light& display, double white, Triple level) {
  const Triple black = display({});
  const Triple top = color::to_xyz(color::kD65, white);
  const Triple gains = solved(space, {top[0] - black[0], top[1] - black[1], top[2] - black[2]});
  for (std::size_t c = 0; c < 3; ++c) level[c] = gains[c] * std::pow(level[c], 2.2);
  const Triple above = times(space, level);
  return {black[0] + above[0], black[1] + above[1], black[2] + above[2]};
}

inline Triple lab_against(const Triple& white, const Triple& colour) {
  Triple root{};
  for (std::size_t k = 0; k < 3; ++k) {
    const double ratio = colour[k] / white[k];
    root[k] = ratio > 216.0 / 24389 ? std::cbrt(ratio) : (24389.0 / 27 * ratio + 16) / 116;
  }
  return {116 * root[1] - 16, 500 * (root[0] - root[1]), 200 * (root[1] - root[2])};
}

inline double distance_between(const Triple& a, const Triple& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

}  // namespace test
