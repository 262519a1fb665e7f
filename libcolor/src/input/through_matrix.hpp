// Whether readings were taken through the matrix that is said to be loaded. One that was not in force makes
// the display seem wider than it is.
#pragma once

#include <optional>
#include <span>

#include "color/calibration.hpp"

namespace color::detail {

// The display, fitted to the first pass that has no matrix and measures the primaries.
std::optional<DisplayModel> plain_display_in(std::span<const Readings> passes);

// Throws where the matrix was plainly not in force. `shown` has the levels before the matrix, and `behind`
// those after it. Without a `plain` display to compare with, the measured primaries are the only evidence.
void judge_matrix(const Mixing& mixing, const Readings& shown, const Readings& behind,
                  const std::optional<DisplayModel>& plain, FindingSink findings);

// Each pass's mean dE2000 from a joint fit, summed. Unlike greys alone, this reveals a misplaced matrix.
double misfit_among(std::span<const Readings> passes);

// The gamut that a calibration's matrix is for. Nothing where its profile does not describe a display.
std::optional<Primaries> gamut_of(const Calibration& calibration);

}  // namespace color::detail
