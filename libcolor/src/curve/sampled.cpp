#include "curve/sampled.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <vector>

#include "curve/data.hpp"

namespace color::detail {
namespace {

// Inputs are counted in ticks. Samples come from bisecting the interval between two 8-bit codes, so every gap
// between samples is a power of two.
constexpr std::size_t kTicksPerCode = 8192;
constexpr std::size_t kTicks = 255 * kTicksPerCode;
constexpr std::size_t kTicksPerCell = 512;

struct Sample {
  std::size_t tick;
  Levels levels;
};

std::vector<Sample> samples_of(const Levels& first, const std::function<Levels(double)>& levels_at) {
  const auto sample_at = [&](std::size_t tick) {
    return Sample{tick, levels_at(static_cast<double>(tick) / kTicks)};
  };
  std::vector<Sample> samples{{0, first}};
  const auto add = [&](Sample sample) {
    for (std::size_t c = 0; c < 3; ++c)
      sample.levels[c] = std::max(sample.levels[c], samples.back().levels[c]);
    samples.push_back(sample);
  };
  const std::function<void(const Sample&, int)> refine = [&](const Sample& end, int depth) {
    const Sample middle = sample_at((samples.back().tick + end.tick) / 2);
    double chord_error = 0;
    for (std::size_t c = 0; c < 3; ++c)
      chord_error =
          std::max(chord_error, std::abs(middle.levels[c] - (samples.back().levels[c] + end.levels[c]) / 2));
    // The midpoint is kept either way, which leaves a quarter of the chord's error.
    const bool splits = depth > 0 && chord_error > 1.0 / 65535;
    splits ? refine(middle, depth - 1) : add(middle);
    splits ? refine(end, depth - 1) : add(end);
  };
  // Toward black the ramp may be infinitely steep.
  for (std::size_t code = 1; code <= 255; ++code)
    refine(sample_at(code * kTicksPerCode), code == 1 ? 12 : (code < 8 ? 6 : 4));
  return samples;
}

// The same polyline as two chained even tables, so that resampling needs no search. The first, which the
// channels share, takes an input to its place in the second. Within each of its cells, the second's entries
// are evenly spaced at the least gap between the samples there.
Ramp as_even_tables(const std::vector<Sample>& samples) {
  std::vector<std::size_t> gaps(kTicks / kTicksPerCell, kTicksPerCode);
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const std::size_t start = samples[i - 1].tick;
    for (std::size_t cell = start / kTicksPerCell; cell * kTicksPerCell < samples[i].tick; ++cell)
      gaps[cell] = std::min(gaps[cell], samples[i].tick - start);
  }
  EvenTable places = blank_table(gaps.size() + 1);
  for (std::size_t cell = 0; cell < gaps.size(); ++cell)
    places.values[cell + 1] = places.values[cell] + float{kTicksPerCell} / static_cast<float>(gaps[cell]);
  // Dividing by a power of two keeps each place exact.
  const std::size_t last = std::bit_ceil(static_cast<std::size_t>(places.values[gaps.size()]));
  for (float& place : places.values) place /= static_cast<float>(last);
  const Curve to_place = curve_of(std::move(places));

  std::array<std::vector<float>, 3> tables;
  tables.fill(std::vector<float>(last + 1));
  const Sample* next = &samples[1];
  for (std::size_t entry = 0, tick = 0; entry <= last; ++entry) {
    if (tick > next->tick) ++next;
    const double rest =
        static_cast<double>(next->tick - tick) / static_cast<double>(next->tick - next[-1].tick);
    for (std::size_t c = 0; c < 3; ++c)
      tables[c][entry] = static_cast<float>(std::lerp(next->levels[c], next[-1].levels[c], rest));
    if (tick < kTicks) tick += gaps[tick / kTicksPerCell];
  }
  Ramp ramp;
  for (std::size_t c = 0; c < 3; ++c) ramp[c] = to_place.then(Curve::table(tables[c]));
  return ramp;
}

}  // namespace

Ramp sampled(const Levels& first, const std::function<Levels(double)>& levels_at) {
  return as_even_tables(samples_of(first, levels_at));
}

}  // namespace color::detail
