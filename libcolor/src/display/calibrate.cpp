// The ramp that brings a display's greys to a target.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "color/calibration.hpp"

#include "display/evidence.hpp"
#include "display/gamut.hpp"
#include "display/grey_axis.hpp"
#include "display/grey_correction.hpp"
#include "display/outcome.hpp"
#include "display/statistics.hpp"
#include "display/tuning.hpp"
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

// The smooth model, held to what its readings can vouch for.
DisplayModel within_readings(const DisplayModel& display, const Coverage& coverage) {
  DisplayModel held = display;
  held.light = coverage.smooth;
  if (!coverage.tells_channels) held = additive(held);
  if (!display.signal.is_pq() || coverage.highest == 1) return held;
  // An HDR display may reach its peak at any level.
  held.light = [light = held.light, highest = coverage.highest](Rgb level) {
    for (double& value : level) value = std::min(value, highest);
    return light(level);
  };
  return held;
}

// A target on one display, and the ramp between them, from the signal to the levels that were measured.
class Solved {
 public:
  Solved(const DisplayModel& display, const Target& target)
      : evidence_(evidence_of(display)),
        display_(evidence_ != nullptr ? within_readings(display, *evidence_->coverage) : display),
        target_(target),
        axis_(display_),
        correction_(display_, evidence_),
        scale_(luminance_scale_for(target, display.luminance_scale)),
        top_(brightest()),
        white_(white_for()),
        tone_(target, axis_.black()[1] * scale_, white_[1] * scale_) {
    const bool is_dimmed = white_ != shown(top_);
    const auto solve = [&](double signal) {
      if (!is_dimmed && tone_.share(signal) > 1 - 1e-12) return top_;
      return axis_.levels_for(axis_.amounts(correction_.undo(wanted(signal))));
    };
    const auto with_ends = [&](double signal) { return past_knees(solve(signal), signal); };
    peak_signal_ = 1 - last_where(30, [&](double below) { return tone_.share(1 - below) > 1 - 1e-9; });
    ramp_ = Sampler(tone_.share(0) > 0 ? solve(0) : darkest(), with_ends).ramp();
  }

  [[nodiscard]] Calibration calibration(FindingSink findings) const {
    Calibration calibration{.settings = describe(target_)};
    for (std::size_t c = 0; c < 3; ++c) calibration.ramp[c] = ramp_[c].then(display_.loaded[c]);
    calibration.measured = evidence_ != nullptr ? corrected(display_, correction_, *evidence_) : display_;
    calibration.display = with_ramp(*calibration.measured, calibration.ramp);
    calibration.target = target_;
    calibration.signal = signal();
    calibration.outcome = outcome_of(calibration, calibration.ramp);
    note_reach(findings);
    if (evidence_ != nullptr) note_unknowns(calibration, findings);
    if (calibration.signal.is_pq()) calibration.hdr = hdr_display();
    return calibration;
  }

 private:
  [[nodiscard]] Xyz shown(const Rgb& levels) const { return correction_.apply(display_.light(levels)); }

  // A fitted dead zone may end too high, so black is given the last level that was read as black.
  [[nodiscard]] Rgb darkest() const {
    return evidence_ != nullptr ? evidence_->coverage->last_dark : each(&Span::foot);
  }

  [[nodiscard]] Rgb each(double Span::*end) const {
    return {axis_.spans()[0].*end, axis_.spans()[1].*end, axis_.spans()[2].*end};
  }

  // The levels of the brightest white of the target's colour.
  [[nodiscard]] Rgb brightest() const {
    if (!target_.white) return each(&Span::knee);
    Rgb levels = axis_.brightest(*target_.white);
    // The model is asked for the colour that the correction turns into the target's.
    for (int round = 0; round < 4 && evidence_ != nullptr; ++round)
      levels = axis_.brightest(chromaticity(correction_.undo(to_xyz(*target_.white, shown(levels)[1]))));
    return levels;
  }

  [[nodiscard]] Rgb past_knees(Rgb levels, double signal) const {
    if (target_.tone.kind == Tone::Kind::kPq) {
      // Where PQ takes all channels to their knees, the signal goes on: greys stay as they are, and a display
      // that needs no correction gets the identity.
      const double end = evidence_ != nullptr ? evidence_->coverage->highest : 1;
      if (signal <= peak_signal_ || std::ranges::min(axis_.amounts(display_.light(levels))) < 0.998)
        return levels;
      for (double& level : levels)
        level = std::lerp(level, end, (signal - peak_signal_) / (1 - peak_signal_));
      return levels;
    }
    // White stays at full drive unless two readings show that it gives no more light.
    for (std::size_t c = 0; c < 3 && signal == 1 && evidence_ != nullptr; ++c) {
      if (levels[c] >= axis_.spans()[c].knee && !evidence_->coverage->clips) levels[c] = 1;
    }
    return levels;
  }

