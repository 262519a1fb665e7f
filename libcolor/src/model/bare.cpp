// What a display would show above the levels that it was measured at.
#include <algorithm>
#include <cmath>

#include "model/fitted.hpp"
#include "model/statistics.hpp"
#include "signal/encoding.hpp"
#include "signal/signal.hpp"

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

DisplayModel extrapolated_bare(const DisplayModel& display) {
  const Rgb tops = clamped(each_of(display.loaded, kGreys));
  DisplayModel bare = with_ramp(display, {});
  const std::array<Extrapolation, 3> beyond{{{bare, tops, 0}, {bare, tops, 1}, {bare, tops, 2}}};
  // A display at video levels gets no brighter past their white.
  const double last = is_squeezed(display.loaded) ? VideoRange{}.signal(1) : 1;
  bare.light = [measured = bare.light, beyond, last](const Rgb& level) {
    Xyz colour = measured(level);
    for (std::size_t c = 0; c < 3; ++c) {
      const double fraction = beyond[c].fraction_added(std::min(level[c], last));
      for (std::size_t k = 0; k < 3; ++k) colour[k] += fraction * beyond[c].light[k];
    }
    return colour;
  };
  return bare;
}

}  // namespace color::detail
