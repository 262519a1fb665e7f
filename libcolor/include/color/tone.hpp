// Tone curves, and the targets that are made of them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "color/colorimetry.hpp"
#include "color/curve.hpp"

namespace color {

enum class Gamut { kNative, kSrgb, kP3, kAdobeRgb, kBt2020 };

// Nothing for kNative.
COLOR_API std::optional<Primaries> gamut_primaries(Gamut gamut);

// How light should grow with the signal.
struct Tone {
  enum class Kind { kGamma, kSrgb, kBt1886, kLstar, kGsdf, kPq };
  Kind kind = Kind::kGamma;
  // For kGamma only.
  double exponent = 2.2;

  static constexpr Tone gamma(double exponent) { return {Kind::kGamma, exponent}; }
  static constexpr Tone linear() { return gamma(1); }
  static constexpr Tone srgb() { return {Kind::kSrgb}; }
  static constexpr Tone bt1886() { return {Kind::kBt1886}; }
  static constexpr Tone lstar() { return {Kind::kLstar}; }
  // DICOM's Grayscale Standard Display Function. It and PQ need luminance in cd/m2.
  static constexpr Tone gsdf() { return {Kind::kGsdf}; }
  // SMPTE ST 2084, clipping at the display's peak.
  static constexpr Tone pq() { return {Kind::kPq}; }
};

struct Target {
  Tone tone{};
  // If empty, the display keeps its own white.
  std::optional<Chromaticity> white{};
  // White in cd/m2. Defaults to the brightest that the display reaches at that chromaticity.
  std::optional<double> luminance{};
  // For gammas, sRGB and L*. At 0, light is black + f(x) * (white - black). At 1 black is reached by
  // shifting the signal, as BT.1886 does.
  double black_offset = 0;
  // For the GSDF, and for limits on luminance, black and contrast: room light reflected by the screen, in
  // cd/m2, that the readings do not include. At 0, Readings::ambient is used.
  double ambient = 0;
  // Raises black to this, in cd/m2.
  std::optional<double> black{};
  // Light is f(x) * white, held at black where that is less. Not for BT.1886, the GSDF or a black offset.
  bool absolute = false;
  // Holds colours to these primaries, with a matrix before the ramp. If empty, the display keeps its own.
  std::optional<Primaries> gamut{};
  // Empty, or another display's own greys: three curves, for X, Y and Z, from a signal to the fraction of the
  // way from black to white. They replace an SDR `tone`, which then only names the signal.
  std::vector<Curve> greys{};
  // Whether `ambient` is only that of an earlier day, so that Readings::ambient replaces it.
  bool ambient_is_old = false;
  // Greys have white's chromaticity from this 8-bit code up. Otherwise they lie on a line from black.
  std::optional<int> neutral_from{};
};

// A gamma such as "2.2", or "srgb", "bt1886", "lstar", "gsdf", "pq" or "linear".
COLOR_API Tone parse_tone(std::string_view text);
// "native", which gives nothing, or "D65", "D50", a temperature such as "6500K", or "x,y".
COLOR_API std::optional<Chromaticity> parse_white(std::string_view text);
// Such as "gamma 2.2, white 0.3127,0.3290".
COLOR_API std::string describe(const Target& target);

// The luminance wanted for a signal in 0..1, on a display that runs from `black` to `white`.
COLOR_API double wanted_luminance(const Target& target, double signal, double black, double white);

}  // namespace color
