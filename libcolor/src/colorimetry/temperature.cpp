// Colour temperature, both ways.
#include <fmt/core.h>

#include <cmath>

#include "color/error.hpp"
#include "colorimetry/spaces.hpp"

namespace color {
namespace {

constexpr double kCoolest = 1000;
constexpr double kHottest = 25000;

// CIE 1960 coordinates.
struct Uv {
  double u;
  double v;
};

// Krystek's (1985) fit: within 1e-4 up to 15000 K.
Uv planckian(double t) {
  return {(0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) /
              (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t),
          (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) /
              (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t)};
}

}  // namespace

Chromaticity detail::black_body(double kelvin) {
  const auto [u, v] = planckian(kelvin);
  return {3 * u / (2 * u - 8 * v + 4), 2 * v / (2 * u - 8 * v + 4)};
}

Chromaticity white_of_temperature(double kelvin) {
  if (!(kelvin >= kCoolest && kelvin <= kHottest)) {
    throw Error(fmt::format("{} K is out of range", kelvin), "Give a temperature from 1000K to 25000K");
  }
  if (kelvin < 4000) return detail::black_body(kelvin);
  // CIE 15's daylight locus.
  const double k = 1000 / kelvin;
  const double x = kelvin <= 7000 ? 0.244063 + k * (0.09911 + k * (2.9678 - 4.6070 * k))
                                  : 0.237040 + k * (0.24748 + k * (1.9018 - 2.0064 * k));
  return {x, -3 * x * x + 2.87 * x - 0.275};
}

std::optional<double> temperature_of(Chromaticity white) {
  const double divisor = -2 * white.x + 12 * white.y + 3;
  const auto distance = [&](double mired) {
    const Uv body = planckian(1e6 / mired);
    return std::hypot(4 * white.x / divisor - body.u, 6 * white.y / divisor - body.v);
  };
  double low = 1e6 / kHottest - 1;
  double high = 1e6 / kCoolest + 1;
  while (high - low > 1e-4) {
    const double third = (high - low) / 3;
    if (distance(low + third) < distance(high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  // CIE 15 gives no meaning to a temperature further than 0.05 from the locus.
  const double kelvin = 1e6 / low;
  if (!(distance(low) <= 0.05) || kelvin < kCoolest || kelvin > kHottest) return std::nullopt;
  return kelvin;
}

}  // namespace color
