// From readings to a Fit: screen them, fit each form, choose one, and report.
#include <algorithm>
#include <memory>
#include <utility>

#include "base/errors.hpp"
#include "color/fitting.hpp"
#include "curve/compare.hpp"
#include "model/fitted.hpp"
#include "model/grey_correction.hpp"
#include "model/statistics.hpp"

#include "fit/choice.hpp"
#include "fit/like.hpp"
#include "fit/passes.hpp"

namespace color {
namespace detail {
namespace {

Model kind_of(const Solution& form) { return form.problem.response.tone.kind(); }

bool is_dim_colour(const Rgb& level) { return !is_grey(level) && std::ranges::max(level) < 0.8; }

// Attaches the screened readings and their coverage to the model.
void add_evidence(DisplayModel& model, double scatter, std::optional<double> colour_scatter,
                  const Screening& screening, const Ends& ends, const Response& response) {
  Evidence evidence{
      {.has_chromaticity = screening.metric.has_chromaticity, .luminance_scale = screening.luminance_scale},
      scatter};
  Coverage coverage{.last_dark = ends.last_dark,
                    .clips = std::ranges::max(ends.clips),
                    .highest = screening.measured.knee,
                    .resolves_channels = screening.resolves_channels,
                    .resolves_mixing = response.roll_off.is_measured || response.conversion ||
                                       std::ranges::any_of(screening.patches, is_mixture, &Patch::level),
                    .resolves_shift = std::ranges::any_of(screening.patches, is_dim_colour, &Patch::level) ||
                                      std::ranges::any_of(screening.set_aside, is_dim_colour, &Patch::level),
                    .is_steady = std::ranges::all_of(screening.passes, [](const Pass& pass) {
                      return pass.drift.kind == Drift::Kind::kNone;
                    })};
  if (response.conversion) coverage.to_signal = invert(response.conversion->rows);
  evidence.colour_scatter = colour_scatter;
  std::vector<Reading>& rows = evidence.readings.rows;
  std::vector<std::optional<std::size_t>> index_of(screening.rows.size());
  for (const Patches* patches : {&screening.patches, &screening.set_aside}) {
    for (const Patch& patch : *patches) {
      for (const std::size_t row : patch.rows) {
        index_of[row] = rows.size();
        rows.push_back({patch.level, scaled(screening.rows[row].xyz, screening.unit)});
      }
    }
  }
  // Greys that were read through a calibration are the nearest to the next one, so their correction comes
  // last.
  std::vector<Pass> passes = screening.passes;
  std::ranges::stable_sort(passes, {}, [](const Pass& pass) { return !is_identity(pass.loaded); });
  for (std::size_t i = 0; i < passes.size(); ++i) {
    if (i == 0 || !same_ramp(passes[i].loaded, passes[i - 1].loaded)) coverage.greys.emplace_back();
    for (const std::size_t row : passes[i].greys) {
      if (const auto index = index_of[passes[i].first_row + row]) coverage.greys.back().push_back(*index);
    }
  }
  std::erase_if(coverage.greys, [&](const std::vector<std::size_t>& greys) {
    return std::ranges::count_if(greys, [&](std::size_t row) {
             return rows[row].level[1] > 0 && rows[row].level[1] < 0.9;
           }) < 2;
  });
  evidence.coverage = std::make_shared<const Coverage>(std::move(coverage));
  attach(model, {std::move(evidence), model.light, model.light});
}

// The mean dE2000 expected from wide gaps between measured levels, in the worst channel. Leave-one-out errors
// do not reveal it, since a curve interpolates a few readings.
double gap_error_of(const Response& response, const Screening& screening) {
  if (screening.metric.hdr_scale > 0) return 0;  // its levels run far past its peak
  const auto error_in = [](double gap) {
    return kTuning.gap_error * gap * std::max(gap * gap - kTuning.widest_gap * kTuning.widest_gap, 0.0);
  };
  const ToneCurves curves = response.curves();
  double worst = 0;
  for (std::size_t c = 0; c < 3; ++c) {
    double sum = 0;
    double last = 0;
    for (const double level : levels_of(screening.patches, c)) {
      const double lightness = 1.16 * lab_root(curves[c].value(level)) - 0.16;
      sum += error_in(lightness - std::exchange(last, lightness));
    }
    worst = std::max(worst, sum + error_in(kTuning.open_end * (1 - last)));
  }
  return worst;
}

Candidate candidate_of(const Solution& form, const Screening& screening, const Ends& ends, double gap_error,
                       bool video_levels) {
  const Patches& patches = screening.patches;
  const DifferenceMetric metric{screening.metric.white, screening.metric.has_chromaticity};
  const std::vector<double> left_out = left_out_errors(form, patches, metric);
  std::vector<double> fitted;
  std::vector<double> greys;
  std::vector<double> mixtures;
  for (std::size_t i = 0; i < patches.size(); ++i) {
    fitted.push_back(metric.difference(form.residuals[i].fitted, patches[i].xyz));
    if (is_grey(patches[i].level)) greys.push_back(left_out[i]);
    if (is_mixture(patches[i].level)) mixtures.push_back(left_out[i]);
  }
  const auto response = std::make_shared<const Response>(form.problem.response);
  // An HDR display's colours have few parameters, so their own residuals serve. No LUT sends those past the
  // peak.
  for (const Patch& patch : screening.set_aside) {
    if (is_hdr_mixture(patch.level) && is_below_peak(*response, patch.level))
      mixtures.push_back(screening.metric.difference((*response)(patch.level), patch.xyz));
  }
  const auto light = [response, curves = response->curves(), unit = screening.unit](const Rgb& level) {
    return scaled(response->xyz_at(level, curves), unit);
  };
  DisplayModel model{
      .light = light,
      .loaded = screening.loaded,
      .luminance_scale = screening.luminance_scale,
      .has_primaries =
          (screening.has_colours || std::ranges::min(screening.guess.is_measured)) && metric.has_chromaticity,
      .has_chromaticity = metric.has_chromaticity,
      .black_is_extrapolated = !patches.front().is_black()};

  model.signal.tone = screening.guess.tone;
  model.signal = signal_of(model);
  if (video_levels) model.signal.video_levels = true;
  if (greys.size() < 3) greys = left_out;
  // Errors are capped: a reading beside a knee has a large leave-one-out error, yet the ramp follows it.
  const double most = 2 * quantile(greys, 0.75) + 1;
  for (double& error : greys) error = std::min(error, most);
  add_evidence(model, std::max(mean(greys), gap_error),
               std::ssize(mixtures) < kFewestMixtures ? std::nullopt : std::optional(mean(mixtures)),
               screening, ends, *response);
  return {kind_of(form), std::move(model), mean(fitted), mean(left_out)};
}

void list_outliers(Fit& result, const Screening& screening) {
  for (const Patch& patch : screening.outliers) {
    for (const std::size_t row : patch.rows) {
      const auto pass = std::ranges::upper_bound(screening.passes, row, {}, &Pass::first_row) - 1;
      const Reading reading{patch.level, scaled(screening.rows[row].xyz, screening.unit)};
      result.outliers.push_back({row - pass->first_row, errors_of(result.model, {&reading, 1}).max,
                                 static_cast<std::size_t>(pass - screening.passes.begin()),
                                 std::string(patch.rule)});
    }
  }
  std::ranges::sort(result.outliers, {}, [](const Outlier& one) { return std::pair(one.pass, one.row); });
}

// A curve through noise, or through light that falls, would look as plausible as any other.
void require_rising_light(const DisplayModel& model, double unit) {
  const Xyz white = model.light({1, 1, 1});
  if (!(std::ranges::min(white) > 0 && white[1] > 1.2 * model.light({})[1] && white[1] < 100 * unit))
    throw Error(
        "the light does not rise with the level",
        "Check that the meter saw the patches; for a file, check its columns and " + option("levels"));
}

Fit fit_passes(std::span<const Readings> passes, const FitOptions& options, FindingSink caller) {
  std::vector<Finding> found;
  const FindingSink findings(found, caller);
  for (const Readings& pass : passes) {
    if (!pass.through_lut) continue;
    findings.warn(Code::kMatrix,
                  "The patches of " + printable(pass.file) +
                      " went through a 3D LUT or a matrix, so this describes the display with that applied.",
                  advice("loaded", "For the bare display, name it with " + option("loaded") + "."));
  }
  Screening screening = screen_together(passes, options.is_pq, findings);
  const Forms forms = fit_forms(screening);
  const Solution& chosen = options.model == Model::kAuto
                               ? best_of(forms, screening)
                               : *std::ranges::find(forms.all, options.model, kind_of);

  if (chosen.termination == Termination::kFailure)
    throw Error("the fit's equations have no solution", "Check the columns and " + option("levels"));

  Fit result{.kind = kind_of(chosen), .shapes = forms.shapes};
  const Ends ends = ends_of(forms.spline().problem.response, screening);
  const double gap_error = gap_error_of(forms.spline().problem.response, screening);
  for (const Solution& form : forms.all)
    result.candidates.push_back(
        candidate_of(form, screening, ends, gap_error, std::ranges::any_of(passes, &Readings::video_levels)));
  result.model = std::ranges::find(result.candidates, result.kind, &Candidate::kind)->model;
  result.model.black_is_extrapolated |= std::ranges::all_of(passes, &Readings::black_is_assumed);
  require_rising_light(result.model, screening.unit);
  for (std::size_t c = 0; c < 3; ++c) result.parameters[c] = parameters_of(chosen, forms.spline(), c);
  result.choice = describe_choice(result, options.model != Model::kAuto);
  result.error = errors_of(result.model, result.model.evidence->readings.rows);
  list_outliers(result, screening);
  report_fit(result, screening, chosen, ends, findings);
  // A form that was asked for by name gets no grey correction until a ramp is made from it.
  if (options.model == Model::kAuto) result.model = corrected(result.model, *fitted_of(result.model));
  result.findings = std::move(found);
  return result;
}

}  // namespace
}  // namespace detail

std::string_view name_of(Model model) {
  constexpr std::array<std::string_view, 5> kNames{"auto", "power", "srgb", "gog", "spline"};
  return kNames.at(static_cast<std::size_t>(model));
}

Fit fit(const Readings& readings, const FitOptions& options, FindingSink findings) {
  return fit_together({&readings, 1}, options, findings);
}

Fit fit_together(std::span<const Readings> passes, const FitOptions& options, FindingSink findings) {
  if (passes.empty()) throw Error("nothing is measured", "Give some readings");
  return detail::naming(passes.front().file, [&] {
    if (!options.like) return detail::fit_passes(passes, options, findings);
    Fit result = detail::shaped_like(detail::fit_passes(passes, options, {}), *options.like);
    for (const Finding& finding : result.findings) findings.add(finding);
    return result;
  });
}

}  // namespace color
