#include "batch/judge.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "calibration/calibration.hpp"
#include "recipe/recipe.hpp"

namespace color::detail {
Assessment assess(const Calibration& calibration, const Prepared& prepared) {
  Assessment panel;
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < kSketchPoints; ++i) {
      const double height = calibration.ramp[c](static_cast<double>(i) / (kSketchPoints - 1));
      panel.sketch[c][i] = static_cast<std::uint16_t>(std::lround(65535 * std::clamp(height, 0.0, 1.0)));
    }
  }
  // A bare profile holds no table to judge.
  const std::optional<Prediction> prediction = prepared.destination().output.bare
                                                   ? prediction_of(calibration, calibration.outcome)
                                                   : prepared.prediction();
  if (prediction) panel.figures = panel_figures(prediction->after, prediction->before);
  if (calibration.misses_luminance) panel.missed_luminance = calibration.target.value().luminance;
  return panel;
}

void verify_panel(const Input& input, BatchRecipe recipe, BatchItem& item) {
  PanelLimits& limits = recipe.limits;
  const Tolerances usual;
  const Tolerances tolerances{limits.max_mean.value_or(usual.mean), limits.max_peak.value_or(usual.max),
                              limits.max_contrast.value_or(usual.contrast),
                              limits.max_mean.value_or(usual.mean_itp),
                              limits.max_peak.value_or(usual.max_itp)};
  drop_unused({.recipe = &recipe.recipe}, &item.findings);
  const Readings readings = read_readings(input, recipe.recipe.readings, &item.findings);
  const Verification result = verify(readings, target_of(recipe.recipe), tolerances, &item.findings);
  item.figures = panel_figures(result.figures);
  for (const std::string& failure : result.failures)
    item.reasons.push_back(finding_of(Severity::kFailure, Code::kTolerance, failure));
  limits.max_light_given_up.reset();  // these readings do not tell what there was before
  judge_panel(item.figures, limits, std::nullopt, item.reasons);
  item.status = item.reasons.empty() ? BatchItem::Status::kVerified : BatchItem::Status::kRejected;
}

}  // namespace color::detail
