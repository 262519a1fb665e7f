// The table heights whose linear interpolation is nearest to a curve: least squares on hat functions.
#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cmath>

#include "color/hardware.hpp"

namespace color {
namespace detail {
namespace {

// Integrals over one segment's part of 0..1, with s running from 0 to 1 along the segment and e the curve
// minus the sampled table's chord.
struct Segment {
  double left = 0;           // (1 - s)^2
  double both = 0;           // s (1 - s)
  double right = 0;          // s^2
  double residual_left = 0;  // e (1 - s)
  double residual_right = 0;
  double square = 0;  // e^2
};

// One channel. The unknowns are the offsets from the sampled heights.
class Optimizer {
 public:
  Optimizer(const Curve& curve, const Table& table, std::size_t channel, const Capabilities& output)
      : sampled_(table.heights[channel].begin(), table.heights[channel].end()),
        min_(output.min),
        max_(output.max),
        free_(sampled_.size()) {
    const std::span<const double> x = table.grid.positions();
    const std::size_t samples = std::max<std::size_t>(4, 32'768 / x.size());
    for (std::size_t i = 0; i + 1 < x.size(); ++i) {
      const double from = std::max(x[i], 0.0);
      const double width = std::max(std::min(x[i + 1], 1.0) - from, 0.0) / static_cast<double>(samples);
      Segment& segment = segments_.emplace_back();
      for (std::size_t k = 0; k < samples && width > 0; ++k) {
        const double at = from + (static_cast<double>(k) + 0.5) * width;
        const double s = (at - x[i]) / (x[i + 1] - x[i]);
        const double wanted =
            std::clamp((curve(at) - table.offset[channel]) / table.scale[channel], min_, max_);
        const double e = wanted - std::lerp(sampled_[i], sampled_[i + 1], s);
        segment.left += width * (1 - s) * (1 - s);
        segment.both += width * s * (1 - s);
        segment.right += width * s * s;
        segment.residual_left += width * e * (1 - s);
        segment.residual_right += width * e * s;
        segment.square += width * e * e;
      }
      // A point that affects black, white or anything beyond them is fixed.
      free_[i] = i > 0 && x[i - 1] >= 0 && x[i + 1] <= 1;
    }
    if (std::ranges::is_sorted(sampled_)) direction_ = 1;
    if (std::ranges::is_sorted(sampled_, std::greater{})) direction_ = -1;
  }

  [[nodiscard]] double squared_error(std::span<const float> heights) const {
    double sum = 0;
    for (std::size_t i = 0; i < segments_.size(); ++i) {
      const Segment& s = segments_[i];
      const double a = heights[i] - sampled_[i];
      const double b = heights[i + 1] - sampled_[i + 1];
      sum += s.square - 2 * (a * s.residual_left + b * s.residual_right) + a * a * s.left +
             2 * a * b * s.both + b * b * s.right;
    }
    return std::max(sum, 0.0);
  }

  // An active-set method: solve, make each violated constraint an equality, and solve again.
  std::vector<float> best() {
    std::vector<double> heights = sampled_;
    std::vector<bool> movable = free_;
    std::vector<bool> tied(heights.size());  // to the point before
    for (int round = 0; round < 50; ++round) {
      solve(heights, movable, tied);
      bool violated = false;
      for (std::size_t i = 1; i < heights.size(); ++i) {
        if (direction_ * (heights[i] - heights[i - 1]) < 0 && !tied[i]) tied[i] = violated = true;
        if (direction_ == 0 && (heights[i] < min_ || heights[i] > max_)) {
          heights[i] = std::clamp(heights[i], min_, max_);
          movable[i] = false;
          violated = true;
        }
      }
      if (!violated) break;
    }
    relax(heights);
    std::vector<float> result(heights.size());
    std::ranges::transform(heights, result.begin(), [](double height) { return static_cast<float>(height); });
    return result;
  }

 private:
  // Each run of tied points is one unknown, or takes the height of a fixed point in the run.
  void solve(std::vector<double>& heights, const std::vector<bool>& movable,
             const std::vector<bool>& tied) const {
    std::vector<int> unknown(heights.size(), -1);
    int count = 0;
    for (std::size_t first = 0, end = 0; first < heights.size(); first = end) {
      std::optional<double> fixed;
      for (end = first; end < heights.size() && (end == first || tied[end]); ++end) {
        if (!movable[end]) fixed = heights[end];
      }
      for (std::size_t i = first; i < end; ++i) {
        if (movable[i]) heights[i] = fixed.value_or(heights[first]);
        if (!fixed) unknown[i] = count;
      }
      count += fixed ? 0 : 1;
    }
    if (count == 0) return;
    std::vector<Eigen::Triplet<double>> entries;
    Eigen::VectorXd descents = Eigen::VectorXd::Zero(count);
    for (std::size_t i = 1; i + 1 < heights.size(); ++i) {
      if (unknown[i] < 0) continue;
      descents[unknown[i]] += descent(heights, i);
      entries.emplace_back(unknown[i], unknown[i], stiffness(i));
      if (unknown[i - 1] >= 0) entries.emplace_back(unknown[i], unknown[i - 1], segments_[i - 1].both);
      if (unknown[i + 1] >= 0) entries.emplace_back(unknown[i], unknown[i + 1], segments_[i].both);
    }
    Eigen::SparseMatrix<double> system(count, count);
    system.setFromTriplets(entries.begin(), entries.end());
    const Eigen::VectorXd moves =
        Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Lower, Eigen::NaturalOrdering<int>>(system)
            .solve(descents);
    for (std::size_t i = 0; i < heights.size(); ++i) heights[i] += unknown[i] >= 0 ? moves[unknown[i]] : 0;
  }

  // Projected Gauss-Seidel sweeps, which release needless active constraints and leave the result feasible.
  void relax(std::vector<double>& heights) const {
    const auto last_free = std::ranges::find(free_.rbegin(), free_.rend(), true);
    const double end =
        heights[std::min(static_cast<std::size_t>(free_.rend() - last_free), heights.size() - 1)];
    for (int sweep = 0; sweep < 12; ++sweep) {
      for (std::size_t i = 1; i + 1 < heights.size(); ++i) {
        if (!free_[i]) continue;
        double height = std::clamp(heights[i] + descent(heights, i) / stiffness(i), min_, max_);
        if (direction_ != 0) {
          const double most = std::min(direction_ * heights[i + 1], direction_ * end);
          height = direction_ * std::max(std::min(direction_ * height, most), direction_ * heights[i - 1]);
        }
        heights[i] = height;
      }
    }
  }

  [[nodiscard]] double stiffness(std::size_t i) const { return segments_[i - 1].right + segments_[i].left; }

  // -1/2 times the derivative of the squared error with respect to height i.
  [[nodiscard]] double descent(const std::vector<double>& heights, std::size_t i) const {
    const auto move = [&](std::size_t k) { return heights[k] - sampled_[k]; };
    return segments_[i - 1].residual_right + segments_[i].residual_left -
           segments_[i - 1].both * move(i - 1) - stiffness(i) * move(i) - segments_[i].both * move(i + 1);
  }

  std::vector<double> sampled_;
  double min_;
  double max_;
  std::vector<bool> free_;
  std::vector<Segment> segments_;
  double direction_ = 0;  // 1 where the heights never fall, -1 where they never rise
};

}  // namespace
}  // namespace detail

Optimized optimize_table(const Ramp& ramp, const Capabilities& capabilities, FindingSink findings) {
  Optimized result{make_table(ramp, capabilities, findings)};
  Table& table = result.table;
  for (std::size_t c = 0; c < 3; ++c) {
    detail::Optimizer optimizer(ramp[c], table, c, capabilities);
    const double before = optimizer.squared_error(table.heights[c]);
    std::vector<float> best = optimizer.best();
    // A gain within a float's rounding would only disturb a table that is already exact.
    if (optimizer.squared_error(best) < before - 1e-15) table.heights[c] = std::move(best);
    const double weight = double{table.scale[c]} * table.scale[c] / 3;
    result.rms_before += weight * before;
    result.rms_after += weight * optimizer.squared_error(table.heights[c]);
  }
  result.rms_before = std::sqrt(result.rms_before);
  result.rms_after = std::sqrt(result.rms_after);
  return result;
}

}  // namespace color
