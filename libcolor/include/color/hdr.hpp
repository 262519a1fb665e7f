// Displays in HDR mode, whose tables act on the PQ signal. All luminance is in cd/m2.
#pragma once

#include <array>
#include <optional>

#include "color/colorimetry.hpp"
#include "color/curve.hpp"

namespace color {

// What a profile tells Windows about a display in HDR mode, in place of what its EDID says.
struct HdrDisplay {
  std::optional<std::array<Chromaticity, 3>> primaries{};
  Chromaticity white = kD65;
  std::optional<double> black{};
  std::optional<double> peak{};
  // The peak with the whole screen lit. Defaults to `peak`.
  std::optional<double> full_frame{};
  // The white of SDR content, where the ramp depends on it.
  std::optional<double> sdr_white{};
};

// In HDR mode Windows decodes SDR content as sRGB, whose shadows are lighter than the gamma it was made on.
struct SdrInHdr {
  // SDR content's white.
  double white = 80;
  double gamma = 2.2;
  // The display's black. Defaults to 0.
  std::optional<double> black{};
  // Follows the gamma all the way to white, instead of fading into the identity.
  bool hard = false;
};

// The white of Windows' "SDR content brightness", which runs from 0 to 100.
constexpr double sdr_white_of_slider(double slider) { return 80 + 4 * slider; }

// The correction, from PQ signal to PQ signal. It never falls, and is the identity above SDR's white.
COLOR_API Curve sdr_in_hdr(const SdrInHdr& settings);
// The same correction from cd/m2 to cd/m2, for SDR and HDR content alike.
COLOR_API double sdr_in_hdr_light(const SdrInHdr& settings, double luminance);

}  // namespace color
