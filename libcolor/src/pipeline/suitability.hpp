// Whether a destination can take a calibration's signal and its matrix.
#pragma once

#include <optional>

#include "color/prepare.hpp"
#include "formats/format.hpp"

namespace color::detail {

// Returns the Error where it must not be given the calibration at all.
std::optional<Error> judge_suitability(const Calibration& calibration, const Destination& destination,
                                       const Format& rules, FindingSink findings);

// Profiles do, in an MHC2 tag.
bool holds_matrix(const Destination& destination);
bool is_3d_lut(const Destination& destination);

// The curves alone, with a warning where they are not all that SDR needs.
Ramp ramp_alone(const Calibration& calibration, FindingSink findings);

}  // namespace color::detail
