// What the numbers in a picture mean. A display, a ramp and a destination each have a signal.
#pragma once

#include <optional>
#include <string>

#include "color/tone.hpp"

namespace color {

// Each part is empty where it is not known.
struct Signal {
  // PQ stands for HDR mode, and any other curve for SDR.
  std::optional<Tone> tone{};
  // In cd/m2, for the curves that depend on them: BT.1886, the GSDF, and PQ, whose white is its peak.
  std::optional<double> white{};
  double black = 0;
  // Whether the signal runs over 16..235 of 255 on its way to the display.
  std::optional<bool> video_levels{};

  [[nodiscard]] bool is_pq() const { return tone && tone->kind == Tone::Kind::kPq; }
};

// How one signal fails to suit another. What is not known suits anything.
struct Mismatch {
  // One is PQ and the other SDR.
  bool curve = false;
  // SDR is taken, and the other has no known curve but is as bright as HDR.
  bool may_be_pq = false;
  // One has video levels and the other the full range.
  bool range = false;
};
COLOR_API Mismatch compare(const Signal& given, const Signal& taken);

// The signal's curve, as our files record it: "2.2", "srgb" or "pq 0.005..800". Empty where unknown.
COLOR_API std::string describe_curve(const Signal& signal);

}  // namespace color
