#include "fit/choice.hpp"

#include <algorithm>
#include <cmath>

#include "model/statistics.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

constexpr int kMostOutlierRounds = 4;

double mean_left_out(const Solution& form, const Screening& screening) {
  return mean(left_out_errors(form, screening.patches, screening.metric));
}

// The base EOTF: PQ for HDR, else the parametric fit. The spline models dead zones.
Base base_for(const Screening& screening, const Response& plain) {
  if (screening.metric.hdr_scale > 0) return {Base::Kind::kPq};
  if (plain.tone.kind() == Model::kPower) return {};
  const double offset =
      median({plain.tone_parameters(0)[1], plain.tone_parameters(1)[1], plain.tone_parameters(2)[1]});
  return {plain.tone.kind() == Model::kGog ? Base::Kind::kGog : Base::Kind::kSrgb, std::max(offset, 0.0)};
}

// Whether white is far brighter than the primaries together.
bool may_have_segment(const Screening& screening) {
  const Series greys = series_of(screening.patches, kGreys);
  double sum_of_primaries = 0;
  for (const Rgb& channel : kChannels) {
    const Series own = series_of(screening.patches, channel);
    if (own.empty() || greys.empty() || level_of(own.back()) != level_of(greys.back())) return false;
    sum_of_primaries += own.back()->xyz[1] - screening.guess.black[1];
  }
  return greys.back()->xyz[1] - screening.guess.black[1] > kTuning.min_segment * sum_of_primaries;
}

// Fits power laws and a white segment of `whites` terms, searching for the level where the segment starts.
Solution fit_segment(const Screening& screening, std::size_t whites) {
  Solution best = solve(power_problem(screening, whites), screening);
  const auto attempt = [&](double start) {
    Solution other = solve(power_problem(screening, whites, start), screening);
    if (other.negative_log_likelihood < best.negative_log_likelihood) best = std::move(other);
  };
  for (int tenths = 1; tenths < 10; ++tenths) attempt(tenths / 10.0);
  for (const double step : {0.05, 0.025, 0.012, 0.006}) {
    const double middle = best.problem.response.segment.value().foot;
    for (const double start : {middle - step, middle + step}) attempt(std::max(start, 0.0));
  }
  return best;
}

Solution fit_spline(const Screening& screening, const Response& plain) {
  SplineShape shape{suspected_spans(screening), base_for(screening, plain)};
  const auto attempt = [&](const SplineShape& tried) {
    return solve(spline_problem(screening, plain, tried), screening);
  };
  Solution spline = attempt(shape);
  // `margin` is the log likelihood that `tried` may lose and still be taken.
  const auto take_if_better = [&](const SplineShape& tried, double margin) {
    Solution other = attempt(tried);
    if (other.negative_log_likelihood >= spline.negative_log_likelihood + margin) return;
    spline = std::move(other);
    shape = tried;
  };
  const auto without = [&](double Span::*end) {
    SplineShape smooth = shape;
    for (Span& span : smooth.spans) span.*end = Span{}.*end;
    return smooth;
  };
  const bool is_hdr = screening.metric.hdr_scale > 0;
  const Spans suspected = shape.spans;
  bool is_knee_seen = false;
  double lowest_knee = 1;
  // A suspected knee is dropped if the readings past it rise, or if a smooth curve does as well.
  if (std::ranges::min(suspected, {}, &Span::knee).knee < 1) {
    const Ends ends = ends_of(spline.problem.response, screening);
    is_knee_seen = std::ranges::max(ends.clips) && !ends.refutes_knee;
    lowest_knee = std::ranges::min(ends.spans, {}, &Span::knee).knee;
    // An HDR display is meant to clip.
    if (!is_knee_seen || !is_hdr)
      take_if_better(
          without(&Span::knee),
          ends.refutes_knee ? HUGE_VAL : (is_knee_seen ? kTuning.smooth_margin : kTuning.unseen_knee_margin));
  }
  // Many HDR displays roll off toward the knee, and a new white lies on that shoulder.
  for (const double width : kTuning.shoulders) {
    if (!is_hdr || !is_knee_seen || std::ranges::max(suspected, {}, &Span::knee).knee * (1 + 2 * width) > 1)
      break;
    take_if_better({suspected, {Base::Kind::kPq, 0, width}}, -kTuning.smooth_margin);
    if (shape.base.shoulder != width) break;
  }
  if (std::ranges::max(suspected, {}, &Span::foot).foot == 0) return spline;
  const SplineShape smooth = without(&Span::foot);
  if (!is_hdr) {
    // A dead zone hides a toe from the parametric forms, and the wrong toe may have hidden a knee in turn.
    constexpr Base kToe{Base::Kind::kSrgb, 0.055};
    take_if_better({shape.spans, kToe}, -2 * kTuning.smooth_margin);
    if (is_knee_seen && lowest_knee < kTuning.highest_knee &&
        std::ranges::min(shape.spans, {}, &Span::knee).knee == 1)
      take_if_better({suspected, kToe}, -2 * kTuning.smooth_margin);
  }
  const Ends ends = ends_of(spline.problem.response, screening);
  Solution with_foot = spline;
  take_if_better(smooth, HUGE_VAL);
  // A dead zone with no reading in it may be a slow start, whose shadows a ramp must not skip.
  double shadow_change = 0;
  for (int code = 1; code < 26 && std::ranges::max(ends.last_dark) == 0; ++code) {
    const Rgb grey = scaled(kGreys, code / 255.0);
    shadow_change = std::max(shadow_change, screening.metric.difference(with_foot.problem.response(grey),
                                                                        spline.problem.response(grey)));
  }
  if (shadow_change < kTuning.unseen_shadow &&
      with_foot.negative_log_likelihood + kTuning.smooth_margin <= spline.negative_log_likelihood)
    return with_foot;
  return spline;
}

