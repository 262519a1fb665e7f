#include "fit/metric.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "display/statistics.hpp"

namespace color::detail {
namespace {

// CIEDE2000's weights at a colour (Sharma, Wu and Dalal, 2005), as a linear map of changes in Lab.
Matrix lab_metric(const Lab& lab) {
  const auto weight = [](double chroma) {
    const double seventh = std::pow(chroma, 7);
    return std::sqrt(seventh / (seventh + 6103515625.0));
  };
  const double stretch = 1.5 - weight(std::hypot(lab[1], lab[2])) / 2;
  const double chroma = std::hypot(stretch * lab[1], lab[2]);
  const double hue = std::atan2(-lab[2], -stretch * lab[1]) + std::numbers::pi;
  const double t = 1 - 0.17 * std::cos(hue - 30 * kDegree) + 0.24 * std::cos(2 * hue) +
                   0.32 * std::cos(3 * hue + 6 * kDegree) - 0.20 * std::cos(4 * hue - 63 * kDegree);
  const double from_mid = (lab[0] - 50) * (lab[0] - 50);
  const double from_blue = (hue / kDegree - 275) / 25;
  const double turn = -weight(chroma) * std::sin(60 * kDegree * std::exp(-from_blue * from_blue));
  const Lab along = scaled({0, stretch * std::cos(hue), std::sin(hue)}, 1 / (1 + 0.045 * chroma));
  const Lab across = scaled({0, -stretch * std::sin(hue), std::cos(hue)}, 1 / (1 + 0.015 * chroma * t));
  return {{{1 / (1 + 0.015 * from_mid / std::sqrt(20 + from_mid)), 0, 0},
           plus(along, scaled(across, turn)),
           scaled(across, std::sqrt(1 - turn * turn))}};
}

Matrix sdr_metric(const Xyz& colour, const Xyz& white) {
  Matrix to_lab{{{0, 116, 0}, {500, -500, 0}, {0, 200, -200}}};
  Xyz roots{};
  for (std::size_t k = 0; k < 3; ++k) roots[k] = lab_root(colour[k] / white[k]);
  const Matrix metric = lab_metric(minus(multiply(to_lab, roots), {16, 0, 0}));
  // The cube root's slope is 1 / (3 root^2), and stays at its last value in the toe.
  for (Xyz& row : to_lab) {
    for (std::size_t k = 0; k < 3; ++k) row[k] /= 3 * std::pow(std::max(roots[k], 6.0 / 29), 2) * white[k];
  }
  return multiply(metric, to_lab);
}

// PQ is infinitely steep at no light, so a little flare is added.
Xyz hdr_appearance(const Xyz& colour, double scale) {
  return scaled(to_itp(plus(scaled(colour, scale), to_xyz(kD65, 0.005))), 1 / kItpPerDeltaE);
}

Matrix hdr_metric(Xyz colour, double scale) {
  for (double& value : colour) value = std::max(value, 0.0);
  // No real colour leaves a kind of cone dark, but a noisy reading may.
  const double size = colour[0] + colour[1] + colour[2];
  colour = plus(colour, to_xyz(kD65, 0.05 * size));
  const double nudge = 1e-4 * (size + 0.005 / scale);
  const Xyz here = hdr_appearance(colour, scale);
  Matrix slopes{};
  for (std::size_t k = 0; k < 3; ++k) {
    Xyz moved = colour;
    moved[k] += nudge;
    slopes[k] = scaled(minus(hdr_appearance(moved, scale), here), 1 / nudge);
  }
  return transposed(slopes);
}

}  // namespace

double DifferenceMetric::difference(const Xyz& a, const Xyz& b) const {
  if (hdr_scale == 0) return detail::difference(a, b, white, has_chromaticity);
  const auto seen = [&](const Xyz& colour) {
    return hdr_appearance(has_chromaticity ? colour : to_xyz(kD65, colour[1]), hdr_scale);
  };
  const Xyz change = minus(seen(a), seen(b));
  return std::sqrt(dot(change, change));
}

Matrix DifferenceMetric::jacobian(const Xyz& colour) const {
  const Matrix metric = hdr_scale == 0 ? sdr_metric(colour, white) : hdr_metric(colour, hdr_scale);
  if (has_chromaticity) return metric;
  const double slope = dot(metric[0], to_xyz(kD65));
  return {{{slope, 0, 0}, {0, slope, 0}, {0, 0, slope}}};
}

}  // namespace color::detail
