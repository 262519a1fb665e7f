// The ramp that brings a display's greys to a target.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "color/calibration.hpp"
#include "display/audit.hpp"
#include "display/evidence.hpp"
#include "display/gamut.hpp"
#include "display/grey_axis.hpp"
#include "display/outcome.hpp"
#include "display/statistics.hpp"
#include "signal/target.hpp"

namespace color {
namespace detail {
namespace {

// Points of the solution, dense enough that the straight lines between them are within a quarter of a
// 16-bit step. Each of the 256 usual inputs is one of them.
class Sampler {
 public:
  Sampler(const Rgb& first, std::function<Rgb(double)> solve) : solve_(std::move(solve)) {
    add(0, first);
    for (int i = 1; i <= 255; ++i) {
      // Toward black the ramp may be infinitely steep.
      refine(i / 255.0, solve_(i / 255.0), i == 1 ? 12 : (i < 8 ? 6 : 4));
    }
  }

  [[nodiscard]] Ramp ramp() const {
    return {Curve::points(signals_, levels_[0]), Curve::points(signals_, levels_[1]),
            Curve::points(signals_, levels_[2])};
  }

 private:
  void add(double signal, const Rgb& level) {
    signals_.push_back(signal);
    for (std::size_t c = 0; c < 3; ++c)
      levels_[c].push_back(levels_[c].empty() ? level[c] : std::max(level[c], levels_[c].back()));
  }

  void refine(double signal, const Rgb& level, int depth) {
    const double middle = (signals_.back() + signal) / 2;
    const Rgb at_middle = solve_(middle);
    double bend = 0;
    for (std::size_t c = 0; c < 3; ++c)
      bend = std::max(bend, std::abs(at_middle[c] - (levels_[c].back() + level[c]) / 2));
    // Keeping the middle point leaves a quarter of the bend.
    if (depth > 0 && bend > 1.0 / 65535) {
      refine(middle, at_middle, depth - 1);
      refine(signal, level, depth - 1);
    } else {
      add(middle, at_middle);
      add(signal, level);
    }
  }

  std::function<Rgb(double)> solve_;
  std::vector<double> signals_;
  std::array<std::vector<double>, 3> levels_;
};

// A target on one display, and the ramp between them, from the signal to the levels that were measured.
class Solved {
 public:
  // `rows` are the readings that the display was fitted to, if any.
  Solved(const DisplayModel& display, const Target& target, std::span<const Reading> rows = {})
      : display_(display),
        target_(target),
        axis_(display),
        scale_(luminance_scale_for(target, display.luminance_scale)),
        white_(white_for()),
        tone_(target, axis_.black()[1] * scale_, white_[1] * scale_) {
    const Rgb top = white_ == axis_.white() ? Rgb{1, 1, 1} : axis_.amounts(white_);
    // Where PQ takes all channels to their knees, the signal goes on to 1: greys stay as they are, and a
    // display that needs no correction gets the identity.
    const bool goes_on = target.tone.kind == Tone::Kind::kPq && std::ranges::min(top) > 0.998;
    const auto is_at_peak = [&](double below_top) { return tone_.share(1 - below_top) > 1 - 1e-9; };
    const double peak = goes_on ? 1 - last_where(30, is_at_peak) : 1;
    const auto solve = [&](double signal) {
      Rgb levels = axis_.levels_for(scaled(top, tone_.share(signal)));
      if (signal <= peak) return levels;
      for (double& level : levels) level = std::lerp(level, 1.0, (signal - peak) / (1 - peak));
      return levels;
    };
    ramp_ = Sampler(tone_.share(0) > 0 ? solve(0) : surely_black(rows), solve).ramp();
  }

  // The wanted greys, with the levels that the ramp gives for them.
  [[nodiscard]] std::vector<Reading> greys() const {
    std::vector<Reading> greys;
    for (int i = 0; i <= kSteps; ++i) {
      const double signal = static_cast<double>(i) / kSteps;
      greys.push_back(
          {{ramp_[0](signal), ramp_[1](signal), ramp_[2](signal)}, wanted(tone_, white_, signal)});
    }
    return greys;
  }

