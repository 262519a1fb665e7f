#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "color/model.hpp"
#include "colorimetry/spaces.hpp"

namespace color::detail {

// Interpolates linearly between ranks. `values` must not be empty.
inline double quantile(std::vector<double> values, double fraction) {
  const double rank = fraction * static_cast<double>(values.size() - 1);
  const auto below = values.begin() + static_cast<std::ptrdiff_t>(rank);
  std::nth_element(values.begin(), below, values.end());
  if (below + 1 == values.end()) return *below;
  return std::lerp(*below, *std::min_element(below + 1, values.end()), rank - std::floor(rank));
}

inline double median(std::vector<double> values) { return quantile(std::move(values), 0.5); }

inline Xyz median_colour(std::span<const Xyz> colours) {
  Xyz result{};
  std::vector<double> values(colours.size());
  for (std::size_t k = 0; k < 3; ++k) {
    std::ranges::transform(colours, values.begin(), [k](const Xyz& colour) { return colour[k]; });
    result[k] = median(values);
  }
  return result;
}

inline double mean(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

inline ErrorStats error_stats(std::vector<double> errors) {
  if (errors.empty()) return {};
  std::ranges::sort(errors);  // so that the sum does not depend on the order of the rows
  return {mean(errors), quantile(errors, 0.95), errors.back()};
}

// The dE2000 between a display's model and some readings.
inline ErrorStats errors_of(const DisplayModel& display, std::span<const Reading> rows) {
  const Xyz white = display.light({1, 1, 1});
  std::vector<double> errors;
  errors.reserve(rows.size());
  for (const Reading& row : rows)
    errors.push_back(difference(display.light(row.level), row.xyz, white, display.has_chromaticity));
  return error_stats(std::move(errors));
}

// The least-squares non-decreasing sequence, by pooling adjacent violators.
inline void isotonic_regression(std::span<double> values) {
  std::vector<std::pair<double, std::size_t>> pools;
  for (const double value : values) {
    pools.emplace_back(value, 1);
    while (pools.size() > 1 && pools.back().first < pools[pools.size() - 2].first) {
      const auto [mean, count] = pools.back();
      pools.pop_back();
      pools.back().second += count;
      pools.back().first +=
          (mean - pools.back().first) * static_cast<double>(count) / static_cast<double>(pools.back().second);
    }
  }
  auto out = values.begin();
  for (const auto& [mean, count] : pools) out = std::fill_n(out, count, mean);
}

// The weights of the third divided difference at four points, which is 0 for any parabola.
inline std::array<double, 4> third_difference(const double* x) {
  std::array<double, 4> weights{1, 1, 1, 1};
  for (std::size_t j = 0; j < 16; ++j) weights[j / 4] /= j / 4 == j % 4 ? 1 : x[j / 4] - x[j % 4];
  return weights;
}

// The size of the third difference at each four points in a row, scaled to the deviation of noise in `y`.
inline std::vector<double> roughness(std::span<const double> x, std::span<const double> y) {
  std::vector<double> sizes;
  for (std::size_t first = 0; first + 3 < x.size(); ++first) {
    const std::array weights = third_difference(&x[first]);
    sizes.push_back(std::abs(std::inner_product(weights.begin(), weights.end(), &y[first], 0.0)) /
                    std::sqrt(std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0)));
  }
  return sizes;
}

inline double signed_power(double value, double exponent) {
  return std::copysign(std::pow(std::abs(value), exponent), value);
}

// The median size of a standard normal variable.
inline constexpr double kMedianDeviation = 0.6745;

// Bisection: the highest x in 0..1 up to which `holds` is true, to `places` bits.
double last_where(int places, const auto& holds) {
  double last = 0;
  for (double step = 0.5; places-- > 0; step /= 2) last += holds(last + step) ? step : 0;
  return last;
}

// Directions from black in the RGB cube.
inline constexpr Rgb kGreys{1, 1, 1};
inline constexpr std::array<Rgb, 3> kChannels{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

inline Rgb each_of(const Ramp& ramp, const Rgb& level) {
  return {ramp[0](level[0]), ramp[1](level[1]), ramp[2](level[2])};
}

// Held to 0..1.
inline Rgb clamped(Rgb values) {
  for (double& value : values) value = std::clamp(value, 0.0, 1.0);
  return values;
}

inline double max_norm(const Rgb& values) {
  return std::max({std::abs(values[0]), std::abs(values[1]), std::abs(values[2])});
}

// Roberts' R3 low-discrepancy sequence, which fills the RGB cube evenly at any length.
inline Rgb spread_colour(std::size_t index) {
  Rgb level = scaled({0.8191725134, 0.6710436067, 0.5497004779}, static_cast<double>(index) + 0.5);
  for (double& value : level) value -= std::floor(value);
  return level;
}

// The tolerance allows for levels that a file has rounded.
inline bool is_grey(const Rgb& level) { return std::ranges::max(level) - std::ranges::min(level) < 1e-4; }

// Neither grey nor one channel alone.
inline bool is_mixture(const Rgb& level) { return !is_grey(level) && std::ranges::count(level, 0.0) < 2; }

// Whether the grey of a colour's highest level gives less than that fraction of the response's peak.
bool is_below_peak(const auto& response, const Rgb& level, double fraction = 0.95) {
  return response(scaled(kGreys, std::ranges::max(level)))[1] < fraction * response(kGreys)[1];
}

// The median of predicted / measured luminance, over the rows that `counts` accepts and whose prediction is
// above `least`. Nothing where there is no such row.
std::optional<double> median_gain(const auto& response, const auto& rows, double least, const auto& counts) {
  std::vector<double> ratios;
  for (const auto& row : rows) {
    if (!(row.xyz[1] > 0 && counts(row.level))) continue;
    if (const double predicted = response(row.level)[1]; predicted > least)
      ratios.push_back(predicted / row.xyz[1]);
  }
  return ratios.empty() ? std::nullopt : std::optional(median(std::move(ratios)));
}

// The same for all of a display's readings above a tenth of its white.
inline std::optional<double> median_gain(const DisplayModel& display, const Readings& readings) {
  return median_gain(display.light, readings.rows, 0.1 * display.light(kGreys)[1],
                     [](const Rgb&) { return true; });
}

}  // namespace color::detail
