// How different two colours look on the display that is being fitted.
#pragma once

#include "colorimetry/spaces.hpp"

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
  [[nodiscard]] Matrix even_covariance(Xyz colour) const;
};

}  // namespace color::detail
