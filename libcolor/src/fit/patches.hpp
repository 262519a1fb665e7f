// Readings made ready for fitting: in one order, with repeats merged and white's luminance near 1.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "color/measurements.hpp"
#include "color/tone.hpp"
#include "colorimetry/spaces.hpp"
#include "model/statistics.hpp"

namespace color::detail {

// The colour difference: dE2000 against the display's white. That would hide an HDR display's shadows, so HDR
// uses dE ITP, scaled to about the same size.
struct DifferenceMetric {
  Xyz white{};
  bool has_chromaticity = true;
  // cd/m2 for each unit of Y on an HDR display, and else 0.
  double hdr_scale = 0;

  [[nodiscard]] double difference(const Xyz& a, const Xyz& b) const;
  // The covariance of an error of one unit of difference in every direction from `colour`.
  [[nodiscard]] Matrix unit_covariance(Xyz colour) const;
};

struct Patch {
  Rgb level{};
  // The mean of its rows.
  Xyz xyz{};
  std::vector<std::size_t> rows{};
  // DifferenceMetric::unit_covariance() at `xyz`.
  Matrix unit_covariance{};
  // For an outlier, as Outlier::rule.
  std::string_view rule{};

  [[nodiscard]] bool is_black() const { return level == Rgb{}; }
  [[nodiscard]] bool is_white() const { return level == Rgb{1, 1, 1}; }
};

// The size of the smallest chart.
inline constexpr std::size_t kFewestPatches = 12;

// Sorted by level.
using Patches = std::vector<Patch>;

// One patch for each level, whatever the order of the rows. A lone repeat that is grossly unlike the rest, as
// where a decimal point slipped, becomes a patch of its own.
Patches merge_repeats(std::span<const Reading> rows);

// Sets each patch's XYZ to the mean of its rows.
void average(Patches& patches, std::span<const Reading> rows);

// An initial estimate of white, robust to one bad reading. Throws where there is no light.
Xyz rough_white(std::span<const Reading> rows);

// A channel's distinct levels, ascending.
std::vector<double> levels_of(const Patches& patches, std::size_t channel);

// The greys, or the levels of one channel alone, from black up.
using Series = std::vector<const Patch*>;
Series series_of(const Patches& patches, const Rgb& direction);
double level_of(const Patch* step);

// The tone curve that a series follows. Nothing where the series is too short to tell.
std::optional<Tone> tone_shown_by(const Series& series);

// Which patches are black or the top of a series. Other patches can only extrapolate to these.
std::vector<bool> extremes_of(const Patches& patches);

// The relative noise of meter and display, from third differences of the brighter greys on log-log axes.
// Nothing where too few are measured.
std::optional<double> scatter_of(const Patches& patches, std::span<const Reading> rows);

}  // namespace color::detail