  // In dE2000, or about that.
  [[nodiscard]] Difference visible() const {
    return [this](const Xyz& a, const Xyz& b) {
      // Nothing is measured to a thousandth of a cd/m2, which dE ITP would see.
      const bool is_pq = target_.tone.kind == Tone::Kind::kPq;
      const Xyz flare = to_xyz(kD65, is_pq ? 0.05 / scale_ : 0);
      return between(plus(a, flare), plus(b, flare), white_) / (is_pq ? kItpPerDeltaE : 1);
    };
  }

  [[nodiscard]] Calibration calibration(FindingSink findings) const {
    Calibration calibration{.settings = describe(target_)};
    for (std::size_t c = 0; c < 3; ++c) calibration.ramp[c] = ramp_[c].then(display_.loaded[c]);
    calibration.measured = display_;
    calibration.display = with_ramp(display_, calibration.ramp);
    calibration.target = target_;
    calibration.signal = signal();
    calibration.outcome = outcome_of(calibration, calibration.ramp);
    note_reach(findings);
    if (calibration.signal.is_pq()) calibration.hdr = hdr_display();
    return calibration;
  }

 private:
  static constexpr int kSteps = 102;

  // A fitted dead zone may end too high, so black is given the last level that was measured within it.
  [[nodiscard]] Rgb surely_black(std::span<const Reading> rows) const {
    Rgb levels = rows.empty() ? axis_.feet() : Rgb{};
    for (const Reading& row : rows) {
      for (std::size_t c = 0; c < 3 && is_grey(row.level); ++c) {
        if (row.level[c] <= axis_.feet()[c]) levels[c] = std::max(levels[c], row.level[c]);
      }
    }
    return levels;
  }

  [[nodiscard]] Signal signal() const {
    const Tone::Kind kind = target_.tone.kind;
    if (kind != Tone::Kind::kBt1886 && kind != Tone::Kind::kGsdf && kind != Tone::Kind::kPq)
      return {target_.tone};
    return {target_.tone, white_[1] * scale_ + target_.ambient,
            std::max(wanted(tone_, white_, 0)[1], 0.0) * scale_ + target_.ambient};
  }

  [[nodiscard]] HdrDisplay hdr_display() const {
    HdrDisplay display{.white = chromaticity(white_),
                       .black = wanted(tone_, white_, 0)[1] * scale_,
                       .peak = white_[1] * scale_};
    if (display_.has_primaries && display_.has_chromaticity) display.primaries = primaries_of(display_);
    return display;
  }

  [[nodiscard]] Xyz white_for() const {
    const Xyz white = target_.white ? to_xyz(*target_.white, axis_.brightest(*target_.white)) : axis_.white();
    return scaled(white, std::min(target_.luminance.value_or(HUGE_VAL) / (white[1] * scale_), 1.0));
  }

  [[nodiscard]] Xyz wanted(const ToneScale& tone, const Xyz& white, double signal) const {
    return plus(axis_.black(), scaled(minus(white, axis_.black()), tone.share(signal)));
  }

  [[nodiscard]] double between(const Xyz& a, const Xyz& b, const Xyz& white) const {
    return target_difference(target_, a, b, white, scale_, display_.has_chromaticity);
  }

  void note_reach(FindingSink findings) const {
    const double black = axis_.black()[1] * scale_;
    if (target_.luminance > 1.0001 * white_[1] * scale_) {
      findings.warn("reach",
                    fmt::format("The display reaches only {:.1f} cd/m2 at this white, not {:g}.",
                                white_[1] * scale_, *target_.luminance),
                    "A gamma table cannot add light: raise the display's brightness, and measure again.");
    }
    if (target_.black && *target_.black < 0.999 * black) {
      findings.warn("reach",
                    fmt::format("The display's black is {:.3g} cd/m2, above the {:g} that was asked for.",
                                black, *target_.black),
                    "A gamma table cannot darken black: lower the display's brightness, and measure again.");
    }
    if (target_.tone.kind == Tone::Kind::kGsdf &&
        std::max(black, target_.black.value_or(0)) + target_.ambient < 0.05) {
      findings.warn(
          "reach",
          "Black is below the GSDF's least luminance, 0.05 cd/m2, so the curve is shifted down to it.",
          fmt::format("{} adds room light, and {} raises black.", option("ambient"), option("target_black")));
    }
  }

