// Loading a gamma table and reading it back, to detect a silent refusal.
#pragma once

#include "device/system.hpp"

namespace color::detail {

// The largest read-back error of a driver that keeps only 8 bits, in 16-bit steps.
inline constexpr int kByteError = 256;

Words words_of(const GdiRamp& ramp);

// The largest difference between two tables. Throws where their sizes differ.
int distance(const Words& a, const Words& b, const Monitor& monitor);

// Returns the table as read back. Rounding to 8 bits or more gets a warning, and any other difference is an
// Error. `known` is the read-back from the last successful load of these words.
Words load_and_read_back(System& system, const Monitor& monitor, const Words& wanted, FindingSink findings,
                         const Words& known = {});

// Warns where HDR or automatic colour management makes a ramp's effect undefined.
void warn_of_mode(const Monitor& monitor, FindingSink findings);
// warn_of_mode(), but throws Error in HDR.
void require_sdr(const Monitor& monitor, FindingSink findings);

}  // namespace color::detail
