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

// scale * (a x + b)^gamma + e from d on, and c x + f below. `scale` lets an inverse have this form too.
struct Formula : Parametric {
  double scale = 1;

  [[nodiscard]] bool is_pure_power() const { return a == 1 && b == 0; }
};

struct EvenTable {
  std::size_t size = 0;
  std::vector<float> values;  // padded with the last value
  // Whether all values lie in 0..1. Interpolated values then do too, rounding included.
  bool is_in_unit = false;
  // Between neighbouring values, up or down.
  float largest_step = 0;
};

// Positions never descend. Two equal ones are a jump, whose first value counts; there is none at either end.
struct PointTable {
  std::vector<double> x;
  std::vector<double> y;
};

// Each stage clamps its input to its domain: 0..1, or the range of a PointTable's positions.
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
  // The domain is low..high, which includes 0..1. Outside it the curve is extrapolated linearly.
  double low = 0;
  double high = 1;
  double at_low = 0;
  double at_high = 1;
  double slope_below = 1;
  double slope_above = 1;

 private:
  void find_ends();

  // A slider makes new curves every frame, and allocation dominates the cost. So a curve of one stage stores
  // it inline, and a chain's stage pointers share ownership of such curves.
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
  // The cached places for a table of that size. Null once the cache is full, which bounds its memory.
  [[nodiscard]] const Places* places(std::size_t table_size, const FloatKernels& floats) const;
  // False for the first caller, since caching places is wasted on a grid that is used once.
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

struct Chain {
  Stages stages;
  float* out;  // one value for each position
};

// Evaluates one to three chains in vector code, at the grid's positions in 0..1. A chain's values do not
// depend on which others are given with it.
void resample_chains(std::span<const Chain> chains, const GridData& grid);

// resample() for each channel, computing shared stages once.
void resample_ramp(const Ramp& ramp, const Grid& grid, std::array<std::vector<float>, 3>& out);

// A table of `size` entries, to be filled with finite values and given to curve_of(). curve_of() scans the
// values to set is_in_unit, unless it is set already.
EvenTable blank_table(std::size_t size);
Curve curve_of(EvenTable table);

// The curve f for which f.then(last) is `composite`. Exact where `composite` was composed that way.
Curve undoing(const Curve& composite, const Curve& last);

// A table read from a file: Curve::table where the positions are even over 0..1 to within the digits that
// files give them, else Curve::points.
Curve curve_through(std::vector<double> positions, std::vector<double> values);
// Values evenly spaced over low..high.
Curve curve_over(double low, double high, std::vector<double> values);

}  // namespace color::detail
