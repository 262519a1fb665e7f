// The family of functions that is fitted:
//
//   XYZ = basis * (black + sum over channels c of tone_c(level_c) * primary_c(tones))
//
// The basis is the initial guess's primaries, so axis c is roughly channel c's own colour. With a parametric
// tone the primaries are constant. With a spline they may shift smoothly with the tones, which models
// non-additivity. An extra term follows the least of the three levels, as a white subpixel's or a projector's
// white segment's does.
#pragma once

#include "fit/tone.hpp"
#include "model/grey_axis.hpp"
#include "model/statistics.hpp"

namespace color::detail {

// The functions that a primary shifts with. The first is 1. The next kOwnTerms depend on the channel's own
// drive alone. Then come kPairs pairs, each of one term for either other channel, and last one for both. All
// but the first are 0 for the pure primary at full drive.
inline constexpr std::size_t kOwnTerms = 2;
inline constexpr std::size_t kPairs = 3;
inline constexpr std::size_t kShiftTerms = 1 + kOwnTerms + 2 * kPairs + 1;
inline constexpr std::size_t kWhiteTerms = 3;
inline constexpr std::size_t kMostFeatures = 1 + 3 * kShiftTerms + kWhiteTerms;

// What an HDR display does to colours near its peak. Greys show none of it.
struct RollOff {
  // The level from which the greys' shortfall from PQ counts as roll-off.
  double start = 1;
  // 0 where each channel rolls off by itself, and 1 where all roll off together. ITU-R BT.2390 has both.
  double together = 0;
  // Whether they then follow the luminance, and not the brightest channel.
  bool by_luminance = false;
  // The most that a channel gives, as a tone. Only a roll-off by luminance asks for more than 1.
  double ceiling = 1;
  // The most that a channel can add to the grey within a colour, as a tone. It is low on a white OLED.
  double colour_limit = 1;
  bool is_measured = false;
};

// How an HDR display mixes its primaries for a signal's colour. Most take BT.2020, convert it to their own
// narrower gamut, and clip what lies outside. Greys and pure primaries show none of it.
struct Conversion {
  // From the signal's linear RGB to the display's. Each row adds up to 1.
  Matrix rows = kChannels;
  // A channel's light in a colour, over its share of a grey's. It is below 1 on a white OLED.
  Rgb gains = kGreys;
};

// The parameters are the three tones', then for each of the basis's three axes one for each feature: black,
// `terms` for each channel, and `whites` for the white light.
struct Response {
  ToneForm tone;
  std::size_t terms = 1;
  Matrix basis{};
  std::size_t whites = 0;
  // The levels between which a white segment's light rises. Without one, white light follows the least tone.
  std::optional<Span> segment{};
  std::vector<double> parameters{};
  RollOff roll_off{};
  std::optional<Conversion> conversion{};

  [[nodiscard]] std::size_t features() const { return 1 + 3 * terms + whites; }
  [[nodiscard]] std::size_t size() const { return 3 * (tone.size() + features()); }
  [[nodiscard]] std::size_t tone_at(std::size_t channel) const { return channel * tone.size(); }
  [[nodiscard]] std::size_t black_at(std::size_t axis) const { return 3 * tone.size() + axis * features(); }
  [[nodiscard]] std::size_t primary_at(std::size_t axis, std::size_t channel, std::size_t term = 0) const {
    return black_at(axis) + 1 + channel * terms + term;
  }
  [[nodiscard]] std::size_t white_at(std::size_t axis) const { return black_at(axis) + 1 + 3 * terms; }
  [[nodiscard]] std::span<const double> tone_parameters(std::size_t channel) const {
    return std::span(parameters).subspan(tone_at(channel), tone.size());
  }

  // What the linear parameters of each axis multiply, given the tones at those levels.
  void find_features(const Rgb& level, const Rgb& tones, double* out) const;
  // The derivative of the colour in the basis by each tone, one a row.
  [[nodiscard]] Matrix slopes(const Rgb& tones) const;
  [[nodiscard]] Xyz xyz_for(const Rgb& level, const Rgb& tones) const;
  // For many levels, keep curves() and call xyz_at().
  [[nodiscard]] Xyz operator()(const Rgb& level) const { return xyz_at(level, curves()); }
  [[nodiscard]] ToneCurves curves() const {
    return {{{tone, tone_parameters(0)}, {tone, tone_parameters(1)}, {tone, tone_parameters(2)}}};
  }
  [[nodiscard]] Xyz xyz_at(const Rgb& level, const ToneCurves& curves) const;
};

}  // namespace color::detail
