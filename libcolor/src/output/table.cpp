// Fitting a ramp into what an output accepts.
#include "color/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "curve/kernels.hpp"
#include "output/rules.hpp"

namespace color {
namespace detail {
namespace {

// Less than half a 16-bit step outside the range is rounding, and no cause for a warning.
constexpr float kSlack = 0.5F / 65535;

struct Range {
  float low = 0;
  float high = 0;
};

// The range of the heights for inputs in 0..1. Heights outside are extrapolated, and may be clamped.
Range range_of(const Table& table, const Ramp& ramp) {
  const GridData& grid = Access::data(table.grid);
  const auto white = static_cast<float>(ramp[0](1));
  Range range{white, white};
  for (std::size_t c = 0; c < 3; ++c) {
    float_kernels().extremes(std::span(table.heights[c]).subspan(grid.first, grid.last - grid.first),
                             range.low, range.high);
  }
  return range;
}

// Whether the curve is known to stay in 0..1, as most calibrations are. The heights then need no scan.
bool stays_in_unit(const Curve& curve) {
  const Stages stages = Access::data(curve).stages;
  const auto* table = stages.empty() ? nullptr : std::get_if<EvenTable>(stages.back().get());
  return table != nullptr && table->is_in_unit;
}

// One scale and offset for all channels, and no offset where a scale is enough.
void use_scale_and_offset(Table& table, Range needed, const Capabilities& output, FindingSink findings) {
  double scale =
      std::max(output.max > 0 ? needed.high / output.max : 0, output.min < 0 ? needed.low / output.min : 0);
  double offset = 0;
  if (!(scale > 0 && needed.low >= output.min * scale - kSlack &&
        needed.high <= output.max * scale + kSlack)) {
    scale =
        needed.high > needed.low ? (double{needed.high} - needed.low) / (double{output.max} - output.min) : 1;
    offset = needed.low - output.min * scale;
  }
  table.scale.fill(static_cast<float>(scale));
  table.offset.fill(static_cast<float>(offset));
  for (auto& channel : table.heights) {
    for (float& height : channel)
      height = static_cast<float>((double{height} - table.offset[0]) / table.scale[0]);
  }
  findings.warn(
      Code::kAdapted,
      fmt::format("The ramp spans {:g}..{:g}, past the output's {:g}..{:g}, so it uses scale {:g} and offset "
                  "{:g}. Microsoft's pages disagree on whether these act after the table, as assumed here.",
                  needed.low, needed.high, output.min, output.max, scale, offset));
}

// Above white, scales back all channels' rise together, since clamping each alone would tint highlights.
void keep_balance_past_white(Table& table, const Ramp& ramp, float max) {
  const GridData& grid = Access::data(table.grid);
  if (grid.last == grid.positions.size()) return;
  std::array<double, 3> white{};
  for (std::size_t c = 0; c < 3; ++c) white[c] = (ramp[c](1) - table.offset[c]) / table.scale[c];
  for (std::size_t i = grid.last; i < grid.positions.size(); ++i) {
    double fraction = 1;
    for (std::size_t c = 0; c < 3; ++c) {
      const double height = table.heights[c][i];
      if (height > max && height > white[c])
        fraction = std::min(fraction, std::max(max - white[c], 0.0) / (height - white[c]));
    }
    for (std::size_t c = 0; c < 3 && fraction < 1; ++c) {
      table.heights[c][i] = static_cast<float>(white[c] + fraction * (table.heights[c][i] - white[c]));
    }
  }
}

void clamp_heights(std::span<float> heights, float min, float max) {
  for (float& height : heights) height = std::min(std::max(height, min), max);
}

void level_dips(Table& table, FindingSink findings) {
  for (std::size_t c = 0; c < 3; ++c) {
    std::vector<float>& heights = table.heights[c];
    if (heights.back() < heights.front()) {
      throw Error("the ramp falls, and this output takes only tables that never fall",
                  "Use a rising ramp, or another output", std::string(kChannelNames[c]));
    }
    if (std::ranges::is_sorted(heights)) continue;
    const float white = heights.back();
    float highest = heights.front();
    float deepest = 0;
    for (float& height : heights) {
      highest = std::min(std::max(highest, height), white);
      deepest = std::max(deepest, std::abs(highest - height));
      height = highest;
    }
    if (deepest > kSlack) {
      findings.warn(
          Code::kAdapted,
          fmt::format("Dips of up to {:.0f} 16-bit steps in {} were levelled, since this output's table must "
                      "never fall.",
                      std::ceil(deepest * 65535), kChannelNames[c]));
    }
  }
}

}  // namespace

void require_matching_sizes(const Table& table) {
  for (const auto& heights : table.heights) {
    if (heights.size() != table.grid.size())
      throw Error("a table's heights do not match its grid", "Use make_table");
  }
}

}  // namespace detail

Table make_table(const Ramp& ramp, const Capabilities& capabilities, FindingSink findings) {
  Table table{.grid = capabilities.grid};
  fill_table(ramp, capabilities, table, findings);
  return table;
}

void fill_table(const Ramp& ramp, const Capabilities& capabilities, Table& table, FindingSink findings) {
  using namespace detail;
  const float min = capabilities.min;
  const float max = capabilities.max;
  if (!(min < max) || capabilities.grid.size() < 2) {
    throw Error("an output needs 2 or more control points, and a minimum below its maximum",
                "Correct the capabilities");
  }
  table.grid = capabilities.grid;
  table.scale = {1, 1, 1};
  table.offset = {};
  resample_ramp(ramp, table.grid, table.heights);
  const bool fits = min <= 0 && max >= 1 && std::ranges::all_of(ramp, stays_in_unit);
  const Range needed = fits ? Range{0, 1} : range_of(table, ramp);
  if (needed.low < min - kSlack || needed.high > max + kSlack) {
    if (capabilities.scale_and_offset) {
      use_scale_and_offset(table, needed, capabilities, findings);
    } else {
      findings.warn(Code::kAdapted,
                    fmt::format("The ramp spans {:g}..{:g} and is clipped to the output's range, {:g}..{:g}.",
                                needed.low, needed.high, min, max));
    }
  }
  keep_balance_past_white(table, ramp, max);
  // Heights for inputs in 0..1 need clamping only where `needed` exceeds the output's range.
  const GridData& grid = Access::data(table.grid);
  for (const std::span<float> heights : table.heights) {
    clamp_heights(heights.first(needed.low < min || needed.high > max ? grid.last : grid.first), min, max);
    clamp_heights(heights.subspan(grid.last), min, max);
  }
  if (capabilities.never_falls) level_dips(table, findings);
}

Ramp to_ramp(const Table& table) {
  detail::require_matching_sizes(table);
  const std::span<const double> positions = table.grid.positions();
  Ramp ramp;
  for (std::size_t c = 0; c < 3; ++c) {
    std::vector<double> values(positions.size());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = detail::shown(table, c, i);
    ramp[c] = table.grid.is_even() ? detail::curve_over(0, 1, std::move(values))
                                   : Curve::points({positions.begin(), positions.end()}, std::move(values));
  }
  return ramp;
}

}  // namespace color
