// The readings that a fitted model carries.
#pragma once

#include "color/model.hpp"

namespace color::detail {

// What the readings can vouch for.
struct Coverage {
  // The fitted form's light, before the measured greys are put back.
  std::function<Xyz(const Rgb&)> smooth{};
  // For each calibration that greys were measured through, their indices among the readings.
  std::vector<std::vector<std::size_t>> greys{};
  // For each channel, the highest level that reads as black.
  Rgb last_dark{};
  // Whether a level below 1 reads as white, in any channel.
  bool clips = false;
  // The highest level of any reading.
  double highest = 1;

  // False where the meter cannot tell the channels' curves apart.
  bool tells_channels = true;
  // Whether readings show what happens when one channel of a grey is lowered.
  bool tells_mixing = true;
  // False where black is extrapolated.
  bool tells_black = true;
};

// Makes them the model's, as its light now is.
void set_evidence(DisplayModel& display, Evidence evidence);

// Null where the model has none, or where its light or its ramp is no longer the one that they are of.
const Evidence* evidence_of(const DisplayModel& display);

// The model's own signal, with the curve that its greys show if it names none.
Signal signal_of(const DisplayModel& display);

// A display with the same greys, whose channels add up. With luminance alone, they also have one curve.
DisplayModel additive(const DisplayModel& display);

}  // namespace color::detail
