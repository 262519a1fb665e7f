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
  std::vector<LimitResult> limits{};
  // As `missed_luminance`, for black.
  std::optional<double> missed_black{};
};

// One of a batch's recipes, with the limits that its flags stand for added to its specification.
struct JudgedRecipe {
  JudgedRecipe(const BatchRecipe& given, const Batch& batch);

  // `limits`, and then `mismatches`.
  [[nodiscard]] std::vector<Limit> all_limits() const;

  Recipe recipe;
  PanelLimits flags;
  // Whether the user gave a specification, which then decides alone.
  bool is_specified;
  // Whether a panel that cannot reach the target gets no table.
  bool rejects = false;
  // The limits on each panel by itself, and where those of the first four flags begin.
  std::vector<Limit> limits{};
  std::size_t first_of_flags = 0;
  std::vector<Limit> mismatches{};
};

Assessment assess(const Calibration& calibration, const Prepared& prepared);

// Adds the reasons for which a panel gets no table, and says whether there are any.
bool judge_panel(const Assessment& panel, const JudgedRecipe& judged, std::vector<Finding>& reasons);
// A poor fit fails a panel, but leaves it its table.
void judge_fit(const std::optional<ErrorStats>& error, const JudgedRecipe& judged,
               std::vector<Finding>& reasons);

// Fills in the item from readings that were taken with its table loaded.
void verify_panel(const Input& input, const JudgedRecipe& judged, BatchItem& item);

}  // namespace color::detail
