// Several passes over one display, brought to one calibration and one brightness.
#pragma once

#include "fit/screen.hpp"

namespace color::detail {

// Each pass is screened by itself. Throws where they are plainly of different displays.
Screening screen_together(std::span<const Readings> passes, bool is_pq, FindingSink findings);

// How far the passes' greys are from each other, in dE2000, once brightness is allowed for.
double disagreement_among(std::span<const Readings> passes, bool is_pq);

}  // namespace color::detail
