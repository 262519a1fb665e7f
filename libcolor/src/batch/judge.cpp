#include "batch/judge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "model/fitted.hpp"
#include "recipe/recipe.hpp"

namespace color::detail {
namespace {

PanelFigures figures_of_light(const Xyz& white, const Xyz& black, std::optional<double> scale,
                              bool has_colour) {
  PanelFigures figures{.contrast = black[1] > 1e-9 * white[1] ? white[1] / black[1] : HUGE_VAL};
  if (has_colour) figures.white = chromaticity(white);
  if (scale) figures.luminance = white[1] * *scale;
  return figures;
}

}  // namespace

Assessment assess(const Calibration& calibration, const Prepared& prepared) {
  Assessment panel;
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < kSketchPoints; ++i) {
      const double height = calibration.ramp[c](static_cast<double>(i) / (kSketchPoints - 1));
      panel.sketch[c][i] = static_cast<std::uint16_t>(std::lround(65535 * std::clamp(height, 0.0, 1.0)));
    }
  }
  // A bare profile holds no table to judge.
  const auto& outcome = prepared.destination().output.bare ? calibration.outcome : prepared.outcome();
  if (!outcome || !calibration.outcome || !calibration.display || !calibration.target) return panel;
  const DisplayModel& display = *calibration.display;
  PanelFigures& figures = panel.figures =
      figures_of_light(outcome->white, outcome->black, display.luminance_scale, display.has_chromaticity);
  if (!display.has_black || display.black_is_extrapolated) figures.contrast.reset();
  if (figures.white && calibration.measured)
    figures.white_before = chromaticity(calibration.measured->light({1, 1, 1}));
  figures.light_given_up = outcome->light_given_up;
  figures.error_before = outcome->error_before;
  figures.error_after = outcome->error_after;
  panel.is_short = calibration.misses_luminance;
  return panel;
}

// A figure that is shown as the limit meets it, so that a white that is set to it passes.
bool LimitRule::is_past(double value, double bound) const {
  return (is_least ? bound - value : value - bound) * factor > 0.5 * std::pow(10.0, -decimals);
}

std::string LimitRule::shown(double value) const {
  return std::isinf(value) ? "unbounded" : fmt::format("{:.{}f}{}", value * factor, decimals, unit);
}

bool judge_panel(const Assessment& panel, const BatchRecipe& recipe, std::vector<Finding>& reasons) {
  const std::size_t before = reasons.size();
  bool has_limit = false;
  for (const LimitRule& rule : kLimitRules) {
    const std::optional<double>& limit = recipe.limits.*rule.limit;
    const std::optional<double>& figure = panel.figures.*rule.figure;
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
  if (panel.is_short) {
    reasons.push_back(finding_of(has_limit ? Severity::kFailure : Severity::kWarning, Code::kReach,
                                 fmt::format("Luminance is {:.1f} cd/m2, short of the target's {:g}.",
                                             panel.figures.luminance.value_or(0),
                                             recipe.recipe.target.value_or(Target{}).luminance.value_or(0))));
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

void verify_panel(const File& file, BatchRecipe recipe, BatchItem& item) {
  PanelLimits& limits = recipe.limits;
  const Tolerances usual;
  const Tolerances tolerances{limits.max_mean.value_or(usual.mean), limits.max_peak.value_or(usual.max),
                              limits.max_contrast.value_or(usual.contrast),
                              limits.max_mean.value_or(usual.mean_itp),
                              limits.max_peak.value_or(usual.max_itp)};
  const Readings readings = read_readings(file, recipe.recipe.readings, &item.findings);
  const Verification result = verify(readings, target_of(recipe.recipe), tolerances, &item.findings);
  item.figures = figures_of_light(result.greys.back().measured, result.greys.front().measured,
                                  readings.luminance_scale, readings.has_chromaticity);
  item.figures.error_after = result.error_itp.value_or(result.error).mean;
  for (const std::string& failure : result.failures)
    item.reasons.push_back(finding_of(Severity::kFailure, Code::kTolerance, failure));
  limits.max_light_given_up.reset();  // these readings do not tell what there was before
  judge_panel({item.figures}, recipe, item.reasons);
  item.status = item.reasons.empty() ? BatchItem::Status::kVerified : BatchItem::Status::kRejected;
}

}  // namespace color::detail
