// The tables make the display's greys right, and the matrix then mixes its calibrated primaries.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "calibration/grey_axis.hpp"
#include "calibration/mixing.hpp"
#include "model/fitted.hpp"
#include "model/statistics.hpp"
#include "signal/target.hpp"

namespace color {
namespace detail {
namespace {

// In dE2000: what is just visible side by side, and the most that DisplayCAL recommends for any one colour.
constexpr double kVisibleError = 1;
constexpr double kPlainError = 3;

std::vector<Rgb> colour_cube(int steps) {
  std::vector<Rgb> cube;
  for (int r = 0; r <= steps; ++r) {
    for (int g = 0; g <= steps; ++g) {
      for (int b = 0; b <= steps; ++b) cube.push_back({1.0 * r / steps, 1.0 * g / steps, 1.0 * b / steps});
    }
  }
  return cube;
}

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

  // The fraction of all codes that are in reach. A grid would oversample the gamut's surface, where colours
  // clip, so the samples are Roberts' R3 low-discrepancy sequence.
  [[nodiscard]] double reach() const {
    constexpr int kSamples = 8192;
    constexpr Rgb kSteps{0.8191725134, 0.6710436067, 0.5497004779};
    int reached = 0;
    for (int i = 0; i < kSamples; ++i) {
      Rgb level = scaled(kSteps, i + 0.5);
      for (double& value : level) value -= std::floor(value);
      reached += reaches(level) ? 1 : 0;
    }
    return 1.0 * reached / kSamples;
  }

  // The dE2000 of the colours within reach.
  [[nodiscard]] ErrorStats error_with(const Mixing& mixing) const {
    const Mixer mix(mixing);
    std::vector<double> errors;
    for (const Rgb& level : within_reach(colour_cube(8)))
      errors.push_back(error_of(calibrated_.light(mix(level)), level));
    return error_stats(errors);
  }

  // The most that a corner of the gamut is off with no matrix at all.
  [[nodiscard]] double error_without() const {
    double worst = 0;
    for (const Rgb& level : colour_cube(1))
      worst = std::max(worst, error_of(calibrated_.light(level), level));
    return worst;
  }

  // Each corner of the gamut that the display visibly falls short of, and by how much.
  [[nodiscard]] std::vector<std::pair<double, const char*>> shortfalls() const {
    constexpr std::array<const char*, 6> kNames{"blue", "green", "cyan", "red", "magenta", "yellow"};
    const std::vector<Rgb> corners = colour_cube(1);
    const Mixer mix({exact_, axis_.response()[1]});
    std::vector<std::pair<double, const char*>> found;
    for (std::size_t i = 0; i < kNames.size(); ++i) {
      const Rgb& level = corners[i + 1];
      if (const double error = error_of(calibrated_.light(mix(level)), level);
          !reaches(level) && error > kVisibleError)
        found.emplace_back(error, kNames[i]);
    }
    return found;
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
void audit_colours(const DisplayModel& display, const DisplayModel& used, FindingSink findings) {
  const Evidence* evidence = fitted_of(display);
  if (evidence == nullptr) return;
  const Xyz white = used.light({1, 1, 1});
  std::vector<double> errors;
  for (const Reading& row : evidence->readings.rows) {
    if (!is_grey(row.level))
      errors.push_back(
          difference(used.light(row.level), row.xyz, white, evidence->readings.has_chromaticity));
  }
  if (const ErrorStats error = error_stats(errors);
      error.mean > kVisibleError || error.p95 > 3 * kVisibleError) {
    findings.warn(Code::kAudit,
                  fmt::format("The matrix rests on a model that misses the measured colours by {:.1f} dE2000 "
                              "on average and {:.1f} at most.",
                              error.mean, error.max),
                  "Turn the display's colour enhancements off, and measure again.");
  }
}

// Returns whether the display visibly falls short of the gamut.
bool judge_reach(const Clamp& clamp, double reach, const std::string& name, bool is_measured,
                 FindingSink findings) {
  if (clamp.error_without() < kVisibleError / 2) {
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
  const auto shortfalls = clamp.shortfalls();
  if (shortfalls.empty()) return false;
  std::vector<std::string> descriptions;
  descriptions.reserve(shortfalls.size());
  for (const auto& [error, corner] : shortfalls)
    descriptions.push_back(fmt::format("{} by {:.1f}", corner, error));
  const bool is_plain =
      std::ranges::max(shortfalls, {}, [](const auto& one) { return one.first; }).first > kPlainError;
  findings.add(finding_of(
      is_plain ? Severity::kWarning : Severity::kNote, Code::kReach,
      fmt::format("The display reaches {:.0f}% of the colours of {}, and in dE2000 misses {}.",
                  std::floor(100 * reach), name, fmt::join(descriptions, ", ")),
      is_plain ? "A matrix cannot add saturation, so those are clipped: use the display's widest mode, or " +
                     option("gamut", "native") + "."
               : ""));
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
  const bool is_srgb = target.tone.kind == Tone::Kind::kSrgb && target.black_offset == 0 && !target.absolute;
  const Matrix rows = is_srgb ? clamp.exact() : clamp.best_for_windows();
  const Mixing exact{clamp.exact(), decoding_of(target, measured, calibrated.light(kGreys)), target.gamut};
  const GamutMatrix& matrix = calibration.matrix.emplace(
      GamutMatrix{.rows = multiply(multiply(srgb_matrix(), rows), invert(srgb_matrix())),
                  .reach = clamp.reach(),
                  .error = clamp.error_with({rows}),
                  .exact = exact,
                  .exact_error = clamp.error_with(exact)});

  const FindingSink findings(calibration.findings, caller);
  const std::string name = gamut_name(target.gamut.value());
  audit_colours(display, measured, findings);
  calibration.misses_target |= judge_reach(clamp, matrix.reach, name, display.evidence != nullptr, findings);
  if (matrix.exact_error.max > kVisibleError) {
    findings.warn(
        Code::kGamut,
        fmt::format("Colours within reach will be off by {:.1f} dE2000 on average and {:.1f} at most, "
                    "since the display's channels do not add up.",
                    matrix.exact_error.mean, matrix.exact_error.max),
        "Greys are not affected. Turn the display's colour enhancements off, and measure again.");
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
