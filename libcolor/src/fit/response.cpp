#include "fit/response.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "model/statistics.hpp"

namespace color::detail {
namespace {

// A drive is a tone's square root: about the level, but it stops where the display clips.
Rgb drives_of(const Rgb& tones) { return {std::sqrt(tones[0]), std::sqrt(tones[1]), std::sqrt(tones[2])}; }

// Crosstalk in a panel grows about as the drive does, and a supply sags with the light. The first pair lies
// between the two, for charts that cannot tell.
inline std::array<double, kShiftTerms> shifts_of(const Rgb& drive, std::size_t c) {
  const double own = 1 - drive[c];
  const double a = drive[(c + 1) % 3];
  const double b = drive[(c + 2) % 3];
  const double hump_a = 2 * a * (1 - a);
  const double hump_b = 2 * b * (1 - b);
  return {1,      own,    own * own * own, (a + a * a) / 2, (b + b * b) / 2,
          hump_a, hump_b, 2 * own * a * a, 2 * own * b * b, a * a * b * b};
}

using Shifts = Eigen::Matrix<double, 3 * kShiftTerms, 1>;

inline void primary_features(const Rgb& drive, double* out) {
  for (std::size_t c = 0; c < 3; ++c) {
    for (const double shift : shifts_of(drive, c)) *out++ = drive[c] * drive[c] * shift;
  }
}

// The sum of the shifted primaries, in the basis. The response must have all kShiftTerms.
Xyz shifted_primaries(const Response& response, const Rgb& drive) {
  Shifts features;
  primary_features(drive, features.data());
  Xyz xyz{};
  for (std::size_t axis = 0; axis < 3; ++axis)
    xyz[axis] = features.dot(Shifts::Map(&response.parameters[response.primary_at(axis, 0)]));
  return xyz;
}

// The terms of white's extra light. Only the first `response.whites` are used.
std::array<double, kWhiteTerms> white_features(const Response& response, const Rgb& level, const Rgb& tones) {
  double w = std::ranges::min(tones);
  if (const std::optional<Span>& segment = response.segment) {
    const auto power = [](double at) { return std::pow(std::max(at, 0.0), 2.2); };
    const double start = power(segment->foot);
    w = std::clamp((power(std::ranges::min(level)) - start) / (power(segment->knee) - start), 0.0, 1.0);
  }
  if (response.whites < 2) return {w};
  const double root = std::sqrt(w);
  return {w, 2 * w * (1 - root), 2 * w * (1 - root) * (1 - 2 * root)};
}

// Adds to `tones` what the conversion changes in `signal`.
Rgb converted(const Conversion& conversion, Rgb tones, const Rgb& signal, double ceiling) {
  Rgb own = multiply(conversion.rows, signal);
  for (double& value : own) value = std::clamp(value, 0.0, ceiling);
  const double grey = std::ranges::min(own);
  for (std::size_t c = 0; c < 3; ++c) {
    const double shown = grey + conversion.gains[c] * (own[c] - grey);
    // A channel that is clipped must reach 0. Near 0, the ratio of two tones tells nothing.
    tones[c] = shown < signal[c] ? tones[c] * shown / signal[c] : tones[c] + (shown - signal[c]);
  }
  return tones;
}

}  // namespace

void Response::find_features(const Rgb& level, const Rgb& tones, double* out) const {
  out[0] = 1;
  std::ranges::copy(tones, out + 1);
  if (terms > 1) primary_features(drives_of(tones), out + 1);
  std::copy_n(white_features(*this, level, tones).begin(), whites, out + 1 + 3 * terms);
}

Xyz Response::xyz_for(const Rgb& level, const Rgb& tones) const {
  Xyz xyz = terms == 1 ? Xyz{} : shifted_primaries(*this, drives_of(tones));
  const std::array<double, kWhiteTerms> white = white_features(*this, level, tones);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double* weights = &parameters[black_at(axis)];
    xyz[axis] += weights[0];
    if (terms == 1) xyz[axis] += dot(tones, {weights[1], weights[2], weights[3]});
    for (std::size_t j = 0; j < whites; ++j) xyz[axis] += white[j] * weights[1 + 3 * terms + j];
  }
  return multiply(basis, xyz);
}

Matrix Response::slopes(const Rgb& tones) const {
  Matrix slopes{};
  if (terms == 1) {
    for (std::size_t axis = 0; axis < 3; ++axis)
      std::copy_n(&parameters[primary_at(axis, 0)], 3, slopes[axis].begin());
    return transposed(slopes);
  }
  constexpr double kStep = 1e-5;
  const Rgb drive = drives_of(tones);
  const Xyz here = shifted_primaries(*this, drive);
  for (std::size_t c = 0; c < 3; ++c) {
    Rgb moved = drive;
    moved[c] += kStep;
    slopes[c] = scaled(minus(shifted_primaries(*this, moved), here), 1 / (kStep * (moved[c] + drive[c])));
  }
  Xyz& least = slopes[static_cast<std::size_t>(std::ranges::min_element(tones) - tones.begin())];
  for (std::size_t axis = 0; axis < 3 && whites > 0 && !segment; ++axis)
    least[axis] += parameters[white_at(axis)];
  return slopes;
}

Xyz Response::xyz_at(const Rgb& level, const ToneCurves& curves) const {
  const auto tone_at = [&](std::size_t c, double at) { return curves[c].value(std::clamp(at, 0.0, 1.0)); };
  // The roll-off that all channels share, since a channel that clips early does so by itself.
  const auto fraction_of_pq = [&](double at) {
    at = std::max(at, roll_off.start);
    return std::min({tone_at(0, at), tone_at(1, at), tone_at(2, at)}) / pq_luminance(at);
  };
  double lead = std::ranges::max(level);
  if (roll_off.by_luminance && !is_grey(level)) {
    lead = pq_signal(dot({0.2627, 0.6780, 0.0593},
                         {pq_luminance(level[0]), pq_luminance(level[1]), pq_luminance(level[2])}));
  }
  Rgb tones{};
  for (std::size_t c = 0; c < 3; ++c) {
    tones[c] = tone_at(c, level[c]);
    if (roll_off.together > 0 && lead != level[c] && std::max(lead, level[c]) > roll_off.start &&
        tones[c] > 0)
      tones[c] =
          std::min(tones[c] * std::pow(fraction_of_pq(lead) / fraction_of_pq(level[c]), roll_off.together),
                   roll_off.ceiling);
  }
  if (conversion && !is_grey(level)) {
    // All three on green's curve, so that a grey's own tint is not converted.
    Rgb signal = tones;
    for (const std::size_t c : {0U, 2U})
      signal[c] *= tone_at(1, level[c]) / std::max(tone_at(c, level[c]), 1e-12);
    tones = converted(*conversion, tones, signal, roll_off.ceiling);
  }
  if (roll_off.colour_limit < 1) {
    const double grey = std::ranges::min(tones);
    for (double& value : tones) value = grey + std::min(value - grey, roll_off.colour_limit);
  }
  return xyz_for(level, tones);
}

}  // namespace color::detail
