// Findings about a calibration, before and after it is solved.
#include <fmt/core.h>

#include "base/errors.hpp"
#include "calibration/calibration.hpp"
#include "model/fitted.hpp"
#include "model/statistics.hpp"
#include "model/transform.hpp"
#include "model/tuning.hpp"
#include "signal/encoding.hpp"
#include "verdict/uncertainty.hpp"

namespace color::detail {

namespace {

std::string remedy_for(const Uncertainty& uncertainty, const DisplayModel& display) {
  const std::string patches = patches_to_add(uncertainty, display);
  return fmt::format(
      "{} again through this table, and calibrate from both passes.",
      patches.empty() ? "Measure"
                      : fmt::format("Measure {}, as {} lists them. Or measure", patches, job(Job::kChart)));
}

void note_wide_interval(const DisplayModel& display, const Target& target, const Ramp& ramp,
                        FindingSink findings) {
  const Encoding& encoding = encoding_of(target.tone);
  const double unit = encoding.per_delta_e;
  const Uncertainty uncertainty = uncertainty_of(display, target, ramp);
  const double most = error_interval(0, uncertainty.mean).high;
  if (uncertainty.worst_colour > kTuning.max_peak_error * unit) {
    findings.warn(Code::kAccuracy,
                  fmt::format("The new white needs colours unlike any that were measured, so greys may be "
                              "off by as much as {:.1f} {}.",
                              uncertainty.worst_colour, encoding.error_unit),
                  remedy_for({.colours = 1}, display));
  } else if (most > kTuning.max_mean_error * unit) {
    findings.add(finding_of(
        uncertainty.expected > Tolerances{}.mean * unit ? Severity::kWarning : Severity::kNote,
        Code::kAccuracy,
        fmt::format("The readings leave the greys uncertain: they may end {:.1f} {} off on average.", most,
                    encoding.error_unit),
        remedy_for(uncertainty, display)));
  }
}

}  // namespace

void note_assumptions(const DisplayModel& display, const Target& target, FindingSink findings) {
  const Chromaticity white = chromaticity(display.light(kGreys));
  if (display.has_chromaticity && white.y < 0.2 && white.x > 0.22) {
    throw Error(
        fmt::format("white is magenta, at x {:.3f}, y {:.3f}, which no display's is", white.x, white.y),
        "Check the order of the columns, and whether they hold x, y or u', v'");
  }
  // A fit has said so already.
  if (display.has_primaries && display.has_chromaticity && !display.evidence &&
      !are_red_green_blue(primaries_of(display)))
    findings.warn(Code::kInput,
                  "The primaries are not red, green and blue, so the input does not describe a real display.",
                  "Use readings, or another profile.");
  if (target.white && !display.has_chromaticity) {
    throw Error("only luminance was measured, so the white point cannot be set",
                "Leave out " + option("white") + ", or measure XYZ");
  }
  if (target.white && !display.has_primaries) {
    findings.warn(
        Code::kSparse,
        fmt::format("The primaries were not measured, so the white point is moved as if they were {}'s.",
                    display.signal.is_pq() ? "BT.2020" : "sRGB"),
        "Measure again to check it.");
  }
  const Tone::Kind kind = target.tone.kind;
  if (compare({target.tone}, signal_of(display)).curve) {
    if (kind == Tone::Kind::kPq) {
      findings.warn(Code::kSignal,
                    "The display responds as in SDR mode, so this ramp makes that mode follow PQ, and would "
                    "be far off in HDR mode.",
                    "For HDR mode, measure the display in it, with a PQ signal.");
    } else {
      findings.warn(
          Code::kSignal,
          "The display responds to PQ, so these readings are of HDR mode, and this ramp would be far off in "
          "SDR.",
          fmt::format("Give {} for HDR mode, or measure the display in SDR.", option("target", "pq")));
    }
  }
  if (!display.has_black && (kind == Tone::Kind::kBt1886 || kind == Tone::Kind::kGsdf ||
                             target.black_offset > 0 || target.absolute || target.black)) {
    findings.warn(Code::kHiddenBlack,
                  "The profile does not tell the display's black, on which this target depends, so black is "
                  "taken as no light at all.",
                  "Give it in cd/m2 with " + option("black") + ", or calibrate from readings.");
  }
}

void note_reach(Calibration& calibration, double black, const Xyz& white, FindingSink findings) {
  const Target& target = calibration.target.value();
  const auto falls_short = [&](std::string message, std::string remedy) {
    calibration.misses_target = true;
    findings.warn(Code::kReach, std::move(message), std::move(remedy));
  };
  // The rounding of a luminance to a tenth must not fail a panel.
  calibration.misses_luminance = target.luminance > 1.001 * white[1];
  if (target.luminance > 1.0001 * white[1]) {
    const bool was_dimmed = std::ranges::max(each_of(calibration.measured.value().loaded, kGreys)) < 0.99;
    falls_short(fmt::format("The display reaches only {:.{}f} cd/m2 at this white, not {:g}.", white[1],
                            *target.luminance - white[1] < 0.05 ? 3 : 1, *target.luminance),
                was_dimmed
                    ? "It was measured through a calibration that dims it: measure it again without that."
                    : "A gamma table cannot add light: raise the display's brightness, and measure again.");
  }
  if (const Chromaticity reached = chromaticity(white);
      target.white && xy_distance(reached, *target.white) > 0.003) {
    falls_short(
        fmt::format("The display reaches only a white of {:.4f},{:.4f} at its peak.", reached.x, reached.y),
        "Bring white nearer in the display's menu, and measure again.");
  }
  calibration.misses_black = target.black && *target.black < 0.999 * black;
  if (target.black && calibration.misses_black) {
    falls_short(fmt::format("The display's black is {:.3g} cd/m2, above the {:g} that was asked for.", black,
                            *target.black),
                "A gamma table cannot darken black: lower the display's brightness, and measure again.");
  }
  if (target.tone.kind == Tone::Kind::kGsdf &&
      std::max(black, target.black.value_or(0)) + target.ambient < 0.05) {
    falls_short(
        "Black is below the GSDF's least luminance, 0.05 cd/m2, so the curve is shifted down to it.",
        fmt::format("{} adds room light, and {} raises black.", option("ambient"), option("target_black")));
  }
}

void note_uncertainty(const Calibration& calibration, double first_step, FindingSink findings) {
  const Evidence* evidence = fitted_of(calibration.measured.value());
  if (evidence == nullptr) return;
  const Target& target = calibration.target.value();
  if (evidence->coverage->greys.empty()) {
    findings.note(Code::kAudit,
                  "The ramp could not be checked against the readings, since they hold no ramp of greys.",
                  "Measure 17 greys or more, from black to white.");
  }
  note_wide_interval(*calibration.measured, target, calibration.ramp, findings);
  if (target.tone.kind != Tone::Kind::kGsdf) return;
  // TG18 judges the contrast between 18 even signals, and the first step is the least.
  double first = 1;
  for (const Reading& row : evidence->readings.rows) {
    if (row.level[1] > 0) first = std::min(first, row.level[1]);
  }
  if (first_step < kTuning.min_gsdf_step * first) {
    findings.warn(
        Code::kSparse,
        fmt::format("The GSDF's first step lies at a level of {:.0f}%, and the first grey above black at "
                    "{:.0f}%, so the contrast of the shadows is a guess.",
                    100 * first_step, 100 * first),
        "Measure more greys near black.");
  }
}

}  // namespace color::detail
