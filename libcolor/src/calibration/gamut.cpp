// A gamut. The tables make the display's greys right. A matrix then mixes its calibrated primaries, and a 3D
// LUT follows the whole model.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "calibration/mixing.hpp"
#include "colours/aim.hpp"
#include "model/fitted.hpp"
#include "model/grey_axis.hpp"
#include "model/statistics.hpp"
#include "signal/target.hpp"

namespace color {
namespace detail {
namespace {

// The target's own curve, from 0 to 1.
Curve decoding_of(const Target& target, const DisplayModel& measured, const Xyz& white) {
  const double scale = luminance_scale_for(target, measured.luminance_scale);
  const ToneScale tone(target, measured.light({})[1] * scale, white[1] * scale);
  std::vector<double> levels;
  std::vector<double> lights;
  for (int i = 0; i <= 512; ++i) {
    levels.push_back(std::pow(i / 512.0, 2));
    lights.push_back((tone.fraction(levels.back()) - tone.fraction(0)) / (1 - tone.fraction(0)));
  }
  return Curve::points(std::move(levels), std::move(lights));
}

// A calibrated display, and the same with other primaries.
class Clamp {
 public:
  Clamp(const DisplayModel& calibrated, const Target& target)
      : calibrated_(calibrated),
        axis_(calibrated),
        wanted_(gamut_matrix(target, minus(axis_.white(), axis_.black()))),
        exact_(multiply(invert(axis_.primaries()), wanted_)) {}

  [[nodiscard]] const Matrix& exact() const { return exact_; }

  // Windows mixes as if the curve were sRGB's. Under another curve no matrix is exact, so search for the one
  // with the least large errors. Each move keeps its row's sum, and so the greys.
  [[nodiscard]] Matrix best_for_windows() const {
    const std::vector<Rgb> colours = within_reach(colour_cube(4));
    const auto cost = [&](const Matrix& rows) {
      const Mixer mix({rows});
      double sum = 0;
      for (const Rgb& level : colours) {
        const Rgb linear = each_of(axis_.response(), mix(level));
        sum += std::pow(error_of(plus(axis_.black(), multiply(axis_.primaries(), linear)), level), 4);
      }
      return sum;
    };
    Matrix best = exact_;
    double least = cost(best);
    double step = 0.004;
    for (int round = 0; round < 60 && step > 1e-4; ++round) {
      const double before = least;
      for (std::size_t move = 0; move < 18; ++move) {
        Matrix tried = best;
        tried[move / 6][move % 3] += step;
        tried[move / 6][(move + 1 + move / 3 % 2) % 3] -= step;
        if (const double found = cost(tried); found < least) {
          least = found;
          best = tried;
        }
      }
      if (least == before) step /= 2;
    }
    return best;
  }

  // The clamped display. It has the gamut's primaries even where they are out of reach, which is right for
  // the rest.
  [[nodiscard]] DisplayModel result() const {
    DisplayModel display = calibrated_;
    display.light = [black = axis_.black(), wanted = wanted_, response = axis_.response()](const Rgb& level) {
      return plus(black, multiply(wanted, each_of(response, level)));
    };
    return display;
  }

 private:
  // The slack is for a primary that the display and the gamut share, which a fit places a hair to either
  // side.
  [[nodiscard]] bool reaches(const Rgb& level) const {
    const Rgb linear = multiply(exact_, each_of(axis_.response(), level));
    const double slack = 1e-4 * std::ranges::max(linear);
    return std::ranges::min(linear) >= -slack && std::ranges::max(linear) <= 1 + slack;
  }

  [[nodiscard]] std::vector<Rgb> within_reach(std::vector<Rgb> colours) const {
    std::erase_if(colours, [&](const Rgb& level) { return !reaches(level); });
    return colours;
  }

  [[nodiscard]] double error_of(const Xyz& shown, const Rgb& level) const {
    return delta_e(shown, plus(axis_.black(), multiply(wanted_, each_of(axis_.response(), level))),
                   axis_.white());
  }

