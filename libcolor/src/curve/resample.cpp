// Chooses the fastest kernel that keeps the error bound for a curve.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "color/error.hpp"
#include "curve/kernels.hpp"

namespace color {
namespace detail {
namespace {

void require_size(std::size_t wanted, std::size_t given) {
  if (wanted == given) return;
  throw Error(fmt::format("the output has room for {} values, not {}", given, wanted),
              "Give it the same size");
}

// Inputs mostly ascend, so the search goes on from the last segment; that beats a vector of searches.
void points_stage(const PointTable& table, std::span<double> values) {
  const double* x = table.x.data();
  const double* y = table.y.data();
  const std::size_t last = table.x.size() - 1;
  std::size_t i = 1;
  for (double& value : values) {
    if (value <= x[0] || value > x[last]) {
      value = value <= x[0] ? y[0] : y[last];
      continue;
    }
    if (value <= x[i - 1] || value > x[std::min(i + 8, last)]) {
      i = static_cast<std::size_t>(std::lower_bound(x, x + last, value) - x);
    }
    while (x[i] < value) ++i;
    value = y[i] - (x[i] - value) / (x[i] - x[i - 1]) * (y[i] - y[i - 1]);
  }
}

// A steep stage would magnify a float's rounding in the stage before it, so chains run in doubles.
void resample_in_doubles(const CurveData& curve, std::span<const double> positions, std::span<float> out) {
  const Kernels& kernel = kernels();
  std::array<double, 512> block;
  for (std::size_t start = 0; start < out.size(); start += block.size()) {
    const std::size_t count = std::min(block.size(), out.size() - start);
    const std::span values(block.data(), (count + kMaxLanes - 1) / kMaxLanes * kMaxLanes);
    std::fill(std::copy_n(&positions[start], count, values.begin()), values.end(),
              positions[start + count - 1]);
    for (const auto& stage : curve.stages) {
      if (const auto* formula = std::get_if<Formula>(stage.get())) kernel.formula_stage(*formula, values);
      if (const auto* table = std::get_if<EvenTable>(stage.get())) kernel.table_stage(*table, values);
      if (const auto* points = std::get_if<PointTable>(stage.get())) points_stage(*points, values);
    }
    for (std::size_t i = 0; i < count; ++i) out[start + i] = static_cast<float>(values[i]);
  }
}

bool is_pure_power(const Formula& f) { return f.a == 1 && f.b == 0; }

// In floats, the base's rounding is multiplied by gamma, and a negative b would cancel digits.
bool suits_floats(const Formula& f) {
  const bool modest = std::max({std::abs(f.scale), std::abs(f.e), std::abs(f.c), std::abs(f.f)}) <= 1.01;
  if (is_pure_power(f)) return modest && f.gamma <= 1e4;
  return modest && f.gamma <= 3 && f.a > 0 && f.b > 1e-30 && f.a + f.b <= 1.01;
}

bool resample_in_floats(const Curve& curve, const GridData& grid, std::span<float> out) {
  const Kernels& kernel = kernels();
  if (const auto* table = only_stage<EvenTable>(curve)) {
    const TablePlan* plan = grid.plan(table->size, kernel.lanes);
    if (plan != nullptr) kernel.table(*plan, table->values.data(), out);
    return plan != nullptr;
  }
  const auto* formula = only_stage<Formula>(curve);
  if (formula == nullptr || !suits_floats(*formula)) return false;
  const auto positions = std::span(grid.positions).subspan(grid.first, out.size());
  std::size_t toe = 0;
  if (formula->d > 0) {
    toe = static_cast<std::size_t>(std::ranges::lower_bound(positions, formula->d) - positions.begin());
    kernel.line(*formula, grid.floats(), out.first(toe));
  }
  if (is_pure_power(*formula)) {
    kernel.power(*formula, grid.logarithms() + toe, out.subspan(toe));
  } else {
    kernel.offset_power(*formula, grid.floats() + toe, out.subspan(toe));
  }
  // Black and white are exact.
  if (positions.front() == 0) out.front() = static_cast<float>(Access::data(curve).at_low);
  if (positions.back() == 1) out.back() = static_cast<float>(Access::data(curve).at_high);
  return true;
}

}  // namespace
}  // namespace detail

void resample(const Curve& curve, const Grid& grid, std::span<float> out) {
  using namespace detail;
  const GridData& data = Access::data(grid);
  require_size(data.positions.size(), out.size());
  const std::span<float> inside = out.subspan(data.first, data.last - data.first);
  if (!inside.empty() && !resample_in_floats(curve, data, inside)) {
    resample_in_doubles(Access::data(curve), std::span(data.positions).subspan(data.first), inside);
  }
  for (std::size_t i = 0; i < data.first; ++i) out[i] = static_cast<float>(curve(data.positions[i]));
  for (std::size_t i = data.last; i < out.size(); ++i) out[i] = static_cast<float>(curve(data.positions[i]));
}

void quantize(std::span<const float> values, std::span<std::uint16_t> out) {
  detail::require_size(values.size(), out.size());
  detail::kernels().quantize(values.data(), out);
}

}  // namespace color
