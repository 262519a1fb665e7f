#include "verdict/figures.hpp"

#include <algorithm>
#include <cmath>

#include "colorimetry/spaces.hpp"
#include "model/statistics.hpp"
#include "model/transform.hpp"

namespace color {
namespace detail {
namespace {

// A black below this fraction of white counts as no light, since a model's black is never quite 0.
constexpr double kDarkestBlack = 1e-7;

Figures figures_of_ends(const Xyz& white, const Xyz& black, std::optional<double> scale,
                        bool has_chromaticity, bool knows_black) {
  Figures figures{scaled(white, scale.value_or(1)), scaled(black, scale.value_or(1))};
  if (has_chromaticity) figures.white = chromaticity(white);
  if (scale) figures.luminance = figures.white_xyz[1];
  if (!knows_black) return figures;
  const bool is_lit = black[1] > kDarkestBlack * white[1];
  if (scale) figures.black = is_lit ? figures.black_xyz[1] : 0;
  figures.contrast = is_lit ? white[1] / black[1] : HUGE_VAL;
  return figures;
}

Figures figures_of_ends(const DisplayModel& display, const Xyz& white, const Xyz& black) {
  return figures_of_ends(white, black, display.luminance_scale, display.has_chromaticity,
                         display.has_black && !display.black_is_extrapolated);
}

// The primaries' chromaticities above black. Nothing unless full red, green and blue were each read.
std::optional<Primaries> measured_primaries(const Readings& readings, const Xyz& black) {
  Primaries corners;
  for (std::size_t c = 0; c < 3; ++c) {
    const auto row = std::ranges::find(readings.rows, kChannels[c], &Reading::level);
    if (!readings.has_chromaticity || row == readings.rows.end()) return std::nullopt;
    corners[c] = chromaticity(minus(row->xyz, black));
  }
  return corners;
}

using Polygon = std::vector<Chromaticity>;

// Twice the area of a triangle, which is positive if it runs anticlockwise.
double signed_area(Chromaticity a, Chromaticity b, Chromaticity c) {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

// The part to the left of the line from `a` to `b`, after Sutherland and Hodgman (1974).
Polygon left_of(const Polygon& polygon, Chromaticity a, Chromaticity b) {
  Polygon kept;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Chromaticity from = polygon[i];
    const Chromaticity to = polygon[(i + 1) % polygon.size()];
    const double start = signed_area(a, b, from);
    const double end = signed_area(a, b, to);
    if (start >= 0) kept.push_back(from);
    if ((start >= 0) == (end >= 0)) continue;
    const double crossing = start / (start - end);
    kept.push_back({std::lerp(from.x, to.x, crossing), std::lerp(from.y, to.y, crossing)});
  }
  return kept;
}

}  // namespace

Figures figures_of(const Readings& readings, const Xyz& white, const Xyz& black) {
  Figures figures = figures_of_ends(white, black, readings.luminance_scale, readings.has_chromaticity,
                                    !readings.black_is_assumed);
  figures.primaries = measured_primaries(readings, black);
  return figures;
}

Prediction prediction_of(const DisplayModel& before, const Target& target, const Outcome& outcome) {
  Prediction prediction{color::figures_of(before), figures_of_ends(before, outcome.white, outcome.black)};
  prediction.before.grey_error = outcome.error_before;
  prediction.after.grey_error = outcome.error_after;
  prediction.before.error_unit = prediction.after.error_unit = encoding_of(target.tone).error_unit;
  prediction.after.light_given_up = outcome.light_given_up;
  prediction.after.intervals = outcome.intervals;
  return prediction;
}

std::optional<double> effective_gamma(double level, double light) {
  if (!(level > 0 && level < 1 && light > 0 && std::isfinite(light))) return std::nullopt;
  return std::log(light) / std::log(level);
}

double gamut_coverage(const Primaries& standard, const Primaries& display) {
  Polygon common(display.begin(), display.end());
  for (std::size_t i = 0; i < 3; ++i) common = left_of(common, standard[i], standard[(i + 1) % 3]);
  double area = 0;
  for (std::size_t i = 2; i < common.size(); ++i) area += signed_area(common[0], common[i - 1], common[i]);
  return std::abs(area) / signed_area(standard[0], standard[1], standard[2]);
}

double area_of(const Primaries& gamut) { return signed_area(gamut[0], gamut[1], gamut[2]) / 2; }

std::optional<Primaries> common_gamut(std::span<const Primaries> displays) {
  Polygon common(displays.front().begin(), displays.front().end());
  for (const Primaries& display : displays.subspan(1)) {
    for (std::size_t i = 0; i < 3; ++i) common = left_of(common, display[i], display[(i + 1) % 3]);
  }
  // The largest triangle in a convex polygon has its corners among the polygon's.
  std::optional<Primaries> best;
  for (const Chromaticity& red : common) {
    for (const Chromaticity& green : common) {
      for (const Chromaticity& blue : common) {
        const Primaries gamut{red, green, blue};
        if (are_red_green_blue(gamut) && area_of(gamut) > (best ? area_of(*best) : 0)) best = gamut;
      }
    }
  }
  return best;
}

WantedGreys::WantedGreys(const Target& target, const Xyz& black, const Xyz& white,
                         std::optional<double> luminance_scale)
    : target_(target),
      black_(black),
      white_(white),
      scale_(luminance_scale_for(target, luminance_scale)),
      tone_(target, black[1] * scale_, white[1] * scale_) {}

double WantedGreys::error(const Xyz& seen, const Xyz& wanted, bool has_chromaticity) const {
  return target_difference(target_, seen, wanted, white_, scale_, has_chromaticity);
}

}  // namespace detail

Figures figures_of(const DisplayModel& display) {
  using namespace detail;
  Figures figures = figures_of_ends(display, display.light(kGreys), display.light({}));
  if (display.has_primaries && display.has_chromaticity) figures.primaries = primaries_of(display);
  return figures;
}

}  // namespace color
