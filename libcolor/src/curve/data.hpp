// What curves and grids are made of.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <variant>
#include <vector>

#include "color/curve.hpp"

namespace color::detail {

// The most lanes that a kernel uses. Arrays that kernels read have this many spare values at the end.
inline constexpr std::size_t kMaxLanes = 16;

// scale * (a x + b)^gamma + e from d on, and c x + f below. With `scale` the form is its own inverse.
struct Formula : Parametric {
  double scale = 1;
};

struct EvenTable {
  std::size_t size = 0;
  std::vector<float> values;  // padded with the last value
};

// Positions never descend. Two equal ones are a jump, whose first value counts.
struct PointTable {
  std::vector<double> x;
  std::vector<double> y;
};

// Each holds its input to what it defines: 0..1, or a PointTable's own positions.
using Stage = std::variant<Formula, EvenTable, PointTable>;

struct CurveData {
  std::vector<std::shared_ptr<const Stage>> stages;  // none for the identity
  // The stages define low..high, which includes 0..1. Past that the curve goes on in straight lines.
  double low = 0;
  double high = 1;
  double at_low = 0;
  double at_high = 1;
  double slope_below = 1;
  double slope_above = 1;
};

// Where a grid's positions in 0..1 fall in an even table of one size, worked out in double precision.
struct TablePlan {
  std::size_t table_size = 0;
  std::size_t lanes = 0;
  // For each vector of positions, the entry that `index` counts from. Where the positions span more
  // entries than there are lanes, it is kScattered and `index` counts from the table's start.
  std::vector<std::int32_t> window;
  std::vector<std::int32_t> index;
  std::vector<float> fraction;
  std::unique_ptr<const TablePlan> next;

  static constexpr std::int32_t kScattered = -1;
};

struct GridData {
  std::vector<double> positions;
  bool even = false;
  // The positions in 0..1 are first..last - 1.
  std::size_t first = 0;
  std::size_t last = 0;

  // Those positions as floats, and their base-2 logarithms, both padded.
  [[nodiscard]] const float* floats() const;
  [[nodiscard]] const float* logarithms() const;
  // Null once the grid holds many plans, which bounds its memory.
  [[nodiscard]] const TablePlan* plan(std::size_t table_size, std::size_t lanes) const;

 private:
  struct Column {
    std::atomic<const float*> ready{nullptr};
    std::vector<float> values;
  };
  const float* column(Column& column, double (*convert)(double)) const;

  // Readers follow the atomics without the lock; what they reach never changes.
  mutable std::mutex growing_;
  mutable Column floats_;
  mutable Column logarithms_;
  mutable std::unique_ptr<const TablePlan> plans_;
  mutable std::atomic<const TablePlan*> newest_plan_{nullptr};
};

struct Access {
  static const CurveData& data(const Curve& curve) { return *curve.data_; }
  static const GridData& data(const Grid& grid) { return *grid.data_; }
  static Curve curve(std::vector<std::shared_ptr<const Stage>> stages);
  static Curve curve(Stage stage) { return curve({std::make_shared<const Stage>(std::move(stage))}); }
  static Grid grid(std::vector<double> positions);
};

// The scalar reference that the kernels are tested against.
double evaluate(const Formula& formula, double x);
double evaluate(const EvenTable& table, double x);
double evaluate(const PointTable& table, double x);

// The curve's only stage, where it has one and that is a T.
template <class T>
const T* only_stage(const Curve& curve) {
  const auto& stages = Access::data(curve).stages;
  return stages.size() == 1 ? std::get_if<T>(stages.front().get()) : nullptr;
}

// The curve that gives `whole` when `last` follows it. Exact where `whole` was composed that way.
Curve undoing(const Curve& whole, const Curve& last);

// A table read from a file: Curve::table where the positions are even over 0..1 to within the digits that
// files give them, else Curve::points.
Curve curve_through(std::vector<double> positions, std::vector<double> values);
// Values evenly spaced over low..high.
Curve curve_over(double low, double high, std::vector<double> values);

}  // namespace color::detail
