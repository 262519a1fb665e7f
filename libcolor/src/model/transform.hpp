// One display model from another. model.hpp has with_ramp() and with_black().
#pragma once

#include <optional>

#include "color/model.hpp"

namespace color::detail {

// The chromaticities of full red, green and blue, less black's XYZ.
Primaries primaries_of(const DisplayModel& display);

// An additive display with the given primaries and the same greys. `white`, if given, retints the greys.
DisplayModel with_primaries(const DisplayModel& display, const Primaries& primaries,
                            std::optional<Chromaticity> white);

// with_black(), with black given as a fraction of white.
DisplayModel with_relative_black(DisplayModel display, double fraction);

}  // namespace color::detail
