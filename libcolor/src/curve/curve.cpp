// Making curves, and their exact values.
#include "color/curve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/limits.hpp"
#include "color/error.hpp"
#include "curve/kernels.hpp"

namespace color {
namespace detail {
namespace {

constexpr double kLargest = std::numeric_limits<float>::max() / 4;  // so that differences stay finite

template <class T>
void require_finite(std::span<const T> values) {
  const auto is_bad = [](T value) { return !(std::abs(value) <= static_cast<T>(kLargest)); };
  // With no early exit, this compiles to vector code.
  unsigned any = 0;
  for (const T value : values) any |= is_bad(value) ? 1U : 0U;
  if (any == 0) return;
  throw Error("a curve holds NaN, infinity or a number too large for a float", "Correct the value",
              fmt::format("entry {}", std::ranges::find_if(values, is_bad) - values.begin()));
}

void require_entries(std::size_t count) {
  if (count < 2) throw Error("a table needs at least 2 entries", "Give a value for black and one for white");
  require_within(count, kMaxEntries, "entries");
}

double evaluate_stages(const CurveData& curve, double x) {
  for (const auto& stage : curve.stages)
    x = std::visit([x](const auto& kind) { return evaluate(kind, x); }, *stage);
  return x;
}

Curve formula_curve(const Formula& f) {
  require_finite<double>(std::array{f.gamma, f.a, f.b, f.c, f.d, f.e, f.f, f.scale});
  if (f.gamma <= 0) throw Error(fmt::format("gamma {} is not positive", f.gamma), "Give a gamma such as 2.2");
  require_finite<double>(std::array{evaluate(f, f.d), evaluate(f, 1)});
  return Access::curve(f);
}

}  // namespace

double evaluate(const Formula& formula, double x) {
  x = std::clamp(x, 0.0, 1.0);
  if (x < formula.d) return formula.c * x + formula.f;
  const double base = std::max(formula.a * x + formula.b, 0.0);
  // Every new curve evaluates its ends, and MinGW's pow costs as much as resampling hundreds of values.
  const bool plain = base == 0 || base == 1 || formula.gamma == 1;
  return formula.scale * (plain ? base : std::pow(base, formula.gamma)) + formula.e;
}

double evaluate(const EvenTable& table, double x) {
  if (std::isnan(x)) return x;
  const double scaled = std::clamp(x, 0.0, 1.0) * static_cast<double>(table.size - 1);
  const auto i = static_cast<std::size_t>(scaled);
  const double low = table.values[i];
  return low + (scaled - static_cast<double>(i)) * (table.values[i + 1] - low);
}

double evaluate(const PointTable& table, double x) {
  if (std::isnan(x)) return x;
  if (x <= table.x.front()) return table.y.front();
  if (x > table.x.back()) return table.y.back();
  const auto i = static_cast<std::size_t>(std::ranges::lower_bound(table.x, x) - table.x.begin());
  return table.y[i] - (table.x[i] - x) / (table.x[i] - table.x[i - 1]) * (table.y[i] - table.y[i - 1]);
}

CurveData::CurveData(Stage stage) : own_(std::move(stage)) {
  few_[0] = {SharedStage(), &*own_};
  stages = {few_.data(), 1};
  find_ends();
}

CurveData::CurveData(const std::shared_ptr<const CurveData>& first, std::size_t count,
                     const std::shared_ptr<const CurveData>& then) {
  const std::size_t size = count + then->stages.size();
  if (size > few_.size()) many_.resize(size);
  SharedStage* all = many_.empty() ? few_.data() : many_.data();
  const auto shared_stage = [](const std::shared_ptr<const CurveData>& curve, std::size_t k) {
    return curve->own_ ? SharedStage(curve, &*curve->own_) : curve->stages[k];
  };
  for (std::size_t k = 0; k < size; ++k)
    all[k] = k < count ? shared_stage(first, k) : shared_stage(then, k - count);
  stages = {all, size};
  find_ends();
}

void CurveData::find_ends() {
  if (const auto* points = stages.empty() ? nullptr : std::get_if<PointTable>(stages.front().get())) {
    low = std::min(points->x.front(), 0.0);
    high = std::max(points->x.back(), 1.0);
  }
  at_low = evaluate_stages(*this, low);
  at_high = evaluate_stages(*this, high);
  slope_below = (at_high - at_low) / (high - low);
  slope_above = slope_below >= 0 ? std::max(at_high, 0.0) / high : slope_below;
}

Curve Access::curve(Stage stage) { return Curve(std::make_shared<const CurveData>(std::move(stage))); }

Curve Access::chain(const Curve& first, std::size_t count, const Curve& then) {
  return Curve(std::make_shared<const CurveData>(first.data_, count, then.data_));
}

EvenTable blank_table(std::size_t size) {
  require_entries(size);
  return {size, std::vector<float>(size + kMaxLanes + 1)};
}

Curve curve_of(EvenTable table) {
  const auto padding = table.values.begin() + static_cast<std::ptrdiff_t>(table.size);
  std::fill(padding, table.values.end(), padding[-1]);
  float lowest = 0;
  float highest = 1;
  if (!table.is_in_unit) float_kernels().extremes(table.values, lowest, highest);
  table.is_in_unit = lowest == 0 && highest == 1;
  table.largest_step = float_kernels().largest_step(table);
  return Access::curve(std::move(table));
}

Curve curve_through(std::vector<double> positions, std::vector<double> values) {
  const double step = 1 / (static_cast<double>(positions.size()) - 1);
  const double tolerance = std::min(5.1e-6, step / 4);  // five decimals
  bool even = positions.size() == values.size();
  for (std::size_t i = 0; even && i < positions.size(); ++i) {
    even = std::abs(positions[i] - static_cast<double>(i) * step) <= tolerance;
  }
  return even ? curve_over(0, 1, std::move(values)) : Curve::points(std::move(positions), std::move(values));
}

Curve curve_over(double low, double high, std::vector<double> values) {
  require_entries(values.size());
  require_finite<double>(values);
  if (low == 0 && high == 1) {
    EvenTable table = blank_table(values.size());
    std::ranges::transform(values, table.values.begin(), [](double y) { return static_cast<float>(y); });
    return curve_of(std::move(table));
  }
  if (!(low < high)) {
    throw Error(fmt::format("the input range {}..{} is empty", low, high), "Give the lower bound first");
  }
  std::vector<double> positions(values.size());
  for (std::size_t i = 0; i < positions.size(); ++i) {
    positions[i] = std::lerp(low, high, static_cast<double>(i) / static_cast<double>(positions.size() - 1));
  }
  return Curve::points(std::move(positions), std::move(values));
}

}  // namespace detail

using detail::Access;

Curve::Curve() {
  // The identity is never freed and has no control block, so copying it costs no reference counting.
  static const auto* const identity = new detail::CurveData;
  data_ = {std::shared_ptr<void>(), identity};
}

Curve::Curve(std::shared_ptr<const detail::CurveData> data) : data_(std::move(data)) {}

Curve Curve::table(std::span<const float> values) {
  detail::EvenTable table = detail::blank_table(values.size());
  detail::require_finite(values);
  std::ranges::copy(values, table.values.begin());
  return detail::curve_of(std::move(table));
}

Curve Curve::points(std::vector<double> positions, std::vector<double> values) {
  if (positions.size() != values.size()) {
    throw Error(fmt::format("{} positions have {} values", positions.size(), values.size()),
                "Give one value for each position");
  }
  detail::require_entries(values.size());
  detail::require_finite<double>(positions);
  detail::require_finite<double>(values);
  if (const auto at = std::ranges::adjacent_find(positions, std::greater_equal{}); at != positions.end()) {
    throw Error(fmt::format("position {} does not come after {}", at[1], at[0]),
                "Sort the positions, and give each once",
                fmt::format("entry {}", at + 1 - positions.begin()));
  }
  return Access::curve(detail::PointTable{std::move(positions), std::move(values)});
}

Curve Curve::power(double gamma) { return parametric({.gamma = gamma}); }

Curve Curve::power(double gamma, double black, double white) {
  return detail::formula_curve({{.gamma = gamma, .e = black}, white - black});
}

Curve Curve::parametric(const Parametric& parameters) { return detail::formula_curve({parameters, 1}); }

Curve Curve::srgb() {
  return parametric({.gamma = 2.4, .a = 1 / 1.055, .b = 0.055 / 1.055, .c = 1 / 12.92, .d = 0.04045});
}

double Curve::operator()(double x) const {
  // Black and white are evaluated most often, so the end values are cached.
  if (x <= data_->low) return data_->at_low + (x - data_->low) * data_->slope_below;
  if (x >= data_->high) return data_->at_high + (x - data_->high) * data_->slope_above;
  return detail::evaluate_stages(*data_, x);
}

Curve Curve::then(const Curve& next) const {
  if (data_->stages.empty()) return next;
  if (next.data_->stages.empty()) return *this;
  return Access::chain(*this, data_->stages.size(), next);
}

}  // namespace color
