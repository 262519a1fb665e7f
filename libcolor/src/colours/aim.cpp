#include "colours/aim.hpp"

#include <algorithm>

#include "signal/target.hpp"

namespace color::detail {

ColourAim::ColourAim(const DisplayModel& measured, const Ramp& ramp, const Target& target)
    : target_(target),
      ramp_(ramp),
      bare_(with_ramp(measured, {})),
      uses_whole_model_(knows_mixing(measured) || target.tone.kind == Tone::Kind::kPq),
      inverse_(uses_whole_model_ ? measured : with_ramp(measured, ramp)),
      scale_(luminance_scale_for(target, measured.luminance_scale)),
      black_(measured.light({})),
      white_(with_ramp(measured, ramp).light(kGreys)),
      primaries_(gamut_matrix(target, minus(white_, black_))) {
  const ToneScale tone(target, black_[1] * scale_, white_[1] * scale_);
  const Matrix to_linear = invert(primaries_);
  std::array<std::vector<float>, 3> values;
  for (int i = 0; i <= 4096; ++i) {
    const Rgb linear = multiply(to_linear, minus(tone.colour(i / 4096.0, black_, white_), black_));
    for (std::size_t c = 0; c < 3; ++c) values[c].push_back(static_cast<float>(linear[c]));
  }
  for (std::size_t c = 0; c < 3; ++c) decode_[c] = Curve::table(values[c]);
  if (target.tone.kind == Tone::Kind::kPq) peak_ = std::min(pq_signal(white_[1] * scale_), 1.0);
}

Xyz ColourAim::wanted(Rgb level) const {
  // Past an HDR display's peak, all three channels are lowered together, which keeps the hue.
  if (const double lead = std::ranges::max(level); lead > peak_ && peak_ < 1) {
    const double fraction = pq_luminance(peak_) / pq_luminance(lead);
    for (double& value : level) value = pq_signal(fraction * pq_luminance(value));
  }
  return plus(black_, multiply(primaries_, each_of(decode_, level)));
}

Rgb ColourAim::signal_for(const Rgb& level) const {
  if (is_grey(level)) return each_of(ramp_, level);
  return each_of(inverse_.display().loaded, inverse_.levels_at(inverse_.nearest(wanted(level)).drives));
}

double ColourAim::error_at(const Rgb& level, const Rgb& signal) const {
  return target_difference(target_, bare_.light(signal), wanted(level), white_, scale_, true);
}

ColourScore ColourAim::score(const ColourMap& map) const {
  return score_colours(
      [&](const Rgb& fractions) {
        const Rgb level = below_peak(fractions);
        const Rgb signal = map(level);
        return ColourPatch{level, bare_.light(signal), wanted(level), error_at(level, signal)};
      },
      [&](const Rgb& level) { return solve(level).is_reached; });
}

InverseModel::Solution ColourAim::solve(const Rgb& level, double dimming) const {
  return inverse_.solve(plus(black_, scaled(minus(wanted(below_peak(level)), black_), dimming)));
}

// A grid would oversample the gamut's surface, where colours clip.
double ColourAim::reach() const {
  constexpr std::size_t kSamples = 8192;
  double reached = 0;
  for (std::size_t i = 0; i < kSamples; ++i) reached += solve(spread_colour(i)).is_reached ? 1 : 0;
  return reached / kSamples;
}

double ColourAim::dimming_needed() const {
  std::vector<Rgb> colours = colour_cube(4);
  std::erase_if(colours, [&](const Rgb& level) { return !solve(level).is_too_bright; });
  return last_where(10, [&](double dimming) {
    return std::ranges::none_of(colours,
                                [&](const Rgb& level) { return solve(level, dimming).is_too_bright; });
  });
}

}  // namespace color::detail
