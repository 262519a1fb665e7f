// The standards' functions from signal to light.
#include <algorithm>
#include <cmath>

#include "colorimetry/spaces.hpp"

namespace color::detail {
namespace {

// SMPTE ST 2084.
constexpr double kM1 = 2610.0 / 16384;
constexpr double kM2 = 2523.0 / 4096 * 128;
constexpr double kC1 = 3424.0 / 4096;
constexpr double kC2 = 2413.0 / 4096 * 32;
constexpr double kC3 = 2392.0 / 4096 * 32;

}  // namespace

double lstar_light(double signal) {
  const double root = (100 * signal + 16) / 116;
  return signal > 0.08 ? root * root * root : 100 * signal * 27 / 24389;
}

double pq_luminance(double signal) {
  const double root = std::pow(signal, 1 / kM2);
  return 10000 * std::pow(std::max(root - kC1, 0.0) / (kC2 - kC3 * root), 1 / kM1);
}

double pq_signal(double luminance) {
  const double power = std::pow(std::max(luminance, 0.0) / 10000, kM1);
  return std::pow((kC1 + kC2 * power) / (1 + kC3 * power), kM2);
}

Xyz to_itp(const Xyz& colour) {
  static const Matrix to_cones = multiply(Matrix{{{1688, 2146, 262}, {683, 2951, 462}, {99, 309, 3688}}},
                                          invert(rgb_matrix(kBt2020Primaries, kD65)));
  Xyz cones = multiply(to_cones, colour);
  for (double& cone : cones) cone = pq_signal(cone / 4096);
  // T is half of Ct.
  constexpr Matrix kOpponents{{{2048, 2048, 0}, {3305, -6806.5, 3501.5}, {17933, -17390, -543}}};
  return scaled(multiply(kOpponents, cones), 720.0 / 4096);
}

double delta_e_itp(const Xyz& a, const Xyz& b) {
  const Xyz difference = minus(to_itp(a), to_itp(b));
  return std::sqrt(dot(difference, difference));
}

double gsdf_luminance(double index) {
  const double l = std::log(index);
  const double above =
      -1.3011877 + l * (8.0242636e-2 + l * (1.3646699e-1 + l * (-2.5468404e-2 + l * 1.3635334e-3)));
  const double below =
      1 +
      l * (-2.5840191e-2 + l * (-1.0320229e-1 + l * (2.8745620e-2 + l * (-3.1978977e-3 + l * 1.2992634e-4))));
  return std::pow(10, above / below);
}

// The standard's own inverse is a separate fit, which would leave black and white slightly off.
double gsdf_index(double luminance) {
  double low = 1;
  double high = 1023;
  while (high - low > 1e-10) {
    const double middle = (low + high) / 2;
    (gsdf_luminance(middle) < luminance ? low : high) = middle;
  }
  return (low + high) / 2;
}

}  // namespace color::detail
