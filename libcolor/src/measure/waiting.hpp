// Waits that a person can interrupt.
#pragma once

#include "base/child.hpp"
#include "color/measure.hpp"

namespace color::detail {

// Both throw Error once the dialogue is interrupted.
void require_uninterrupted(const Dialogue& dialogue);
void wait_until(double time, const Dialogue& dialogue);

}  // namespace color::detail
