#include "verdict/limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/errors.hpp"
#include "verdict/figures.hpp"

namespace color {
namespace detail {

std::string shown(Figure figure, double value, int more) {
  const FigureRule& rule = rule_of(figure);
  return std::isinf(value) ? "unbounded" : fmt::format("{:.{}f}{}", value, rule.decimals + more, rule.unit);
}

std::string greys_in_words(const Limit& limit) {
  std::vector<std::string> parts;
  parts.reserve(limit.greys.size());
  for (const auto [first, last] : limit.greys)
    parts.push_back(first == last ? std::to_string(first) : fmt::format("{}..{}", first, last));
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string figure_in_words(const Limit& limit) {
  return std::string(name_of(limit.figure)) + (limit.greys.empty() ? "" : " at " + greys_in_words(limit));
}

std::string bounds_in_words(const Limit& limit) {
  const std::string_view unit = rule_of(limit.figure).unit;
  if (limit.min && limit.max) return fmt::format("{:g} to {:g}{}", *limit.min, *limit.max, unit);
  return fmt::format("at {} {:g}{}", limit.min ? "least" : "most", limit.min.value_or(limit.max.value_or(0)),
                     unit);
}

void require_valid(const Limit& limit) {
  const std::string_view name = name_of(limit.figure);
  if (!limit.min && !limit.max)
    throw Error(fmt::format("the limit on {} has no bound", name), "Give it min, max or both");
  for (const std::optional<double>& bound : {limit.min, limit.max}) {
    if (bound && !(std::isfinite(*bound) && *bound >= 0))
      throw Error(fmt::format("a bound on {} is negative, or not finite", name),
                  "Correct it, or leave it out");
  }
  if (limit.min && limit.max && *limit.min > *limit.max)
    throw Error(fmt::format("the limit on {} has its min above its max", name), "Swap them");
  if (!limit.greys.empty() && !rule_of(limit.figure).takes_greys)
    throw Error(fmt::format("{} is not a figure of each grey", name), "Leave out its greys");
  for (const auto [first, last] : limit.greys) {
    if (first < 0 || last > 255 || first > last)
      throw Error("greys are 8-bit codes, from 0 up to 255",
                  "Give the lower code first, and divide 10-bit codes by 4");
  }
}

bool has_limit_on(const std::optional<Specification>& specification, std::initializer_list<Figure> figures) {
  return specification && std::ranges::any_of(specification->limits, [&](const Limit& limit) {
           return std::ranges::count(figures, limit.figure) > 0;
         });
}

bool uses_ambient(const Target& target, const std::optional<Specification>& specification) {
  return target.tone.kind == Tone::Kind::kGsdf ||
         has_limit_on(specification,
                      {Figure::kLuminance, Figure::kBlack, Figure::kContrast, Figure::kContrastResponse});
}

Target with_ambient_of(const Readings& readings, Target target,
                       const std::optional<Specification>& specification) {
  if (readings.ambient && (target.ambient == 0 || target.ambient_is_old) &&
      uses_ambient(target, specification)) {
    target.ambient = *readings.ambient;
    target.ambient_is_old = false;
  }
  return target;
}

double margin_of(const Limit& limit, double value) {
  if (std::isnan(value)) return -HUGE_VAL;
  return std::min(limit.min ? value - *limit.min : HUGE_VAL, limit.max ? *limit.max - value : HUGE_VAL);
}

double least_margin(const std::vector<LimitResult>& limits) {
  double least = HUGE_VAL;
  for (const LimitResult& each : limits) {
    const auto& [figure, min, max, greys] = each.limit;
    const double size = min && max ? (*max - *min) / 2 : min.value_or(max.value_or(0));
    least = std::min(least, each.margin.value_or(-HUGE_VAL) / std::max(size, 1e-9));
  }
  return least;
}

std::vector<Limit> tolerance_limits(const Target& target, const PanelLimits& flags) {
  std::vector<Limit> limits;
  if (flags.max_mean) limits.push_back({.figure = Figure::kDeltaEMean, .max = flags.max_mean});
  if (flags.max_peak) limits.push_back({.figure = Figure::kDeltaEMax, .max = flags.max_peak});
  if (flags.max_contrast && target.tone.kind == Tone::Kind::kGsdf)
    limits.push_back({.figure = Figure::kContrastResponse, .max = 100 * *flags.max_contrast});
  if (flags.max_mean && target.gamut)
    limits.push_back({.figure = Figure::kColourDeltaEMean, .max = flags.max_mean});
  if (flags.max_peak && target.gamut)
    limits.push_back({.figure = Figure::kColourDeltaEMax, .max = flags.max_peak});
  return limits;
}

std::vector<Limit> panel_limits(const PanelLimits& flags) {
  std::vector<Limit> limits;
  if (flags.min_luminance) limits.push_back({.figure = Figure::kLuminance, .min = flags.min_luminance});
  if (flags.min_contrast) limits.push_back({.figure = Figure::kContrast, .min = flags.min_contrast});
  if (flags.max_light_given_up)
    limits.push_back({.figure = Figure::kLightGivenUp, .max = 100 * *flags.max_light_given_up});
  if (flags.max_grey_error) limits.push_back({.figure = Figure::kDeltaEMean, .max = flags.max_grey_error});
  return limits;
}

Specification specification_of(const Tolerances& tolerances, const Target& target) {
  if (tolerances.specification) return *tolerances.specification;
  const auto [mean, peak] = limits_for(target.tone, tolerances);
  return {
      tolerance_limits(target, {.max_mean = mean, .max_peak = peak, .max_contrast = tolerances.contrast})};
}

std::vector<int> greys_for(std::span<const Limit> limits) {
  std::set<int> codes;
  for (int code = 0; code <= 255; code += 15) codes.insert(code);
  for (const Limit& limit : limits) {
    // The contrast response is that of TG18's steps, which further greys would blur.
    if (limit.figure == Figure::kContrastResponse) continue;
    for (const auto [first, last] : limit.greys) codes.insert({first, last});
  }
  return {codes.begin(), codes.end()};
}

Finding finding_for(const LimitResult& result) {
  return result.result == Verdict::kUnsure
             ? finding_of(Severity::kWarning, Code::kUnsure, result.message, result.remedy)
             : finding_of(Severity::kFailure, rule_of(result.limit.figure).code, result.message,
                          result.remedy);
}

}  // namespace detail

std::string_view name_of(Figure figure) { return detail::rule_of(figure).name; }

std::string_view name_of(Verdict verdict) {
  return std::array{"pass", "unsure", "fail"}.at(static_cast<std::size_t>(verdict));
}

Verdict verdict_of(const std::vector<LimitResult>& limits) {
  return limits.empty() ? Verdict::kPass : std::ranges::max_element(limits, {}, &LimitResult::result)->result;
}

}  // namespace color
