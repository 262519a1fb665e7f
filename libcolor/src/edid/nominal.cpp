// The display that an EDID describes.
#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "colorimetry/spaces.hpp"
#include "edid/edid.hpp"

namespace color::detail {

DisplayModel nominal_display(const Edid& edid, bool in_hdr, std::optional<double> white,
                             FindingSink findings) {
  if (!edid.primaries || !edid.white)
    throw Error("the EDID's primaries are missing, or cannot be a display's",
                "Use readings or the maker's profile, or give them with " + option("primaries"));
  if (!in_hdr) {
    if (!edid.gamma)
      findings.warn(Code::kAssumed,
                    "The EDID gives no gamma, or none that a display could have, so 2.2 is assumed.");
    const auto response = [matrix = rgb_matrix(*edid.primaries, *edid.white),
                           gamma = edid.gamma.value_or(2.2)](Rgb level) {
      for (double& value : level) value = std::pow(value, gamma);
      return multiply(matrix, level);
    };
    // The EDID's luminances are for HDR mode, and say nothing about SDR.
    return {.light = response, .luminance_scale = white, .has_black = false};
  }
  if (!edid.takes_pq) {
    throw Error("the EDID does not say that the display takes a PQ signal",
                "Turn HDR on in the display's menu, and copy the whole EDID again");
  }
  const double peak = white.value_or(edid.peak.value_or(0));
  const double black = edid.black.value_or(0);
  if (!(peak > black))
    throw Error("the display's peak is not known", "Give it with " + option("white_luminance"));
  // BT.2100's white is D65, whatever the panel's own.
  const auto response = [matrix = rgb_matrix(*edid.primaries, kD65), black, peak](Rgb level) {
    for (double& value : level) value = std::min(black + pq_luminance(value), peak);
    return multiply(matrix, level);
  };
  return {.light = response, .luminance_scale = 1, .has_black = edid.black.has_value()};
}

}  // namespace color::detail
