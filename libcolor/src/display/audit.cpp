#include "display/audit.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "display/statistics.hpp"

namespace color::detail {
namespace {

// A ramp is wrong from 1 dE2000 on average or 3 at most. The bounds that it is held to already allow some.
constexpr double kMostMean = 0.6;
constexpr double kMostPeak = 2.5;
constexpr std::size_t kFewestLevels = 4;

// The mean light at each level of the greys, or of one channel alone.
using LightByLevel = std::map<double, Xyz>;

LightByLevel column_of(std::span<const Reading> rows, std::optional<std::size_t> channel) {
  LightByLevel column;
  std::map<double, double> counts;
  for (const Reading& row : rows) {
    const double level = row.level[channel.value_or(1)];
    if (channel ? row.level[0] + row.level[1] + row.level[2] != level : !is_grey(row.level)) continue;
    column[level] = plus(column[level], scaled(minus(row.xyz, column[level]), 1 / ++counts[level]));
  }
  return column;
}

double signed_power(double base, double exponent) {
  return std::copysign(std::pow(std::abs(base), exponent), base);
}

}  // namespace

Audit::Audit(std::span<const Reading> rows, bool has_chromaticity) {
  const LightByLevel greys = column_of(rows, std::nullopt);
  if (greys.contains(0)) black_ = greys.at(0);
  std::array<LightByLevel, 3> columns;
  Matrix colours = transposed(srgb_matrix());
  Rgb heights{};
  for (std::size_t c = 0; c < 3; ++c) {
    columns[c] = column_of(rows, c);
    if (columns[c].empty() || columns[c].rbegin()->first < 0.4) continue;
    heights[c] = columns[c].rbegin()->first;
    const Xyz colour = minus(columns[c].rbegin()->second, black_);
    colours[c] = has_chromaticity ? colour : scaled(colours[c], colour[1] / colours[c][1]);
  }
  primaries_ = transposed(colours);

  const bool by_greys = greys.size() >= kFewestLevels;
  const Matrix split = invert(primaries_);
  for (std::size_t c = 0; c < 3; ++c) {
    for (const auto& [level, colour] : by_greys ? greys : columns[c]) {
      const Xyz above = minus(colour, black_);
      steps_[c].levels.push_back(level);
      steps_[c].roots.push_back(by_greys ? dot(split[c], above) : above[1] / colours[c][1]);
    }
  }
  if (!is_possible()) return;
  const Steps& green = steps_[1];
  const std::size_t middle = green.below(0.6 * green.levels.back());
  const double gamma = std::log(green.roots[middle] / green.roots.back()) /
                       std::log(green.levels[middle] / green.levels.back());
  if (gamma > 1) exponent_ = 1 / std::min(gamma, 6.0);
  for (Steps& steps : steps_) {
    for (double& root : steps.roots) root = signed_power(root, exponent_);
  }

  // A primary that was measured alone should amount to as much as it does in the grey of that level.
  for (std::size_t c = 0; c < 3 && has_chromaticity && heights[c] > 0; ++c) {
    std::vector<double> misses;
    for (const auto& [level, colour] : columns[c]) {
      const double alone = dot(split[c], minus(colour, black_));
      if (alone > 0.02) misses.push_back(std::fmin(std::abs(std::log(grey_at(level)[c] / alone)), 1));
    }
    if (!misses.empty()) disagreement_ = std::max(disagreement_, quantile(misses, 0.8));
  }
  lacks_mixtures_ = std::ranges::none_of(rows, is_mixture, &Reading::level);
  // sRGB's primaries stand in for those that the model knows from mixtures.
  if (std::ranges::min(heights) == 0 && !lacks_mixtures_) disagreement_ = 0.3;
}

bool Audit::is_possible() const {
  return std::ranges::all_of(steps_, [](const Steps& steps) {
    return steps.levels.size() >= kFewestLevels && steps.levels.back() - steps.levels.front() > 0.5 &&
           steps.roots.back() > 0;
  });
}

double Audit::amount_of(double root) const { return signed_power(root, 1 / exponent_); }

Rgb Audit::grey_at(double level) const {
  Rgb amounts{};
  for (std::size_t c = 0; c < 3; ++c) amounts[c] = amount_of(steps_[c].at(level));
  return amounts;
}

// The channel that must be lowered most from the grey of that level, as a fraction, to give those amounts.
double Audit::step_from_grey(const Rgb& amounts, double level) const {
  Rgb ratios = grey_at(level);
  for (std::size_t c = 0; c < 3; ++c)
    ratios[c] = (std::max(amounts[c], 0.0) + 1e-3) / (std::max(ratios[c], 0.0) + 1e-3);
  return 1 - std::ranges::min(ratios) / std::ranges::max(ratios);
}

double Audit::Steps::at(double level) const { return on_line(below(level), below(level) + 1, level); }

double Audit::Steps::on_line(std::size_t from, std::size_t to, double level) const {
  return std::lerp(roots[from], roots[to], (level - levels[from]) / (levels[to] - levels[from]));
}

std::size_t Audit::Steps::below(double level) const {
  return static_cast<std::size_t>(std::upper_bound(levels.begin() + 1, levels.end() - 1, level) -
                                  levels.begin()) -
         1;
}

// Between two steps the truth lies within the lines through them and their neighbours, even at a knee. The
// lines that pass over a step allow for its noise.
std::pair<double, double> Audit::Steps::bounds(double level) const {
  if (level < levels.front() || level > levels.back()) return {-HUGE_VAL, HUGE_VAL};
  const std::size_t first = std::max<std::size_t>(below(level), 1) - 1;
  const std::size_t last = std::min(below(level) + 2, levels.size() - 1);
  const auto [least, most] = std::ranges::minmax(std::span(roots).subspan(first, last - first + 1));
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (std::size_t from = first; from < last; ++from) {
    for (std::size_t to = from + 1; to <= std::min(from + 2, last); ++to) {
      const double root = std::clamp(on_line(from, to, level), least, most);
      low = std::min(low, root);
      high = std::max(high, root);
    }
  }
  return {low, high};
}

Audit::Verdict Audit::judge(std::span<const Reading> claims, const Difference& difference) const {
  const Matrix split = invert(primaries_);
  std::vector<double> errors;
  double step = 0;
  for (const Reading& claim : claims) {
    Rgb amounts = multiply(split, minus(claim.xyz, black_));
    // Away from grey, the straight lines are themselves off by as much as the channels fail to add up.
    step = step_from_grey(amounts, claim.level[1]);
    const double slack = 0.004 + step * (0.015 + disagreement_ * (1 + 5 * disagreement_));
    for (std::size_t c = 0; c < 3; ++c) {
      const auto [low, high] = steps_[c].bounds(claim.level[c]);
      amounts[c] =
          std::min(std::max(amounts[c], amount_of(low) / (1 + slack)), amount_of(high) * (1 + slack));
    }
    errors.push_back(std::fmin(difference(plus(black_, multiply(primaries_, amounts)), claim.xyz), 100));
  }
  const ErrorStats error = error_stats(errors);
  return {error, error.mean <= kMostMean && error.max <= kMostPeak,
          lacks_mixtures_ && step * disagreement_ > 0.06};
}

std::function<Xyz(const Rgb&)> Audit::interpolation() const {
  Audit rising = *this;
  for (Steps& steps : rising.steps_) {
    // Where the readings fall, halfway between the highest so far and the lowest to come.
    std::vector<double> lowest = steps.roots;
    for (std::size_t i = lowest.size() - 1; i-- > 0;) lowest[i] = std::min(lowest[i], lowest[i + 1]);
    double highest = 0;
    for (std::size_t i = 0; i < lowest.size(); ++i) {
      highest = std::max(highest, steps.roots[i]);
      steps.roots[i] = (highest + std::max(lowest[i], 0.0)) / 2;
    }
  }
  return [rising](const Rgb& level) {
    Rgb amounts{};
    for (std::size_t c = 0; c < 3; ++c)
      amounts[c] = rising.amount_of(std::max(rising.steps_[c].at(level[c]), 0.0));
    return plus(rising.black_, multiply(rising.primaries_, amounts));
  };
}

}  // namespace color::detail
