#include "verdict/foresee.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "model/fitted.hpp"
#include "model/statistics.hpp"
#include "model/tuning.hpp"
#include "signal/target.hpp"
#include "verdict/compare.hpp"
#include "verdict/judge.hpp"
#include "verdict/limits.hpp"
#include "verdict/uncertainty.hpp"

namespace color::detail {
namespace {

// The fraction of white's light that the calibration in the measurement gave up. White without it was not
// measured, and is extrapolated.
double given_up_earlier(const DisplayModel& measured) {
  if (measured.signal.is_pq() || std::ranges::min(each_of(measured.loaded, kGreys)) > 0.995) return 0;
  const double lost = 1 - measured.light(kGreys)[1] / extrapolated_bare(measured).light(kGreys)[1];
  return lost > 0.01 ? lost : 0;
}

// The new table replaces the earlier one, so a limit counts what that gave up too.
void count_earlier_dimming(Figures& figures, double earlier) {
  if (!figures.light_given_up || earlier == 0) return;
  const auto in_all = [&](double own, double factor) {
    return 1 - (1 - own) * (1 - std::min(factor * earlier, 1.0));
  };
  if (auto& likely = figures.intervals.light_given_up)
    likely = {in_all(likely->low, 0.7), in_all(likely->high, 1.3)};
  figures.light_given_up = in_all(*figures.light_given_up, 1);
}

Verification predicted_at(const std::vector<int>& codes, const DisplayModel& after, const Prospect& prospect,
                          const Specification& specification, double earlier) {
  Readings greys{.has_chromaticity = after.has_chromaticity, .luminance_scale = after.luminance_scale};
  for (const int code : codes) {
    const double top = encoding_of(prospect.target.tone).top_code();
    const Rgb level = scaled(kGreys, std::round(code * top / 255) / top);
    greys.rows.push_back({level, after.light(level)});
  }
  Verification result = compare_with(greys, prospect.target, specification);
  result.figures = prospect.figures;
  count_earlier_dimming(result.figures, earlier);
  if (after.has_primaries) result.figures.primaries = color::figures_of(prospect.measured).primaries;
  if (!prospect.is_adjusted) result.colour_error = prospect.colour_error;
  return result;
}

// A display departs from its model by about the same fraction of a level at every grey. In dE2000 its colour
// does too, so in x and y it departs more in the dark.
GreyDoubt doubt_at(const GreyLevel& grey, const Uncertainty& uncertainty, const Prospect& prospect) {
  const Xyz& white = prospect.figures.white_xyz;
  const double scale = prospect.measured.luminance_scale.value_or(1);
  const double unit = encoding_of(prospect.target.tone).per_delta_e;
  const double light = std::max(scale * grey.measured[1] - prospect.figures.black_xyz[1], 0.0);
  const bool is_pq = prospect.target.tone.kind == Tone::Kind::kPq;
  const double sdr_white = is_pq ? 100 : white[1];
  const double in_level = kTuning.level_doubt * uncertainty.mean / unit;
  const double brighter = is_pq ? pq_luminance(pq_signal(light) + in_level / 2)
                                : white[1] * std::pow(std::pow(light / white[1], 1 / 2.2) + in_level, 2.2);
  const double darkness = std::max(std::cbrt(sdr_white / std::max(scale * grey.measured[1], 1e-9)), 1.0);
  return {(brighter - light + kTuning.dark_noise * sdr_white) / scale,
          kTuning.xy_doubt * uncertainty.mean / unit * darkness, kTuning.peak_doubt * uncertainty.mean};
}

Doubt doubt_of(const Prospect& prospect) {
  const Uncertainty uncertainty = uncertainty_of(prospect.measured, prospect.target, prospect.ramp);
  const auto& coverage = prospect.measured.evidence->coverage;
  const double colours =
      prospect.reaches_gamut ? prospect.measured.evidence->colour_scatter.value_or(HUGE_VAL) : HUGE_VAL;
  // Rounding to 8 bits moves a colour by about 0.2 dE2000.
  const double rounding =
      prospect.bits > 0 ? std::ldexp(0.2, encoding_of(prospect.target.tone).bits - prospect.bits) : 0;
  const std::string patches = coverage ? patches_to_add(uncertainty, prospect.measured) : "";
  return {[=](const GreyLevel& grey) { return doubt_at(grey, uncertainty, prospect); }, uncertainty.mean,
          std::hypot(kTuning.most_error * colours, rounding) * encoding_of(prospect.target.tone).per_delta_e,
          "Load the table, measure the greys through it, and verify." +
              (patches.empty() ? "" : fmt::format(" For a surer prediction, measure {}.", patches)),
          std::ranges::any_of(prospect.measured.evidence->readings.rows,
                              [](const Reading& row) { return std::ranges::min(row.level) >= 0.5; })};
}

}  // namespace

std::vector<LimitResult> foresee(const Specification& specification, const Prospect& prospect) {
  const DisplayModel after = with_ramp(prospect.measured, prospect.ramp);
  const Error no_colours("", prospect.colour_error ? "Leave out the adjustments, or load the table and verify"
                                                   : "Write a format that holds a matrix, such as mhc2");
  const std::optional<Doubt> doubt =
      prospect.measured.evidence ? std::optional(doubt_of(prospect)) : std::nullopt;
  const bool limits_light =
      std::ranges::count(specification.limits, Figure::kLightGivenUp, &Limit::figure) > 0;
  const double earlier = limits_light ? given_up_earlier(prospect.measured) : 0;
  const Verification on_chart =
      predicted_at(greys_for(specification.limits), after, prospect, specification, earlier);
  // At 8 bits each grey has its own rounding, which may be worse between those of the chart.
  std::optional<Verification> on_all;
  std::vector<LimitResult> results;
  for (const Limit& limit : specification.limits) {
    const bool needs_all = prospect.bits > 0 && prospect.bits <= 8 && rule_of(limit.figure).takes_greys &&
                           limit.figure != Figure::kContrastResponse && limit.figure != Figure::kDeltaEMean;
    if (needs_all && !on_all) {
      std::vector<int> codes(256);
      std::iota(codes.begin(), codes.end(), 0);
      on_all = predicted_at(codes, after, prospect, specification, earlier);
    }
    results.push_back(judge(limit, {needs_all && on_all ? *on_all : on_chart, prospect.target, no_colours,
                                    doubt ? &*doubt : nullptr}));
    if (LimitResult& result = results.back();
        limit.figure == Figure::kLightGivenUp && result.value && !result.message.empty() && earlier > 0)
      result.message += " That counts what the earlier calibration gave up.";
  }
  return results;
}

}  // namespace color::detail