  void note_unknowns(const Calibration& calibration, FindingSink findings) const {
    const Coverage& coverage = *evidence_->coverage;

    if (coverage.greys.empty()) {
      findings.note("audit",
                    "The ramp could not be checked against the readings, since they hold no ramp of greys.",
                    "Measure 17 greys or more, from black to white.");
    }
    const bool is_pq = target_.tone.kind == Tone::Kind::kPq;
    const double unit = is_pq ? kItpPerDeltaE : 1;
    const ErrorStats doubt = doubt_of(calibration, calibration.ramp);
    const double unknown = std::hypot(doubt.mean, unit * evidence_->scatter);
    if (doubt.max > kTuning.most_doubt * unit) {
      findings.warn("accuracy",
                    fmt::format("The new white needs colours unlike any that were measured, so greys may be "
                                "off by as much as {:.1f} {}.",
                                doubt.max, is_pq ? "dE ITP" : "dE2000"),
                    "Measure again through this table, and calibrate from both passes.");
    } else if (unknown > kTuning.most_mean_doubt * unit) {
      findings.warn(
          "accuracy",
          fmt::format("The readings leave the greys uncertain by {:.1f} {} on average.", unknown,
                      is_pq ? "dE ITP" : "dE2000"),
          "Measure more greys, or measure again through this table and calibrate from both passes.");
    }
    if (target_.tone.kind != Tone::Kind::kGsdf) return;
    // TG18 judges the contrast between 18 even signals, and the first step is the least.
    const double step = ramp_[1](1.0 / 17);
    double first = 1;
    for (const Reading& row : evidence_->readings.rows) {
      if (row.level[1] > 0) first = std::min(first, row.level[1]);
    }
    if (step < kTuning.least_gsdf_step * first) {
      findings.warn(
          "sparse",
          fmt::format("The GSDF's first step lies at a level of {:.0f}%, and the first grey above black at "
                      "{:.0f}%, so the contrast of the shadows is a guess.",
                      100 * step, 100 * first),
          "Measure more greys near black.");
    }
  }

  [[nodiscard]] Signal signal() const {
    const Tone::Kind kind = target_.tone.kind;
    if (kind != Tone::Kind::kBt1886 && kind != Tone::Kind::kGsdf && kind != Tone::Kind::kPq)
      return {target_.tone};
    return {target_.tone, white_[1] * scale_ + target_.ambient,
            std::max(wanted(0)[1], 0.0) * scale_ + target_.ambient};
  }

  [[nodiscard]] HdrDisplay hdr_display() const {
    HdrDisplay display{
        .white = chromaticity(white_), .black = wanted(0)[1] * scale_, .peak = white_[1] * scale_};
    if (display_.has_primaries && display_.has_chromaticity) display.primaries = primaries_of(display_);
    return display;
  }

  [[nodiscard]] Xyz white_for() const {
    const Xyz white = shown(top_);
    return scaled(white, std::min(target_.luminance.value_or(HUGE_VAL) / (white[1] * scale_), 1.0));
  }

  [[nodiscard]] Xyz wanted(double signal) const {
    return plus(axis_.black(), scaled(minus(white_, axis_.black()), tone_.share(signal)));
  }

  void note_reach(FindingSink findings) const {
    const double black = axis_.black()[1] * scale_;
    if (target_.luminance > 1.0001 * white_[1] * scale_) {
      findings.warn("reach",
                    fmt::format("The display reaches only {:.1f} cd/m2 at this white, not {:g}.",
                                white_[1] * scale_, *target_.luminance),
                    "A gamma table cannot add light: raise the display's brightness, and measure again.");
    }
    if (const Chromaticity reached = chromaticity(white_);
        target_.white && std::hypot(reached.x - target_.white->x, reached.y - target_.white->y) > 0.003) {
      findings.warn(
          "reach",
          fmt::format("The display reaches only a white of {:.4f},{:.4f} at its peak.", reached.x, reached.y),
          "Bring white nearer in the display's menu, and measure again.");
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

  const Evidence* evidence_;
  DisplayModel display_;
  const Target& target_;
  GreyAxis axis_;
  GreyCorrection correction_;
  double scale_;

  // The levels of white, unless the target dims it.
  Rgb top_;
  Xyz white_;
  ToneScale tone_;
  double peak_signal_ = 1;
  Ramp ramp_;
};

void note_assumptions(const DisplayModel& display, const Target& target, FindingSink findings) {
  if (target.white && !display.has_chromaticity) {
    throw Error("only luminance was measured, so the white point cannot be set",
                "Leave out " + option("white") + ", or measure XYZ");
  }
  if (target.white && !display.has_primaries) {
    findings.warn(
        "sparse",
        fmt::format("The primaries were not measured, so the white point is moved as if they were {}'s.",
                    display.signal.is_pq() ? "BT.2020" : "sRGB"),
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

}  // namespace
}  // namespace detail

Calibration calibration_for(const DisplayModel& display, const Target& target, FindingSink findings) {
  using namespace detail;
  std::vector<Finding> found;
  const FindingSink all(found, findings);
  if (!display.light) throw Error("the display model is empty", "Make one with fit() or read_display()");
  note_assumptions(display, target, all);
  Calibration calibration = Solved(display, target).calibration(all);
  calibration.findings = std::move(found);
  return calibration;
}

Ramp calibrate(const DisplayModel& display, const Target& target, FindingSink findings) {
  return calibration_for(display, target, findings).ramp;
}

}  // namespace color
