// Simulated displays with known truth, written without the library's own model, and readings of them.
#pragma once

#include <cstdint>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "color/color.hpp"

namespace test {

using Light = std::function<color::Xyz(const color::Rgb&)>;
using Tone = std::function<double(std::size_t channel, double level)>;

// The same on every platform: the standard fixes mt19937's numbers, but not its distributions'.
class Random {
 public:
  explicit Random(std::uint32_t seed) : engine_(seed) {}

  double uniform();
  double gaussian();
  double between(double low, double high) { return low + (high - low) * uniform(); }
  bool chance(double share) { return uniform() < share; }
  std::size_t below(std::size_t count) { return engine_() % count; }

 private:
  std::mt19937 engine_;
};

// 200 cd/m2, a bluish white, primaries a little off sRGB's, and a black that is `black` of white.
Light display_with(Tone tone, double black);

// An S-shaped LCD of 1000:1.
Light lcd();
// Another unit of that LCD, whose channels differ by a few per cent in gain and gamma.
struct Faults {
  double brightness = 1;
  // Light that is added everywhere, as a fraction of white.
  double leak = 0;
  double blue = 1;
};
Light lcd_unit(std::uint32_t seed, Faults faults = {});
// True black, and a power law that differs by channel.
Light oled();
// Its wheel's clear segment joins in from 60% of the signal, and adds 60% to white.
Light dlp_projector();
// SMPTE ST 2084 in cd/m2, and a display with sRGB's primaries that follows it up to a peak.
double pq_light(double signal);
Light pq_display(double peak, color::Chromaticity white = color::kD65);
// A calibration that an earlier tool might have left, and the LCD seen through it.
color::Ramp earlier_ramp();
Light through(Light display, color::Ramp ramp);

// 52 greys and a 5 x 5 x 5 cube.
std::vector<color::Rgb> usual_chart();
std::vector<color::Rgb> grey_chart(int count);
std::vector<color::Rgb> random_chart(std::size_t count, std::uint32_t seed);

// With Gaussian noise of that fraction on each of X, Y and Z by itself.
color::Readings measure(const Light& display, const std::vector<color::Rgb>& chart, double noise = 0,
                        std::uint32_t seed = 1);

// As Argyll's dispread writes them, and as R,G,B,X,Y,Z with levels in 0..255.
std::string as_ti3(const color::Readings& readings);
std::string as_csv(const color::Readings& readings);
// The rows of that after a serial, without headings.
std::string as_log(const std::string& serial, const color::Readings& readings);

}  // namespace test
