#include "model/grey_correction.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

#include "model/statistics.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

// The model's residual at a position on the grey axis, in units of root(). Its noise variance is (scatter *
// signal)^2 + rounding^2 + floor^2.
struct GreyResidual {
  double position;
  double value;
  double signal;
  double floor;
  double noise_factor = 1;
};

// What a pass's greys allow their noise to be.
struct Chart {
  bool has_repeats;
  bool may_round;
  // False where the display drifted, which may put any grey out of line.
  bool is_steady;
};

// One value for each of kTuning.process_sigmas. The loops over them vectorise.
using BySize = std::array<double, std::tuple_size_v<decltype(Tuning::process_sigmas)>>;

// The posterior mean of an Ornstein-Uhlenbeck process that is 0 at position 0, by a Kalman filter and the
// Rauch-Tung-Striebel smoother. `correlations` are of each position with the one before. Returns the log
// likelihood.
BySize smooth(std::span<const GreyResidual> residuals, std::span<const double> correlations,
              const NoiseSizes& sizes, std::vector<BySize>& means) {
  std::vector<BySize> gains(residuals.size());
  BySize mean{};
  BySize variance{};
  BySize log_likelihood{};
  // The product of up to eight innovation precisions, to save logarithms. Each is under 1e21.
  BySize product{};
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    const GreyResidual residual = residuals[i];
    const double correlation = correlations[i];
    const double noise =
        residual.noise_factor * (std::pow(sizes.scatter * residual.signal, 2) + std::pow(sizes.rounding, 2)) +
        std::pow(residual.floor, 2);
    if (i % 8 == 0) product.fill(1);
    BySize gain;
    for (std::size_t s = 0; s < mean.size(); ++s) {
      const double square = kTuning.process_sigmas[s] * kTuning.process_sigmas[s];
      const double predicted = correlation * correlation * (variance[s] - square) + square + 1e-20;
      const double precision = 1 / (predicted + noise);
      const double innovation = residual.value - correlation * mean[s];
      product[s] *= precision;
      log_likelihood[s] -= innovation * innovation * precision / 2;
      gain[s] = correlation * variance[s] / predicted;
      mean[s] = correlation * mean[s] + innovation * predicted * precision;
      variance[s] = predicted * noise * precision;
    }
    gains[i] = gain;
    means[i] = mean;
    for (std::size_t s = 0; s < mean.size() && (i % 8 == 7 || i + 1 == residuals.size()); ++s)
      log_likelihood[s] += std::log(product[s]) / 2;
  }
  for (std::size_t i = residuals.size() - 1; i > 0; --i) {
    for (std::size_t s = 0; s < mean.size(); ++s)
      mean[s] = means[i - 1][s] + gains[i][s] * (mean[s] - correlations[i] * means[i - 1][s]);
    means[i - 1] = mean;
  }
  return log_likelihood;
}

// A smoother takes a sharp turn for noise. So a grey that it misses by more than a few deviations counts as
// exact. The deviation is what repeats show, or else what the third differences of most greys show, which a
// few turns do not raise. Returns whether any grey's noise is changed.
bool trust_sharp_turns(std::span<GreyResidual> residuals, const std::vector<double>& smoothed) {
  std::vector<double> positions;
  std::vector<double> means;
  std::vector<double> signals;
  std::vector<std::size_t> grey_of;
  std::vector<double> repeats;  // their squared deviations, as fractions of the light
  for (auto first = residuals.begin(), end = first; first != residuals.end(); first = end) {
    end = std::find_if(first, residuals.end(),
                       [&](const GreyResidual& r) { return r.position > first->position + 1e-6; });
    const auto count = static_cast<double>(end - first);
    grey_of.resize(static_cast<std::size_t>(end - residuals.begin()), means.size());
    positions.push_back(first->position);
    signals.push_back(first->signal + 1e-12);
    means.push_back(
        std::accumulate(first, end, 0.0, [](double sum, const GreyResidual& r) { return sum + r.value; }) /
        count);
    for (auto each = first; each != end && count > 1 && first->position > 0.3; ++each)
      repeats.push_back(std::pow((each->value - means.back()) / signals.back(), 2) * count / (count - 1));
  }
  std::vector<double> sizes = roughness(positions, means);
  if (sizes.size() < 3) return false;
  const double rounding = median(sizes) / kMedianDeviation;
  for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] /= signals[i + 2];
  const double scatter = std::max(std::min(median(sizes) / kMedianDeviation, kTuning.max_scatter),
                                  repeats.empty() ? 0 : std::sqrt(mean(repeats)));
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    const double deviation = std::max({rounding, scatter * residuals[i].signal, residuals[i].floor});
    // A steep but smooth switch, so that the ramp stays continuous in the readings.
    residuals[i].noise_factor =
        1 / (1 + std::pow((smoothed[i] - means[grey_of[i]]) / (kTuning.min_turn * deviation), 8));
  }
  return std::ranges::min(residuals, {}, &GreyResidual::noise_factor).noise_factor < 0.99;
}

