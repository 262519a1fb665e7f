// What a prediction from readings cannot know.
#pragma once

#include "color/verdict.hpp"

namespace color::detail {

// The error to expect between a display and its model along a ramp, in the unit of the target's errors.
struct Uncertainty {
  // Means over the greys, by cause: the scatter and the spacing of the greys that were read, and colours
  // unlike any that were read.
  double greys = 0;
  double colours = 0;
  // The largest error from the way that the channels add up.
  double worst_colour = 0;
  // From both causes: the mean over the greys, and at white.
  double mean = 0;
  double white = 0;
  // As `mean`, but no more than measured colours bear out. A few of them tell the likely error, and not its
  // bound.
  double expected = 0;
};

// All 0 for a display without readings.
Uncertainty uncertainty_of(const DisplayModel& measured, const Target& target, const Ramp& ramp);

// The patches that would tell the most, in words, or "". The display must be from fit().
std::string patches_to_add(const Uncertainty& uncertainty, const DisplayModel& display);

// For a mean error, from the one that the model predicts and Uncertainty::mean.
Interval error_interval(double predicted, double uncertainty);

// For every figure but the greys' error. `white_error` is Uncertainty::white, in dE2000.
Intervals intervals_of(const DisplayModel& measured, const Outcome& outcome, double white_error);

}  // namespace color::detail
