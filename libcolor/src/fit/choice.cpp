#include "fit/choice.hpp"

#include <algorithm>
#include <cmath>

#include "display/statistics.hpp"

namespace color::detail {
namespace {

// White this much brighter than the primaries together has a light of its own.
constexpr double kMostCrosstalk = 1.12;
// In the log of the likelihood: what the commoner kind of display is forgiven beside a rarer one.
constexpr double kFavour = 1;
constexpr int kMostOutlierRounds = 4;
constexpr std::size_t kFewestToJudge = 7;

double mean_left_out(const Solution& form, const Screening& screening) {
  return mean(left_out_errors(form, screening.patches, screening.metric));
}

// PQ, or else the plain form that does best. A dead zone is the bend's to make.
Base base_for(const Screening& screening, const Solution& srgb, const Solution& gog) {
  if (screening.metric.hdr_scale > 0) return {Base::Kind::kPq};
  const bool is_gog = mean_left_out(gog, screening) < mean_left_out(srgb, screening);
  const Response& plain = (is_gog ? gog : srgb).problem.response;
  const double offset =
      median({plain.tone_parameters(0)[1], plain.tone_parameters(1)[1], plain.tone_parameters(2)[1]});
  return {is_gog ? Base::Kind::kGog : Base::Kind::kSrgb, std::max(offset, 0.0)};
}

Solution fit_spline(const Screening& screening, const Solution& srgb, const Solution& gog) {
  SplineShape shape{screening.guess.spans, base_for(screening, srgb, gog)};
  const auto attempt = [&](const SplineShape& tried) {
    return solve(spline_problem(screening, srgb.problem.response, tried), screening);
  };
  Solution spline = attempt(shape);
  const auto take_if_better = [&](const SplineShape& tried, double favour = 0) {
    Solution other = attempt(tried);
    if (other.negative_log_likelihood >= spline.negative_log_likelihood + favour) return;
    spline = std::move(other);
    shape = tried;
  };
  // A knee or a dead zone that was suspected must do better than a smooth curve.
  const auto without = [&](double Span::*end) {
    SplineShape smooth = shape;
    for (Span& span : smooth.spans) span.*end = Span{}.*end;
    return smooth;
  };
  if (std::ranges::min(shape.spans, {}, &Span::knee).knee < 1) take_if_better(without(&Span::knee), kFavour);
  if (std::ranges::max(shape.spans, {}, &Span::foot).foot > 0) {
    const SplineShape smooth = without(&Span::foot);
    // A dead zone hides a toe from the plain forms.
    if (screening.metric.hdr_scale == 0)
      take_if_better({shape.spans, {Base::Kind::kSrgb, 0.055}}, -2 * kFavour);
    take_if_better(smooth, kFavour);
  }

  const Response& response = spline.problem.response;
  Xyz apart = scaled(response({}), -2);
  for (const Rgb& channel : kChannels) apart = plus(apart, response(channel));
  if (response(kGreys)[1] < kMostCrosstalk * apart[1]) return spline;
  // Without colours at several levels nothing tells the white light's shape, nor speaks against it.
  const auto colours =
      std::ranges::count_if(screening.patches, [](const Patch& patch) { return !is_grey(patch.level); });
  if (colours < 9) return attempt({shape.spans, shape.base, 2});
  take_if_better({shape.spans, shape.base, kWhiteTerms}, 10 * kFavour);
  return spline;
}

// A patch is an outlier when the others predict it firmly, and it is both plainly visible and far beyond
// their scatter.
bool take_out_unpredicted(const Solution& spline, Screening& screening) {
  constexpr double kMostVarianceRatio = 10;
  constexpr double kVisible = 2;
  Patches& patches = screening.patches;
  if (patches.size() < kFewestToJudge) return false;
  const std::vector<bool> ends = ends_of(patches);
  std::vector<double> scores;
  scores.reserve(patches.size());
  for (const Residual& residual : spline.residuals) scores.push_back(residual.studentised);
  const double least = std::max(5 * quantile(scores, 0.85), 10.0);
  for (std::size_t i = 0; i < patches.size(); ++i) {
    const Residual& residual = spline.residuals[i];
    if (ends[i] || residual.variance_ratio > kMostVarianceRatio || residual.studentised <= least ||
        screening.metric.difference(residual.left_out, patches[i].xyz) < kVisible)
      scores[i] = 0;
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

// Each form starts from one before it.
Forms fit_once(const Screening& screening) {
  Forms forms;
  forms.reserve(4);
  const Solution& power = forms.emplace_back(solve(power_problem(screening), screening));
  for (const Model kind : {Model::kSrgb, Model::kGog}) {
    Solution& form =
        forms.emplace_back(solve(offset_problem(screening, kind, power.problem.response), screening));
    // With as many unknowns as readings it passes through them all, but without one it knows no more than the
    // power law.
    for (std::size_t i = 0; form.covariance.empty() && i < form.residuals.size(); ++i)
      form.residuals[i].left_out = power.residuals[i].left_out;
  }
  forms.push_back(fit_spline(screening, forms[1], forms[2]));
  return forms;
}

}  // namespace

Forms fit_forms(Screening& screening) {
  Forms forms = fit_once(screening);
  for (int round = 0; round < kMostOutlierRounds && take_out_unpredicted(forms.back(), screening); ++round)
    forms = fit_once(screening);
  return forms;
}

std::vector<double> left_out_errors(const Solution& form, const Patches& patches,
                                    const DifferenceMetric& metric) {
  const std::vector<bool> ends = ends_of(patches);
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
  constexpr double kMostStray = 0.3;
  const Solution& spline = forms.back();
  const double to_match = 1.05 * mean_left_out(spline, screening) + 1e-3;
  const Series greys = series_of(screening.patches, kGreys);
  for (const Solution& form : forms) {
    const auto strays = [&](const Patch* grey) {
      const auto i = static_cast<std::size_t>(grey - screening.patches.data());
      return screening.metric.difference(form.residuals[i].fitted, spline.residuals[i].fitted) > kMostStray;
    };
    if (mean_left_out(form, screening) <= to_match && std::ranges::none_of(greys, strays)) return form;
  }
  return spline;
}

}  // namespace color::detail