// The smoothed residuals, averaged over the noise and process variances by posterior probability. Averaging
// keeps the result continuous in the readings.
std::vector<double> posterior_mean(std::span<const GreyResidual> residuals, const Chart& chart,
                                   bool is_colour) {
  std::vector<double> correlations;
  for (std::size_t i = 0; i < residuals.size(); ++i)
    correlations.push_back(std::exp(((i > 0 ? residuals[i - 1].position : 0) - residuals[i].position) /
                                    kTuning.correlation_length));
  std::vector<double> average(residuals.size());
  std::vector<BySize> means(residuals.size());
  double best = -HUGE_VAL;
  double total = 0;
  for (const NoiseSizes& noise : kTuning.noises) {
    if (noise.rounding > 0 && !chart.may_round) continue;
    const bool is_unproven = !chart.has_repeats && !is_colour && &noise != kTuning.noises.data();
    if (is_unproven && noise.scatter + noise.rounding < kTuning.min_unproven_scatter) continue;
    const double prior = is_unproven ? -kTuning.unproven_penalty * static_cast<double>(residuals.size()) : 0;
    BySize weights = smooth(residuals, correlations, noise, means);
    for (std::size_t s = 0; s < weights.size(); ++s)
      weights[s] +=
          prior - (chart.has_repeats ? kTuning.size_exponent * std::log(kTuning.process_sigmas[s]) : 0);
    // Log-sum-exp: weights are relative to the best score so far, so none overflows.
    const double before = std::exchange(best, std::max(best, std::ranges::max(weights)));
    const double shrink = std::exp(before - best);
    for (double& weight : weights) weight = std::exp(weight - best);
    total = std::accumulate(weights.begin(), weights.end(), total * shrink);
    for (std::size_t i = 0; i < means.size(); ++i)
      average[i] = std::inner_product(weights.begin(), weights.end(), means[i].begin(), average[i] * shrink);
  }
  for (double& value : average) value /= total;
  return average;
}

std::vector<double> smoothed(std::span<GreyResidual> residuals, const Chart& chart, bool is_colour) {
  std::vector<double> first = posterior_mean(residuals, chart, is_colour);
  return chart.is_steady && trust_sharp_turns(residuals, first) ? posterior_mean(residuals, chart, is_colour)
                                                                : first;
}

double interpolate(const std::vector<double>& from, const std::vector<double>& to, double x) {
  const auto i = static_cast<std::size_t>(std::upper_bound(from.begin() + 1, from.end(), x) - from.begin());
  if (i == from.size()) return x + to.back() - from.back();
  return std::lerp(to[i - 1], to[i], (x - from[i - 1]) / (from[i] - from[i - 1]));
}

}  // namespace

GreyCorrection::GreyCorrection(const DisplayModel& display, const Evidence& evidence)
    : black_(display.light({})) {
  for (std::size_t c = 0; c < 3; ++c) primaries_[c] = minus(display.light(kChannels[c]), black_);
  const Xyz white = minus(display.light(kGreys), black_);
  // No real display gives such a model, and calibration refuses it.
  if (!is_mix_of(primaries_, white)) return;
  primaries_ = adding_up_to(primaries_, white);
  to_linear_ = invert(primaries_);
  if (display.signal.is_pq()) {
    exponent_ = 1 / 5.0;
    sdr_white_ =
        display.luminance_scale ? 100 / (display.light({1, 1, 1})[1] * *display.luminance_scale) : 0.1;
  }
  for (const std::vector<std::size_t>& rows : evidence.coverage->greys) {
    std::vector<Reading> greys;
    greys.reserve(rows.size());
    for (const std::size_t row : rows) greys.push_back(evidence.readings.rows[row]);

    std::ranges::sort(greys, {}, [](const Reading& grey) { return std::tie(grey.level, grey.xyz); });
    add_pass(display, greys, evidence.coverage->is_steady);
  }
}

double GreyCorrection::root(double linear) const {
  const double flare = kTuning.flare * sdr_white_;
  return std::pow(std::max(linear, -flare / 2) + flare, exponent_);
}

