// The simulated display that the stand-in meter reads: a bluish LCD with an S-shaped curve.
#pragma once

#include <array>
#include <cmath>

namespace test {

inline std::array<double, 3> panel_light(const std::array<double, 3>& level) {
  constexpr std::array<std::array<double, 3>, 3> kPrimaries{{{78, 40, 3.6}, {72, 144, 24}, {40, 16, 211}}};
  std::array<double, 3> light{0.19, 0.2, 0.25};
  for (std::size_t c = 0; c < 3; ++c) {
    const double x = level[c] - 0.03 * std::sin(6.283185307 * level[c]);
    for (std::size_t k = 0; k < 3; ++k)
      light[k] += kPrimaries[c][k] * std::pow(std::fmax(x, 0), 2.3 - 0.1 * static_cast<double>(c));
  }
  return light;
}

}  // namespace test
