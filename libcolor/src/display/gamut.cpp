// The tables make the display's greys right, and the matrix then mixes its calibrated primaries.
#include "display/gamut.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "display/evidence.hpp"
#include "display/grey_axis.hpp"
#include "display/statistics.hpp"

namespace color {
namespace detail {
namespace {

// In dE2000: what is just visible.
constexpr double kVisibleError = 1;

double wire_light(double signal) {
  static const Curve decode = Curve::srgb();
  return decode(signal);
}

double wire_signal(double light) {
  static const Curve encode = Curve::srgb().inverse();
  return encode(std::clamp(light, 0.0, 1.0));
}

Rgb each_of(const Ramp& ramp, const Rgb& level) {
  return {ramp[0](level[0]), ramp[1](level[1]), ramp[2](level[2])};
}

// What reaches the tables, where `mix` is S^-1 M S.
Rgb mixed(const Matrix& mix, const Rgb& level) {
  const Rgb light = multiply(mix, Rgb{wire_light(level[0]), wire_light(level[1]), wire_light(level[2])});
  return {wire_signal(light[0]), wire_signal(light[1]), wire_signal(light[2])};
}

std::vector<Rgb> colour_cube(int steps) {
  std::vector<Rgb> cube;
  for (int r = 0; r <= steps; ++r) {
    for (int g = 0; g <= steps; ++g) {
      for (int b = 0; b <= steps; ++b) cube.push_back({1.0 * r / steps, 1.0 * g / steps, 1.0 * b / steps});
    }
  }
  return cube;
}

// A calibrated display, and the same with other primaries.
class Clamp {
 public:
  Clamp(const DisplayModel& calibrated, const GamutCorners& primaries)
      : calibrated_(calibrated), axis_(calibrated) {
    const Xyz span = minus(axis_.white(), axis_.black());
    wanted_ = rgb_matrix(primaries, chromaticity(span));
    if (!(std::ranges::min(wanted_[1]) > 0))
      throw Error("white lies outside the gamut that is asked for", "Choose another " + option("white"));
    for (Xyz& row : wanted_) row = scaled(row, span[1]);
    mix_ = exact_ = multiply(invert(axis_.primaries()), wanted_);
  }

  // Windows mixes as if the curve were sRGB's. Under another curve no matrix is exact, so search for the one
  // with the least large errors. Each move keeps its row's sum, and so the greys.
  void refine() {
    const std::vector<Rgb> colours = within_reach(colour_cube(4));
    const auto cost = [&](const Matrix& mix) {
      double sum = 0;
      for (const Rgb& level : colours) {
        const Rgb amounts = each_of(axis_.response(), mixed(mix, level));
        sum += std::pow(miss(plus(axis_.black(), multiply(axis_.primaries(), amounts)), level), 4);
      }
      return sum;
    };
    double least = cost(mix_);
    double step = 0.004;
    for (int round = 0; round < 60 && step > 1e-4; ++round) {
      const double before = least;
      for (std::size_t move = 0; move < 18; ++move) {
        Matrix tried = mix_;
        tried[move / 6][move % 3] += step;
        tried[move / 6][(move + 1 + move / 3 % 2) % 3] -= step;
        if (const double found = cost(tried); found < least) {
          least = found;
          mix_ = tried;
        }
      }
      if (least == before) step /= 2;
    }
  }

  [[nodiscard]] GamutMatrix matrix() const {
    const std::vector<Rgb> cube = colour_cube(8);
    const std::vector<Rgb> reached = within_reach(cube);
    std::vector<double> errors;
    errors.reserve(reached.size());
    for (const Rgb& level : reached) errors.push_back(error_at(level));
    return {.rows = multiply(multiply(srgb_matrix(), mix_), invert(srgb_matrix())),
            .reach = static_cast<double>(reached.size()) / static_cast<double>(cube.size()),
            .error = error_stats(errors)};
  }

