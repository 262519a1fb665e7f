// Colours as numbers: CIE 1931 XYZ and chromaticity, colour difference, colour temperature.
#pragma once

#include <array>
#include <optional>

#include "color/export.hpp"

namespace color {

// X, Y and Z. Y is luminance.
using Xyz = std::array<double, 3>;
// Red, green and blue drive levels in 0..1.
using Rgb = std::array<double, 3>;

struct Chromaticity {
  double x = 0;
  double y = 0;
};

// Red, green and blue.
using Primaries = std::array<Chromaticity, 3>;

inline constexpr Chromaticity kD65{0.3127, 0.3290};
inline constexpr Chromaticity kD50{0.3457, 0.3585};

// No light at all gives {0, 0}.
COLOR_API Chromaticity chromaticity(const Xyz& colour);
COLOR_API Xyz to_xyz(Chromaticity chromaticity, double luminance = 1);

// CIEDE2000 between two colours, in CIELAB relative to `white`.
COLOR_API double delta_e(const Xyz& a, const Xyz& b, const Xyz& white);

// The white of a colour temperature in 1000..25000 K: CIE daylight from 4000 K, a black body below.
COLOR_API Chromaticity white_of_temperature(double kelvin);
// The correlated colour temperature in kelvin, or nothing for a colour too far from any black body.
COLOR_API std::optional<double> temperature_of(Chromaticity white);

}  // namespace color
