// How far a display may be from its model along a ramp, given what its chart could not see.
#include "verdict/uncertainty.hpp"

#include <algorithm>
#include <cmath>

#include "model/fitted.hpp"
#include "model/statistics.hpp"
#include "model/tuning.hpp"
#include "signal/target.hpp"

namespace color::detail {
namespace {

// For each pass, the grey that it read nearest to that luminance.
std::vector<Xyz> nearest_greys(const Evidence& evidence, double luminance) {
  std::vector<Xyz> greys;
  const auto xyz = [&](std::size_t row) { return evidence.readings.rows[row].xyz; };
  for (const std::vector<std::size_t>& rows : evidence.coverage->greys) {
    greys.push_back(xyz(std::ranges::min(rows, {}, [&](std::size_t row) {
      return xyz(row)[1] > 0 ? std::abs(xyz(row)[1] - luminance) / (xyz(row)[1] + luminance) : HUGE_VAL;
    })));
  }
  return greys;
}

}  // namespace

Uncertainty uncertainty_of(const DisplayModel& measured, const Target& target, const Ramp& ramp) {
  const double scatter =
      (measured.evidence ? measured.evidence->scatter : 0) * encoding_of(target.tone).per_delta_e;
  const Evidence* evidence = fitted_of(measured);
  if (evidence == nullptr || !measured.has_chromaticity)
    return {.greys = scatter, .mean = scatter, .white = scatter, .expected = scatter};

  const Coverage& coverage = *evidence->coverage;
  const DisplayModel model = with_ramp(measured, ramp);
  const DisplayModel without_mixing = with_ramp(additive(measured), ramp);
  const Xyz white = measured.light(kGreys);
  const double scale = luminance_scale_for(target, measured.luminance_scale);
  const auto distance = [&](const Xyz& a, const Xyz& b) {
    return target_difference(target, a, b, white, scale, true);
  };
  const double per_move = !measured.has_primaries   ? kTuning.assumed_primaries_error
                          : coverage.resolves_shift ? kTuning.measured_shift_error
                                                    : kTuning.unmeasured_shift_error;
  const double of_mixing =
      coverage.resolves_mixing ? 0 : (measured.signal.is_pq() ? 1 : kTuning.mixing_error);
  // Primaries that shift toward black tint the greys, so the more tint, the more shift there may be.
  const Xyz middle = minus(measured.light(scaled(kGreys, 0.5)), measured.light({}));
  const Xyz top = minus(white, measured.light({}));
  const double tint = middle[1] > 0 ? delta_e(scaled(middle, top[1] / middle[1]), top, top) : 0;
  const double seen_in_colours =
      std::max(scatter, evidence->colour_scatter.value_or(HUGE_VAL) * encoding_of(target.tone).per_delta_e);
  constexpr int kSteps = 17;
  Uncertainty uncertainty;
  for (int step = 1; step <= kSteps; ++step) {
    const Rgb signal = scaled(kGreys, static_cast<double>(step) / kSteps);
    const Xyz shown = model.light(signal);
    std::vector<Xyz> seen = nearest_greys(*evidence, shown[1]);
    seen.push_back(measured.light(signal));
    // How far the ramp moves this grey's colour from the nearest that was measured.
    double move = HUGE_VAL;
    for (const Xyz& grey : seen)
      move = std::fmin(move, grey[1] > 0 ? distance(shown, scaled(grey, shown[1] / grey[1])) : 0);
    // The unevenness that the channels have in common changes a grey's lightness alone. Once they are driven
    // at different levels, it changes its colour too.
    const double apart = -std::expm1(-move / encoding_of(target.tone).per_delta_e / kTuning.apart_move);
    const double greys = scatter * std::lerp(1.0, kTuning.apart_factor, apart);
    const double shift = per_move * (1 + kTuning.shift_per_tint * std::min(tint, 15.0)) * move;
    const double mixing = of_mixing * distance(shown, without_mixing.light(signal));
    uncertainty.expected += std::hypot(std::min(std::hypot(greys, shift), seen_in_colours), mixing) / kSteps;
    uncertainty.greys += greys / kSteps;
    uncertainty.colours += std::hypot(shift, mixing) / kSteps;
    uncertainty.worst_colour = std::max(uncertainty.worst_colour, mixing);
    uncertainty.white = std::hypot(greys, shift, mixing);
    uncertainty.mean += uncertainty.white / kSteps;
  }
  return uncertainty;
}

std::string patches_to_add(const Uncertainty& uncertainty, const DisplayModel& display) {
  constexpr std::size_t kManyGreys = 33;
  const Coverage& coverage = *display.evidence->coverage;
  std::string patches;
  if (uncertainty.greys > uncertainty.colours) {
    if (coverage.greys.empty() || coverage.greys.front().size() < kManyGreys) patches = "more greys";
  } else if (!display.has_primaries) {
    patches = "red, green and blue too";
  } else if (!coverage.resolves_shift) {
    patches = "red, green and blue at half drive too, and a few colours near grey";
  } else if (!coverage.resolves_mixing) {
    patches = "a few colours near grey too";
  }
  return patches;
}

Interval error_interval(double predicted, double uncertainty) {
  return {std::max(predicted - uncertainty, 0.0),
          std::max(std::hypot(predicted, kTuning.most_error * uncertainty), predicted + uncertainty)};
}

Intervals intervals_of(const DisplayModel& measured, const Outcome& outcome, double white_error) {
  const auto around = [](double value, double reach) { return Interval{value - reach, value + reach}; };
  const double scale = measured.luminance_scale.value_or(1);
  const Chromaticity white = chromaticity(outcome.white);
  // At white, a dE2000 is about 0.001 in x or y, or 3% of the luminance where it is spread over all
  // directions. Half an 8-bit code adds 0.0006.
  const double in_xy = 0.002 * white_error + 0.0006;
  const double in_luminance = std::min(0.06 * white_error, 0.9);
  const Interval luminance = around(scale * outcome.white[1], in_luminance * scale * outcome.white[1]);
  const double sdr_white = measured.signal.is_pq() ? 100 : scale * outcome.white[1];
  Interval black = around(scale * outcome.black[1], in_luminance * scale * std::abs(outcome.black[1]) +
                                                        2 * kTuning.dark_noise * sdr_white);
  black = {std::max(black.low, 0.0), std::max(black.high, 0.0)};
  const Interval kept = around(1 - outcome.light_given_up, std::min(in_luminance, outcome.light_given_up));
  Intervals intervals{.light_given_up = Interval{1 - kept.high, 1 - kept.low}};
  if (measured.has_chromaticity) {
    intervals.white_x = around(white.x, in_xy);
    intervals.white_y = around(white.y, in_xy);
  }
  if (measured.luminance_scale) intervals.luminance = luminance;
  if (!measured.has_black || measured.black_is_extrapolated) return intervals;
  if (measured.luminance_scale) intervals.black = black;
  intervals.contrast = {luminance.low / black.high, black.low > 0 ? luminance.high / black.low : HUGE_VAL};
  return intervals;
}

}  // namespace color::detail
