// A meter for `gammalut measure --meter-command`, with a simulated LCD in place of hardware:
//
//   gammalut measure --meter-command example-meter --show none --target 2.2 --white D65 -o display.icc
//
// For a real meter, replace light_for(). With `--show window` the patch is on the screen already, and only
// has to be read.
#include <array>
#include <cmath>
#include <iostream>
#include <random>

namespace {

using Triple = std::array<double, 3>;

// XYZ in cd/m2. The LCD is bluish, and each channel has a gamma of its own.
Triple light_for(const Triple& level) {
  constexpr std::array<Triple, 3> kPrimaries{{{78, 40, 3.6}, {72, 144, 24}, {40, 16, 211}}};
  constexpr Triple kGammas{2.45, 2.35, 2.1};
  Triple light{0.19, 0.2, 0.25};
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t k = 0; k < 3; ++k) light[k] += kPrimaries[c][k] * std::pow(level[c], kGammas[c]);
  }
  return light;
}

}  // namespace

int main() {
  std::mt19937 random(1);
  std::normal_distribution scatter(1.0, 0.002);
  for (Triple level{}; std::cin >> level[0] >> level[1] >> level[2];) {
    const Triple light = light_for(level);
    const double gain = scatter(random);
    // Each answer must be flushed, as std::endl does.
    std::cout << gain * light[0] << ' ' << gain * light[1] << ' ' << gain * light[2] << std::endl;
  }
}
