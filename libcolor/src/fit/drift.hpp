// What repeated patches tell of a display that changed while it was measured.
#pragma once

#include "fit/patches.hpp"

namespace color::detail {

struct Drift {
  enum class Kind { kNone, kTrend, kUnstable };
  Kind kind = Kind::kNone;
  // For a trend, the change of luminance from first to last; else the widest gap between repeats. A fraction.
  double size = 0;
  // For a trend: the rows, as they would have read at the end of the run.
  std::vector<Reading> steadied{};
};

// The rows are in the order measured.
Drift find_drift(const Patches& patches, std::span<const Reading> rows);

}  // namespace color::detail
