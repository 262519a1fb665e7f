// Drift, from repeated patches.
#include <algorithm>
#include <cmath>

#include "fit/screen.hpp"
#include "model/statistics.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

// One reading of a patch that was repeated, as a fraction above the patch's mean.
struct Repeat {
  std::size_t row;
  Xyz change;
};
using Repeats = std::vector<std::vector<Repeat>>;

Repeats repeats_of(const Patches& patches, std::span<const Reading> rows) {
  Repeats repeats;
  for (const Patch& patch : patches) {
    // In the dark, an instrument's own noise would pass for change.
    if (patch.rows.size() < 2 || patch.xyz[1] < kTuning.min_repeat_light) continue;
    std::vector<Repeat>& group = repeats.emplace_back();
    for (const std::size_t row : patch.rows) {
      Xyz change{};
      for (std::size_t k = 0; k < 3; ++k) {
        const std::size_t axis = patch.xyz[k] < kTuning.min_repeat_light ? 1 : k;
        change[k] = rows[row].xyz[axis] / patch.xyz[axis] - 1;
      }
      group.push_back({row, change});
    }
  }
  return repeats;
}

// Drift from the first repeat to the last: linear where `rate` is 0, else exponential, as in a warm-up.
class Trend {
 public:
  Trend(const Repeats& repeats, std::size_t first, std::size_t last, double rate)
      : first_(static_cast<double>(first)), last_(static_cast<double>(last)), rate_(rate) {
    for (const std::vector<Repeat>& group : repeats) {
      double centre = 0;
      for (const Repeat& repeat : group) centre += progress(repeat.row) / static_cast<double>(group.size());
      middle_ += centre / static_cast<double>(repeats.size());
      for (const Repeat& repeat : group) {
        const double offset = progress(repeat.row) - centre;
        slope_ = plus(slope_, scaled(repeat.change, offset));
        spread_ += offset * offset;
      }
    }
    slope_ = scaled(slope_, 1 / spread_);
  }

  // The explained sum of squares of the luminances.
  [[nodiscard]] double explained() const { return slope_[1] * slope_[1] * spread_; }
  // X, Y or Z at a row, as a fraction of its final value.
  [[nodiscard]] double gain(std::size_t row, std::size_t axis) const {
    return (1 + slope_[axis] * (progress(row) - middle_)) / (1 + slope_[axis] * (1 - middle_));
  }

 private:
  [[nodiscard]] double progress(std::size_t row) const {
    const double time = std::clamp((static_cast<double>(row) - first_) / (last_ - first_), 0.0, 1.0);
    return rate_ == 0 ? time : std::expm1(-rate_ * time) / std::expm1(-rate_);
  }

  double first_;
  double last_;
  double rate_;
  double middle_ = 0;
  double spread_ = 0;
  Xyz slope_{};
};

}  // namespace

Drift remove_drift(const Patches& patches, std::span<Reading> rows) {
  const Repeats repeats = repeats_of(patches, rows);
  double squares = 0;
  double degrees_of_freedom = 0;
  double gap = 0;
  std::size_t first = rows.size();
  std::size_t last = 0;
  for (const std::vector<Repeat>& group : repeats) {
    const auto [low, high] = std::ranges::minmax(group, {}, [](const Repeat& r) { return r.change[1]; });
    gap = std::max(gap, (1 + high.change[1]) / (1 + low.change[1]) - 1);
    degrees_of_freedom += static_cast<double>(group.size() - 1);
    for (const Repeat& repeat : group) {
      squares += repeat.change[1] * repeat.change[1];
      first = std::min(first, repeat.row);
      last = std::max(last, repeat.row);
    }
  }
  if (gap < kTuning.min_drift) return {};
  const double scatter =
      std::min(scatter_of(patches, rows).value_or(kTuning.max_scatter / 2), kTuning.max_scatter);

  if (3 * (last - first) >= rows.size()) {
    Trend trend(repeats, first, last, 0);
    // An exponential must explain significantly more than the straight line.
    double threshold = trend.explained() + 4 * scatter * scatter + 1e-7;
    for (int rate = 1; rate <= 6; ++rate) {
      if (const Trend settling(repeats, first, last, rate); settling.explained() > threshold) {
        trend = settling;
        threshold = trend.explained();
      }
    }
    const double unexplained = std::max(squares - trend.explained(), 0.0);
    // The greys' scatter counts as much as six further repeats.
    const double noise = std::sqrt((unexplained + 6 * scatter * scatter) / (degrees_of_freedom + 5));
    const double size = 1 / trend.gain(first, 1) - 1;
    const bool follows =
        unexplained <=
        (degrees_of_freedom - 1) * std::pow(std::max(3 * scatter, 0.1 * std::abs(size)), 2) + 1e-9;
    if (follows && std::abs(size) >= kTuning.min_drift && std::abs(size) < 1 &&
        std::sqrt(trend.explained()) > kTuning.drift_significance * noise) {
      for (std::size_t row = 0; row < rows.size(); ++row) {
        for (std::size_t k = 0; k < 3; ++k) rows[row].xyz[k] /= trend.gain(row, k);
      }
      return {Drift::Kind::kTrend, size};
    }
  }
  if (gap >= 2 * kTuning.min_drift && std::sqrt(squares / degrees_of_freedom) > 3 * scatter)
    return {Drift::Kind::kUnstable, gap};
  return {};
}

}  // namespace color::detail
