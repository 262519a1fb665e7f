#include "verdict/compare.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "base/errors.hpp"
#include "colorimetry/spaces.hpp"
#include "model/statistics.hpp"
#include "signal/target.hpp"
#include "verdict/figures.hpp"
#include "verdict/limits.hpp"

namespace color::detail {
namespace {

std::vector<GreyLevel> measured_greys(const Readings& readings, bool needs_mid_tone) {
  std::vector<GreyLevel> greys;
  for (const Reading& row : readings.rows) {
    if (is_grey(row.level)) greys.push_back({.level = row.level[1], .measured = row.xyz});
  }
  const char* missing = nullptr;
  if (needs_mid_tone &&
      std::ranges::none_of(greys, [](const GreyLevel& grey) { return grey.level > 0.1 && grey.level < 0.9; }))
    missing = "a mid-tone";
  if (greys.empty() || greys.front().level > 0.01) missing = "black";
  if (greys.empty() || greys.back().level < 0.98) missing = "white";
  if (missing != nullptr) {
    throw Error(fmt::format("too few patches: {} is not among the {} grey levels", missing, greys.size()),
                "Measure a grey ramp from black to white");
  }
  if (!(greys.back().measured[1] > std::max(greys.front().measured[1], 0.0)) ||
      std::ranges::min(greys.back().measured) <= 0) {
    throw Error("white is no brighter than black", "Check the columns and the levels");
  }
  return greys;
}

// The contrast of the step that ends at each grey. AAPM TG18's steps are a seventeenth of the signal, and
// much finer ones would measure the instrument's noise. So a step takes in all the greys within that reach,
// and a straight line through their errors gives its ends.
double mark_contrast(std::vector<GreyLevel>& greys, double ambient) {
  const auto lit = [&](const Xyz& colour) { return std::max(colour[1] + ambient, 1e-12); };
  const auto contrast = [](double low, double high) { return (high - low) / (high + low); };
  const auto is_of_tg18 = [](const GreyLevel& grey) {
    return std::abs(std::remainder(17 * grey.level, 1)) < 0.01;
  };
  double worst = 0;
  for (std::size_t to = 1, from = 0; to < greys.size(); ++to) {
    const auto reach = [&](std::size_t i) { return greys[to].level - greys[i].level; };
    while (reach(from) > kContrastStep && reach(from + 1) > kContrastStep / 2) ++from;
    if (reach(from) < kContrastStep / 2) continue;
    const double middle =
        std::accumulate(&greys[from], &greys[to] + 1, 0.0,
                        [](double sum, const GreyLevel& grey) { return sum + grey.level; }) /
        static_cast<double>(to - from + 1);
    double slope = 0;
    double spread = 0;
    for (const GreyLevel& grey : std::span(greys).subspan(from, to - from + 1)) {
      slope += (grey.level - middle) * std::log(lit(grey.measured) / lit(grey.wanted));
      spread += (grey.level - middle) * (grey.level - middle);
    }
    const double low = lit(greys[from].wanted);
    const double high = lit(greys[to].wanted);
    // Past an HDR display's peak, no contrast is wanted.
    if (high <= low) continue;
    double error = contrast(low, high * std::exp(slope / spread * reach(from))) / contrast(low, high) - 1;
    // More greys must not pass a display that TG18's own 18 would fail.
    if (is_of_tg18(greys[from]) && is_of_tg18(greys[to])) {
      const double plain =
          contrast(lit(greys[from].measured), lit(greys[to].measured)) / contrast(low, high) - 1;
      if (std::abs(plain) > std::abs(error)) error = plain;
    }
    greys[to].contrast_error = error;
    worst = std::max(worst, std::abs(error));
  }
  return worst;
}

// Vision labs state linearity in per cent of the wanted light.
void mark_light_errors(Verification& result) {
  std::vector<double> errors;
  for (GreyLevel& grey : std::span(result.greys).subspan(1)) {
    if (grey.wanted[1] > 0)
      errors.push_back(std::abs(grey.light_error.emplace(grey.measured[1] / grey.wanted[1] - 1)));
  }
  result.light_error = error_stats(errors);
}

// CIE 1976 u', v'.
Chromaticity ucs_of(const Xyz& colour) {
  const double sum = dot(colour, {1, 15, 3});
  return {4 * colour[0] / sum, 9 * colour[1] / sum};
}

void mark_tints(std::vector<GreyLevel>& greys, Chromaticity wanted) {
  for (GreyLevel& grey : greys) {
    if (!(grey.measured[1] > 0 && dot(grey.measured, kGreys) > 0)) continue;
    const Chromaticity seen = chromaticity(grey.measured);
    grey.xy = std::max(std::abs(seen.x - wanted.x), std::abs(seen.y - wanted.y));
    grey.uv = xy_distance(ucs_of(grey.measured), ucs_of(greys.back().measured));
  }
}

// `fraction` gives the target's luminance for a level, from 0 at black to 1 at white.
void compare_colours(Verification& result, const Readings& readings, const Target& target, const Xyz& white,
                     const auto& fraction) {
  require_gamut_can_be_measured(target);
  const Xyz black = result.greys.front().measured;
  const Matrix matrix = gamut_matrix(target, minus(white, black));
  if (obstacle_to_colours(readings)) return;
  std::vector<double> errors;
  for (const auto& [level, xyz, line] : readings.rows) {
    if (is_grey(level)) continue;
    const Xyz wanted =
        plus(black, multiply(matrix, Rgb{fraction(level[0]), fraction(level[1]), fraction(level[2])}));
    errors.push_back(delta_e(xyz, wanted, white));
    result.colours.push_back({level, xyz, wanted, errors.back()});
  }
  result.colour_error = error_stats(errors);
}

}  // namespace

std::optional<Error> obstacle_to_colours(const Readings& readings) {
  if (!readings.has_chromaticity) {
    return Error("only luminance was measured, so a gamut cannot be checked",
                 "Leave out " + option("gamut") + ", or measure XYZ");
  }
  if (readings.is_behind_matrix)
    return Error(
        "these readings hold the levels that a matrix sent on, and not the colours that were asked for",
        fmt::format(
            "If `measure` wrote them, it has judged their colours, so leave out {}. Otherwise read them "
            "without naming the calibration that was loaded",
            option("gamut")));
  for (std::size_t c = 0; c < 3; ++c) {
    const auto is_pure = [&](const Rgb& level) {
      return level[c] >= 0.5 && std::ranges::count(level, 0.0) == 2;
    };
    if (std::ranges::any_of(readings.rows, is_pure, &Reading::level)) continue;
    return Error(
        fmt::format("a gamut cannot be checked, since pure {} is not among the patches", kChannelNames[c]),
        fmt::format("Measure a chart that was made with {}", option("gamut")));
  }
  return std::nullopt;
}

Verification compare_with(const Readings& readings, const Target& target,
                          const std::optional<Specification>& specification) {
  Verification result{.greys = measured_greys(readings, !is_own(specification))};
  const double scale = luminance_scale_for(target, readings.luminance_scale);
  const Xyz black = result.greys.front().measured;
  const GreyLevel top = result.greys.back();
  Xyz white = target.white ? to_xyz(*target.white, top.measured[1]) : top.measured;
  if (target.luminance) white = scaled(white, *target.luminance / (white[1] * scale));
  const WantedGreys wanted(target, black, white, readings.luminance_scale);
  // The brightest grey stands in for white.
  const double reach = top.level < 1 ? wanted.fraction(top.level) : 1;
  const auto fraction_at = [&](double level) { return wanted.fraction(level) / reach; };
  std::vector<double> errors;
  for (GreyLevel& grey : result.greys) {
    const double fraction = fraction_at(grey.level);
    grey.wanted = plus(black, scaled(minus(wanted.at(grey.level), black), 1 / reach));
    // The curve starts from the black that the display has, but that black is held to the target's.
    if (&grey == result.greys.data() && target.black && *target.black < black[1] * scale)
      grey.wanted = scaled(black, *target.black / (black[1] * scale));
    grey.delta_e = difference(grey.measured, grey.wanted, white, readings.has_chromaticity);
    grey.gamma =
        effective_gamma(grey.level / top.level, (grey.measured[1] - black[1]) / (top.measured[1] - black[1]));
    grey.wanted_gamma = effective_gamma(grey.level / top.level, fraction);
    errors.push_back(grey.delta_e);
  }
  result.error = error_stats(errors);
  if (target.tone.kind == Tone::Kind::kPq) {
    for (std::size_t i = 0; i < errors.size(); ++i) {
      GreyLevel& grey = result.greys[i];
      grey.delta_e_itp = errors[i] = wanted.error(grey.measured, grey.wanted, readings.has_chromaticity);
    }
    result.error_itp = error_stats(errors);
  }
  result.grey_error = result.error_itp.value_or(result.error);
  result.figures = figures_of(readings, top.measured, black);
  result.figures.grey_error = result.grey_error.mean;
  result.figures.error_unit = encoding_of(target.tone).error_unit;

  if (readings.has_chromaticity) mark_tints(result.greys, chromaticity(white));
  if (target.tone.kind == Tone::Kind::kGsdf || has_limit_on(specification, {Figure::kContrastResponse}))
    result.max_contrast_error =
        mark_contrast(result.greys, readings.luminance_scale ? target.ambient / scale : 0);
  if ((target.tone.kind == Tone::Kind::kGamma && target.tone.exponent == 1) ||
      has_limit_on(specification, {Figure::kLightError}))
    mark_light_errors(result);
  if (target.gamut) compare_colours(result, readings, target, white, fraction_at);
  return result;
}

}  // namespace color::detail
