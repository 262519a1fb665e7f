// A seeded population of simulated displays and charts, and how right a ramp is on their true light.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "support/simulated.hpp"

namespace test {

struct Panel {
  Light light;
  // Such as "soft shoulder, sags, clips".
  std::string traits;
  bool clips = false;
};

// One of six shapes of curve on one of three gamuts. Two in five have a supply that sags, and some have
// crosstalk, primaries that shift with drive, channels that clip, or a dead zone.
Panel random_panel(std::uint32_t seed);

// With `scatter` as a fraction of the light, and 0.003 cd/m2 of noise in each of X, Y and Z.
color::Readings meter(const Light& display, const std::vector<color::Rgb>& chart, double scatter,
                      std::uint32_t seed);

// Of the 256 greys that a calibrated display shows. The target is a gamma, sRGB or BT.1886, with a white.
color::ErrorStats true_error(const Light& calibrated, const color::Target& target);

enum class Fault {
  kNone,
  kDrift,  // by 4 to 15%, with five whites spread through the run
  kSlip,   // the decimal point of one value or one row
};

struct Survey {
  // A ramp is wrong where it is refused, or misses by over 1 dE2000 on average or 3 at most. Raising
  // black or dimming white by 3 L* counts too.
  int wrong = 0;
  int silently_wrong = 0;
  int baseline_wrong = 0;
  // Runs that call a good reading wild, and runs that find a drift.
  int accused = 0;
  int drifted = 0;
  // Of the ramps' mean errors.
  double median = 0;
  double baseline_median = 0;
  std::string wrong_ones;
};

// Calibrates `count` panels from eight charts with 0.2 to 1% of scatter. The baseline splits each measured
// grey among the measured primaries, and interpolates.
Survey survey(std::uint32_t count, Fault fault);

// The mean of `count` panels' mean errors, and the largest error of any, after one pass of a chart with 0.5%
// of scatter, and after a second through the first's ramp and 5% brighter.
struct TwoPasses {
  color::ErrorStats first;
  color::ErrorStats second;
};
TwoPasses two_passes(const std::vector<color::Rgb>& chart, std::uint32_t count);

}  // namespace test
