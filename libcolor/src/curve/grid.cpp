#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "color/error.hpp"
#include "curve/data.hpp"

namespace color {
namespace detail {
namespace {

constexpr std::size_t kMaxPlans = 8;

std::unique_ptr<TablePlan> make_plan(std::span<const double> positions, std::size_t table_size,
                                     std::size_t lanes) {
  auto plan = std::make_unique<TablePlan>();
  plan->table_size = table_size;
  plan->lanes = lanes;
  const std::size_t padded = (positions.size() + lanes - 1) / lanes * lanes;
  plan->index.resize(padded);
  plan->fraction.resize(padded);
  const auto last = static_cast<double>(table_size - 1);
  for (std::size_t i = 0; i < padded; ++i) {
    const double scaled = positions[std::min(i, positions.size() - 1)] * last;
    // i / 255 * 255 may fall a last bit short of i; the entry itself must come out.
    const auto entry = static_cast<std::int32_t>(scaled + 1e-9);
    const double fraction = scaled - entry;
    plan->index[i] = entry;
    plan->fraction[i] = fraction < 1e-9 ? 0 : static_cast<float>(fraction);
  }
  for (std::size_t i = 0; i < padded; i += lanes) {
    const std::span<std::int32_t> block(&plan->index[i], lanes);
    const std::int32_t start = block.front();
    const bool fits = static_cast<std::size_t>(block.back() - start) < lanes;
    plan->window.push_back(fits ? start : TablePlan::kScattered);
    for (std::int32_t& entry : block) entry -= fits ? start : 0;
  }
  return plan;
}

}  // namespace

const float* GridData::column(Column& column, double (*convert)(double)) const {
  if (const float* ready = column.ready.load(std::memory_order_acquire)) return ready;
  const std::lock_guard lock(growing_);
  if (column.values.empty()) {
    column.values.resize(last - first + kMaxLanes);
    for (std::size_t i = first; i < last; ++i)
      column.values[i - first] = static_cast<float>(convert(positions[i]));
    column.ready.store(column.values.data(), std::memory_order_release);
  }
  return column.values.data();
}

const float* GridData::floats() const {
  return column(floats_, [](double x) { return x; });
}

const float* GridData::logarithms() const {
  return column(logarithms_, [](double x) { return x > 0 ? std::log2(x) : -1e4; });
}

const TablePlan* GridData::plan(std::size_t table_size, std::size_t lanes) const {
  std::size_t count = 0;
  const auto find = [&]() -> const TablePlan* {
    count = 0;
    for (const TablePlan* p = newest_plan_.load(std::memory_order_acquire); p != nullptr; p = p->next.get()) {
      if (p->table_size == table_size && p->lanes == lanes) return p;
      ++count;
    }
    return nullptr;
  };
  if (const TablePlan* found = find()) return found;
  const std::lock_guard lock(growing_);
  if (const TablePlan* found = find(); found != nullptr || count >= kMaxPlans) return found;
  auto made = make_plan(std::span(positions).subspan(first, last - first), table_size, lanes);
  made->next = std::move(plans_);
  plans_ = std::move(made);
  newest_plan_.store(plans_.get(), std::memory_order_release);
  return plans_.get();
}

Grid Access::grid(std::vector<double> positions) {
  if (positions.empty()) throw Error("a grid has no positions", "Give at least one");
  auto data = std::make_shared<GridData>();
  data->even = positions.size() > 1;
  const double step = data->even ? 1 / static_cast<double>(positions.size() - 1) : 0;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (!std::isfinite(positions[i]) || (i > 0 && positions[i] <= positions[i - 1])) {
      throw Error(
          fmt::format("position {:g} is not finite or does not come after the one before", positions[i]),
          "Give the positions in ascending order, each once", fmt::format("position {}", i));
    }
    data->even &= std::abs(positions[i] - static_cast<double>(i) * step) < 6e-7;  // six decimals
  }
  data->first = static_cast<std::size_t>(std::ranges::lower_bound(positions, 0.0) - positions.begin());
  data->last = static_cast<std::size_t>(std::ranges::upper_bound(positions, 1.0) - positions.begin());
  data->positions = std::move(positions);
  return {Access{}, std::move(data)};
}

}  // namespace detail

// The first argument keeps Grid({0, 1}) from being read as a pointer and its deleter.
Grid::Grid(detail::Access /*key*/, std::shared_ptr<const detail::GridData> data) : data_(std::move(data)) {}

Grid::Grid(const std::vector<float>& positions)
    : Grid(detail::Access::grid({positions.begin(), positions.end()})) {}

Grid Grid::even(std::size_t count) {
  if (count < 2) throw Error("an even grid needs at least 2 points", "Ask for 2 or more");
  detail::require_within(count, detail::kMaxEntries, "points");
  const auto make = [count] {
    std::vector<double> positions(count);
    for (std::size_t i = 0; i < count; ++i)
      positions[i] = static_cast<double>(i) / static_cast<double>(count - 1);
    return detail::Access::grid(std::move(positions));
  };
  // The sizes that hardware uses are shared, so that their plans are made once in a process.
  constexpr std::array<std::size_t, 4> kUsual{256, 1024, 1025, 4096};
  static std::array<std::once_flag, kUsual.size()> made;
  static std::array<std::shared_ptr<const detail::GridData>, kUsual.size()> shared;
  const auto slot = static_cast<std::size_t>(std::ranges::find(kUsual, count) - kUsual.begin());
  if (slot == kUsual.size()) return make();
  std::call_once(made[slot], [&] { shared[slot] = make().data_; });
  return {detail::Access{}, shared[slot]};
}

std::size_t Grid::size() const noexcept { return data_->positions.size(); }
std::span<const double> Grid::positions() const noexcept { return data_->positions; }
bool Grid::is_even() const noexcept { return data_->even; }

}  // namespace color
