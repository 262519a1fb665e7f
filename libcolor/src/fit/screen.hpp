// The first step from readings to a model: plain checks, which use no model.
#pragma once

#include "calibration/grey_axis.hpp"
#include "fit/patches.hpp"

namespace color::detail {

// How the display changed while it was measured, as repeated patches tell.
struct Drift {
  enum class Kind { kNone, kTrend, kUnstable };
  Kind kind = Kind::kNone;
  // For a trend, the change of luminance from first to last; else the widest gap between repeats. A fraction.
  double size = 0;
};

// After a trend, the rows become what they would have read at the end. They are in the order measured.
Drift remove_drift(const Patches& patches, std::span<Reading> rows);

// Returns the patches that their neighbours contradict.
Patches remove_outliers(Patches& patches, bool has_chromaticity);

// A display's response, roughly, read straight off its ramps. The fit starts from it.
struct InitialGuess {
  Xyz black{};
  Xyz white{};
  // One a row, and they add up to white. Any not measured alone have sRGB's colours, or for PQ BT.2020's.
  Matrix primaries{};
  std::array<bool, 3> is_measured{};
  // The curve that the greys follow, roughly.
  std::optional<Tone> tone{};
  // cd/m2 for each unit of Y where the greys rise as PQ does, and else 0.
  double hdr_scale = 0;
};

// One run of the meter.
struct Pass {
  std::string file;
  // Where its rows start among those of all passes.
  std::size_t first_row = 0;
  Drift drift{};
  // The calibration that it was measured through, and which of its own rows are greys.
  Ramp loaded{};
  std::vector<std::size_t> greys{};
};

struct Screening {
  // The readings' units for each unit here, and cd/m2 for each of the readings' units.
  double unit = 1;
  std::optional<double> luminance_scale{};
  // The levels are those that went into this calibration.
  Ramp loaded{};
  std::vector<Pass> passes{};
  // With any trend taken out.
  std::vector<Reading> rows{};
  Patches patches{};
  Patches outliers{};

  // An HDR display's colours. Its tone mapping would bend the curves, which are fitted to its greys.
  Patches set_aside{};

  InitialGuess guess{};
  DifferenceMetric metric{};
  // Whether the channels were driven apart, so that each one's share can be told.
  bool has_colours = true;
  // Whether each one's curve can be told: by a colorimeter, or by a series of its own.
  bool resolves_channels = true;
  // The most distinct levels in a channel, and the levels that all channels were measured between.
  std::size_t levels = 0;
  Span measured{};
  double widest_gap = 0;
};

// Fills in as far as `outliers`, and whether the metric sees colour.
Screening screen(const Readings& readings);

// Fills in the rest. Throws where the patches cannot tell a display's response.
void estimate_initial_model(Screening& screening);

}  // namespace color::detail
