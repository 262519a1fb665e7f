// All three channels at once: a model's inverse, and maps from one colour to another.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "color/model.hpp"

namespace color {

struct Inverted {
  Rgb levels{};
  // False where the display cannot show the colour. The levels are then those of the nearest that keeps its
  // hue.
  bool is_reached = true;
};

// The inverse of `display.light`, for colours in the model's own units. The light at the levels is continuous
// in the colour, in reach and out of it. Each call first takes about a millisecond, so give many at once.
COLOR_API std::vector<Inverted> levels_for(const DisplayModel& display, std::span<const Xyz> colours);

// A matrix as it acts on a signal: each level is decoded, the three are mixed, and each is encoded again.
struct Mixing {
  // The matrix, which acts on linear RGB.
  std::array<Rgb, 3> rows{};
  Curve decode = Curve::srgb();
  // The gamut that the matrix aims at, where known.
  std::optional<Primaries> gamut{};
  // In place of the matrix, what a 3D LUT does before its ramp. Its levels may lie outside 0..1, where the
  // ramp goes on with the slope from its black to its white.
  std::function<Rgb(const Rgb&)> map{};
};

struct COLOR_API Lut3d {
  // Points a side, from 2.
  std::size_t side = 0;
  // Red changes fastest, and blue slowest.
  std::vector<std::array<float, 3>> nodes{};

  // Tetrahedral interpolation. Levels are held to 0..1, and NaN is 0.
  Rgb operator()(const Rgb& level) const;
};

}  // namespace color
