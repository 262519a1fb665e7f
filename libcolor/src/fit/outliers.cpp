#include "fit/outliers.hpp"

#include <algorithm>
#include <cmath>

#include "display/statistics.hpp"
#include "fit/initial_guess.hpp"

namespace color::detail {
namespace {

// What a good reading may be off by: a fraction of itself, of its largest component, and of white.
constexpr double kOwnShare = 0.05;
constexpr double kColourShare = 0.01;
constexpr double kWhiteShare = 3e-4;
// A miss is measured against those of this many steps on each side.
constexpr std::size_t kNearby = 10;

// Light to about the level that gives it, in which a ramp is nearly straight.
double root_of(double light) { return std::copysign(std::pow(std::abs(light), 1 / 2.2), light); }
double light_of(double root) { return std::copysign(std::pow(std::abs(root), 2.2), root); }

struct LevelLight {
  double level;
  double light;
};

double on_line(const LevelLight& a, const LevelLight& b, double level) {
  return light_of(std::lerp(root_of(a.light), root_of(b.light), (level - a.level) / (b.level - a.level)));
}

// Up to two steps of other levels on one side, the nearest first.
std::vector<LevelLight> neighbours(const Series& series, std::size_t from, bool upward, std::size_t axis) {
  std::vector<LevelLight> points;
  double last = level_of(series[from]);
  for (std::size_t i = from; points.size() < 2 && (upward ? ++i < series.size() : i-- > 0);) {
    if (level_of(series[i]) == last) continue;
    last = level_of(series[i]);
    points.push_back({last, series[i]->xyz[axis]});
  }
  return points;
}

// A curve may level off at once, but it steepens by degrees.
double steepest_from(const std::vector<LevelLight>& below, double level) {
  if (below.size() < 2 || !(below[1].level > 0 && below[1].light > 0 && below[0].light > 0)) return HUGE_VAL;
  const double gamma = std::log(below[0].light / below[1].light) / std::log(below[0].level / below[1].level);
  return below[0].light * std::pow(level / below[0].level, std::max(1 + 1.3 * gamma, 2.2));
}

// A curve that bends one way, however sharply, runs between the chord across a step and the lines that lead
// up to it from either side. So a knee is within bounds, and so is a good reading beside an outlier.
std::pair<double, double> bounds_at(const Series& series, std::size_t step, std::size_t axis) {
  const double level = level_of(series[step]);
  const std::vector<LevelLight> below = neighbours(series, step, false, axis);
  const std::vector<LevelLight> above = neighbours(series, step, true, axis);
  if (below.empty()) {
    if (above.size() < 2) return {-HUGE_VAL, HUGE_VAL};
    // Real curves leave black at any slope.
    return {level > 0 ? std::min(on_line(above[0], above[1], level), above[0].light) / 2 : -HUGE_VAL,
            above[0].light};
  }
  if (above.empty()) return {below[0].light, steepest_from(below, level)};
  std::vector<double> lights{on_line(below[0], above[0], level)};
  const auto [least, most] = std::minmax(below[0].light, above[0].light);
  for (const std::vector<LevelLight>* side : {&below, &above}) {
    if (side->size() < 2) continue;
    const double light = on_line((*side)[0], (*side)[1], level);
    lights.push_back(below[0].light <= above[0].light ? std::clamp(light, least, most) : light);
  }
  if (above.size() < 2 && below[0].light <= above[0].light)
    lights.push_back(std::min(steepest_from(below, level), most));
  // A curve may also turn from one bend to the other, and next to an end one of the lines is missing.
  const auto [low, high] = std::ranges::minmax(lights);
  const double play =
      (below.size() < 2 ? 0.15 : 0.04) * std::max(root_of(above[0].light) - root_of(below[0].light), 0.0);
  return {light_of(root_of(low) - play), light_of(root_of(high) + play)};
}

// Where 1 is more than a good reading is off by.
double miss_from(const Xyz& colour, const Xyz& nearest) {
  const double floor = kWhiteShare + kColourShare * std::max(std::ranges::max(nearest), 0.0);
  double miss = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const double size = std::max(std::abs(nearest[k]), std::abs(colour[k]));
    miss = std::max(miss, std::abs(colour[k] - nearest[k]) / (kOwnShare * size + floor));
  }
  return miss;
}

Xyz nearest_allowed(const Series& series, std::size_t step) {
  const Xyz& colour = series[step]->xyz;
  Xyz nearest{};
  for (std::size_t k = 0; k < 3; ++k) {
    const auto [low, high] = bounds_at(series, step, k);
    nearest[k] = std::min(std::max(colour[k], low), high);
  }
  const bool may_be_dead = step == 1 && series[0]->is_black() && level_of(series[1]) < 0.09;
  return may_be_dead && miss_from(colour, series[0]->xyz) < miss_from(colour, nearest) ? series[0]->xyz
                                                                                       : nearest;
}

// Visible, or as large as a slipped decimal point.
bool is_plain(const Xyz& colour, const Xyz& nearest) {
  for (std::size_t k = 0; k < 3; ++k) {
    if (colour[k] > 4 * nearest[k] || colour[k] < nearest[k] / 4) return true;
  }
  return delta_e(colour, nearest, to_xyz(kD65)) > 2;
}

std::vector<double> misses_of(const Series& series) {
  std::vector<double> misses;
  misses.reserve(series.size());
  for (std::size_t step = 0; step < series.size(); ++step)
    misses.push_back(miss_from(series[step]->xyz, nearest_allowed(series, step)));
  return misses;
}

// An outlier puts others out of bounds too. The culprit is the one without which the rest agree best, and
// they must then agree far better than it did.
const Patch* worst_in(const Series& series) {
  if (series.size() < 5) return nullptr;
  const std::vector<double> misses = misses_of(series);
  const Patch* culprit = nullptr;
  double best = 0;
  for (std::size_t step = 0; step < series.size(); ++step) {
    // Black, and the step that bears it out, matter to a whole ramp.
    if (misses[step] <= 1 || (step > 1 && !is_plain(series[step]->xyz, nearest_allowed(series, step))))
      continue;
    const auto first = static_cast<std::ptrdiff_t>(step - std::min(step, kNearby));
    const auto end = static_cast<std::ptrdiff_t>(std::min(step + kNearby + 1, series.size()));
    Series nearby(series.begin() + first, series.begin() + end);
    const std::vector<double> before = misses_of(nearby);
    std::erase(nearby, series[step]);
    const std::vector<double> after = misses_of(nearby);
    const double gain = std::accumulate(before.begin(), before.end(), 0.1 * misses[step]) -
                        std::accumulate(after.begin(), after.end(), 0.0);
    if (gain > best && misses[step] > 5 * quantile(after, 0.75)) {
      best = gain;
      culprit = series[step];
    }
  }
  return culprit;
}

// A lone reading against two or more of the same level that agree. Between two blacks, stray light is
// likelier than its lack.
const Patch* odd_repeat(const Patches& patches) {
  for (auto first = patches.begin(), end = first; first != patches.end(); first = end) {
    end = std::find_if(first, patches.end(), [&](const Patch& patch) { return patch.level != first->level; });
    const auto [fewest, most] =
        std::ranges::minmax_element(first, end, {}, [](const Patch& patch) { return patch.rows.size(); });
    if (fewest->rows.size() == 1 && most->rows.size() > 1) return &*fewest;
    if (first->is_black() && end - first > 1)
      return &*std::ranges::max_element(first, end, {}, [](const Patch& patch) { return patch.xyz[1]; });
  }
  return nullptr;
}

// Black is the backlight's leak, which is never far from neutral.
const Patch* coloured_black(const Patches& patches) {
  for (const Patch* black = patches.data(); black != patches.data() + patches.size() && black->is_black();
       ++black) {
    if (std::ranges::max(black->xyz) > 4 * std::abs(std::ranges::min(black->xyz)) + kWhiteShare) return black;
  }
  return nullptr;
}

// The greys, joined by straight lines, less black.
Xyz grey_at(const Series& greys, double level) {
  const auto above = std::ranges::lower_bound(greys.begin() + 1, greys.end() - 1, level, {}, level_of);
  Xyz grey{};
  for (std::size_t k = 0; k < 3; ++k)
    grey[k] = on_line({level_of(above[-1]), above[-1]->xyz[k]}, {level_of(*above), (*above)->xyz[k]}, level) -
              greys.front()->xyz[k];
  return grey;
}

// No display's colours are four times off what its greys would give if they were split among its
// primaries. Where many are, it is that guess that is wrong.
const Patch* gross_colour(const Patches& patches, const Series& greys, bool has_chromaticity) {
  const Xyz white = grey_at(greys, 1);
  const Matrix primaries =
      transposed(primaries_of(patches, greys.front()->xyz, scaled(white, 1 / white[1])).colours);
  std::vector<const Patch*> gross;
  std::size_t judged = 0;
  for (const Patch& patch : patches) {
    if (is_grey(patch.level)) continue;
    Rgb amounts{};
    for (std::size_t c = 0; c < 3; ++c)
      amounts[c] = patch.level[c] > 0 ? grey_at(greys, patch.level[c])[1] : 0;
    if (!(std::ranges::max(amounts) > 0.05)) continue;
    ++judged;
    const Xyz expected = multiply(primaries, amounts);
    const Xyz seen = minus(patch.xyz, greys.front()->xyz);
    const double floor = has_chromaticity ? 0.08 * std::ranges::max(expected) : 0;
    const auto is_off = [&](std::size_t k) {
      return seen[k] > 4 * expected[k] + 2 * floor || seen[k] < expected[k] / 4 - floor / 2;
    };
    if (is_off(1) || (has_chromaticity && (is_off(0) || is_off(2)))) gross.push_back(&patch);
  }
  return !gross.empty() && gross.size() <= 1 + judged / 10 ? gross.front() : nullptr;
}

// Wide enough for lasers and for the palest laptop panels.
bool could_be_primary(std::size_t channel, const Xyz& colour) {
  constexpr std::array<std::array<Chromaticity, 2>, 3> kCorners{
      {{{{0.52, 0.28}, {0.74, 0.38}}}, {{{0.14, 0.5}, {0.38, 0.82}}}, {{{0.12, 0.025}, {0.18, 0.17}}}}};
  const auto& [low, high] = kCorners[channel];
  const Chromaticity seen = chromaticity(colour);
  return seen.x > low.x && seen.x < high.x && seen.y > low.y && seen.y < high.y;
}

// Only the grey of the same level bears on a chart's only red. A display may give less light for the three
// together than apart, or more, but about alike for each.
const Patch* odd_primary(const Patches& patches, const Series& greys) {
  Matrix colours{};
  std::vector<const Patch*> unlikely;
  double level = 0;
  for (std::size_t c = 0; c < 3; ++c) {
    const Series series = series_of(patches, kChannels[c]);
    if (series.empty() || level_of(series.back()) < 0.4 || (c > 0 && level_of(series.back()) != level))
      return nullptr;
    level = level_of(series.back());
    colours[c] = minus(series.back()->xyz, greys.front()->xyz);
    if (!could_be_primary(c, colours[c])) unlikely.push_back(series.back());
  }
  const Rgb shares = multiply(invert(transposed(colours)), grey_at(greys, level));
  return unlikely.size() == 1 && std::ranges::max(shares) > 1.06 * std::ranges::min(shares) ? unlikely.front()
                                                                                            : nullptr;
}

const Patch* worst_outlier(const Patches& patches, bool has_chromaticity) {
  if (const Patch* patch = coloured_black(patches)) return patch;
  if (const Patch* patch = odd_repeat(patches)) return patch;
  for (const Rgb& direction : {kGreys, kChannels[0], kChannels[1], kChannels[2]}) {
    if (const Patch* patch = worst_in(series_of(patches, direction))) return patch;
  }
  const Series greys = series_of(patches, kGreys);
  if (greys.size() < 5 || !greys.front()->is_black() || level_of(greys.back()) < 0.9) return nullptr;
  if (const Patch* patch = has_chromaticity ? odd_primary(patches, greys) : nullptr) return patch;
  return gross_colour(patches, greys, has_chromaticity);
}

}  // namespace

Patches take_out_outliers(Patches& patches, bool has_chromaticity) {
  // Where more would go, it is the chart as a whole that makes no sense.
  const std::size_t most = std::min<std::size_t>(2 + patches.size() / 8, 64);
  Patches outliers;
  while (outliers.size() < most) {
    const Patch* patch = worst_outlier(patches, has_chromaticity);
    if (patch == nullptr) break;
    outliers.push_back(*patch);
    patches.erase(patches.begin() + (patch - patches.data()));
  }
  return outliers;
}

}  // namespace color::detail
