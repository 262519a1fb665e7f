#include "color/adjust.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "color/colorimetry.hpp"
#include "color/error.hpp"
#include "colorimetry/spaces.hpp"
#include "signal/signal.hpp"

namespace color {
namespace {

void require_between(const char* name, double value, double least, double most) {
  if (value >= least && value <= most) return;
  throw Error(fmt::format("{} {} is out of range", name, value),
              fmt::format("Give a value from {} to {}", least, most));
}

void require_between(const char* name, double value, const Rgb& channels, double least, double most) {
  for (const double each : {value, channels[0], channels[1], channels[2]})
    require_between(name, each, least, most);
}

// Appends make(value * channels[c]) to each channel, unless that product is 1. Neighbouring channels with
// equal values share one curve, which is then resampled once.
template <class Make>
void append(Ramp& ramp, double value, const Rgb& channels, const Make& make) {
  Curve next;
  for (std::size_t c = 0; c < 3; ++c) {
    if (value * channels[c] == 1) continue;
    if (c == 0 || channels[c] != channels[c - 1]) next = make(value * channels[c]);
    ramp[c] = ramp[c].then(next);
  }
}

// slope * x + offset, clamped to 0..1.
Curve clamped_line(double slope, double offset) {
  const Curve line = Curve::power(1, offset, offset + slope);
  return offset >= 0 && offset + slope <= 1 ? line : line.then(Curve::power(1));
}

// The linear RGB gains that move the signal's white from 6500 K to `kelvin`. Black bodies serve throughout,
// since daylight's locus does not meet theirs and a slider would jump.
Rgb tint_of(double kelvin, const Signal& signal) {
  const auto in_primaries = [&](double temperature) {
    using namespace detail;
    const Xyz white = to_xyz(black_body(temperature));
    return signal.is_pq() ? multiply(invert(rgb_matrix(kBt2020Primaries, kD65)), white)
                          : to_linear_srgb(white);
  };
  const Rgb wanted = in_primaries(kelvin);
  const Rgb neutral = in_primaries(Adjustments{}.temperature);
  // A black body of 6500 K is a little pinker than D65. The correction for that is full at 6500 K, and fades
  // to none at `exact_below`.
  const double exact_below = signal.is_pq() ? 4000 : 2500;
  const double nearness = std::clamp((kelvin - exact_below) / (6500 - exact_below), 0.0, 1.0);
  Rgb gains{};
  for (std::size_t c = 0; c < 3; ++c) gains[c] = std::max(wanted[c] / std::pow(neutral[c], nearness), 0.0);
  const double highest = std::ranges::max(gains);
  for (double& gain : gains) gain /= highest;
  return gains;
}

constexpr double kUsualGamma = Tone{}.exponent;

// From the signal to the gamma 2.2 signal of the same relative luminance.
Curve to_usual_gamma(const Signal& signal) {
  constexpr int kSteps = 4095;
  const detail::ToneScale tone = detail::tone_scale_of(signal);
  const double top =
      signal.is_pq() && signal.white ? std::min(detail::pq_signal(*signal.white - signal.black), 1.0) : 1;
  std::vector<double> positions;
  std::vector<double> values;
  for (int i = 0; i <= kSteps; ++i) {
    positions.push_back(top * i / kSteps);
    values.push_back(std::pow(std::max(tone.fraction(positions.back()), 0.0), 1 / kUsualGamma));
  }
  return Curve::points(std::move(positions), std::move(values));
}

void append_all(Ramp& ramp, const Curve& next) {
  for (Curve& curve : ramp) curve = curve.then(next);
}

}  // namespace

Ramp adjust(const Ramp& calibration, const Adjustments& adjustments, const Signal& signal) {
  const Adjustments& a = adjustments;
  require_between("gamma", a.gamma, a.channel_gamma, 0.1, 10);
  require_between("contrast", a.contrast, a.channel_contrast, 0, 10);
  require_between("brightness", a.brightness, a.channel_brightness, 0, 10);
  require_between("temperature", a.temperature, 1000, 25000);
  for (const double gain : a.gain) require_between("gain", gain, 0, 10);

  const Tone tone = signal.tone.value_or(Tone{});
  const bool tints = a.temperature != Adjustments{}.temperature;
  const bool changes_picture = a != Adjustments{.video_levels = a.video_levels};
  const bool converts = signal.is_pq() ? changes_picture : tints && tone.kind != Tone::Kind::kGamma;
  const Curve conversion = converts ? to_usual_gamma(signal) : Curve();

  Ramp ramp;
  if (converts && signal.is_pq()) append_all(ramp, conversion);
  if (a.invert) append_all(ramp, Curve::power(1, 1, 0));
  append(ramp, a.gamma, a.channel_gamma, [](double gamma) { return Curve::power(1 / gamma); });
  append(ramp, a.contrast, a.channel_contrast,
         [](double slope) { return clamped_line(slope, (1 - slope) / 2); });
  const auto scaled = [](double slope) { return clamped_line(slope, 0); };
  append(ramp, a.brightness, a.channel_brightness, scaled);
  append(ramp, 1, a.gain, scaled);
  if (converts && !signal.is_pq()) append_all(ramp, conversion);
  if (tints) {
    Rgb tint = tint_of(a.temperature, signal);
    for (double& gain : tint) gain = std::pow(gain, 1 / (converts ? kUsualGamma : tone.exponent));
    append(ramp, 1, tint, scaled);
  }
  if (converts) append_all(ramp, conversion.inverse());
  const Curve wire = a.video_levels
                         ? Curve::power(1, detail::VideoRange{}.signal(0), detail::VideoRange{}.signal(1))
                         : Curve();
  for (std::size_t c = 0; c < 3; ++c) ramp[c] = ramp[c].then(calibration[c]).then(wire);
  return ramp;
}

}  // namespace color
