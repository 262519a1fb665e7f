// The error that a ramp is predicted to leave in the greys.
#include <algorithm>
#include <cmath>

#include "colorimetry/spaces.hpp"
#include "model/statistics.hpp"
#include "signal/target.hpp"
#include "verdict/figures.hpp"
#include "verdict/uncertainty.hpp"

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
    errors.push_back(
        wanted.error(display.light({signal, signal, signal}), wanted.at(signal), display.has_chromaticity));
  }
  return mean(errors);
}

}  // namespace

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
  const double unit = encoding_of(target.tone).per_delta_e;
  const double scatter = before.evidence ? unit * before.evidence->scatter : 0;
  const Uncertainty uncertainty = uncertainty_of(before, target, ramp);
  const double predicted = grey_error(after, target, black, with_target_colour(judged_by));
  Outcome outcome{white, after.light({}), std::max(light_given_up(own_white[1], white[1]), 0.0),
                  std::hypot(grey_error(before, target, black, with_target_colour(own_white)), scatter),
                  std::hypot(predicted, uncertainty.expected)};
  if (!before.evidence) return outcome;
  outcome.intervals = intervals_of(before, outcome, uncertainty.white / unit);
  outcome.intervals.grey_error = error_interval(predicted, uncertainty.mean);
  return outcome;
}

}  // namespace color::detail
