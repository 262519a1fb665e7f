// The ramp that brings a display's greys to a target.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "calibration/calibration.hpp"
#include "calibration/mixing.hpp"
#include "color/calibration.hpp"
#include "curve/sampled.hpp"
#include "model/fitted.hpp"
#include "model/grey_axis.hpp"
#include "model/grey_correction.hpp"
#include "model/statistics.hpp"
#include "model/transform.hpp"
#include "signal/target.hpp"

namespace color {
namespace detail {
namespace {

// The display that a ramp is solved for: the smooth model, limited to the readings' coverage, with the grey
// correction. Where no limit applies, the fit's own correction is reused.
DisplayModel within_readings(const DisplayModel& display) {
  const FittedDisplay* fitted = fitted_of(display);
  if (fitted == nullptr) return display;
  const Coverage& coverage = *fitted->coverage;
  // An HDR display may reach its peak at any level.
  const bool stops_short = display.signal.is_pq() && coverage.highest != 1;
  if (fitted->correction && coverage.resolves_channels && !stops_short) return display;
  DisplayModel limited = display;
  limited.light = fitted->smooth;
  if (!coverage.resolves_channels) limited = additive(limited);
  if (stops_short) {
    limited.light = [light = limited.light, highest = coverage.highest](Rgb level) {
      for (double& value : level) value = std::min(value, highest);
      return light(level);
    };
  }
  return corrected(std::move(limited), *fitted);
}

DisplayModel smooth_form(DisplayModel display, const FittedDisplay* fitted) {
  if (fitted != nullptr) display.light = fitted->smooth;
  return display;
}

const GreyCorrection kNoCorrection;

// A target on one display, and the ramp between them, from the signal to the levels that were measured.
class RampSolver {
 public:
  RampSolver(const DisplayModel& display, const Target& target)
      : measured_(within_readings(display)),
        fitted_(fitted_of(measured_)),
        display_(smooth_form(measured_, fitted_)),
        target_(target),
        axis_(display_, fitted_ != nullptr && !display.signal.is_pq()),
        correction_(fitted_ != nullptr ? *fitted_->correction : kNoCorrection),
        scale_(luminance_scale_for(target, display.luminance_scale)),
        top_(brightest()),
        white_(white_for()),
        tone_(target, axis_.black()[1] * scale_, white_[1] * scale_) {
    const bool is_dimmed = white_ != shown(top_);
    Rgb gains = kGreys;
    const auto solve = [&](double signal) {
      if (!is_dimmed && tone_.fraction(signal) > 1 - 1e-12) return top_;
      return axis_.levels_for(axis_.linear_rgb(correction_.undo(wanted(signal))), gains);
    };
    const auto with_ends = [&](double signal) { return past_knees(solve(signal), signal); };
    peak_signal_ = 1 - last_where(30, [&](double below) { return tone_.fraction(1 - below) > 1 - 1e-9; });
    ramp_ = sampled(tone_.fraction(0) > 0 ? solve(0) : darkest(), with_ends);
  }

  [[nodiscard]] Calibration calibration(FindingSink findings) const {
    Calibration calibration{.settings = describe_as_typed(target_)};
    for (std::size_t c = 0; c < 3; ++c) calibration.ramp[c] = ramp_[c].then(display_.loaded[c]);
    calibration.measured = measured_;
    calibration.display = with_ramp(*calibration.measured, calibration.ramp);
    calibration.target = target_;
    calibration.signal = signal();
    calibration.outcome = outcome_of(calibration, calibration.ramp);
    note_reach(calibration, axis_.black()[1] * scale_, scaled(white_, scale_), findings);
    if (const auto code = target_.neutral_from;
        code && std::ranges::min(axis_.linear_rgb(wanted(*code / 255.0))) < -1e-5) {
      findings.warn(Code::kReach,
                    fmt::format("Black's own colour is too strong for grey {} to have white's.", *code),
                    fmt::format("Give a higher {}, or raise black with {}.", option("neutral_from"),
                                option("target_black")));
    }
    note_uncertainty(calibration, ramp_[1](1.0 / 17), findings);
    if (calibration.signal.is_pq()) calibration.hdr = hdr_display();
    return calibration;
  }

 private:
  [[nodiscard]] Xyz shown(const Rgb& levels) const { return correction_.apply(display_.light(levels)); }

  // A fitted dead zone may end too high, so black is given the last level that was read as black.
  [[nodiscard]] Rgb darkest() const {
    return fitted_ != nullptr ? fitted_->coverage->last_dark : each(&Span::foot);
  }

