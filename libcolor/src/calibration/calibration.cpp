#include "calibration/calibration.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "signal/encoding.hpp"
#include "signal/signal.hpp"
#include "verdict/figures.hpp"

namespace color {
namespace detail {

std::optional<Outcome> outcome_of(const Calibration& calibration, const Ramp& ramp) {
  if (!calibration.target || !calibration.measured || !calibration.display) return std::nullopt;
  return outcome_of(*calibration.measured, *calibration.display, *calibration.target, ramp);
}

std::optional<Prediction> prediction_of(const Calibration& calibration,
                                        const std::optional<Outcome>& outcome) {
  if (!outcome || !calibration.target || !calibration.measured) return std::nullopt;
  return prediction_of(*calibration.measured, *calibration.target, *outcome);
}

Ramp expanded(const Ramp& ramp, double black, double white) {
  const Curve expand = Curve::points({black, white}, {0, 1});
  return {ramp[0].then(expand), ramp[1].then(expand), ramp[2].then(expand)};
}

Ramp without_video_levels(const Ramp& ramp) {
  if (!is_squeezed(ramp)) return ramp;
  const double black = std::min({ramp[0](0), ramp[1](0), ramp[2](0)});
  const VideoRange range =
      std::ranges::min(std::array{VideoRange{8}, VideoRange{10}, VideoRange{16}}, {},
                       [&](VideoRange each) { return std::abs(each.signal(0) - black); });
  return expanded(ramp, range.signal(0), range.signal(1));
}

bool expects_video_levels(const DisplayModel& display) {
  const auto light = [bare = with_ramp(display, {})](double code) {
    return bare.light({code / 255, code / 255, code / 255})[1];
  };
  // After DisplayCAL's test of black, and the like for white. A ramp that dims the display hides its top.
  const double white = light(255);
  return light(15) - light(0) < 5e-4 * white && white < 1.02 * light(237) && light(220) < 0.95 * white &&
         std::max({display.loaded[0](1), display.loaded[1](1), display.loaded[2](1)}) > 0.97;
}

Ramp on_codes(const Ramp& ramp, int top) {
  Ramp rounded;
  std::vector<float> values(static_cast<std::size_t>(top) + 1);
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t code = 0; code < values.size(); ++code)
      values[code] = static_cast<float>(
          std::round(top * std::clamp(ramp[c](static_cast<double>(code) / top), 0.0, 1.0)) / top);
    rounded[c] = Curve::table(values);
  }
  return rounded;
}

}  // namespace detail

Signal signal_of(const Calibration& calibration) {
  Signal signal = calibration.signal;
  if (const auto& hdr = calibration.hdr; hdr && !signal.is_pq())
    signal = {Tone::pq(), hdr->peak, hdr->peak ? hdr->black.value_or(0) : 0, signal.video_levels};
  if (calibration.video_levels) signal.video_levels = true;
  return signal;
}

}  // namespace color
