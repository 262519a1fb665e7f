// What a model from fit() carries beside its public fields.
#pragma once

#include "color/model.hpp"

namespace color::detail {

// The XYZ that a display gives for levels in 0..1.
using Light = decltype(DisplayModel::light);

class GreyCorrection;

// The range and the kinds of levels that were measured.
struct Coverage {
  // For each calibration that greys were measured through, their indices among the readings.
  std::vector<std::vector<std::size_t>> greys{};
  // For each channel, the highest level that reads as black.
  Rgb last_dark{};
  // Whether a level below 1 reads as white, in any channel.
  bool clips = false;
  // The highest level of any reading.
  double highest = 1;

  // False where the meter cannot tell the channels' curves apart.
  bool resolves_channels = true;
  // Whether readings show what happens when one channel of a grey is lowered.
  bool resolves_mixing = true;
  // Whether they show how the primaries change colour toward black.
  bool resolves_shift = true;
  // False where repeats show that the display changed while it was measured.
  bool is_steady = true;
  // For an HDR display that converts colours to its own gamut: from its linear RGB to the signal's.
  std::optional<std::array<Rgb, 3>> to_signal{};
};

// A fit's readings and the response that was fitted to them, as one value. DisplayModel::light calls it, and
// DisplayModel::evidence points to it.
struct FittedDisplay : Evidence {
  // The fitted response without the grey correction, and with it.
  Light smooth{};
  Light light{};
  // The map from `smooth` to `light`. Null until solved for this `smooth`.
  std::shared_ptr<const GreyCorrection> correction{};
};

// Makes `fitted` the display's response and its evidence.
void attach(DisplayModel& display, FittedDisplay fitted);
// Null for a model that is not from fit(), or whose light, evidence or ramp a caller has replaced since.
const FittedDisplay* fitted_of(const DisplayModel& display);

// Changes a display's colours. `of_response` maps each response that the model holds, and `of_reading` maps
// its readings to match, so that they stay valid evidence.
DisplayModel transformed(DisplayModel display, const std::function<Light(Light)>& of_response,
                         const std::function<Xyz(const Xyz&)>& of_reading);

// The model's own signal, with the curve that its greys show if it names none.
Signal signal_of(const DisplayModel& display);

// The display with the identity loaded. Levels above those that its ramp reached are extrapolated.
DisplayModel extrapolated_bare(const DisplayModel& display);

// A display with the same greys and additive channels. Without chromaticity, all three share one curve.
DisplayModel additive(const DisplayModel& display);

}  // namespace color::detail
