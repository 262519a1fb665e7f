#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "color/error.hpp"
#include "curve/kernels.hpp"

namespace color {
namespace detail {
namespace {

[[noreturn]] void refuse_order(const std::vector<float>& positions) {
  std::size_t i = 0;
  while (std::isfinite(positions[i]) && (i == 0 || positions[i] > positions[i - 1])) ++i;
  throw Error(fmt::format("position {:g} is not finite or does not come after the one before", positions[i]),
              "Give the positions in ascending order, each once", fmt::format("position {}", i));
}

std::shared_ptr<const GridData> grid_of(const std::vector<float>& positions) {
  if (positions.empty()) throw Error("a grid has no positions", "Give at least one");
  auto grid = std::make_shared<GridData>(positions.size());
  const Survey survey = double_kernels().widen(positions, grid->storage.data());
  if (!survey.ascends || !std::isfinite(positions.front()) || !std::isfinite(positions.back()))
    refuse_order(positions);
  std::fill_n(grid->storage.data() + positions.size(), kMaxLanes, positions.back());
  grid->even = positions.size() > 1 && survey.is_even;
  grid->last = positions.size();
  if (positions.front() < 0)
    grid->first = static_cast<std::size_t>(std::ranges::lower_bound(positions, 0.0F) - positions.begin());
  if (positions.back() > 1)
    grid->last = static_cast<std::size_t>(std::ranges::upper_bound(positions, 1.0F) - positions.begin());
  return grid;
}

std::shared_ptr<const GridData> even_grid(std::size_t count) {
  auto grid = std::make_shared<GridData>(count);
  double* positions = grid->storage.data();
  const auto last = static_cast<int>(count - 1);  // int to double vectorises
  for (int i = 0; i <= last; ++i) positions[i] = static_cast<double>(i) / last;
  std::fill_n(positions + count, kMaxLanes, 1);
  grid->even = true;
  grid->last = count;
  return grid;
}

TablePlan make_plan(const FloatKernels& floats, std::span<const double> positions, std::size_t table_size) {
  const std::size_t count = whole_vectors(positions.size());
  const std::size_t lanes = floats.lanes;
  TablePlan plan{table_size, lanes, Padded<std::int32_t>(count + count / lanes), Padded<float>(count)};
  plan.places = {plan.integers.data() + count, plan.integers.data(), plan.fractions.data()};
  Padded<std::uint64_t> fixed(count);
  double_kernels().fixed_places(table_size, {positions.data(), count}, fixed.data());
  floats.split_places({fixed.data(), count}, plan.places);
  return plan;
}

template <class T>
Padded<T> column(const double* from, std::size_t size, void (*convert)(std::span<const double>, T*)) {
  const std::size_t count = whole_vectors(size);
  Padded<T> values(count);
  convert({from, count}, values.data());
  std::fill_n(values.data() + count, kMaxLanes, 0);
  return values;
}

}  // namespace

const double* GridData::logarithms() const {
  return logarithms_.get([&] { return column(inside().data(), last - first, double_kernels().logarithms); })
      .data();
}

const float* GridData::floats() const {
  return floats_.get([&] { return column(inside().data(), last - first, double_kernels().narrow); }).data();
}

const float* GridData::float_logarithms() const {
  return float_logarithms_.get([&] { return column(logarithms(), last - first, double_kernels().narrow); })
      .data();
}

bool GridData::used_before() const {
  if (used_.load(std::memory_order_relaxed)) return true;
  used_.store(true, std::memory_order_relaxed);
  return false;
}

const Places* GridData::places(std::size_t table_size, const FloatKernels& floats) const {
  for (const Lazy<TablePlan>& slot : plans_) {
    const TablePlan& plan = slot.get([&] { return make_plan(floats, inside(), table_size); });
    if (plan.table_size == table_size && plan.lanes == floats.lanes) return &plan.places;
  }
  return nullptr;
}

}  // namespace detail

// The first argument keeps Grid({0, 1}) from being read as a pointer and its deleter.
Grid::Grid(detail::Access /*key*/, std::shared_ptr<const detail::GridData> data) : data_(std::move(data)) {}

Grid::Grid(const std::vector<float>& positions) : data_(detail::grid_of(positions)) {}

Grid Grid::even(std::size_t count) {
  if (count < 2) throw Error("an even grid needs at least 2 points", "Ask for 2 or more");
  detail::require_within(count, detail::kMaxEntries, "points");
  // The sizes that hardware uses are shared, so that their plans are made once in a process.
  constexpr std::array<std::size_t, 4> kUsual{256, 1024, 1025, 4096};
  static const std::array<detail::Lazy<std::shared_ptr<const detail::GridData>>, kUsual.size()> shared;
  const auto make = [count] { return detail::even_grid(count); };
  const auto slot = static_cast<std::size_t>(std::ranges::find(kUsual, count) - kUsual.begin());
  return {detail::Access{}, slot == kUsual.size() ? make() : shared[slot].get(make)};
}

std::size_t Grid::size() const noexcept { return data_->positions.size(); }
std::span<const double> Grid::positions() const noexcept { return data_->positions; }
bool Grid::is_even() const noexcept { return data_->even; }

}  // namespace color
