#include "verdict/limits.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/errors.hpp"

namespace color::detail {

PanelFigures panel_figures(const Figures& after, const std::optional<Figures>& before) {
  return {.white = after.white,
          .luminance = after.luminance,
          .contrast = after.contrast,
          .light_given_up = after.light_given_up,
          .error_before = before ? before->grey_error : std::nullopt,
          .error_after = after.grey_error,
          .white_before = before ? before->white : std::nullopt};
}

// A figure that is shown as the limit meets it, so that a white that is set to it passes.
bool LimitRule::is_past(double value, double bound) const {
  return (is_least ? bound - value : value - bound) * factor > 0.5 * std::pow(10.0, -decimals);
}

std::string LimitRule::shown(double value) const {
  return std::isinf(value) ? "unbounded" : fmt::format("{:.{}f}{}", value * factor, decimals, unit);
}

bool judge_panel(const PanelFigures& figures, const PanelLimits& limits,
                 std::optional<double> missed_luminance, std::vector<Finding>& reasons) {
  const std::size_t before = reasons.size();
  bool has_limit = false;
  for (const LimitRule& rule : kLimitRules) {
    const std::optional<double>& limit = limits.*rule.limit;
    const std::optional<double>& figure = figures.*rule.figure;
    if (!limit) continue;
    has_limit = true;
    if (!figure) {
      reasons.push_back(
          finding_of(Severity::kFailure, rule.code,
                     fmt::format("{} is not known, so {} cannot be met.", rule.label, option(rule.option)),
                     rule.code == Code::kContrast
                         ? fmt::format("Measure black, or give {}.", option("black"))
                         : fmt::format("Measure in cd/m2, or give {}.", option("white_luminance"))));
    } else if (rule.is_past(*figure, *limit)) {
      reasons.push_back(
          finding_of(Severity::kFailure, rule.code,
                     fmt::format("{} is {}, {} the limit of {:g}{}.", rule.label, rule.shown(*figure),
                                 rule.is_least ? "below" : "above", *limit * rule.factor, rule.unit)));
    }
  }
  if (missed_luminance) {
    reasons.push_back(finding_of(has_limit ? Severity::kFailure : Severity::kWarning, Code::kReach,
                                 fmt::format("Luminance is {:.1f} cd/m2, short of the target's {:g}.",
                                             figures.luminance.value_or(0), *missed_luminance)));
  }
  return has_limit && reasons.size() > before;
}

void judge_fit(const std::optional<ErrorStats>& error, const PanelLimits& limits,
               std::vector<Finding>& reasons) {
  if (!error || (error->mean <= limits.max_mean.value_or(Tolerances{}.mean) &&
                 error->max <= limits.max_peak.value_or(HUGE_VAL)))
    return;
  reasons.push_back(
      finding_of(limits.max_mean || limits.max_peak ? Severity::kFailure : Severity::kWarning, Code::kFit,
                 fmt::format("The fit is past the tolerance: dE2000 mean {:.2f}, maximum {:.2f}.",
                             error->mean, error->max)));
}

}  // namespace color::detail
