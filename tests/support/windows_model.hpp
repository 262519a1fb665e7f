// Microsoft's "Windows hardware display color calibration pipeline" as its page describes it. Nothing here
// comes from the library: the tag is read from the profile's bytes, and the constants are the standards'.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "support/simulated.hpp"

namespace test {

using Triple = std::array<double, 3>;
using Rows = std::array<Triple, 3>;

// From linear RGB to XYZ, with D65 at Y = 1.
inline constexpr Rows kSrgb{{{0.4123908, 0.3575843, 0.1804808},
                             {0.2126390, 0.7151687, 0.0721923},
                             {0.0193308, 0.1191948, 0.9505322}}};
inline constexpr Rows kP3{
    {{0.4865709, 0.2656677, 0.1982173}, {0.2289746, 0.6917385, 0.0792869}, {0, 0.0451134, 1.0439444}}};
inline constexpr Rows kAdobeRgb{{{0.5766690, 0.1855582, 0.1882286},
                                 {0.2973450, 0.6273636, 0.0752915},
                                 {0.0270314, 0.0706889, 0.9913375}}};
inline constexpr Rows kBt2020{
    {{0.6369580, 0.1446169, 0.1688810}, {0.2627002, 0.6779981, 0.0593017}, {0, 0.0280727, 1.0609851}}};

Triple times(const Rows& rows, const Triple& column);
// The column that `rows` take to `product`.
Triple solved(const Rows& rows, const Triple& product);
double srgb_light(double signal);
double srgb_signal(double light);
double pq_code(double luminance);
// BT.2124, of colours in cd/m2.
double itp_between(const Triple& a, const Triple& b);

// Throws where Windows would not take the profile: one of an RGB display, with the tags that it requires.
struct WindowsPipeline {
  explicit WindowsPipeline(const std::string& profile);

  // The signal on the wire for one in the frame buffer.
  [[nodiscard]] Triple sdr(const Triple& signal) const;
  [[nodiscard]] Triple hdr(const Triple& signal) const;

  double least = 0;
  double peak = 0;
  double full_frame = 0;
  Rows matrix{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  std::array<std::vector<double>, 3> tables;
};

}  // namespace test
