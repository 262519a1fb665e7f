// What a batch keeps of each panel, to judge it and to report on it.
#pragma once

#include <array>
#include <cstdint>

#include "color/batch.hpp"
#include "input/input.hpp"
#include "verdict/limits.hpp"

namespace color::detail {

// A ramp at a few even inputs, where 65535 is 1: enough to draw a lot's spread.
inline constexpr std::size_t kSketchPoints = 18;
using Sketch = std::array<std::array<std::uint16_t, kSketchPoints>, 3>;

// All that a verdict and a report need of one table.
struct Assessment {
  PanelFigures figures{};
  // The target's luminance, where the panel cannot reach it.
  std::optional<double> missed_luminance{};
  Sketch sketch{};
};

Assessment assess(const Calibration& calibration, const Prepared& prepared);

// Fills in the item from readings that were taken with its table loaded.
void verify_panel(const Input& input, BatchRecipe recipe, BatchItem& item);

}  // namespace color::detail
