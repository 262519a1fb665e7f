// What curves and grids are made of.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "color/curve.hpp"
#include "curve/storage.hpp"

namespace color::detail {

// scale * (a x + b)^gamma + e from d on, and c x + f below. With `scale` the form is its own inverse.
struct Formula : Parametric {
  double scale = 1;

  [[nodiscard]] bool is_pure_power() const { return a == 1 && b == 0; }
};

struct EvenTable {
  std::size_t size = 0;
  std::vector<float> values;  // padded with the last value
  // Whether all lie in 0..1. So then does every height drawn from them, rounding included.
  bool is_in_unit = false;
};

// Positions never descend. Two equal ones are a jump, whose first value counts; there is none at either end.
struct PointTable {
  std::vector<double> x;
  std::vector<double> y;
};

// Each holds its input to what it defines: 0..1, or a PointTable's own positions.
using Stage = std::variant<Formula, EvenTable, PointTable>;

using SharedStage = std::shared_ptr<const Stage>;
using Stages = std::span<const SharedStage>;

struct CurveData {
  CurveData() = default;
  explicit CurveData(Stage stage);
  // The first `count` stages of one curve, then all of another.
  CurveData(const std::shared_ptr<const CurveData>& first, std::size_t count,
            const std::shared_ptr<const CurveData>& then);
  CurveData(const CurveData&) = delete;
  CurveData& operator=(const CurveData&) = delete;

  Stages stages;  // none for the identity
  // The stages define low..high, which includes 0..1. Past that the curve goes on in straight lines.
  double low = 0;
  double high = 1;
  double at_low = 0;
  double at_high = 1;
  double slope_below = 1;
  double slope_above = 1;

 private:
  void find_ends();

  // A slider makes new curves for each frame, and allocating is most of that. So a curve of one stage holds
  // it in place, and the stages of a chain keep such curves alive.
  std::optional<Stage> own_;
  std::array<SharedStage, 4> few_;
  std::vector<SharedStage> many_;
};

// Where inputs fall in an even table, worked out in double precision.
struct Places {
  // For each vector of inputs, the entry that `index` counts from. Where the inputs span more entries than
  // there are lanes, it is kScattered and `index` counts from the table's start.
  std::int32_t* window;
  std::int32_t* index;
  float* fraction;

  static constexpr std::int32_t kScattered = -1;
};

// The places of a grid's positions in 0..1, for one size of table and of vector.
struct TablePlan {
  std::size_t table_size;
  std::size_t lanes;
  Padded<std::int32_t> integers;
  Padded<float> fractions;
  Places places{};
};

struct FloatKernels;

struct GridData {
  explicit GridData(std::size_t count) : storage(count), positions(storage.data(), count) {}

  Padded<double> storage;  // padded with the last position
  std::span<const double> positions;
  bool even = false;
  // The positions in 0..1 are first..last - 1.
  std::size_t first = 0;
  std::size_t last = 0;

  [[nodiscard]] std::span<const double> inside() const { return positions.subspan(first, last - first); }
  // The base-2 logarithms of those positions, and both as floats. All are padded.
  [[nodiscard]] const double* logarithms() const;
  [[nodiscard]] const float* floats() const;
  [[nodiscard]] const float* float_logarithms() const;
  // Null once the grid holds many plans, which bounds its memory.
  [[nodiscard]] const Places* places(std::size_t table_size, const FloatKernels& floats) const;
  // False for the first caller, since keeping places is wasted on a grid that is used once.
  [[nodiscard]] bool used_before() const;

 private:
  mutable std::atomic<bool> used_{false};
  Lazy<Padded<double>> logarithms_;
  Lazy<Padded<float>> floats_;
  Lazy<Padded<float>> float_logarithms_;
  std::array<Lazy<TablePlan>, 8> plans_;
};

struct Access {
  static const CurveData& data(const Curve& curve) { return *curve.data_; }
  static const GridData& data(const Grid& grid) { return *grid.data_; }
  static Curve curve(Stage stage);
  static Curve chain(const Curve& first, std::size_t count, const Curve& then);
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

// resample() for each channel, doing once what they have in common.
void resample_ramp(const Ramp& ramp, const Grid& grid, std::array<std::vector<float>, 3>& out);

// A table of `size` entries, to be filled with finite values and given to curve_of(). That finds out
// whether they lie in 0..1, unless the table says so already.
EvenTable blank_table(std::size_t size);
Curve curve_of(EvenTable table);

// The curve that gives `whole` when `last` follows it. Exact where `whole` was composed that way.
Curve undoing(const Curve& whole, const Curve& last);

// A table read from a file: Curve::table where the positions are even over 0..1 to within the digits that
// files give them, else Curve::points.
Curve curve_through(std::vector<double> positions, std::vector<double> values);
// Values evenly spaced over low..high.
Curve curve_over(double low, double high, std::vector<double> values);

}  // namespace color::detail
