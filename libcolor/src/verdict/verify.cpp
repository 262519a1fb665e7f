// The verdict on a measured display.
#include "verdict/verify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <tuple>

#include "base/errors.hpp"
#include "model/statistics.hpp"
#include "model/tuning.hpp"
#include "signal/target.hpp"
#include "verdict/compare.hpp"
#include "verdict/figures.hpp"
#include "verdict/judge.hpp"
#include "verdict/limits.hpp"

namespace color {
namespace detail {
namespace {

// Readings with one row for each patch.
struct Charts {
  // The first has the median of a patch's repeats. Where repeats disagree, two more follow, with the earliest
  // of them and with the latest.
  std::vector<Readings> all;
  // Whether all that disagrees is one reading, which the others of its patch outvote.
  bool is_one_outlier = false;
  // By what fraction white's last reading is brighter than its first.
  double drift = 0;
};

Charts charts_in(const Readings& readings, const Target& target) {
  // In dE2000 from their median. Averaging lesser differences takes out a meter's noise.
  const double agreement = 0.25 * encoding_of(target.tone).per_delta_e;
  std::map<Rgb, std::vector<Xyz>> by_level;
  for (const Reading& row : readings.rows)
    by_level[is_grey(row.level) ? scaled(kGreys, row.level[1]) : row.level].push_back(row.xyz);
  const Xyz white = by_level.empty() ? Xyz{} : median_colour(by_level.rbegin()->second);
  std::vector charts(3, Readings{.has_chromaticity = readings.has_chromaticity,
                                 .luminance_scale = readings.luminance_scale,
                                 .is_behind_matrix = readings.is_behind_matrix,
                                 .black_is_assumed = readings.black_is_assumed});
  std::size_t disagreeing = 0;
  bool has_majority = true;
  double drift = 0;
  for (const auto& [level, repeats] : by_level) {
    const Xyz middle = median_colour(repeats);
    std::vector<double> distances;
    for (const Xyz& each : repeats) {
      distances.push_back(each == middle ? 0
                                         : target_difference(target, each, middle, white,
                                                             readings.luminance_scale.value_or(1),
                                                             readings.has_chromaticity));
    }
    const bool agree = std::max(distances.front(), distances.back()) <= agreement;
    disagreeing += agree ? 0 : 1;
    has_majority &= agree || median(distances) <= agreement;
    if (level == kGreys && repeats.front()[1] > 0) drift = repeats.back()[1] / repeats.front()[1] - 1;
    charts[0].rows.push_back({level, middle});
    charts[1].rows.push_back({level, agree ? middle : repeats.front()});
    charts[2].rows.push_back({level, agree ? middle : repeats.back()});
  }
  charts.resize(disagreeing == 0 ? 1 : 3);
  return {std::move(charts), disagreeing == 1 && has_majority, drift};
}

void note_chart(const Verification& result, const Target& target, bool has_specification,
                FindingSink findings) {
  if (const double top = result.greys.back().level; top < 1)
    findings.warn(Code::kAssumed,
                  fmt::format("The brightest grey, at level {:.4f}, stands in for white.", top));
  const auto is_on_any_grey = [](const LimitResult& each) {
    return rule_of(each.limit.figure).takes_greys && each.limit.greys.empty();
  };
  if (result.greys.size() < (target.tone.kind == Tone::Kind::kGsdf ? 16U : 9U) &&
      (!has_specification || std::ranges::any_of(result.limits, is_on_any_grey)))
    findings.warn(Code::kSparse,
                  fmt::format("Only {} greys are checked, which can hide much; measure 18 or more.",
                              result.greys.size()));
}

Verification judged(const Known& known, const Readings& readings, const Target& target,
                    const Tolerances& tolerances) {
  const std::optional<Error> no_colours = target.gamut ? obstacle_to_colours(readings) : std::nullopt;
  if (!is_own(tolerances.specification) && target.white && !readings.has_chromaticity) {
    throw Error("only luminance was measured, so the white point cannot be checked",
                "Give " + option("white", "native") + ", or measure XYZ");
  }
  Verification result = compare_with(readings, target, tolerances.specification);
  if (!is_own(tolerances.specification) && no_colours) throw Error(*no_colours);
  Figures& figures = result.figures;
  if (figures.luminance && known.luminance_before)
    figures.light_given_up = std::max(light_given_up(*known.luminance_before, *figures.luminance), 0.0);
  if (figures.luminance && known.black > figures.black.value_or(0)) {
    figures.black = known.black;
    figures.contrast = *figures.luminance / known.black.value_or(0);
  }
  std::tie(result.max_mean, result.max_peak) = limits_for(target.tone, tolerances);
  for (const Limit& limit : specification_of(tolerances, target).limits)
    result.limits.push_back(judge(limit, {result, target, no_colours, nullptr, true}));
  if (result.limits.empty()) throw Error("the specification has no limit", "Add one");
  return result;
}

}  // namespace

Verification verify_knowing(const Known& known, const Readings& readings, const Target& target,
                            const Tolerances& tolerances, FindingSink findings) {
  return naming(readings.file, [&] {
    const Target lit = with_ambient_of(readings, target, tolerances.specification);
    const auto [charts, is_one_outlier, drift] = charts_in(readings, lit);
    Verification result = judged(known, charts.front(), lit, tolerances);
    for (const Readings& chart : std::span(charts).subspan(1)) {
      const std::vector<LimitResult> alone = judged(known, chart, lit, tolerances).limits;
      for (std::size_t i = 0; i < alone.size(); ++i) {
        if (alone[i].result <= result.limits[i].result) continue;
        if (is_one_outlier) {
          findings.warn(
              Code::kWild,
              "One reading disagrees with the other repeats of its patch, and is left out. With it: " +
                  alone[i].message,
              "Measure that patch again.");
          continue;
        }
        result.limits[i] = alone[i];
        result.limits[i].remedy =
            "Repeats disagree, and their mean would hide this. Measure again, or tell attempts apart in a "
            "column headed Attempt.";
      }
    }
    for (const LimitResult& each : result.limits) {
      if (each.result != Verdict::kPass)
        result.failures.push_back(each.message + (each.remedy.empty() ? "" : " ") + each.remedy);
    }
    result.ambient = lit.ambient;
    if (std::abs(drift) > 2 * kTuning.min_drift) {
      findings.warn(
          Code::kDrift,
          fmt::format(
              "White changed by {:.0f}% while the display was measured, which spoils the other figures.",
              100 * std::abs(drift)),
          "Let it warm up, turn off adaptive brightness, and measure again.");
    }
    note_chart(result, lit, is_own(tolerances.specification), findings);
    return result;
  });
}

std::vector<Readings> charts_to_pass(const Readings& readings, const Target& target) {
  Charts charts = charts_in(readings, target);
  if (charts.is_one_outlier) charts.all.resize(1);
  return std::move(charts.all);
}

Verification compare_model(const DisplayModel& display, const Target& target,
                           const std::optional<Specification>& specification) {
  DisplayModel greys = display;
  greys.has_primaries = false;
  Target without_gamut = target;
  without_gamut.gamut.reset();
  Verification result = verify(
      simulate_readings(greys), without_gamut,
      {.specification = specification && !specification->limits.empty() ? specification : std::nullopt});
  result.figures.primaries = color::figures_of(display).primaries;
  return result;
}

}  // namespace detail

Verification verify(const Readings& readings, const Target& target, const Tolerances& tolerances,
                    FindingSink findings) {
  return detail::verify_knowing({}, readings, target, tolerances, findings);
}

Verification verify_model(const DisplayModel& display, const Target& target) {
  return detail::compare_model(display, target, std::nullopt);
}

}  // namespace color
