// A display's readings beside a target's, before any limit is applied.
#pragma once

#include <optional>
#include <string>

#include "color/verdict.hpp"

namespace color::detail {

// The step of the contrast response, as a level, with room for rounding.
inline constexpr double kContrastStep = 1.001 / 17;

// `readings` has one row for each patch. The figures that only some targets have are also worked out where
// the specification has a limit on them. The colours are compared if the readings allow it.
Verification compare_with(const Readings& readings, const Target& target,
                          const std::optional<Specification>& specification);

// Why the readings cannot be compared with a gamut, as an Error to throw or to quote. Nothing where they can.
std::optional<Error> obstacle_to_colours(const Readings& readings);

inline double grey_error_of(const GreyLevel& grey) { return grey.delta_e_itp.value_or(grey.delta_e); }

}  // namespace color::detail
