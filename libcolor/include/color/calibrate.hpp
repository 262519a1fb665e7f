// Targets, the ramp that brings a display to one, and checking a display against one.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "color/display.hpp"
#include "color/fit.hpp"
#include "color/readings.hpp"

namespace color {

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
  // Nothing keeps the display's own white.
  std::optional<Chromaticity> white{};
  // White in cd/m2. Nothing is the brightest that the display reaches at that chromaticity.
  std::optional<double> luminance{};
  // For gammas, sRGB and L*. At 0, light is black + f(x) * (white - black). At 1 black is reached by
  // shifting the signal, as BT.1886 does.
  double black_offset = 0;
  // For the GSDF: room light reflected by the screen, in cd/m2, that the readings do not include.
  double ambient = 0;
};

// A gamma such as "2.2", or "srgb", "bt1886", "lstar", "gsdf", "pq" or "linear".
COLOR_API Tone parse_tone(std::string_view text);
// "native", which gives nothing, or "D65", "D50", a temperature such as "6500K", or "x,y".
COLOR_API std::optional<Chromaticity> parse_white(std::string_view text);
// Such as "gamma 2.2, white 0.3127,0.3290".
COLOR_API std::string describe(const Target& target);

// The luminance wanted for a signal in 0..1, on a display that runs from `black` to `white`.
COLOR_API double wanted_luminance(const Target& target, double signal, double black, double white);

// The ramp to load in place of `display.loaded`, with which it is already composed. It never falls unless
// that one does.
COLOR_API Ramp calibrate(const DisplayModel& display, const Target& target, Warnings* warnings = nullptr);

struct Tolerances {
  // dE2000 over the greys. The defaults are DisplayCAL's limits.
  double mean = 1.5;
  double max = 4;
  // For the GSDF: contrast response, as a fraction. 0.1 is for diagnosis, 0.2 for other uses.
  double contrast = 0.1;
};

// One grey level, with its repeats averaged.
struct GreyLevel {
  double level = 0;
  Xyz measured{};
  Xyz wanted{};
  double delta_e = 0;
  // log(light above black) / log(level). Nothing at black and at white.
  std::optional<double> gamma{};
  std::optional<double> wanted_gamma{};
  // For the GSDF: by what fraction the contrast of the step that ends here is off.
  std::optional<double> contrast_error{};
};

struct Verification {
  std::vector<GreyLevel> greys{};
  ErrorStats error{};
  std::optional<double> max_contrast_error{};
  // One sentence for each tolerance that was passed. Empty means that the display passes.
  std::vector<std::string> failures{};
};

// Compares the greys among the readings with a target. They must include black and white.
COLOR_API Verification verify(const Readings& readings, const Target& target,
                              const Tolerances& tolerances = {}, Warnings* warnings = nullptr);

}  // namespace color
