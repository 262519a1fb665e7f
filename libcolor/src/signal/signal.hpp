#pragma once

#include <functional>
#include <string_view>

#include "color/curve.hpp"
#include "color/signal.hpp"
#include "signal/encoding.hpp"
#include "signal/target.hpp"

namespace color::detail {

// The reverse of describe_curve(). Throws for anything else.
Signal parse_signal(std::string_view text);

// From a signal to its light above black, where white or the peak is 1. An unknown curve is gamma 2.2.
ToneScale tone_scale_of(const Signal& signal);

// PQ, or roughly a gamma, by how a display's greys rise. Nothing where they could be either.
std::optional<Tone> tone_shown_by(const std::function<double(double level)>& luminance);

// Whether all of a ramp's output lies within 16..235, as it does once squeezed.
bool has_video_levels(const Ramp& ramp);
// Whether its black is video's black too. A raised black and a dimmed white can give the first, but hardly
// this.
bool is_squeezed(const Ramp& ramp);

}  // namespace color::detail