  const DisplayModel& calibrated_;
  GreyAxis axis_;
  // From linear RGB to the wanted XYZ above black, and to the display's own linear RGB.
  Matrix wanted_;
  Matrix exact_;
};

// Warns where the model fits the measured colours poorly. A matrix depends on them, while a ramp does not.
void audit_colours(const DisplayModel& display, const DisplayModel& used, const Target& target,
                   FindingSink findings) {
  const Evidence* evidence = fitted_of(display);
  if (target.tone.kind == Tone::Kind::kPq && (evidence == nullptr || !evidence->colour_scatter)) {
    findings.warn(
        Code::kAudit,
        "Too few mixed colours were measured to tell how the display converts BT.2020 to its own gamut, as "
        "most do. The LUT's colours may be far off.",
        fmt::format("Measure a chart that is made with {} and {}.", option("target", "pq"), option("gamut")));
  }
  if (evidence == nullptr) return;
  const Xyz white = used.light({1, 1, 1});
  std::vector<double> errors;
  for (const Reading& row : evidence->readings.rows) {
    if (!is_grey(row.level) && (target.tone.kind != Tone::Kind::kPq || is_below_peak(used.light, row.level)))
      errors.push_back(target_difference(target, used.light(row.level), row.xyz, white,
                                         used.luminance_scale.value_or(1),
                                         evidence->readings.has_chromaticity));
  }
  const Encoding& encoding = encoding_of(target.tone);
  const double visible = encoding.per_delta_e * kVisibleError;
  if (const ErrorStats error = error_stats(errors); error.mean > visible || error.p95 > 3 * visible) {
    findings.warn(
        Code::kAudit,
        fmt::format("The gamut rests on a model that misses the measured colours by {:.1f} {} "
                    "on average and {:.1f} at most.",
                    error.mean, encoding.error_unit, error.max),
        fmt::format("Turn the display's colour enhancements off, and measure a chart that is made with {}.",
                    option("gamut")));
  }
}

// Where bright colours are out of reach at this white, the luminance that would reach them.
std::string dimmer_white(const ColourAim& aim, const DisplayModel& calibrated) {
  const double fraction = aim.dimming_needed();
  if (!calibrated.luminance_scale)
    return fmt::format("The bright ones need white at {:.0f}% of its light: give {} and {}.",
                       std::floor(100 * fraction), option("white_luminance"), option("luminance"));
  const double luminance = fraction * calibrated.light(kGreys)[1] * *calibrated.luminance_scale;
  return fmt::format("The bright ones need a dimmer white: with {}, a 3D LUT reaches them.",
                     option("luminance", fmt::format("{:g}", luminance < 20 ? std::floor(10 * luminance) / 10
                                                                            : std::floor(luminance))));
}

// Returns whether the display visibly falls short of the gamut.
bool judge_reach(const ColourAim& aim, const Calibration& calibration, const std::string& name,
                 bool is_measured, FindingSink findings) {
  constexpr std::array<const char*, 6> kNames{"blue", "green", "cyan", "red", "magenta", "yellow"};
  const GamutMatrix& matrix = calibration.matrix.value();
  const ColourMap map = then_ramp(matrix.exact.value(), calibration.ramp);
  const Encoding& encoding = encoding_of(calibration.signal);
  const std::vector<Rgb> corners = colour_cube(1);
  std::vector<std::string> misses;
  double worst = 0;
  double worst_unmixed = 0;
  bool lacks_light = false;
  bool lacks_saturation = false;
  for (std::size_t i = 0; i < kNames.size(); ++i) {
    const Rgb level = aim.below_peak(corners[i + 1]);
    worst_unmixed = std::max(worst_unmixed, aim.error_at(level, each_of(calibration.ramp, level)));
    const InverseModel::Solution found = aim.solve(corners[i + 1]);
    const double error = aim.error_at(level, map(level));
    if (found.is_reached || error <= encoding.per_delta_e * kVisibleError) continue;
    misses.push_back(fmt::format("{} by {:.1f}", kNames[i], error));
    worst = std::max(worst, error);
    lacks_light |= found.is_too_bright;
    lacks_saturation |= error > encoding.per_delta_e * kPlainError && std::ranges::min(found.drives) < -0.03;
  }
  if (worst_unmixed < kVisibleError / 2) {
    findings.note(
        Code::kAdapted,
        fmt::format("The input gives the primaries of {} already, so there is nothing to clamp.", name),
        is_measured
            ? advice("loaded",
                     fmt::format("If a clamp was in force for these readings, name its profile with {}.",
                                 option("loaded")),
                     "If a clamp is in force, turn it off and measure again.")
            : fmt::format("Many EDIDs claim sRGB's for any panel; a meter or {} tells better.",
                          option("primaries")));
  }
  if (misses.empty()) return false;
  const bool is_plain = worst > encoding.per_delta_e * kPlainError;
  std::vector<std::string> remedies;
  if (lacks_light && aim.uses_whole_model())
    remedies.push_back(dimmer_white(aim, calibration.display.value()));
  if (is_plain && (lacks_saturation || remedies.empty()))
    remedies.push_back(fmt::format("Nothing can add saturation: use the display's widest mode, or {}.",
                                   option("gamut", "native")));
  findings.add(finding_of(
      is_plain ? Severity::kWarning : Severity::kNote, Code::kReach,
      fmt::format("The display reaches {:.0f}% of the colours of {}, and in {} misses {}.",
                  std::floor(100 * matrix.reach), name, encoding.error_unit, fmt::join(misses, ", ")),
      fmt::format("{}", fmt::join(remedies, " "))));
  return true;
}

}  // namespace

Calibration calibration_with_matrix(const DisplayModel& display, const Target& target, FindingSink caller) {
  gamut_matrix(target, to_xyz(target.white.value_or(kD65)));
  if (!display.has_primaries || !display.has_chromaticity) {
    throw Error("the display's primaries were not measured, so its gamut cannot be set",
                "Measure red, green and blue in XYZ too, or give them with " + option("primaries"));
  }
  Target greys = target;
  greys.gamut.reset();
  Calibration calibration = calibration_for(display, greys, caller);
  const DisplayModel calibrated = calibration.display.value_or(display);
  const DisplayModel measured = calibration.measured.value_or(display);
  const Clamp clamp(calibrated, target);
  const auto aim = std::make_shared<const ColourAim>(measured, calibration.ramp, target);
  const bool is_pq = target.tone.kind == Tone::Kind::kPq;
  const bool is_srgb = target.tone.kind == Tone::Kind::kSrgb && target.black_offset == 0 && !target.absolute;
  const Matrix rows = is_srgb || is_pq ? clamp.exact() : clamp.best_for_windows();
  Mixing exact{clamp.exact(), decoding_of(target, measured, calibrated.light(kGreys)), target.gamut};
  if (aim->uses_whole_model())
    exact.map = before_ramp([aim](const Rgb& level) { return aim->signal_for(level); }, calibration.ramp);
  const ErrorStats exact_error = aim->score(then_ramp(exact, calibration.ramp)).error;
  calibration.matrix = {.rows = multiply(multiply(srgb_matrix(), rows), invert(srgb_matrix())),
                        .reach = aim->reach(),
                        .error = is_pq ? exact_error : aim->score(then_ramp({rows}, calibration.ramp)).error,
                        .exact = exact,
                        .exact_error = exact_error,
                        .needs_3d_lut = is_pq};

  const FindingSink findings(calibration.findings, caller);
  const std::string name = gamut_name(target.gamut.value());
  audit_colours(display, measured, target, findings);
  calibration.misses_target |= judge_reach(*aim, calibration, name, display.evidence != nullptr, findings);
  if (!aim->uses_whole_model() && exact_error.max > kVisibleError) {
    findings.warn(
        Code::kGamut,
        fmt::format("Colours within reach will be off by {:.1f} dE2000 on average and {:.1f} at most, "
                    "since the display's channels do not add up.",
                    exact_error.mean, exact_error.max),
        fmt::format("Greys are not affected. Measure a chart that is made with {}, and write a 3D LUT.",
                    option("gamut")));
  }
  calibration.target = target;
  calibration.display = clamp.result();
  calibration.settings += ", gamut of " + name;
  return calibration;
}

}  // namespace detail

Calibration calibration_in_gamut(const DisplayModel& display, const Target& target, Gamut gamut,
                                 FindingSink findings) {
  Target whole = target;
  whole.gamut = gamut_primaries(gamut);
  return calibration_for(display, whole, findings);
}

}  // namespace color
