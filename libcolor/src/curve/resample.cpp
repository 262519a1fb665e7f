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

// In floats, the base's rounding is multiplied by gamma, and a negative b would cancel digits.
bool suits_floats(const Formula& f) {
  const bool modest = std::max({std::abs(f.scale), std::abs(f.e), std::abs(f.c), std::abs(f.f)}) <= 1.01;
  if (f.is_pure_power()) return modest && f.gamma <= 1e4;
  return modest && f.gamma <= 3 && f.a > 0 && f.b > 1e-30 && f.a + f.b <= 1.01;
}

bool resample_in_floats(const Curve& curve, const GridData& grid, std::span<float> out) {
  const FloatKernels& kernel = float_kernels();
  const auto* formula = only_stage<Formula>(curve);
  if (formula == nullptr || !suits_floats(*formula)) return false;
  const std::span<const double> positions = grid.inside();
  std::size_t toe = 0;
  if (formula->d > 0) {
    toe = static_cast<std::size_t>(std::ranges::lower_bound(positions, formula->d) - positions.begin());
    kernel.line(*formula, grid.floats(), out.first(toe));
  }
  if (formula->is_pure_power()) {
    kernel.power(*formula, grid.float_logarithms() + toe, out.subspan(toe));
  } else {
    kernel.offset_power(*formula, grid.floats() + toe, out.subspan(toe));
  }
  // Black and white are exact.
  if (positions.front() == 0) out.front() = static_cast<float>(Access::data(curve).at_low);
  if (positions.back() == 1) out.back() = static_cast<float>(Access::data(curve).at_high);
  return true;
}

template <std::size_t N>
void resample_all(std::span<const Curve, N> curves, const GridData& grid, const std::array<float*, N>& outs) {
  std::array<Chain, N> chains;
  std::size_t count = 0;
  for (std::size_t c = 0; c < N; ++c) {
    const Curve& curve = curves[c];
    const std::span inside(outs[c] + grid.first, grid.last - grid.first);
    if (!inside.empty() && !resample_in_floats(curve, grid, inside))
      chains[count++] = {Access::data(curve).stages, inside.data()};
    for (std::size_t i = 0; i < grid.first; ++i) outs[c][i] = static_cast<float>(curve(grid.positions[i]));
    for (std::size_t i = grid.last; i < grid.positions.size(); ++i)
      outs[c][i] = static_cast<float>(curve(grid.positions[i]));
  }
  if (count > 0) resample_chains({chains.data(), count}, grid);
}

}  // namespace

void resample_ramp(const Ramp& ramp, const Grid& grid, std::array<std::vector<float>, 3>& out) {
  for (std::vector<float>& heights : out) heights.resize(grid.size());
  resample_all<3>(ramp, Access::data(grid), {out[0].data(), out[1].data(), out[2].data()});
}

}  // namespace detail

void resample(const Curve& curve, const Grid& grid, std::span<float> out) {
  detail::require_size(grid.size(), out.size());
  detail::resample_all<1>(std::span<const Curve, 1>(&curve, 1), detail::Access::data(grid), {out.data()});
}

void quantize(std::span<const float> values, std::span<std::uint16_t> out) {
  detail::require_size(values.size(), out.size());
  detail::float_kernels().quantize(values.data(), out);
}

}  // namespace color
