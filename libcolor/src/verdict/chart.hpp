// The patches that a verdict needs.
#pragma once

#include <span>
#include <vector>

#include "color/colorimetry.hpp"
#include "color/specification.hpp"

namespace color::detail {

inline constexpr std::size_t kMostColours = 18;

// The first `count` patches that check a gamut, in addition to red, green and blue.
std::vector<Rgb> gamut_colours(std::size_t count);

// Neighbours in level are measured far apart in time, so that a drift cannot pass for the curve's shape.
std::vector<Rgb> interleaved(const std::vector<Rgb>& patches);

// White, then greys_for() those limits, the primaries and gamut_colours(), and white again. Each level is a
// code of 0..top. Limits on colours get all the colours.
std::vector<Rgb> verification_chart(std::span<const Limit> limits, std::size_t colours, int top);

}  // namespace color::detail
