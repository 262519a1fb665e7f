// The first step from readings to a model: plain checks, which use no model.
#pragma once

#include "fit/patches.hpp"
#include "model/grey_axis.hpp"

namespace color::detail {

// How the display changed while it was measured, as repeated patches tell.
struct Drift {
  enum class Kind { kNone, kTrend, kUnstable };
  Kind kind = Kind::kNone;
  // For a trend, the change of luminance from first to last; else the widest gap between repeats. A fraction.
  double size = 0;
};

// Detects drift, and scales out a trend to the display's final state. `rows` are in the order measured.
Drift remove_drift(const Patches& patches, std::span<Reading> rows);

// A display's response, roughly, read straight off its ramps. The fit starts from it.
struct InitialGuess {
  Xyz black{};
  Xyz white{};
  // XYZ, one a row, summing to white less black. Any not measured alone are sRGB's, or for PQ BT.2020's.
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
  // The index of the pass's first row in Screening::rows.
  std::size_t first_row = 0;
  Drift drift{};
  // The calibration that was loaded, and the greys' indices among the pass's own rows.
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

  // An HDR display's colours. Its tone mapping would distort the curves, which are fitted to its greys.
  Patches set_aside{};

  InitialGuess guess{};
  DifferenceMetric metric{};
  // Whether the channels were driven independently, so that their contributions can be separated.
  bool has_colours = true;
  // Whether each channel's curve can be resolved: by a colorimeter, or by a series of its own.
  bool resolves_channels = true;
  // The most distinct levels in a channel, and the levels that all channels were measured between.
  std::size_t levels = 0;
  Span measured{};
  double widest_gap = 0;
};

// Merges the rows into `patches`, and moves those that their neighbours contradict to `outliers`.
void remove_outliers(Screening& screening);

// Removes drift and outliers. Sets the fields up to `outliers`, and `metric.has_chromaticity`.
Screening screen(const Readings& readings);

// Sets the remaining fields. Throws where the patches are too few to determine a response. `is_pq` is as in
// FitOptions.
void estimate_initial_model(Screening& screening, bool is_pq = false);

}  // namespace color::detail