  // Such as "red by 3.1", for each corner of the gamut that the display visibly falls short of.
  [[nodiscard]] std::vector<std::string> shortfalls() const {
    constexpr std::array<const char*, 6> kNames{"blue", "green", "cyan", "red", "magenta", "yellow"};
    const std::vector<Rgb> corners = colour_cube(1);
    std::vector<std::string> found;
    for (std::size_t i = 0; i < kNames.size(); ++i) {
      const Rgb& level = corners[i + 1];
      if (!reaches(level) && error_at(level) > kVisibleError / 2)
        found.push_back(fmt::format("{} by {:.1f}", kNames[i], error_at(level)));
    }
    return found;
  }

  // With the gamut's own primaries even where they are out of reach, since that is right for all the rest.
  [[nodiscard]] DisplayModel result() const {
    DisplayModel display = calibrated_;
    display.light = [black = axis_.black(), wanted = wanted_, response = axis_.response()](const Rgb& level) {
      return plus(black, multiply(wanted, each_of(response, level)));
    };
    return display;
  }

 private:
  [[nodiscard]] bool reaches(const Rgb& level) const {
    const Rgb amounts = multiply(exact_, each_of(axis_.response(), level));
    const double slack = 1e-3 * std::ranges::max(amounts);
    return std::ranges::min(amounts) >= -slack && std::ranges::max(amounts) <= 1 + slack;
  }

  [[nodiscard]] std::vector<Rgb> within_reach(std::vector<Rgb> colours) const {
    std::erase_if(colours, [&](const Rgb& level) { return !reaches(level); });
    return colours;
  }

  [[nodiscard]] double miss(const Xyz& shown, const Rgb& level) const {
    return delta_e(shown, plus(axis_.black(), multiply(wanted_, each_of(axis_.response(), level))),
                   axis_.white());
  }

  [[nodiscard]] double error_at(const Rgb& level) const {
    return miss(calibrated_.light(mixed(mix_, level)), level);
  }

