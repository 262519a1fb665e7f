// A display's rough initial guess, read straight off its ramps. The fit starts from it.
#pragma once

#include "fit/patches.hpp"

namespace color::detail {

// A channel that stops this little short of full drive loses under 5% of its light.
inline constexpr double kHighestKnee = 0.98;

// The levels between which a channel responds. Below is its dead zone, and above it clips.
struct Span {
  double foot = 0;
  double knee = 1;
};

struct Primaries {
  // One a row. Those that were not measured alone have sRGB's colours.
  Matrix colours{};
  std::array<bool, 3> is_measured{};
};

// Scaled to add up to `sum`.
Primaries primaries_of(const Patches& patches, const Xyz& black, const Xyz& sum);

struct InitialGuess {
  Xyz black{};
  Xyz white{};
  Primaries primaries{};
  // The exponent of the greys' rise, from a twentieth of white to half of it.
  double steepness = 2.2;
  // cd/m2 for each unit of Y where the greys rise as PQ does, and else 0.
  double hdr_scale = 0;
  // Suspected, for the fit to bear out.
  std::array<Span, 3> spans{};
};

// `scale` is cd/m2 for each unit of Y, where known.
InitialGuess initial_guess_of(const Patches& patches, const Xyz& rough_white, std::optional<double> scale);

}  // namespace color::detail
