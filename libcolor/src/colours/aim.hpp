// A target's gamut on one display.
#pragma once

#include "colours/inverse.hpp"
#include "colours/mixer.hpp"
#include "colours/score.hpp"

namespace color::detail {

// The colours that a target asks for, and how near a display comes to them. Its maps give the signal that the
// display gets, after any ramp.
class ColourAim {
 public:
  // `ramp` is the one that was solved for the target's greys.
  ColourAim(const DisplayModel& measured, const Ramp& ramp, const Target& target);

  // False where only a matrix is known, with which no channel passes its level in white.
  [[nodiscard]] bool uses_whole_model() const { return uses_whole_model_; }
  // The ramp for greys, and the model's inverse for all other colours.
  [[nodiscard]] Rgb signal_for(const Rgb& level) const;
  // The errors of a map, in the encoding's unit, over the colours in reach.
  [[nodiscard]] ColourScore score(const ColourMap& map) const;
  [[nodiscard]] double error_at(const Rgb& level, const Rgb& signal) const;

  // For PQ, the levels of these and of score() are fractions of the peak's.
  [[nodiscard]] InverseModel::Solution solve(const Rgb& level, double dimming = 1) const;
  [[nodiscard]] Rgb below_peak(const Rgb& level) const { return scaled(level, peak_); }
  // The fraction of all codes that are in reach.
  [[nodiscard]] double reach() const;
  // The fraction of white's luminance at which no colour is too bright for the display.
  [[nodiscard]] double dimming_needed() const;

 private:
  [[nodiscard]] Xyz wanted(Rgb level) const;

  Target target_;
  Ramp ramp_;
  // The display with the identity loaded.
  DisplayModel bare_;
  bool uses_whole_model_;
  InverseModel inverse_;
  double scale_;
  Xyz black_;
  Xyz white_;
  // From the gamut's linear RGB to XYZ above black, and from a level to that RGB.
  Matrix primaries_;
  Ramp decode_;
  // The level of white: 1, or for PQ that of the display's peak.
  double peak_ = 1;
};

}  // namespace color::detail
