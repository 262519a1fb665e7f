// The error that a ramp is predicted to leave in the greys.
#include <algorithm>
#include <cmath>

#include "colorimetry/spaces.hpp"
#include "model/fitted.hpp"
#include "model/statistics.hpp"
#include "model/tuning.hpp"
#include "signal/target.hpp"
#include "verdict/figures.hpp"

namespace color::detail {
namespace {

// The greys' mean error as verify() would find it, on the way from `black` to `white`.
double grey_error(const DisplayModel& display, const Target& target, const Xyz& black, const Xyz& white) {
  const WantedGreys wanted(target, black, white, display.luminance_scale);
  // Every eleventh 10-bit code, or every third 8-bit one.
  const int steps = target.tone.kind == Tone::Kind::kPq ? 93 : 85;
  std::vector<double> errors;
  for (int i = 0; i <= steps; ++i) {
    const double signal = static_cast<double>(i) / steps;
    errors.push_back(wanted.error(display.light({signal, signal, signal}),
                                  wanted.at_fraction(wanted.fraction(signal)), display.has_chromaticity));
  }
  return mean(errors);
}

}  // namespace

// Estimated as a fraction of the distance between the model and an additive display with the same greys.
ErrorStats mixing_uncertainty(const DisplayModel& measured, const Target& target, const Ramp& ramp) {
  const Evidence* evidence = fitted_of(measured);
  if (evidence == nullptr || !measured.has_chromaticity) return {};
  const DisplayModel model = with_ramp(measured, ramp);
  const DisplayModel other = with_ramp(additive(measured), ramp);
  const Xyz white = measured.light({1, 1, 1});
  const double scale = luminance_scale_for(target, measured.luminance_scale);
  const double fraction = evidence->coverage->resolves_mixing
                              ? kTuning.measured_mixing_error
                              : (measured.signal.is_pq() ? 1 : kTuning.unmeasured_mixing_error);
  std::vector<double> errors;
  for (int code = 15; code <= 255; code += 15) {
    const Rgb grey = scaled({1, 1, 1}, code / 255.0);
    errors.push_back(fraction *
                     target_difference(target, model.light(grey), other.light(grey), white, scale, true));
  }
  return error_stats(errors);
}

Outcome outcome_of(const DisplayModel& before, const DisplayModel& calibrated, const Target& target,
                   const Ramp& ramp) {
  const DisplayModel after = with_ramp(before, ramp);
  const Xyz black = before.light({});
  const Xyz own_white = before.light({1, 1, 1});
  const Xyz white = after.light({1, 1, 1});
  const auto with_target_colour = [&](const Xyz& colour) {
    return target.white ? to_xyz(*target.white, colour[1]) : colour;
  };
  // An inverted or blanked screen has no white to judge its greys by.
  const Xyz aim = calibrated.light({1, 1, 1});
  const bool has_white =
      std::ranges::min(white) > 0 && white[1] > 2 * calibrated.light({})[1] + 1e-3 * aim[1];
  const Xyz judged_by = !has_white ? aim : (target.luminance ? scaled(white, aim[1] / white[1]) : white);
  const double scatter =
      (before.evidence ? before.evidence->scatter : 0) * encoding_of(target.tone).per_delta_e;
  return Outcome{white, after.light({}), std::max(light_given_up(own_white[1], white[1]), 0.0),
                 std::hypot(grey_error(before, target, black, with_target_colour(own_white)), scatter),
                 std::hypot(grey_error(after, target, black, with_target_colour(judged_by)), scatter,
                            mixing_uncertainty(before, target, ramp).mean)};
}

}  // namespace color::detail