  [[nodiscard]] Rgb each(double Span::*end) const {
    return {axis_.spans()[0].*end, axis_.spans()[1].*end, axis_.spans()[2].*end};
  }

  // The levels of the brightest white of the target's colour.
  [[nodiscard]] Rgb brightest() const {
    if (!target_.white) return each(&Span::knee);
    Rgb levels = axis_.brightest(*target_.white);
    // The model is asked for the colour that the correction turns into the target's.
    for (int round = 0; round < 4 && fitted_ != nullptr; ++round)
      levels = axis_.brightest(chromaticity(correction_.undo(to_xyz(*target_.white, shown(levels)[1]))));
    return levels;
  }

  [[nodiscard]] Rgb past_knees(Rgb levels, double signal) const {
    if (target_.tone.kind == Tone::Kind::kPq) {
      // Where PQ takes all channels to their knees, the signal goes on: greys stay as they are, and a display
      // that needs no correction gets the identity.
      const double end = fitted_ != nullptr ? fitted_->coverage->highest : 1;
      if (signal <= peak_signal_ || std::ranges::min(axis_.linear_rgb(display_.light(levels))) < 0.998)
        return levels;
      for (double& level : levels)
        level = std::lerp(level, end, (signal - peak_signal_) / (1 - peak_signal_));
      return levels;
    }
    // White stays at full drive unless two readings show that it gives no more light.
    for (std::size_t c = 0; c < 3 && signal == 1 && fitted_ != nullptr; ++c) {
      if (levels[c] >= axis_.spans()[c].knee && !fitted_->coverage->clips) levels[c] = 1;
    }
    return levels;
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

  // An HDR display that converts its colours clips them too. So where its greys level off, levels that lie
  // far apart give a strong tint. Its white is the brightest whose levels lie hardly further apart than a dim
  // white's.
  [[nodiscard]] Xyz brightest_near_grey(Chromaticity colour) const {
    constexpr double kDim = 0.1;
    // About as far as a chart's colours near white go.
    constexpr double kFurther = 0.04;
    const Xyz peak = to_xyz(colour, axis_.white()[1]);
    const auto spread_at = [&](double fraction) {
      const Xyz wanted = scaled(peak, fraction);
      Rgb gains = kGreys;
      const Rgb levels = axis_.levels_for(axis_.linear_rgb(correction_.undo(wanted)), gains);
      const bool is_reached = max_norm(minus(shown(levels), wanted)) < 1e-3 * wanted[1];
      return is_reached ? std::ranges::max(levels) - std::ranges::min(levels) : HUGE_VAL;
    };
    const double most = spread_at(kDim) + kFurther;
    if (most > 1) return shown(top_);
    return scaled(
        peak, last_where(12, [&](double fraction) { return fraction < kDim || spread_at(fraction) < most; }));
  }

  [[nodiscard]] Xyz white_for() const {
    const bool converts = fitted_ != nullptr && fitted_->coverage->to_signal;
    const Xyz white = converts && target_.white ? brightest_near_grey(*target_.white) : shown(top_);
    return scaled(white, std::min(target_.luminance.value_or(HUGE_VAL) / (white[1] * scale_), 1.0));
  }

  [[nodiscard]] Xyz wanted(double signal) const { return tone_.colour(signal, axis_.black(), white_); }

  DisplayModel measured_;
  const FittedDisplay* fitted_;
  // The smooth form of `measured_`, on which levels are searched for.
  DisplayModel display_;
  const Target& target_;
  GreyAxis axis_;
  const GreyCorrection& correction_;
  double scale_;

  // The levels of white, unless the target dims it.
  Rgb top_;
  Xyz white_;
  ToneScale tone_;
  double peak_signal_ = 1;
  Ramp ramp_;
};

}  // namespace
}  // namespace detail

Calibration calibration_for(const DisplayModel& display, const Target& target, FindingSink findings) {
  using namespace detail;
  std::vector<Finding> found;
  const FindingSink all(found, findings);
  if (!display.light) throw Error("the display model is empty", "Make one with fit() or read_display()");
  if (target.gamut) return calibration_with_matrix(display, target, findings);
  note_assumptions(display, target, all);
  Calibration calibration = RampSolver(display, target).calibration(all);
  calibration.findings = std::move(found);
  return calibration;
}

Ramp calibrate(const DisplayModel& display, const Target& target, FindingSink findings) {
  if (target.gamut)
    throw Error("a gamut needs a matrix, which a ramp does not hold", "Use calibration_for()");
  return calibration_for(display, target, findings).ramp;
}

}  // namespace color
