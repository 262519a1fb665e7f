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

// In dE2000 against the display's white. That would hide an HDR display's shadows, so there it is dE ITP,
// brought to about the same size.
struct DifferenceMetric {
  Xyz white{};
  bool has_chromaticity = true;
  // cd/m2 for each unit of Y on an HDR display, and else 0.
  double hdr_scale = 0;

  [[nodiscard]] double difference(const Xyz& a, const Xyz& b) const;
  // The covariance of an error that looks like 1 in every direction from that colour.
  [[nodiscard]] Matrix unit_covariance(Xyz colour) const;
};

struct Patch {
  Rgb level{};
  // The mean of its rows.
  Xyz xyz{};
  std::vector<std::size_t> rows{};
  // DifferenceMetric::even_covariance() of it.
  Matrix unit_covariance{};

  [[nodiscard]] bool is_black() const { return level == Rgb{}; }
  [[nodiscard]] bool is_white() const { return level == Rgb{1, 1, 1}; }
};

// In a chart.
inline constexpr std::size_t kFewestPatches = 12;

// Sorted by level.
using Patches = std::vector<Patch>;

// One patch for each level, whatever the order of the rows. A lone repeat that is grossly unlike the rest, as
// where a decimal point slipped, becomes a patch of its own.
Patches merge_repeats(std::span<const Reading> rows);

// Works each patch's colour out from its rows again.
void average(Patches& patches, std::span<const Reading> rows);

// A first white that no single reading can spoil. Throws where there is no light.
Xyz rough_white(std::span<const Reading> rows);

// Those that a channel has in any patch, each once, from the lowest.
std::vector<double> levels_of(const Patches& patches, std::size_t channel);

// The greys, or the levels of one channel alone, from black up.
using Series = std::vector<const Patch*>;
Series series_of(const Patches& patches, const Rgb& direction);
double level_of(const Patch* step);

// The curve that it shows, if it is long enough to tell.
std::optional<Tone> tone_shown_by(const Series& series);

// Which patches are black or the top of a series. Nothing lies beyond them to outvote them or bear them out.
std::vector<bool> extremes_of(const Patches& patches);

// The instrument's and the display's scatter as a fraction of the light, from how far single readings of the
// brighter greys lie from a smooth line through their neighbours. Nothing where too few are measured.
std::optional<double> scatter_of(const Patches& patches, std::span<const Reading> rows);

}  // namespace color::detail