  const DisplayModel& display_;
  const Target& target_;
  GreyAxis axis_;
  double scale_;
  Xyz white_;
  ToneScale tone_;
  Ramp ramp_;
};

void note_assumptions(const DisplayModel& display, const Target& target, FindingSink findings) {
  if (target.white && !display.has_chromaticity) {
    throw Error("only luminance was measured, so the white point cannot be set",
                "Leave out " + option("white") + ", or measure XYZ");
  }
  if (target.white && !display.has_primaries) {
    findings.warn("sparse",
                  "The primaries were not measured, so the white point is moved as if they were sRGB's.",
                  "Measure again to check it.");
  }
  const Tone::Kind kind = target.tone.kind;
  if (compare({target.tone}, signal_of(display)).curve) {
    if (kind == Tone::Kind::kPq) {
      findings.warn("signal",
                    "The display responds as in SDR mode, so this ramp makes that mode follow PQ, and would "
                    "be far off in HDR mode.",
                    "For HDR mode, measure the display in it, with a PQ signal.");
    } else {
      findings.warn(
          "signal",
          "The display responds to PQ, so these readings are of HDR mode, and this ramp would be far off in "
          "SDR.",
          fmt::format("Give {} for HDR mode, or measure the display in SDR.", option("target", "pq")));
    }
  }
  if (!display.has_black && (kind == Tone::Kind::kBt1886 || kind == Tone::Kind::kGsdf ||
                             target.black_offset > 0 || target.absolute || target.black)) {
    findings.warn("hidden_black",
                  "The profile does not tell the display's black, on which this target depends, so black is "
                  "taken as no light at all.",
                  "Give it in cd/m2 with " + option("black") + ", or calibrate from readings.");
  }
}

// The model's ramp if the readings bear it out, and else the ramp that they give by themselves.
Calibration audited(const DisplayModel& display, const Target& target, const Evidence& evidence,
                    FindingSink findings) {
  const Solved fitted(display, target, evidence.readings.rows);
  const Audit audit(evidence.readings.rows, display.has_chromaticity);
  if (!audit.is_possible()) {
    findings.warn("audit",
                  "The ramp could not be checked against the readings, since they hold no ramp of greys.",
                  "Measure 17 greys or more, from black to white.");
    return fitted.calibration(findings);
  }
  const Audit::Verdict verdict = audit.judge(fitted.greys(), fitted.visible());
  if (verdict.passed) {
    if (verdict.is_in_doubt) {
      findings.warn("audit",
                    "The channels are far from adding up, and no mixed colour was measured, so the new white "
                    "may be off.",
                    "Measure again to check it, or add colours near grey to the chart.");
    }
    return fitted.calibration(findings);
  }
  DisplayModel plain = display;
  plain.light = audit.interpolation();
  const Solved interpolated(plain, target);
  const std::string miss =
      fmt::format("would miss the measured greys by {:.1f} dE2000 on average and {:.1f} at most",
                  verdict.error.mean, verdict.error.max);
  if (!audit.judge(interpolated.greys(), interpolated.visible()).passed) {
    throw Error("the ramp " + miss + ", and the greys contradict each other",
                "Let the display warm up, turn adaptive brightness off, and measure again");
  }
  findings.warn("audit",
                "The fitted model's ramp " + miss + ", so the ramp is interpolated between them instead.",
                "It keeps their noise: verify it, and leave out " + option("model") + " if it was given.");
  Calibration calibration = interpolated.calibration(findings);
  calibration.settings += ", interpolated";
  return calibration;
}

}  // namespace
}  // namespace detail

Calibration calibration_for(const DisplayModel& display, const Target& target, FindingSink findings) {
  using namespace detail;
  std::vector<Finding> found;
  const FindingSink all(found, findings);
  if (!display.light) throw Error("the display model is empty", "Make one with fit() or read_display()");
  note_assumptions(display, target, all);
  const Evidence* evidence = evidence_of(display);
  Calibration calibration = evidence != nullptr ? audited(display, target, *evidence, all)
                                                : Solved(display, target).calibration(all);
  calibration.findings = std::move(found);
  return calibration;
}

Ramp calibrate(const DisplayModel& display, const Target& target, FindingSink findings) {
  return calibration_for(display, target, findings).ramp;
}

}  // namespace color
