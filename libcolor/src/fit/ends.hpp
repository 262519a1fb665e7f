// What the ends of a ramp of readings tell. Nothing lies beyond them to outvote them or to bear them out, so
// a smooth fit would take a display that clips, or whose black is lighter than a power law's, for a wild
// reading.
#pragma once

#include "fit/patches.hpp"

namespace color::detail {

// The level above which the greys in use give no more light; 1 where they keep rising.
double clipping_level(const Patches& patches);

// In a chart of nothing but ramps, marks as anchors the ends that stand apart and are in order with their
// neighbours.
void mark_anchors(Patches& patches);

}  // namespace color::detail
