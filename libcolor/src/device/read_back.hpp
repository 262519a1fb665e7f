// Loading words so that a refusal shows.
#pragma once

#include "device/system.hpp"

namespace color::detail {

// What a driver that keeps only 8 bits can be off by.
inline constexpr int kByteError = 256;

Words words_of(const GdiRamp& ramp);

// The largest difference between two tables. Throws where their sizes differ.
int distance(const Words& a, const Words& b, const Monitor& monitor);

// Returns what the table reads as afterwards. A driver that keeps only 8 bits or more gets a warning, and
// any other difference is an Error. `known` is what it read as when these words were last taken.
Words load_and_read_back(System& system, const Monitor& monitor, const Words& wanted, FindingSink findings,
                         const Words& known = {});

// Warns of a mode in which a ramp may do nothing, or anything.
void warn_of_mode(const Monitor& monitor, FindingSink findings);
// The same, but throws Error in HDR.
void require_sdr(const Monitor& monitor, FindingSink findings);

}  // namespace color::detail
