// A production line's limits on a panel's figures.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "base/finding.hpp"
#include "color/verdict.hpp"

namespace color::detail {

// The figures that a batch keeps of each panel. `before` is nothing in a batch that verifies.
PanelFigures panel_figures(const Figures& after, const std::optional<Figures>& before = {});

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

// Adds the reasons for which a panel gets no table, and says whether there are any. `missed_luminance` is the
// target's luminance, where the panel cannot reach it.
bool judge_panel(const PanelFigures& figures, const PanelLimits& limits,
                 std::optional<double> missed_luminance, std::vector<Finding>& reasons);
// A poor fit fails a panel, but leaves it its table.
void judge_fit(const std::optional<ErrorStats>& error, const PanelLimits& limits,
               std::vector<Finding>& reasons);

}  // namespace color::detail
