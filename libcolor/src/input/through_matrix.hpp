// Whether readings were taken through the matrix that is said to be loaded. One that was not in force makes
// the display seem wider than it is.
#pragma once

#include <optional>
#include <span>

#include "color/calibration.hpp"

namespace color::detail {

// The display, from the first pass that has its primaries and no matrix.
std::optional<DisplayModel> plain_display_in(std::span<const Readings> passes);

// Throws where the matrix was plainly not in force. `shown` has the levels from before it, and `behind` those
// that it sent on. Without a `plain` display to settle it, the profile's own idea of the display must do.
void judge_matrix(const Mixing& mixing, const Readings& shown, const Readings& behind,
                  const std::optional<DisplayModel>& plain, FindingSink findings);

// In dE2000. Greys do not show a matrix, but one fit to all passes shows where it is out of place.
double misfit_among(std::span<const Readings> passes);

// The gamut that a calibration's matrix is for. Nothing where its profile does not describe a display.
std::optional<Primaries> gamut_of(const Calibration& calibration);

}  // namespace color::detail
