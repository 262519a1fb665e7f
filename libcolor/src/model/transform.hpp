// One display model from another. model.hpp has with_ramp() and with_black().
#pragma once

#include <optional>

#include "color/model.hpp"

namespace color::detail {

// The chromaticities of full red, green and blue, with black's light taken off.
Primaries primaries_of(const DisplayModel& display);

// The display with those primaries, whose channels add up. Its greys stay, unless `white` moves them all.
DisplayModel with_primaries(const DisplayModel& display, const Primaries& primaries,
                            std::optional<Chromaticity> white);

// with_black(), for a black that is that fraction of white.
DisplayModel with_relative_black(DisplayModel display, double fraction);

}  // namespace color::detail
