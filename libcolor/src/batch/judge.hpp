// A panel's figures, and the reasons for which it fails.
#pragma once

#include <array>
#include <cstdint>

#include "base/finding.hpp"
#include "color/batch.hpp"

namespace color::detail {

// A ramp at a few even inputs, where 65535 is 1: enough to draw a lot's spread.
inline constexpr std::size_t kSketchPoints = 18;
using Sketch = std::array<std::array<std::uint16_t, kSketchPoints>, 3>;

// All that a verdict and a report need of one table.
struct Assessment {
  PanelFigures figures{};
  // Of the target's luminance.
  bool is_short = false;
  Sketch sketch{};
};

Assessment assess(const Calibration& calibration, const Prepared& prepared);

// One of the limits on a figure.
struct LimitRule {
  // The option, and the code of its reason.
  std::string_view option;
  Code code;
  std::string_view label;
  std::optional<double> PanelLimits::*limit;
  std::optional<double> PanelFigures::*figure;
  bool is_least;
  // How a figure is shown.
  double factor;
  int decimals;
  std::string_view unit;

  [[nodiscard]] bool is_past(double value, double bound) const;
  [[nodiscard]] std::string shown(double value) const;
};

inline constexpr std::array<LimitRule, 4> kLimitRules{{
    {"min_luminance", Code::kLuminance, "Luminance", &PanelLimits::min_luminance, &PanelFigures::luminance,
     true, 1, 1, " cd/m2"},
    {"min_contrast", Code::kContrast, "Contrast", &PanelLimits::min_contrast, &PanelFigures::contrast, true,
     1, 0, ":1"},
    {"max_light_given_up", Code::kLightGivenUp, "Light given up", &PanelLimits::max_light_given_up,
     &PanelFigures::light_given_up, false, 100, 1, "%"},
    {"max_grey_error", Code::kGreyError, "Grey error", &PanelLimits::max_grey_error,
     &PanelFigures::error_after, false, 1, 2, ""},
}};

// Adds the reasons for which a panel gets no table, and says whether there are any.
bool judge_panel(const Assessment& panel, const BatchRecipe& recipe, std::vector<Finding>& reasons);
// A poor fit fails a panel, but leaves it its table.
void judge_fit(const std::optional<ErrorStats>& error, const PanelLimits& limits,
               std::vector<Finding>& reasons);

// Fills in the item from readings that were taken with its table loaded.
void verify_panel(const File& file, BatchRecipe recipe, BatchItem& item);

}  // namespace color::detail
