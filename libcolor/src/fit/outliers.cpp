// The rules by which a reading is left out. docs/method.md lists them.
#include <algorithm>
#include <cmath>

#include "fit/choice.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

// Roughly the level that gives `light`. On this scale a series is nearly straight.
double gamma_encoded(double light) { return signed_power(light, 1 / 2.2); }

bool is_repeated(const Patch* patch) { return patch->rows.size() > 1; }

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

// Light never falls as the level rises. The outliers are the shortest run of steps, just before a fall or
// just after it, whose removal at least halves the fall. Of two such runs, it is the one that leaves the
// smoother series.
Series falling(const Series& series) {
  constexpr std::ptrdiff_t kLongestRun = 3;
  const std::ptrdiff_t size = std::ssize(series);
  const auto at = [&](std::ptrdiff_t i) { return series.begin() + std::clamp<std::ptrdiff_t>(i, 0, size); };
  for (std::ptrdiff_t i = 1; i < size; ++i) {
    const double fall = fall_between(*at(i - 1), *at(i));
    const Xyz drop = minus((*at(i - 1))->xyz, (*at(i))->xyz);
    const auto axis = static_cast<std::size_t>(std::ranges::max_element(drop) - drop.begin());
    for (std::ptrdiff_t length = 1;
         fall > static_cast<double>(length * length) && length <= std::min(kLongestRun, size / 4); ++length) {
      Series culprits;
      double least = HUGE_VAL;
      for (const std::ptrdiff_t first : {i - length, i}) {
        const Series run(at(first), at(first + length));
        Series rest(at(i - length - 2), at(first));
        rest.insert(rest.end(), at(first + length), at(i + length + 2));
        if (std::ranges::any_of(run, is_repeated) || 2 * largest_fall(rest) > fall ||
            roughness_of(rest, axis) >= least)
          continue;
        least = roughness_of(rest, axis);
        culprits = run;
      }
      if (!culprits.empty()) return culprits;
    }
  }
  return {};
}

// A convex or concave curve runs between the chord across a step and the lines that lead up to it from either
// side. Real curves leave black in any way, so the first step must be far further out, and is too dark only
// if its decimal point has slipped.
Series out_of_line(const Series& series) {
  Series worst;
  double most = 1;
  for (std::size_t i = 1; i + 1 < series.size() && series.size() >= 5; ++i) {
    const Xyz& light = series[i]->xyz;
    const double floor = kTuning.max_fall * std::ranges::max(light) / 5 + kTuning.max_dark_fall;
    for (std::size_t k = 0; k < 3 && !is_repeated(series[i]); ++k) {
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
      const bool may_be_too_dark = i > 1 || (10 * light[k] > low / 1.25 && 10 * light[k] < 1.25 * high);
      const double excess =
          std::log(std::max(seen / (high + floor), may_be_too_dark ? (low + floor) / seen : 0)) /
          std::log(i > 1 ? kTuning.max_out_of_bounds : kTuning.min_slip);
      if (excess <= most) continue;
      most = excess;
      worst = {series[i]};
    }
  }
  return worst;
}

// The top step has no upper neighbour, so it is checked against the gamma of the two below.
Series leaping(const Series& series) {
  if (series.size() < 4 || is_repeated(series.back())) return {};
  const Patch* top = series.back();
  const Patch* below = series[series.size() - 2];
  const Patch* lower = series[series.size() - 3];
  if (!(level_of(lower) > 0 && level_of(lower) < level_of(below))) return {};
  for (std::size_t k = 0; k < 3; ++k) {
    const double gamma =
        std::log(below->xyz[k] / lower->xyz[k]) / std::log(level_of(below) / level_of(lower));
    const double most =
        below->xyz[k] * std::pow(level_of(top) / level_of(below), std::fmax(1 + 1.3 * gamma, 2.2));
    if (top->xyz[k] > most + 2 * kTuning.max_fall * std::ranges::max(top->xyz)) return {top};
  }
  return {};
}

// Wide enough for lasers and for the palest laptop panels.
bool could_be_primary(std::size_t channel, const Xyz& colour) {
  constexpr std::array<std::array<Chromaticity, 2>, 3> kCorners{
      {{{{0.52, 0.28}, {0.74, 0.38}}}, {{{0.14, 0.5}, {0.38, 0.82}}}, {{{0.12, 0.025}, {0.18, 0.17}}}}};
  const auto& [low, high] = kCorners[channel];
  const Chromaticity seen = chromaticity(colour);
  return seen.x > low.x && seen.x < high.x && seen.y > low.y && seen.y < high.y;
}