void GreyCorrection::add_pass(const DisplayModel& display, const std::vector<Reading>& greys,
                              bool is_steady) {
  const Rgb weights = scaled(primaries_[1], 1 / dot(primaries_[1], {1, 1, 1}));
  const double black = black_[1] / dot(primaries_[1], {1, 1, 1});
  // A meter's flicker moves all three primaries together, so their common residual is smoothed separately.
  std::vector<GreyResidual> shared;
  std::array<std::vector<GreyResidual>, 3> own;
  std::array<std::vector<double>, 3> roots;
  for (const Reading& grey : greys) {
    const Xyz model = apply(display.light(grey.level));
    const Rgb linear = multiply(to_linear_, minus(model, black_));
    const double luminance = std::max(dot(weights, linear), 0.0);
    const double gained = (grey.xyz[1] - model[1]) / dot(primaries_[1], {1, 1, 1});
    const Rgb seen = display.has_chromaticity ? multiply(to_linear_, minus(grey.xyz, black_))
                                              : plus(linear, {gained, gained, gained});
    Rgb residuals{};
    for (std::size_t c = 0; c < 3; ++c) {
      roots[c].push_back(root(linear[c]));
      residuals[c] = root(seen[c]) - roots[c].back();
    }
    const double slope = exponent_ * root(luminance) / (luminance + kTuning.flare * sdr_white_);
    const GreyResidual all{std::max(root(luminance) - root(0), shared.empty() ? 0 : shared.back().position),
                           dot(weights, residuals), slope * (luminance + black),
                           slope * kTuning.dark_noise * sdr_white_};
    shared.push_back(all);
    for (std::size_t c = 0; c < 3; ++c)
      own[c].push_back({all.position, residuals[c] - all.value, all.signal, 2 * all.floor});
  }

  const auto is_bright_repeat = [](const Reading& a, const Reading& b) {
    return a.level == b.level && a.level[1] > 0.3;
  };
  const bool has_repeats = std::ranges::adjacent_find(greys, is_bright_repeat) != greys.end();

  // Rounding is no noise at the very codes that the ramp will use, which a later pass has measured.
  const Chart chart{.has_repeats = has_repeats, .may_round = passes_.empty(), .is_steady = is_steady};
  const std::vector<double> together = smoothed(shared, chart, false);
  for (std::size_t c = 0; Map & map : passes_.emplace_back()) {
    const std::vector<double> apart =
        display.has_chromaticity ? smoothed(own[c], chart, true) : std::vector<double>(greys.size());
    // A small multiple of the identity keeps the map strictly rising where the readings fall.
    constexpr double kMinSlope = 0.02;
    map = {{root(0)}, {(1 - kMinSlope) * root(0)}};
    for (std::size_t i = 0; i < greys.size(); ++i) {
      if (roots[c][i] < map.from.back() + 1e-6) continue;
      map.from.push_back(roots[c][i]);
      map.to.push_back((1 - kMinSlope) * roots[c][i] + together[i] + apart[i]);
    }
    isotonic_regression(std::span(map.to).subspan(1));
    for (std::size_t i = map.to.size(); i-- > 0;)
      map.to[i] = std::max(map.to[i], map.to[0]) + kMinSlope * map.from[i];
    ++c;
  }
}

Xyz GreyCorrection::mapped(const Xyz& xyz, bool backward) const {
  if (passes_.empty()) return xyz;
  Rgb linear = multiply(to_linear_, minus(xyz, black_));
  for (std::size_t c = 0; c < 3; ++c) {
    if (linear[c] <= 0) continue;
    double value = root(linear[c]);
    for (std::size_t i = 0; i < passes_.size(); ++i) {
      const Map& map = passes_[backward ? passes_.size() - 1 - i : i][c];
      value = backward ? interpolate(map.to, map.from, value) : interpolate(map.from, map.to, value);
    }
    linear[c] = std::pow(value, 1 / exponent_) - kTuning.flare * sdr_white_;
  }
  return plus(black_, multiply(primaries_, linear));
}

DisplayModel corrected(DisplayModel display, FittedDisplay fitted) {
  fitted.smooth = display.light;
  fitted.correction = std::make_shared<const GreyCorrection>(display, fitted);
  fitted.light = [light = fitted.smooth, correction = fitted.correction](const Rgb& level) {
    const double greyness = (std::ranges::min(level) + 0.05) / (std::ranges::max(level) + 0.05);
    const double fraction =
        std::clamp((greyness - kTuning.fade_start) / (kTuning.fade_end - kTuning.fade_start), 0.0, 1.0);
    const Xyz smooth = light(level);
    return fraction > 0 ? plus(smooth, scaled(minus(correction->apply(smooth), smooth), fraction)) : smooth;
  };
  attach(display, std::move(fitted));
  return display;
}

}  // namespace color::detail
