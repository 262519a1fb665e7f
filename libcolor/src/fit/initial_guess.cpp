#include "fit/initial_guess.hpp"

#include <algorithm>
#include <cmath>

namespace color::detail {

Primaries primaries_of(const Patches& patches, const Xyz& black, const Xyz& sum, bool is_pq) {
  const Primaries assumed{transposed(is_pq ? rgb_matrix(kBt2020Primaries, kD65) : srgb_matrix())};
  Primaries primaries = assumed;
  for (std::size_t c = 0; c < 3; ++c) {
    const Series series = series_of(patches, kChannels[c]);
    primaries.is_measured[c] = !series.empty() && level_of(series.back()) >= 0.4;
    if (primaries.is_measured[c]) primaries.colours[c] = minus(series.back()->xyz, black);
  }
  const auto shares_of = [&] { return multiply(invert(transposed(primaries.colours)), sum); };
  // Where only luminance was measured, all have one colour.
  if (!std::ranges::all_of(shares_of(), [](double share) { return share > 0.02 && share < 100; }) ||
      std::abs(chromaticity(primaries.colours[0]).x - chromaticity(primaries.colours[2]).x) < 0.01)
    primaries = assumed;
  const Rgb shares = shares_of();
  for (std::size_t c = 0; c < 3; ++c)
    primaries.colours[c] = scaled(primaries.colours[c], std::max(shares[c], 0.02));
  return primaries;
}

InitialGuess initial_guess_of(const Patches& patches, const Xyz& rough_white, std::optional<double> scale) {
  const Series greys = series_of(patches, kGreys);
  InitialGuess guess{.white = rough_white};
  if (!greys.empty() && greys.front()->is_black()) guess.black = greys.front()->xyz;
  if (!greys.empty() && level_of(greys.back()) > 0.98 && std::ranges::min(greys.back()->xyz) > 0.05)
    guess.white = greys.back()->xyz;
  const Series green = series_of(patches, kChannels[1]);
  guess.tone = tone_shown_by(green.size() > greys.size() ? green : greys);
  const bool is_pq = guess.tone && guess.tone->kind == Tone::Kind::kPq;
  // Relative readings are taken to be of the commonest peak.
  if (is_pq) guess.hdr_scale = scale.value_or(1000 / guess.white[1]);
  guess.primaries = primaries_of(patches, guess.black, minus(guess.white, guess.black), is_pq);
  return guess;
}

}  // namespace color::detail
