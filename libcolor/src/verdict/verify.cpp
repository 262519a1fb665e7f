// A measured display's greys and colours, beside a target's.
#include <fmt/format.h>

#include <map>
#include <numeric>
#include <span>
#include <tuple>

#include "base/errors.hpp"
#include "color/verdict.hpp"
#include "colorimetry/spaces.hpp"
#include "model/statistics.hpp"
#include "signal/target.hpp"
#include "verdict/figures.hpp"

namespace color {
namespace detail {
namespace {

// The greys, or the other patches. Repeats are merged by their median, which ignores one outlier.
std::vector<Reading> medians_of(const Readings& readings, bool greys) {
  std::map<Rgb, std::array<std::vector<double>, 3>> by_level;
  for (const Reading& row : readings.rows) {
    if (is_grey(row.level) != greys) continue;
    auto& values = by_level[greys ? scaled(kGreys, row.level[1]) : row.level];
    for (std::size_t k = 0; k < 3; ++k) values[k].push_back(row.xyz[k]);
  }
  std::vector<Reading> rows;
  rows.reserve(by_level.size());
  for (const auto& [level, values] : by_level)
    rows.push_back({level, {median(values[0]), median(values[1]), median(values[2])}});
  return rows;
}

std::vector<GreyLevel> measured_greys(const Readings& readings) {
  std::vector<GreyLevel> greys;
  for (const Reading& row : medians_of(readings, true))
    greys.push_back({.level = row.level[1], .measured = row.xyz});
  const char* missing = nullptr;
  if (std::ranges::none_of(greys, [](const GreyLevel& grey) { return grey.level > 0.1 && grey.level < 0.9; }))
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
  constexpr double kReach = 1.001 / 17;
  const auto lit = [&](const Xyz& colour) { return std::max(colour[1] + ambient, 1e-12); };
  const auto contrast = [](double low, double high) { return (high - low) / (high + low); };
  double worst = 0;
  for (std::size_t to = 1, from = 0; to < greys.size(); ++to) {
    const auto reach = [&](std::size_t i) { return greys[to].level - greys[i].level; };
    while (reach(from) > kReach && reach(from + 1) > kReach / 2) ++from;
    if (reach(from) < kReach / 2) continue;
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
    const double error =
        contrast(low, high * std::exp(slope / spread * reach(from))) / contrast(low, high) - 1;
    greys[to].contrast_error = error;
    worst = std::max(worst, std::abs(error));
  }
  return worst;
}

void judge_greys(Verification& result) {
  const ErrorStats& error = result.grey_error;
  const std::string_view unit = result.figures.error_unit;
  if (error.mean > result.max_mean)
    result.failures.push_back(
        fmt::format("Mean {} is {:.2f}, above {:g}.", unit, error.mean, result.max_mean));
  if (error.max > result.max_peak) {
    const auto error_of = [](const GreyLevel& grey) { return grey.delta_e_itp.value_or(grey.delta_e); };
    result.failures.push_back(fmt::format("{} is {:.2f} at level {:.3f}, above {:g}.", unit, error.max,
                                          std::ranges::max(result.greys, {}, error_of).level,
                                          result.max_peak));
  }
}

// `fraction` gives the target's luminance for a level, from 0 at black to 1 at white.
void judge_colours(Verification& result, const Readings& readings, const Target& target, const Xyz& white,
                   const auto& fraction, const Tolerances& tolerances) {
  const Xyz black = result.greys.front().measured;
  const Matrix matrix = gamut_matrix(target, minus(white, black));
  if (!readings.has_chromaticity) {
    throw Error("only luminance was measured, so a gamut cannot be checked",
                "Leave out " + option("gamut") + ", or measure XYZ");
  }
  if (readings.is_behind_matrix)
    throw Error(
        "these readings hold the levels that a matrix sent on, and not the colours that were asked for",
        fmt::format(
            "If `measure` wrote them, it has judged their colours, so leave out {}. Otherwise read them "
            "without naming the calibration that was loaded",
            option("gamut")));
  std::vector<double> errors;
  std::array<bool, 3> has_primary{};
  for (const Reading& row : medians_of(readings, false)) {
    const Rgb& level = row.level;
    const Xyz wanted =
        plus(black, multiply(matrix, Rgb{fraction(level[0]), fraction(level[1]), fraction(level[2])}));
    errors.push_back(delta_e(row.xyz, wanted, white));
    result.colours.push_back({level, row.xyz, wanted, errors.back()});
    for (std::size_t c = 0; c < 3; ++c)
      has_primary[c] |= level[c] >= 0.5 && std::ranges::count(level, 0.0) == 2;
  }
  for (std::size_t c = 0; c < 3; ++c) {
    if (!has_primary[c]) {
      throw Error(
          fmt::format("a gamut cannot be checked, since pure {} is not among the patches", kChannelNames[c]),
          fmt::format("Measure a chart that was made with {}", option("gamut")));
    }
  }
  const ErrorStats error = result.colour_error.emplace(error_stats(errors));
  if (error.mean > tolerances.mean) {
    result.failures.push_back(
        fmt::format("The colours' mean dE2000 is {:.2f}, above {:g}.", error.mean, tolerances.mean));
  }
  if (error.max > tolerances.max) {
    result.failures.push_back(fmt::format(
        "dE2000 is {:.2f} at the colour {:.2f}, above {:g}.", error.max,
        fmt::join(std::ranges::max(result.colours, {}, &ColourPatch::delta_e).level, ", "), tolerances.max));
  }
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

Verification compare(const Readings& readings, const Target& target, const Tolerances& tolerances,
                     FindingSink findings) {
  if (target.white && !readings.has_chromaticity) {
    throw Error("only luminance was measured, so the white point cannot be checked",
                "Leave out " + option("white") + ", or measure XYZ");
  }
  Verification result{.greys = measured_greys(readings)};
  const double scale = luminance_scale_for(target, readings.luminance_scale);
  const Xyz black = result.greys.front().measured;
  const GreyLevel top = result.greys.back();
  Xyz white = target.white ? to_xyz(*target.white, top.measured[1]) : top.measured;
  if (target.luminance) white = scaled(white, *target.luminance / (white[1] * scale));
  const WantedGreys wanted(target, black, white, readings.luminance_scale);
  if (top.level < 1)
    findings.warn(Code::kAssumed,
                  fmt::format("The brightest grey, at level {:.4f}, stands in for white.", top.level));

  if (result.greys.size() < (target.tone.kind == Tone::Kind::kGsdf ? 16U : 9U))
    findings.warn(Code::kSparse,
                  fmt::format("Only {} greys are checked, which can hide much; measure 18 or more.",
                              result.greys.size()));

  const auto fraction_at = [&](double level) {
    return wanted.fraction(level) / (top.level < 1 ? wanted.fraction(top.level) : 1);
  };
  std::vector<double> errors;
  for (GreyLevel& grey : result.greys) {
    const double fraction = fraction_at(grey.level);
    grey.wanted = wanted.at_fraction(fraction);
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
  std::tie(result.max_mean, result.max_peak) = limits_for(target.tone, tolerances);
  judge_greys(result);

  if (target.tone.kind == Tone::Kind::kGsdf) {
    result.max_contrast_error = mark_contrast(result.greys, target.ambient / scale);
    if (*result.max_contrast_error > tolerances.contrast) {
      result.failures.push_back(fmt::format("Contrast response is {:.1f}% off the GSDF, above {:g}%.",
                                            100 * *result.max_contrast_error, 100 * tolerances.contrast));
    }
  }
  if (target.tone.kind == Tone::Kind::kGamma && target.tone.exponent == 1) mark_light_errors(result);
  if (target.gamut) judge_colours(result, readings, target, white, fraction_at, tolerances);
  return result;
}

}  // namespace
}  // namespace detail

Verification verify(const Readings& readings, const Target& target, const Tolerances& tolerances,
                    FindingSink findings) {
  return detail::naming(readings.file,
                        [&] { return detail::compare(readings, target, tolerances, findings); });
}

Verification verify_model(const DisplayModel& display, const Target& target) {
  DisplayModel greys = display;
  greys.has_primaries = false;
  Target without_gamut = target;
  without_gamut.gamut.reset();
  Verification result = verify(simulate_readings(greys), without_gamut);
  result.figures.primaries = figures_of(display).primaries;
  return result;
}

}  // namespace color
