// A display's response, roughly, read straight off its ramps. The fit starts from it.
#pragma once

#include "fit/patches.hpp"

namespace color::detail {

struct Primaries {
  // One a row. Those that were not measured alone have sRGB's colours, or for PQ BT.2020's.
  Matrix colours{};
  std::array<bool, 3> is_measured{};
};

// Scaled to add up to `sum`.
Primaries primaries_of(const Patches& patches, const Xyz& black, const Xyz& sum, bool is_pq = false);

struct InitialGuess {
  Xyz black{};
  Xyz white{};
  Primaries primaries{};
  // The curve that the greys follow, roughly.
  std::optional<Tone> tone{};
  // cd/m2 for each unit of Y where the greys rise as PQ does, and else 0.
  double hdr_scale = 0;
};

// `scale` is cd/m2 for each unit of Y, where known.
InitialGuess initial_guess_of(const Patches& patches, const Xyz& rough_white, std::optional<double> scale);

}  // namespace color::detail