// A primary that was read once spoils the sum that makes a grey, and it alone is four times off its sRGB
// luminance, or else has an implausible chromaticity.
Series odd_primary(const Patches& patches, bool has_chromaticity) {
  const Series greys = series_of(patches, kGreys);
  if (greys.size() < 5 || !greys.front()->is_black()) return {};
  Matrix colours{};
  Series too_far;
  Series miscoloured;
  Xyz grey{};
  for (std::size_t c = 0; c < 3; ++c) {
    const Series own = series_of(patches, kChannels[c]);
    if (own.empty() || level_of(own.back()) < kTuning.min_primary) return {};
    const Patch* top = own.back();
    const auto distance = [&](const Patch* step) { return std::abs(level_of(step) - level_of(top)); };
    grey = minus(std::ranges::min(greys, {}, distance)->xyz, greys.front()->xyz);
    colours[c] = minus(top->xyz, greys.front()->xyz);
    if (is_repeated(top)) continue;
    if (!(std::abs(std::log(colours[c][1] / (grey[1] * srgb_matrix()[1][c]))) < std::log(4)))
      too_far.push_back(top);
    if (has_chromaticity && !could_be_primary(c, colours[c])) miscoloured.push_back(top);
  }
  // The weights with which the primaries add up to the grey. A photometer tells only their mean.
  const Rgb weights = has_chromaticity ? multiply(invert(transposed(colours)), grey)
                                       : Rgb{1, 1, grey[1] / dot(transposed(colours)[1], kGreys)};
  if (std::ranges::all_of(
          weights, [&](double weight) { return weight > 0 && std::ranges::max(weights) <= 1.06 * weight; }))
    return {};
  if (too_far.size() == 1) return too_far;
  return miscoloured.size() == 1 ? miscoloured : Series{};
}

// Black is the backlight's leak, which is never far from neutral.
Series tinted_black(const Patches& patches, bool /*has_chromaticity*/) {
  const Patch& black = patches.front();
  const double most = kTuning.min_slip * std::abs(std::ranges::min(black.xyz)) + kTuning.max_dark_fall;
  return black.is_black() && !is_repeated(&black) && std::ranges::max(black.xyz) > most ? Series{&black}
                                                                                        : Series{};
}

// Applies a rule to the greys, and with `kChannelsToo` to each channel alone.
template <Series (*Rule)(const Series&), bool kChannelsToo = true>
Series in_series(const Patches& patches, bool /*has_chromaticity*/) {
  Series found = Rule(series_of(patches, kGreys));
  for (std::size_t c = 0; c < 3 && kChannelsToo && found.empty(); ++c) {
    Series series = series_of(patches, kChannels[c]);
    // Black is judged among the greys: a meter's matrix can take a deep primary below it in X, Y or Z.
    std::erase_if(series, [](const Patch* step) { return step->is_black(); });
    found = Rule(series);
  }
  return found;
}

// The rules that need no model, by the names in Outlier::rule. The surest come first.
constexpr std::array<std::pair<std::string_view, Series (*)(const Patches&, bool)>, 5> kRules{
    {{"tinted_black", tinted_black},
     {"falls", in_series<falling>},
     {"leaps", in_series<leaping>},
     {"out_of_line", in_series<out_of_line, false>},
     {"odd_primary", odd_primary}}};

// `culprits` point into the screening's patches, in order.
void leave_out(const Series& culprits, std::string_view rule, Screening& screening) {
  Patches& patches = screening.patches;
  for (auto culprit = culprits.rbegin(); culprit != culprits.rend(); ++culprit) {
    screening.outliers.emplace_back(**culprit).rule = rule;
    patches.erase(patches.begin() + (*culprit - patches.data()));
  }
}

}  // namespace

void remove_outliers(Screening& screening) {
  screening.patches = merge_repeats(screening.rows);
  // More outliers than this mean that the whole chart is wrong.
  const std::size_t most = std::min<std::size_t>(2 + screening.patches.size() / 8, 64);
  screening.outliers.clear();
  for (const auto* rule = kRules.begin(); rule != kRules.end() && screening.outliers.size() < most;) {
    const Series culprits = rule->second(screening.patches, screening.metric.has_chromaticity);
    leave_out(culprits, rule->first, screening);
    rule = culprits.empty() ? rule + 1 : kRules.begin();
  }
}

// A colour is an outlier when the others predict it firmly, and it is both plainly visible and far beyond
// their scatter. The model never overrules a grey.
bool remove_model_outliers(const Solution& power, const Solution& spline, Screening& screening) {
  const Patches& patches = screening.patches;
  const std::vector<bool> ends = extremes_of(patches);
  std::vector<double> scores;
  scores.reserve(patches.size());
  for (const Residual& residual : spline.residuals) scores.push_back(residual.studentised);
  const double least = kTuning.min_outlier * std::max(quantile(scores, 0.85) / 2, 1.0);
  for (std::size_t i = 0; i < patches.size(); ++i) {
    const Residual& residual = spline.residuals[i];
    // The spline may follow a slipped decimal point, but the power law cannot.
    const double ratio = patches[i].xyz[1] / power.residuals[i].fitted[1];
    const bool is_slip = std::max(ratio, 1 / ratio) > kTuning.min_slip && power.residuals[i].fitted[1] > 0.01;
    const bool is_firm =
        residual.studentised > least &&
        screening.metric.difference(residual.left_out, patches[i].xyz) > kTuning.visible_error;
    if (ends[i] || is_repeated(&patches[i]) || is_grey(patches[i].level) || !(is_slip || is_firm))
      scores[i] = 0;
    else if (is_slip)
      scores[i] = 1e9;
  }
  // An outlier drags its neighbours along, so lesser ones wait for the next round.
  const double limit = 0.7 * std::ranges::max(scores);
  Series culprits;
  for (std::size_t i = 0; i < patches.size(); ++i) {
    if (scores[i] > limit) culprits.push_back(&patches[i]);
  }
  leave_out(culprits, "far_from_fit", screening);
  return limit > 0;
}

}  // namespace color::detail
