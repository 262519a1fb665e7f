#pragma once

#include "color/chart.hpp"

namespace color::detail {

inline constexpr std::size_t kMostColours = 18;

// The first `count` patches that check a gamut, in addition to red, green and blue.
std::vector<Rgb> gamut_colours(std::size_t count);

}  // namespace color::detail
