// Readings that their neighbours contradict. No model is used.
#include <algorithm>
#include <cmath>

#include "fit/screen.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

// Roughly the level that gives `light`. On this scale a series is nearly straight.
double gamma_encoded(double light) { return std::copysign(std::pow(std::abs(light), 1 / 2.2), light); }

// How far a step falls below the one before, where 1 is the most that good readings do. Repeats of one level
// that were kept apart conflict either way.
double fall_between(const Patch* low, const Patch* high) {
  double fall = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const double drop = low->xyz[k] - high->xyz[k];
    fall = std::max(fall, level_of(low) == level_of(high) ? std::abs(drop) : drop);
  }
  return fall / (kTuning.max_fall * std::max(std::ranges::max(low->xyz), 0.0) + kTuning.max_dark_fall);
}

double largest_fall(const Series& series) {
  double fall = 0;
  for (std::size_t i = 1; i < series.size(); ++i)
    fall = std::max(fall, fall_between(series[i - 1], series[i]));
  return fall;
}

// The sum of the changes of slope in one of X, Y and Z.
double roughness_of(const Series& series, std::size_t axis) {
  double sum = 0;
  std::optional<double> before;
  for (std::size_t i = 1; i < series.size(); ++i) {
    const double run = std::max(level_of(series[i]) - level_of(series[i - 1]), 1e-3);
    const double slope =
        (gamma_encoded(series[i]->xyz[axis]) - gamma_encoded(series[i - 1]->xyz[axis])) / run;
    sum += std::abs(slope - before.value_or(slope));
    before = slope;
  }
  return sum;
}

// Light never falls as the level rises. Of two steps that fall, the outlier is the one whose removal leaves
// the smoother series, and at least halves the fall.
const Patch* out_of_order(const Series& series) {
  for (std::size_t i = 1; i < series.size() && series.size() >= 4; ++i) {
    const double fall = fall_between(series[i - 1], series[i]);
    if (fall <= 1) continue;
    const Xyz drop = minus(series[i - 1]->xyz, series[i]->xyz);
    const auto axis = static_cast<std::size_t>(std::ranges::max_element(drop) - drop.begin());
    const Patch* culprit = nullptr;
    double least = HUGE_VAL;
    for (const Patch* suspect : {series[i - 1], series[i]}) {
      Series rest(series.begin() + static_cast<std::ptrdiff_t>(i - std::min<std::size_t>(i, 3)),
                  series.begin() + static_cast<std::ptrdiff_t>(std::min(i + 3, series.size())));
      std::erase(rest, suspect);
      if (suspect->rows.size() > 1 || 2 * largest_fall(rest) > fall || roughness_of(rest, axis) >= least)
        continue;
      least = roughness_of(rest, axis);
      culprit = suspect;
    }
    if (culprit != nullptr) return culprit;
  }
  return nullptr;
}

// A convex or concave curve runs between the chord across a step and the lines that lead up to it from either
// side. Real curves leave black in any way, so the first step must be far further out.
const Patch* out_of_bounds(const Series& series) {
  const Patch* worst = nullptr;
  double most = 1;
  for (std::size_t i = 1; i + 1 < series.size() && series.size() >= 5; ++i) {
    const Xyz& light = series[i]->xyz;
    const double floor = kTuning.max_fall * std::ranges::max(light) / 5 + kTuning.max_dark_fall;
    for (std::size_t k = 0; k < 3 && series[i]->rows.size() == 1; ++k) {
      // Where there is no such line, the nearest step bounds it.
      const auto on_line = [&](std::size_t near, std::size_t far) {
        if (far >= series.size() || level_of(series[near]) == level_of(series[far]))
          return series[near]->xyz[k];
        const double place =
            (level_of(series[i]) - level_of(series[near])) / (level_of(series[far]) - level_of(series[near]));
        return std::pow(std::max(std::lerp(gamma_encoded(series[near]->xyz[k]),
                                           gamma_encoded(series[far]->xyz[k]), place),
                                 0.0),
                        2.2);
      };
      const std::array lines{on_line(i - 1, i + 1), on_line(i + 1, i + 2),
                             on_line(i - 1, i > 1 ? i - 2 : i + 1)};
      const auto [low, high] = std::ranges::minmax(lines);
      const double seen = std::max(light[k], 0.0) + floor;
      const double excess = std::log(std::max(seen / (high + floor), (low + floor) / seen)) /
                            std::log(i > 1 ? kTuning.max_out_of_bounds : kTuning.min_slip);
      if (excess <= most) continue;
      most = excess;
      worst = series[i];
    }
  }
  return worst;
}

