#include "fit/metric.hpp"

#include <algorithm>
#include <cmath>

#include "model/statistics.hpp"
#include "signal/encoding.hpp"

namespace color::detail {

double DifferenceMetric::difference(const Xyz& a, const Xyz& b) const {
  if (hdr_scale == 0) return detail::difference(a, b, white, has_chromaticity);
  // PQ is infinitely steep at no light, so a little flare is added.
  const auto lit = [&](const Xyz& colour) {
    return plus(scaled(has_chromaticity ? colour : to_xyz(kD65, colour[1]), hdr_scale), to_xyz(kD65, 0.005));
  };
  return delta_e_itp(lit(a), lit(b)) / kPqEncoding.per_delta_e;
}

// For a small change d the squared difference is d' G d, so six changes give G. This is its inverse.
Matrix DifferenceMetric::even_covariance(Xyz colour) const {
  if (hdr_scale > 0) {
    // No real colour leaves a kind of cone dark, but a noisy reading may.
    for (double& value : colour) value = std::max(value, 0.0);
    colour = plus(colour, to_xyz(kD65, 0.05 * dot(colour, kGreys)));
  }
  const double nudge =
      1e-5 * (std::max(dot(colour, kGreys), 0.0) + (hdr_scale > 0 ? 0.005 / hdr_scale : 0.01));
  const auto square = [&](const Xyz& along) {
    const Xyz change = scaled(along, nudge / 2);
    return std::pow(difference(minus(colour, change), plus(colour, change)) / nudge, 2);
  };
  if (!has_chromaticity) return {{{}, {0, 1 / square(kGreys), 0}, {}}};
  Matrix form{};
  for (std::size_t j = 0; j < 3; ++j) {
    form[j][j] = square(kChannels[j]);
    for (std::size_t k = 0; k < j; ++k)
      form[j][k] = form[k][j] = (square(plus(kChannels[j], kChannels[k])) - form[j][j] - form[k][k]) / 2;
  }
  return invert(form);
}

}  // namespace color::detail