// A colour is an outlier when the others predict it firmly, and it is both plainly visible and far beyond
// their scatter. The model never overrules a grey.
bool remove_model_outliers(const Solution& power, const Solution& spline, Screening& screening) {
  Patches& patches = screening.patches;
  if (patches.size() < kTuning.min_patches_for_outliers) return false;
  const std::vector<bool> ends = extremes_of(patches);
  std::vector<double> scores;
  scores.reserve(patches.size());
  for (const Residual& residual : spline.residuals) scores.push_back(residual.studentised);
  const double least = kTuning.min_outlier * std::max(quantile(scores, 0.85) / 2, 1.0);
  for (std::size_t i = 0; i < patches.size(); ++i) {
    const Residual& residual = spline.residuals[i];
    // The spline may follow a slipped decimal point, but the power law cannot.
    const double ratio = patches[i].xyz[1] / power.residuals[i].fitted[1];
    const bool is_slip = std::max(ratio, 1 / ratio) > kTuning.min_slip && power.residuals[i].fitted[1] > 0.01;
    const bool is_firm =
        residual.variance_ratio < kTuning.max_variance_ratio && residual.studentised > least &&
        screening.metric.difference(residual.left_out, patches[i].xyz) > kTuning.visible_error;
    if (ends[i] || patches[i].rows.size() > 1 || is_grey(patches[i].level) || !(is_slip || is_firm))
      scores[i] = 0;
    else if (is_slip)
      scores[i] = 1e9;
  }
  // An outlier drags its neighbours along, so lesser ones wait for the next round.
  const double limit = 0.7 * std::ranges::max(scores);
  for (std::size_t i = patches.size(); i-- > 0;) {
    if (scores[i] <= limit) continue;
    screening.outliers.push_back(std::move(patches[i]));
    patches.erase(patches.begin() + static_cast<std::ptrdiff_t>(i));
  }
  return limit > 0;
}

// Each form is initialised from a simpler one.
Forms fit_once(const Screening& screening) {
  Forms forms;
  forms.reserve(4);
  const Solution& power = forms.emplace_back(solve(power_problem(screening), screening));
  for (const Model kind : {Model::kSrgb, Model::kGog}) {
    Solution& form =
        forms.emplace_back(solve(offset_problem(screening, kind, power.problem.response), screening));
    // A form with no degrees of freedom left interpolates, so it takes the power law's leave-one-out
    // predictions.
    for (std::size_t i = 0; form.covariance.empty() && i < form.residuals.size(); ++i)
      form.residuals[i].left_out = power.residuals[i].left_out;
  }
  const bool is_gog =
      !forms[2].covariance.empty() && mean_left_out(forms[2], screening) < mean_left_out(forms[1], screening);
  Solution& spline = forms.emplace_back(fit_spline(screening, forms[is_gog ? 2 : 1].problem.response));
  if (!may_have_segment(screening)) return forms;
  Solution segment = fit_spline(screening, fit_segment(screening, 1).problem.response);
  // Only colours at several levels can tell a curved segment from a straight one, or either from crosstalk.
  if (screening.patches.size() >= series_of(screening.patches, kGreys).size() + 9) {
    Solution curved = fit_spline(screening, fit_segment(screening, 2).problem.response);
    if (curved.negative_log_likelihood < segment.negative_log_likelihood) segment = std::move(curved);
    if (spline.negative_log_likelihood + kTuning.segment_margin < segment.negative_log_likelihood)
      return forms;
  }
  spline = std::move(segment);
  return forms;
}

}  // namespace

Forms fit_forms(Screening& screening) {
  Forms forms = fit_once(screening);
  for (int round = 0;
       round < kMostOutlierRounds && remove_model_outliers(forms.front(), forms.back(), screening); ++round)
    forms = fit_once(screening);
  if (screening.metric.hdr_scale == 0 || screening.has_colours) return forms;
  const RollOff roll_off = roll_off_for(forms.back().problem.response, screening);
  for (Solution& form : forms) form.problem.response.roll_off = roll_off;
  return forms;
}

std::vector<double> left_out_errors(const Solution& form, const Patches& patches,
                                    const DifferenceMetric& metric) {
  const std::vector<bool> ends = extremes_of(patches);
  std::vector<double> errors;
  errors.reserve(patches.size());
  for (std::size_t i = 0; i < patches.size(); ++i) {
    const Residual& residual = form.residuals[i];
    errors.push_back(
        std::fmin(metric.difference(ends[i] ? residual.fitted : residual.left_out, patches[i].xyz), 100));
  }
  return errors;
}

const Solution& best_of(const Forms& forms, const Screening& screening) {
  const Solution& spline = forms.back();
  const double to_match = kTuning.parametric_margin * mean_left_out(spline, screening) + 1e-3;
  const Series greys = series_of(screening.patches, kGreys);
  for (const Solution& form : forms) {
    const auto deviates = [&](const Patch* grey) {
      const auto i = static_cast<std::size_t>(grey - screening.patches.data());
      return screening.metric.difference(form.residuals[i].fitted, spline.residuals[i].fitted) >
             kTuning.max_grey_deviation;
    };
    // A form with no degrees of freedom left has no covariance, and is arbitrary between the readings.
    if (!form.covariance.empty() && mean_left_out(form, screening) <= to_match &&
        std::ranges::none_of(greys, deviates))
      return form;
  }
  return spline;
}

}  // namespace color::detail
