// The one place where a calibration's figures are worked out.
#include "display/outcome.hpp"

#include <algorithm>
#include <cmath>

#include "colorimetry/spaces.hpp"
#include "display/evidence.hpp"
#include "display/statistics.hpp"
#include "display/tuning.hpp"
#include "signal/target.hpp"

namespace color {
namespace detail {
namespace {

// The greys' mean error as verify() would find it, on the way from `black` to `white`.
double grey_error(const DisplayModel& display, const Target& target, const Xyz& black, const Xyz& white) {
  const double scale = luminance_scale_for(target, display.luminance_scale);
  const ToneScale tone(target, black[1] * scale, white[1] * scale);
  // Every eleventh 10-bit code, or every third 8-bit one.
  const int steps = target.tone.kind == Tone::Kind::kPq ? 93 : 85;
  std::vector<double> errors;
  for (int i = 0; i <= steps; ++i) {
    const double signal = static_cast<double>(i) / steps;
    const Xyz wanted = plus(black, scaled(minus(white, black), tone.share(signal)));
    errors.push_back(target_difference(target, display.light({signal, signal, signal}), wanted, white, scale,
                                       display.has_chromaticity));
  }
  return mean(errors);
}

}  // namespace

// Two displays with the same greys differ away from them by about as much as either may be wrong.
ErrorStats doubt_of(const Calibration& calibration, const Ramp& ramp) {
  const DisplayModel& measured = calibration.measured.value();
  const Target& target = calibration.target.value();
  const Evidence* evidence = evidence_of(measured);
  if (evidence == nullptr || !measured.has_chromaticity) return {};
  const DisplayModel model = with_ramp(measured, ramp);
  const DisplayModel other = with_ramp(additive(measured), ramp);
  const Xyz white = measured.light({1, 1, 1});
  const double scale = luminance_scale_for(target, measured.luminance_scale);
  const double share = evidence->coverage->tells_mixing
                           ? kTuning.measured_doubt
                           : (measured.signal.is_pq() ? 1 : kTuning.unmeasured_doubt);
  std::vector<double> errors;
  for (int code = 15; code <= 255; code += 15) {
    const Rgb grey = scaled({1, 1, 1}, code / 255.0);
    errors.push_back(share *
                     target_difference(target, model.light(grey), other.light(grey), white, scale, true));
  }
  return error_stats(errors);
}

std::optional<Outcome> outcome_of(const Calibration& calibration, const Ramp& ramp) {
  if (!calibration.target || !calibration.measured || !calibration.display) return std::nullopt;
  const Target& target = *calibration.target;
  const DisplayModel& before = *calibration.measured;
  const DisplayModel after = with_ramp(before, ramp);
  const Xyz black = before.light({});
  const Xyz own_white = before.light({1, 1, 1});
  const Xyz white = after.light({1, 1, 1});
  const auto with_target_colour = [&](const Xyz& colour) {
    return target.white ? to_xyz(*target.white, colour[1]) : colour;
  };
  // An inverted or blanked screen has no white to judge its greys by.
  const Xyz aim = calibration.display->light({1, 1, 1});
  const bool has_white =
      std::ranges::min(white) > 0 && white[1] > 2 * calibration.display->light({})[1] + 1e-3 * aim[1];
  const Xyz judged_by = !has_white ? aim : (target.luminance ? scaled(white, aim[1] / white[1]) : white);
  const double scatter = (before.evidence ? before.evidence->scatter : 0) *
                         (target.tone.kind == Tone::Kind::kPq ? kItpPerDeltaE : 1);
  return Outcome{white, after.light({}), std::max(1 - white[1] / own_white[1], 0.0),
                 std::hypot(grey_error(before, target, black, with_target_colour(own_white)), scatter),
                 std::hypot(grey_error(after, target, black, with_target_colour(judged_by)), scatter,
                            doubt_of(calibration, ramp).mean)};
}

Ramp expanded(const Ramp& ramp, double black, double white) {
  const Curve expand = Curve::points({black, white}, {0, 1});
  return {ramp[0].then(expand), ramp[1].then(expand), ramp[2].then(expand)};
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