// The top step has no upper neighbour, so it is checked against the gamma of the two below.
const Patch* leaping_top(const Series& series) {
  if (series.size() < 4 || series.back()->rows.size() > 1) return nullptr;
  const Patch* top = series.back();
  const Patch* below = series[series.size() - 2];
  const Patch* lower = series[series.size() - 3];
  if (!(level_of(lower) > 0 && level_of(lower) < level_of(below))) return nullptr;
  for (std::size_t k = 0; k < 3; ++k) {
    const double gamma =
        std::log(below->xyz[k] / lower->xyz[k]) / std::log(level_of(below) / level_of(lower));
    const double most =
        below->xyz[k] * std::pow(level_of(top) / level_of(below), std::fmax(1 + 1.3 * gamma, 2.2));
    if (top->xyz[k] > most + 2 * kTuning.max_fall * std::ranges::max(top->xyz)) return top;
  }
  return nullptr;
}

// Wide enough for lasers and for the palest laptop panels.
bool could_be_primary(std::size_t channel, const Xyz& colour) {
  constexpr std::array<std::array<Chromaticity, 2>, 3> kCorners{
      {{{{0.52, 0.28}, {0.74, 0.38}}}, {{{0.14, 0.5}, {0.38, 0.82}}}, {{{0.12, 0.025}, {0.18, 0.17}}}}};
  const auto& [low, high] = kCorners[channel];
  const Chromaticity seen = chromaticity(colour);
  return seen.x > low.x && seen.x < high.x && seen.y > low.y && seen.y < high.y;
}

// Checks primaries that were read once against the grey of their level. One is an outlier if it alone is four
// times off its sRGB luminance, or has an implausible chromaticity and spoils the sum.
const Patch* odd_primary(const Patches& patches, bool has_chromaticity) {
  const Series greys = series_of(patches, kGreys);
  if (greys.size() < 5 || !greys.front()->is_black()) return nullptr;
  Matrix colours{};
  Series too_far;
  Series miscoloured;
  Xyz grey{};
  for (std::size_t c = 0; c < 3; ++c) {
    const Series own = series_of(patches, kChannels[c]);
    if (own.empty() || level_of(own.back()) < kTuning.min_primary) return nullptr;
    const Patch* top = own.back();
    const auto distance = [&](const Patch* step) { return std::abs(level_of(step) - level_of(top)); };
    grey = minus(std::ranges::min(greys, {}, distance)->xyz, greys.front()->xyz);
    colours[c] = minus(top->xyz, greys.front()->xyz);
    if (top->rows.size() > 1) continue;
    if (!(std::abs(std::log(colours[c][1] / (grey[1] * srgb_matrix()[1][c]))) < std::log(4)))
      too_far.push_back(top);
    if (has_chromaticity && !could_be_primary(c, colours[c])) miscoloured.push_back(top);
  }
  if (too_far.size() == 1) return too_far.front();
  const Rgb weights = multiply(invert(transposed(colours)), grey);
  return miscoloured.size() == 1 && std::ranges::max(weights) > 1.06 * std::ranges::min(weights)
             ? miscoloured.front()
             : nullptr;
}

const Patch* next_outlier(const Patches& patches, bool has_chromaticity) {
  // Black is the backlight's leak, which is never far from neutral.
  if (const Patch& black = patches.front();
      black.is_black() && black.rows.size() == 1 &&
      std::ranges::max(black.xyz) >
          kTuning.min_slip * std::abs(std::ranges::min(black.xyz)) + kTuning.max_dark_fall)
    return &black;
  for (const Rgb& direction : {kGreys, kChannels[0], kChannels[1], kChannels[2]}) {
    Series series = series_of(patches, direction);
    // Black is judged among the greys: a meter's matrix can take a deep primary below it in X, Y or Z.
    if (direction != kGreys) std::erase_if(series, [](const Patch* step) { return step->is_black(); });
    if (const Patch* patch = out_of_order(series)) return patch;
    if (const Patch* patch = leaping_top(series)) return patch;
    if (const Patch* patch = direction == kGreys ? out_of_bounds(series) : nullptr) return patch;
  }
  return odd_primary(patches, has_chromaticity);
}

}  // namespace

Patches remove_outliers(Patches& patches, bool has_chromaticity) {
  // More outliers than this mean that the whole chart is wrong.
  const std::size_t most = std::min<std::size_t>(2 + patches.size() / 8, 64);
  Patches outliers;
  while (outliers.size() < most) {
    const Patch* patch = next_outlier(patches, has_chromaticity);
    if (patch == nullptr) break;
    outliers.push_back(*patch);
    patches.erase(patches.begin() + (patch - patches.data()));
  }
  return outliers;
}

}  // namespace color::detail
