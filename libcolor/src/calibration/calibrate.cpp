// The ramp that brings a display's greys to a target.
#include <algorithm>
#include <cmath>

#include "calibration/calibration.hpp"
#include "calibration/cautions.hpp"
#include "calibration/grey_axis.hpp"
#include "calibration/mixing.hpp"
#include "color/calibration.hpp"
#include "curve/sampled.hpp"
#include "model/evidence.hpp"
#include "model/grey_correction.hpp"
#include "model/statistics.hpp"
#include "model/transform.hpp"
#include "signal/target.hpp"

namespace color {
namespace detail {
namespace {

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
        axis_(display_, evidence_ != nullptr && !display.signal.is_pq()),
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
    ramp_ = sampled(tone_.share(0) > 0 ? solve(0) : darkest(), with_ends);
  }

  [[nodiscard]] Calibration calibration(FindingSink findings) const {
    Calibration calibration{.settings = describe(target_)};
    for (std::size_t c = 0; c < 3; ++c) calibration.ramp[c] = ramp_[c].then(display_.loaded[c]);
    calibration.measured = evidence_ != nullptr ? corrected(display_, correction_, *evidence_) : display_;
    calibration.display = with_ramp(*calibration.measured, calibration.ramp);
    calibration.target = target_;
    calibration.signal = signal();
    calibration.outcome = outcome_of(calibration, calibration.ramp);
    note_reach(calibration, axis_.black()[1] * scale_, scaled(white_, scale_), findings);
    note_unknowns(calibration, ramp_[1](1.0 / 17), findings);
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

}  // namespace
}  // namespace detail

Calibration calibration_for(const DisplayModel& display, const Target& target, FindingSink findings) {
  using namespace detail;
  std::vector<Finding> found;
  const FindingSink all(found, findings);
  if (!display.light) throw Error("the display model is empty", "Make one with fit() or read_display()");
  if (target.gamut) return calibration_with_matrix(display, target, findings);
  note_assumptions(display, target, all);
  Calibration calibration = Solved(display, target).calibration(all);
  calibration.findings = std::move(found);
  return calibration;
}

Ramp calibrate(const DisplayModel& display, const Target& target, FindingSink findings) {
  if (target.gamut)
    throw Error("a gamut needs a matrix, which a ramp does not hold", "Use calibration_for()");
  return calibration_for(display, target, findings).ramp;
}

}  // namespace color
