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

// Each form is initialised from a simpler one.
Forms fit_once(const Screening& screening) {
  Forms forms;
  std::vector<Solution>& all = forms.all;
  all.reserve(4);
  const Solution& power = all.emplace_back(solve(power_problem(screening), screening));
  for (const Model kind : {Model::kSrgb, Model::kGog}) {
    Solution& form =
        all.emplace_back(solve(offset_problem(screening, kind, power.problem.response), screening));
    // A form with no degrees of freedom left interpolates, so it takes the power law's leave-one-out
    // predictions.
    for (std::size_t i = 0; !form.covariance_root && i < form.residuals.size(); ++i)
      form.residuals[i].left_out = power.residuals[i].left_out;
  }
  const bool is_gog =
      all[2].covariance_root && mean_left_out(all[2], screening) < mean_left_out(all[1], screening);
  all.push_back(fit_spline(screening, all[is_gog ? 2 : 1].problem.response, forms.shapes));
  return forms;
}

}  // namespace

Forms fit_forms(Screening& screening) {
  Forms forms = fit_once(screening);
  for (int round = 0;
       round < kMostOutlierRounds && remove_model_outliers(forms.all.front(), forms.spline(), screening);
       ++round)
    forms = fit_once(screening);
  if (screening.metric.hdr_scale == 0 || screening.has_colours) return forms;
  const Response colours = with_hdr_colours(forms.spline().problem.response, screening);
  for (Solution& form : forms.all) {
    form.problem.response.roll_off = colours.roll_off;
    form.problem.response.conversion = colours.conversion;
  }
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
  const Solution& spline = forms.spline();
  const double to_match = mean_left_out(spline, screening) + 1e-3;
  const Series greys = series_of(screening.patches, kGreys);
  for (const Solution& form : forms.all) {
    const auto deviates = [&](const Patch* grey) {
      const auto i = static_cast<std::size_t>(grey - screening.patches.data());
      return screening.metric.difference(form.residuals[i].fitted, spline.residuals[i].fitted) >
             kTuning.max_grey_deviation;
    };
    // A form with no degrees of freedom left has no covariance, and is arbitrary between the readings.
    if (form.covariance_root && mean_left_out(form, screening) <= to_match &&
        std::ranges::none_of(greys, deviates))
      return form;
  }
  return spline;
}

}  // namespace color::detail