  const DisplayModel& calibrated_;
  GreyAxis axis_;
  // From linear RGB to the wanted light above black, and to the display's own linear RGB.
  Matrix wanted_{};
  Matrix exact_{};
  Matrix mix_{};
};

// The measured greys decide the ramp. A matrix also rests on what the model makes of colours.
void audit_colours(const DisplayModel& display, const DisplayModel& used, FindingSink findings) {
  const Evidence* evidence = evidence_of(display);
  if (evidence == nullptr) return;
  const Xyz white = used.light({1, 1, 1});
  std::vector<double> errors;
  for (const Reading& row : evidence->readings.rows) {
    if (!is_grey(row.level)) errors.push_back(delta_e(used.light(row.level), row.xyz, white));
  }
  if (const ErrorStats error = error_stats(errors);
      error.mean > kVisibleError || error.p95 > 3 * kVisibleError) {
    findings.warn("audit",
                  fmt::format("The matrix rests on a model that misses the measured colours by {:.1f} dE2000 "
                              "on average and {:.1f} at most.",
                              error.mean, error.max),
                  "Turn the display's colour enhancements off, and measure again.");
  }
}

}  // namespace

GamutCorners primaries_of(const DisplayModel& display) {
  const auto of = [&](const Rgb& level) {
    return chromaticity(minus(display.light(level), display.light({})));
  };
  return {of({1, 0, 0}), of({0, 1, 0}), of({0, 0, 1})};
}

Calibration calibration_with_matrix(const DisplayModel& display, const Target& target,
                                    const GamutCorners& primaries, std::string_view name,
                                    FindingSink caller) {
  if (target.tone.kind == Tone::Kind::kPq) {
    throw Error("a gamut is for SDR: in HDR the signal is BT.2020's, and Windows converts each window to it",
                fmt::format("Give {}, or another {}", option("gamut", "native"), option("target")));
  }
  if (!display.has_primaries || !display.has_chromaticity) {
    throw Error("the display's primaries were not measured, so its gamut cannot be set",
                "Measure red, green and blue in XYZ too, or start from the display's EDID");
  }
  Calibration calibration = calibration_for(display, target, caller);
  const DisplayModel calibrated = calibration.display.value_or(display);
  Clamp clamp(calibrated, primaries);
  const bool is_exact = target.tone.kind == Tone::Kind::kSrgb && target.black_offset == 0 && !target.absolute;
  if (!is_exact) clamp.refine();
  const GamutMatrix matrix = clamp.matrix();

  const FindingSink findings(calibration.findings, caller);
  audit_colours(display, calibration.measured.value_or(display), findings);
  if (const auto shortfalls = clamp.shortfalls(); !shortfalls.empty()) {
    findings.warn("reach",
                  fmt::format("The display reaches {:.0f}% of the colours of {}, and in dE2000 misses {}.",
                              std::floor(100 * matrix.reach), name, fmt::join(shortfalls, ", ")),
                  "A matrix cannot add saturation, so those are clipped: use the display's widest mode, or " +
                      option("gamut", "native") + ".");
  }
  if (matrix.error.max > kVisibleError) {
    findings.warn("gamut",
                  fmt::format("Colours within reach will be off by {:.1f} dE2000 on average and {:.1f} at "
                              "most, since {}.",
                              matrix.error.mean, matrix.error.max,
                              is_exact ? "the display's channels do not add up"
                                       : "Windows applies the matrix as if the curve were sRGB's"),
                  is_exact
                      ? "Greys are not affected; only a 3D table would do better."
                      : "Greys are not affected, and " + option("target", "srgb") + " has no such error.");
  }

  calibration.matrix = matrix;
  calibration.display = clamp.result();
  calibration.settings += fmt::format(", gamut of {}", name);
  return calibration;
}

DisplayModel without_matrix(const DisplayModel& described, const Matrix& matrix) {
  const Matrix mix = multiply(multiply(invert(srgb_matrix()), matrix), srgb_matrix());
  const Matrix undo = invert(mix);
  const Rgb white = multiply(mix, Rgb{1, 1, 1});
  if (!(std::ranges::min(white) > 0.05 && dot(undo[0], undo[0]) + dot(undo[1], undo[1]) < 1e4)) {
    throw Error("the matrix cannot be undone, so the display behind it is unknown",
                "Start from readings, or from a profile without a matrix", "tag MHC2");
  }
  const GreyAxis axis(described);
  DisplayModel display = described;
  display.light = [mix, white, black = axis.black(), primaries = multiply(axis.primaries(), undo),
                   response = axis.response()](const Rgb& level) {
    Rgb amounts{};
    for (std::size_t c = 0; c < 3; ++c) {
      // The grey that sends this level tells its light. Above white's, light is as Windows takes it to be.
      const double share = wire_light(level[c]) / white[c];
      const double grey = wire_signal(share);
      amounts[c] = dot(mix[c], each_of(response, {grey, grey, grey})) * std::max(share, 1.0);
    }
    return plus(black, multiply(primaries, amounts));
  };
  return display;
}

}  // namespace detail

Calibration calibration_in_gamut(const DisplayModel& display, const Target& target, Gamut gamut,
                                 FindingSink findings) {
  using namespace detail;
  if (gamut == Gamut::kNative) return calibration_for(display, target, findings);
  // IEC 61966-2-1, SMPTE EG 432-1 and Adobe RGB (1998).
  constexpr std::array<std::pair<std::string_view, GamutCorners>, 3> kGamuts{{
      {"sRGB", {{{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}}}},
      {"P3", {{{0.68, 0.32}, {0.265, 0.69}, {0.15, 0.06}}}},
      {"Adobe RGB", {{{0.64, 0.33}, {0.21, 0.71}, {0.15, 0.06}}}},
  }};
  const auto& [name, primaries] = kGamuts.at(static_cast<std::size_t>(gamut) - 1);
  return calibration_with_matrix(display, target, primaries, name, findings);
}

}  // namespace color
