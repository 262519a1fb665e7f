#include "colours/mixer.hpp"

#include <algorithm>
#include <cmath>

namespace color::detail {

Rgb Mixer::operator()(const Rgb& level) const {
  if (mixing_.map) return mixing_.map(level);
  const Rgb light{mixing_.decode(level[0]), mixing_.decode(level[1]), mixing_.decode(level[2])};
  const Rgb mixed = multiply(mixing_.rows, light);
  Rgb sent = level;
  // A tag rounds its matrix to 16 binary places. That must not tint a grey, or light a channel that is off.
  const double rounding = 1e-4 * std::ranges::max(light);
  for (std::size_t c = 0; c < 3; ++c) {
    if (std::abs(mixed[c] - light[c]) > rounding) sent[c] = encode_(std::clamp(mixed[c], 0.0, 1.0));
  }
  return sent;
}

ColourMap then_ramp(const Mixing& mixing, const Ramp& ramp) {
  return
      [mix = Mixer(mixing), ramp, slope = minus(each_of(ramp, kGreys), each_of(ramp, {}))](const Rgb& level) {
        const Rgb mixed = mix(level);
        const Rgb inside = clamped(mixed);
        Rgb sent = each_of(ramp, inside);
        for (std::size_t c = 0; c < 3; ++c) sent[c] += slope[c] * (mixed[c] - inside[c]);
        return sent;
      };
}

ColourMap before_ramp(ColourMap whole, const Ramp& ramp) {
  return [whole = std::move(whole), ramp,
          inverse = Ramp{ramp[0].inverse(), ramp[1].inverse(), ramp[2].inverse()}, black = each_of(ramp, {}),
          white = each_of(ramp, kGreys)](const Rgb& level) {
    Rgb sent = whole(level);
    // A flat stretch of the ramp has no one inverse, and greys must stay grey.
    if (is_grey(level) && max_norm(minus(sent, each_of(ramp, level))) < 1e-6) return level;
    for (std::size_t c = 0; c < 3; ++c) {
      const double fraction = (sent[c] - black[c]) / (white[c] - black[c]);
      sent[c] = fraction > 0 && fraction < 1 ? inverse[c](sent[c]) : fraction;
    }
    return sent;
  };
}

}  // namespace color::detail
