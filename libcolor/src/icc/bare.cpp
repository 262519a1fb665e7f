// Taking a calibration out of a display's description.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/finding.hpp"
#include "colorimetry/spaces.hpp"
#include "icc/display.hpp"

namespace color::detail {
namespace {

// Extrapolates a channel above its highest measured level, by a power law fitted to the top fifth.
struct Extrapolation {
  Extrapolation(const DisplayModel& measured, const Rgb& tops, std::size_t c) : top(tops[c]) {
    constexpr double kFrom = 0.8;
    const auto channel_xyz = [&](double fraction) {
      Rgb level = tops;
      level[c] = 0;
      const Xyz dark = measured.light(level);
      level[c] = fraction * top;
      return minus(measured.light(level), dark);
    };
    light = channel_xyz(1);
    const Xyz lower = channel_xyz(kFrom);
    const double ratio = (lower[0] + lower[1] + lower[2]) / (light[0] + light[1] + light[2]);
    if (ratio > 0 && ratio < 1) exponent = std::log(ratio) / std::log(kFrom);
  }

  [[nodiscard]] double fraction_added(double level) const {
    return level > top ? std::pow(level / top, exponent) - 1 : 0;
  }

  double top;
  Xyz light{};
  double exponent = 0;
};

}  // namespace

DisplayModel without_table(const DisplayModel& display, FindingSink findings) {
  Rgb tops{};
  for (std::size_t c = 0; c < 3; ++c) {
    const double black = display.loaded[c](0);
    tops[c] = std::min(display.loaded[c](1), 1.0);
    if (!(tops[c] - black >= 0.5)) {
      throw Error(
          fmt::format(
              "the calibration runs from {:.2f} to {:.2f}, which tells too little of the display without it",
              black, tops[c]),
          "Measure the display with no table loaded", std::string(kChannelNames[c]));
    }
  }
  DisplayModel bare = with_ramp(display, {});
  if (const double lowest = std::ranges::min(tops); lowest < 0.995) {
    findings.warn(
        Code::kFormat,
        fmt::format("The display was measured through a table whose white is as low as {:.3f}; levels "
                    "above that are extrapolated. Readings taken with no table loaded need no guess.",
                    lowest));
  }
  const std::array<Extrapolation, 3> beyond{{{bare, tops, 0}, {bare, tops, 1}, {bare, tops, 2}}};
  bare.light = [measured = bare.light, beyond](const Rgb& level) {
    Xyz colour = measured(level);
    for (std::size_t c = 0; c < 3; ++c) {
      const double fraction = beyond[c].fraction_added(level[c]);
      for (std::size_t k = 0; k < 3; ++k) colour[k] += fraction * beyond[c].light[k];
    }
    return colour;
  };
  return bare;
}

}  // namespace color::detail
