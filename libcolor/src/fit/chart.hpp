#pragma once

#include "color/chart.hpp"

namespace color::detail {

inline constexpr std::size_t kMostColours = 18;

// That many of the patches that check a gamut, beside red, green and blue.
std::vector<Rgb> gamut_colours(std::size_t count);

}  // namespace color::detail
