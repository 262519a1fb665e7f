// What follows from a signal being SDR or PQ. Code asks this, and tests for PQ only to choose a formula.
#pragma once

#include <string_view>

#include "color/signal.hpp"

namespace color::detail {

struct Encoding {
  // The unit of colour difference, and how many of them make one dE2000.
  std::string_view error_unit;
  double per_delta_e;
  // The default bit depth.
  int bits;

  [[nodiscard]] constexpr int top_code() const { return (1 << bits) - 1; }
};

inline constexpr Encoding kSdrEncoding{"dE2000", 1, 8};
// dE2000 would hide PQ's shadows. ITU-R BT.2124 finds dE ITP about three times as large for ordinary colours.
inline constexpr Encoding kPqEncoding{"dE ITP", 3, 10};

constexpr const Encoding& encoding_of(const Tone& tone) {
  return tone.kind == Tone::Kind::kPq ? kPqEncoding : kSdrEncoding;
}

// An unknown curve counts as SDR.
inline const Encoding& encoding_of(const Signal& signal) { return encoding_of(signal.tone.value_or(Tone{})); }

// The video range: black is code 16 of 8 bits and white is 235. They gain bits by shifting, so that white is
// 940 of 1023 and not 235 / 255 of it (ITU-R BT.709).
struct VideoRange {
  int bits = 8;

  // From black to white, in codes.
  [[nodiscard]] constexpr int steps() const { return 219 << (bits - 8); }
  // Where 0..1 of the picture lies in the full range.
  [[nodiscard]] constexpr double signal(double level) const {
    return (219 * level + 16) * (1 << (bits - 8)) / ((1 << bits) - 1);
  }
};

}  // namespace color::detail
