// Time, and waits that a person can interrupt.
#pragma once

#include "color/measure.hpp"

namespace color::detail {

// Seconds, on a clock that only goes forward.
double now();

// No wait goes longer than this, in milliseconds, without asking whether it is interrupted.
inline constexpr int kSlice = 20;

// Both throw Error once it is.
void require_uninterrupted(const Dialogue& dialogue);
void wait_until(double time, const Dialogue& dialogue);

}  // namespace color::detail
