// What each channel draws, for every value of the surface.
#include <algorithm>
#include <cmath>

#include "check/check.hpp"
#include "output/rules.hpp"
#include "scanout/data.hpp"

namespace color::detail {
namespace {

// Levels, flat ends and steps of `drawn`, for ascending inputs. The caller subtracts the identity's flat
// ends.
ChannelCheck measure(const std::vector<double>& inputs, const std::vector<double>& drawn) {
  ChannelCheck result;
  const double direction = drawn.back() >= drawn.front() ? 1 : -1;
  for (std::size_t i = 1; i < drawn.size(); ++i) {
    const double step = drawn[i] - drawn[i - 1];
    result.reversals += direction * step < 0 ? 1U : 0U;
    if (std::abs(step) > result.largest_step + 1e-9) {
      result.largest_step = std::abs(step);
      result.largest_step_at = inputs[i];
    }
  }
  const auto run = [](auto first, auto last) {
    return static_cast<std::size_t>(std::adjacent_find(first, last, std::not_equal_to{}) - first);
  };
  result.crushed = std::min(run(drawn.begin(), drawn.end()), drawn.size() - 1);
  result.clipped = std::min(run(drawn.rbegin(), drawn.rend()), drawn.size() - 1);
  std::vector<double> sorted = drawn;
  if (!std::ranges::is_sorted(sorted)) std::ranges::sort(sorted);
  result.levels = static_cast<std::size_t>(std::unique(sorted.begin(), sorted.end()) - sorted.begin());
  return result;
}

// What the straight lines between a channel's control points give for ascending inputs.
std::vector<double> lines_at(const Table& table, std::size_t channel, const std::vector<double>& inputs) {
  const std::span<const double> positions = table.grid.positions();
  std::vector<double> values(inputs.size());
  std::size_t point = 0;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    while (point + 2 < positions.size() && positions[point + 1] <= inputs[i]) ++point;
    const double fraction =
        std::clamp((inputs[i] - positions[point]) / (positions[point + 1] - positions[point]), 0.0, 1.0);
    const double low = shown(table, channel, point);
    values[i] = low + fraction * (shown(table, channel, point + 1) - low);
  }
  return values;
}

// The ideal curve at `inputs`. Every table is checked, so the usual 8-bit surface uses the vector kernels.
std::vector<double> wanted_at(const Curve& curve, const std::vector<double>& inputs) {
  static const Grid codes = Grid::even(256);
  std::vector<double> values(inputs.size());
  if (inputs.size() == codes.size()) {
    std::array<float, 256> floats{};
    resample(curve, codes, floats);
    std::ranges::copy(floats, values.begin());
  } else {
    std::ranges::transform(inputs, values.begin(), curve);
  }
  return values;
}

}  // namespace

Drawing draw(const Ramp& ramp, const Table& table, const ScanoutOptions& wire) {
  Drawing drawing{.check = {.points = table.grid.size(), .bits = wire.bits},
                  .inputs = values_of(wire.surface.value_or(Surface::k8Bit))};
  std::vector<double>& inputs = drawing.inputs;
  drawing.surface_top = inputs.back();
  drawing.last_point = table.grid.positions().back();
  std::erase_if(inputs, [](double x) { return x < 0 || x > 1; });
  const OutputBits bits(wire);
  const auto on_wire = [&](std::vector<double> values) {
    for (double& value : values) value = bits(value);
    return values;
  };
  drawing.identity = measure(inputs, on_wire(inputs));
  drawing.check.possible_levels = drawing.identity.levels;
  for (std::size_t c = 0; c < 3; ++c) {
    const std::vector<double> lines = lines_at(table, c, inputs);
    const std::vector<double> wanted = wanted_at(ramp[c], inputs);
    const std::vector<double>& drawn = drawing.drawn[c] = on_wire(lines);
    ChannelCheck& channel = drawing.check.channels[c] = measure(inputs, drawn);
    channel.crushed -= std::min(channel.crushed, drawing.identity.crushed);
    channel.clipped -= std::min(channel.clipped, drawing.identity.clipped);
    // A channel that draws one level is all crushed or all clipped, not both.
    if (channel.levels == 1) (drawn[0] < 0.5 ? channel.clipped : channel.crushed) = 0;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      channel.max_table_error = std::max(channel.max_table_error, std::abs(lines[i] - wanted[i]));
      if (std::abs(drawn[i] - wanted[i]) > channel.max_error) {
        channel.max_error = std::abs(drawn[i] - wanted[i]);
        channel.max_error_at = inputs[i];
      }
    }
  }
  return drawing;
}

}  // namespace color::detail
