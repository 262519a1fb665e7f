// Inverting curves, stage by stage. A table's inverse is the same points with the axes swapped.
#include <algorithm>

#include "color/error.hpp"
#include "curve/data.hpp"

namespace color {
namespace detail {
namespace {

[[noreturn]] void refuse_constant() {
  throw Error("a curve that ends where it starts has no inverse", "Use a curve that rises or falls");
}

// `position(i)` and `value(i)` give the points of the table to invert.
template <class Position, class Value>
PointTable swap_axes(std::size_t size, Position position, Value value) {
  if (value(0) == value(size - 1)) refuse_constant();
  const bool falls = value(size - 1) < value(0);
  PointTable inverse{std::vector<double>(size), std::vector<double>(size)};
  double highest = value(falls ? size - 1 : 0);
  for (std::size_t k = 0; k < size; ++k) {
    const std::size_t i = falls ? size - 1 - k : k;
    highest = std::max(highest, value(i));
    inverse.x[k] = highest;
    inverse.y[k] = position(i);
  }
  const auto rise = std::ranges::upper_bound(inverse.x, inverse.x.front()) - inverse.x.begin() - 1;
  const auto top = std::ranges::lower_bound(inverse.x, inverse.x.back()) - inverse.x.begin() + 1;
  for (std::vector<double>* axis : {&inverse.x, &inverse.y}) {
    axis->erase(axis->begin() + top, axis->end());
    axis->erase(axis->begin(), axis->begin() + rise);
  }
  return inverse;
}

void append(Curve& chain, Stage stage) { chain = chain.then(Access::curve(std::move(stage))); }

void append_inverse(Curve& chain, const EvenTable& table) {
  const auto last = static_cast<double>(table.size - 1);
  append(chain, swap_axes(
                    table.size, [=](std::size_t i) { return static_cast<double>(i) / last; },
                    [&](std::size_t i) { return double{table.values[i]}; }));
}

void append_inverse(Curve& chain, const PointTable& table) {
  append(chain, swap_axes(
                    table.x.size(), [&](std::size_t i) { return table.x[i]; },
                    [&](std::size_t i) { return table.y[i]; }));
}

void append_inverse(Curve& chain, const Formula& f) {
  const double black = evaluate(f, 0);
  const double span = evaluate(f, 1) - black;
  if (span == 0) refuse_constant();
  if (f.a <= 0 || f.scale * span <= 0 || (f.d > 0 && f.c * span < 0) || f.d >= 1) {
    // The formula has no inverse of its own form, as when its pieces slope opposite ways. Invert samples.
    constexpr std::size_t kSize = 65'537;
    const auto position = [](std::size_t i) { return static_cast<double>(i) / (kSize - 1); };
    append(chain, swap_axes(kSize, position, [&](std::size_t i) { return evaluate(f, position(i)); }));
    return;
  }
  // A formula's domain is 0..1, so map black..white to that first.
  if (black != 0 || span != 1) {
    append(chain,
           span > 0 ? PointTable{{black, black + span}, {0, 1}} : PointTable{{black + span, black}, {1, 0}});
  }
  Formula inverse{{.gamma = 1 / f.gamma, .a = span / f.scale, .b = (black - f.e) / f.scale, .e = -f.b / f.a},
                  1 / f.a};
  if (f.d > 0) {
    inverse.d = (evaluate(f, f.d) - black) / span;
    inverse.c = f.c != 0 ? span / f.c : 0;
    inverse.f = f.c != 0 ? 0 : f.d;
  }
  append(chain, inverse);
}

}  // namespace

Curve undoing(const Curve& composite, const Curve& last) {
  const Stages all = Access::data(composite).stages;
  const Stages tail = Access::data(last).stages;
  const auto unmatched = std::mismatch(all.rbegin(), all.rend(), tail.rbegin(), tail.rend()).second;
  return unmatched == tail.rend() ? Access::chain(composite, all.size() - tail.size(), {})
                                  : composite.then(last.inverse());
}

}  // namespace detail

Curve Curve::inverse() const {
  if (data_->at_low == data_->at_high) detail::refuse_constant();
  Curve chain;
  for (auto stage = data_->stages.rbegin(); stage != data_->stages.rend(); ++stage) {
    std::visit([&](const auto& kind) { detail::append_inverse(chain, kind); }, **stage);
  }
  return chain;
}

}  // namespace color
