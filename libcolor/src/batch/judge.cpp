#include "batch/judge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "base/errors.hpp"
#include "calibration/calibration.hpp"
#include "recipe/recipe.hpp"
#include "verdict/figures.hpp"
#include "verdict/verify.hpp"

namespace color::detail {
namespace {

// `before` is nothing in a batch that verifies.
PanelFigures panel_figures(const Figures& after, const std::optional<Figures>& before = {}) {
  return {.white = after.white,
          .luminance = after.luminance,
          .contrast = after.contrast,
          .light_given_up = after.light_given_up,
          .error_before = before ? before->grey_error : std::nullopt,
          .error_after = after.grey_error,
          .white_before = before ? before->white : std::nullopt};
}

}  // namespace

JudgedRecipe::JudgedRecipe(const BatchRecipe& given, const Batch& batch)
    : recipe(given.recipe), flags(given.limits), is_specified(given.recipe.specification.has_value()) {
  const Target target = target_of(recipe);
  if (is_specified) limits = recipe.specification.value_or(Specification{}).limits;
  const auto is_mismatch = [](const Limit& limit) { return limit.figure == Figure::kMismatch; };
  std::ranges::copy_if(limits, std::back_inserter(mismatches), is_mismatch);
  std::erase_if(limits, is_mismatch);
  if (batch.verify) {
    PanelLimits tolerances = flags;
    if (!is_specified) {
      const auto [mean, peak] = limits_for(target.tone);
      tolerances = {.max_mean = flags.max_mean.value_or(mean),
                    .max_peak = flags.max_peak.value_or(peak),
                    .max_contrast = flags.max_contrast.value_or(Tolerances{}.contrast)};
    }
    std::ranges::copy(tolerance_limits(target, tolerances), std::back_inserter(limits));
    // A job file's limit is for the run that made the tables.
    flags.max_light_given_up.reset();
  }
  first_of_flags = limits.size();
  std::ranges::copy(panel_limits(flags), std::back_inserter(limits));
  if (!limits.empty() || is_specified)
    recipe.specification = {.limits = limits, .is_short_form = !is_specified};
  rejects = batch.match || (!is_specified && !limits.empty());
}

std::vector<Limit> JudgedRecipe::all_limits() const {
  std::vector<Limit> all = limits;
  all.insert(all.end(), mismatches.begin(), mismatches.end());
  return all;
}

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
  if (calibration.misses_black) panel.missed_black = calibration.target.value().black;
  panel.limits = prepared.limits();
  return panel;
}

bool judge_panel(const Assessment& panel, const JudgedRecipe& judged, std::vector<Finding>& reasons) {
  const std::size_t before = reasons.size();
  for (const LimitResult& each : panel.limits) {
    if (each.result == Verdict::kFail) reasons.push_back(finding_for(each));
  }
  const auto falls_short = [&](std::string message) {
    if (judged.rejects || !judged.is_specified)
      reasons.push_back(finding_of(judged.rejects ? Severity::kFailure : Severity::kWarning, Code::kReach,
                                   std::move(message)));
  };
  if (panel.missed_luminance)
    falls_short(fmt::format("Luminance is {:.1f} cd/m2, short of the target's {:g}.",
                            panel.figures.luminance.value_or(0), *panel.missed_luminance));
  if (panel.missed_black)
    falls_short(fmt::format("Black is lighter than the target's {:g} cd/m2.", *panel.missed_black));
  return (judged.rejects || judged.is_specified) && reasons.size() > before;
}

void judge_fit(const std::optional<ErrorStats>& error, const JudgedRecipe& judged,
               std::vector<Finding>& reasons) {
  const PanelLimits& flags = judged.flags;
  if (!error || (error->mean <= flags.max_mean.value_or(judged.is_specified ? HUGE_VAL : Tolerances{}.mean) &&
                 error->max <= flags.max_peak.value_or(HUGE_VAL)))
    return;
  reasons.push_back(
      finding_of(flags.max_mean || flags.max_peak ? Severity::kFailure : Severity::kWarning, Code::kFit,
                 fmt::format("The fit is past the tolerance: dE2000 mean {:.2f}, maximum {:.2f}.",
                             error->mean, error->max)));
}

void verify_panel(const Input& input, const JudgedRecipe& judged, BatchItem& item) {
  Recipe recipe = judged.recipe;
  drop_unused({.recipe = &recipe}, &item.findings);
  const Readings readings = read_readings(input, recipe.readings, &item.findings);
  // A specification may hold nothing but mismatches, which the lot judges.
  const bool has_own_limits = !judged.limits.empty();
  Verification result =
      verify_knowing({.black = recipe.black}, readings, target_of(recipe),
                     {.specification = has_own_limits ? recipe.specification : std::nullopt}, &item.findings);
  if (!has_own_limits) result.limits.clear();
  item.figures = panel_figures(result.figures);
  item.limits = result.limits;
  for (std::size_t i = 0; i < item.limits.size(); ++i) {
    if (item.limits[i].result == Verdict::kPass) continue;
    Finding& reason = item.reasons.emplace_back(finding_for(item.limits[i]));
    if (!judged.is_specified && i < judged.first_of_flags) reason.code = code_name(Code::kTolerance);
  }
  item.status = item.reasons.empty() ? BatchItem::Status::kVerified : BatchItem::Status::kRejected;
}

}  // namespace color::detail
