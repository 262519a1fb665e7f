#include "fit/screen.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

void require_valid(const Readings& readings) {
  if (readings.rows.empty()) throw Error("nothing is measured", "Give some readings");
  for (const Reading& row : readings.rows) {
    if (!std::isfinite(row.xyz[0] + row.xyz[1] + row.xyz[2]) ||
        !std::ranges::all_of(row.level, [](double level) { return level >= 0 && level <= 1; })) {
      throw Error("a reading is not finite, or its level is outside 0..1", "Correct it", at_line(row.line));
    }
  }
}

// Whether the channels' levels are linearly independent, which they are not among greys.
bool drives_channels_apart(const Patches& patches) {
  Matrix products{};
  for (const Patch& patch : patches) {
    for (std::size_t r = 0; r < 3; ++r) products[r] = plus(products[r], scaled(patch.level, patch.level[r]));
  }
  const Matrix inverse = invert(products);
  return std::ranges::all_of(Rgb{inverse[0][0], inverse[1][1], inverse[2][2]},
                             [](double v) { return v > 0 && v < 20; });
}

void count_levels(Screening& screening) {
  for (std::size_t c = 0; c < 3; ++c) {
    const std::vector<double> levels = levels_of(screening.patches, c);
    const bool has_middle =
        std::ranges::any_of(levels, [](double level) { return level > 0.1 && level < 0.9; });
    if (levels.size() < 3 || screening.patches.size() < 4 || !has_middle) {
      throw Error(fmt::format("too few patches to fit a curve: {} readings hold {} of {}{}",
                              screening.rows.size(), counted(levels.size(), "level"), kChannelNames[c],
                              has_middle ? "" : ", none in the mid-tones"),
                  "Measure at least 4 greys from black to white, and better 17");
    }
    for (std::size_t i = 1; i < levels.size(); ++i)
      screening.widest_gap = std::max(screening.widest_gap, levels[i] - levels[i - 1]);
    screening.levels = std::max(screening.levels, levels.size());
    screening.measured = {std::max(screening.measured.foot, levels.front()),
                          std::min(screening.measured.knee, levels.back())};
  }
}

void guess_primaries(const Patches& patches, InitialGuess& guess) {
  const Matrix assumed = transposed(guess.hdr_scale > 0 ? rgb_matrix(kBt2020Primaries, kD65) : srgb_matrix());
  Matrix& colours = guess.primaries = assumed;
  for (std::size_t c = 0; c < 3; ++c) {
    const Series series = series_of(patches, kChannels[c]);
    guess.is_measured[c] = !series.empty() && level_of(series.back()) >= kTuning.min_primary;
    if (guess.is_measured[c]) colours[c] = minus(series.back()->xyz, guess.black);
  }
  const Xyz sum = minus(guess.white, guess.black);
  // Where only luminance was measured, all primaries have one colour.
  if (!is_mix_of(colours, sum) || std::abs(chromaticity(colours[0]).x - chromaticity(colours[2]).x) < 0.01) {
    colours = assumed;
  }
  if (is_mix_of(colours, sum)) colours = transposed(adding_up_to(colours, sum));
}

// `scale` is cd/m2 for each unit of Y, where known.
InitialGuess initial_guess_of(const Patches& patches, const Xyz& rough_white, std::optional<double> scale,
                              bool is_said_to_be_pq) {
  const Series greys = series_of(patches, kGreys);
  InitialGuess guess{.white = rough_white};
  if (!greys.empty() && greys.front()->is_black()) guess.black = greys.front()->xyz;
  if (!greys.empty() && level_of(greys.back()) > 0.98 && std::ranges::min(greys.back()->xyz) > 0.05)
    guess.white = greys.back()->xyz;
  const Series green = series_of(patches, kChannels[1]);
  guess.tone = tone_shown_by(green.size() > greys.size() ? green : greys);
  // Over the second quarter of its signal PQ is as steep as a gamma of 4.2, and a limit on power lowers that.
  constexpr double kSteepestSdr = 2.8;
  if (is_said_to_be_pq &&
      !(guess.tone && guess.tone->kind == Tone::Kind::kGamma && guess.tone->exponent < kSteepestSdr))
    guess.tone = Tone::pq();
  const bool is_pq = guess.tone && guess.tone->kind == Tone::Kind::kPq;
  // Relative readings are taken to be of the commonest peak.
  if (is_pq) guess.hdr_scale = scale.value_or(1000 / guess.white[1]);
  guess_primaries(patches, guess);
  return guess;
}

}  // namespace

Screening screen(const Readings& readings) {
  require_valid(readings);
  Screening screening{rough_white(readings.rows)[1],
                      readings.luminance_scale,
                      readings.loaded.value_or(Ramp{}),
                      {{readings.file}},
                      readings.rows};
  for (Reading& row : screening.rows) row.xyz = scaled(row.xyz, 1 / screening.unit);
  screening.metric.has_chromaticity = readings.has_chromaticity;
  screening.passes.front().loaded = screening.loaded;
  for (std::size_t row = 0; row < readings.rows.size(); ++row) {
    if (is_grey(readings.rows[row].level)) screening.passes.front().greys.push_back(row);
  }
  // Outliers go first, since one would pass for drift. But a drift puts good readings out of line, so all
  // are judged again once it is taken out.
  remove_outliers(screening);
  const Drift& drift = screening.passes.front().drift = remove_drift(screening.patches, screening.rows);
  if (drift.kind == Drift::Kind::kTrend) remove_outliers(screening);
  return screening;
}

void estimate_initial_model(Screening& screening, bool is_pq) {
  count_levels(screening);

  std::optional<double> scale = screening.luminance_scale;
  if (scale) *scale *= screening.unit;
  screening.guess = initial_guess_of(screening.patches, rough_white(screening.rows), scale, is_pq);
  screening.metric.white = screening.guess.white;
  screening.metric.hdr_scale = screening.guess.hdr_scale;
  Patches& patches = screening.patches;
  if (screening.guess.hdr_scale > 0 && series_of(patches, kGreys).size() >= 8) {
    const auto colours = std::stable_partition(patches.begin(), patches.end(),
                                               [](const Patch& patch) { return is_grey(patch.level); });
    screening.set_aside.assign(colours, patches.end());
    patches.erase(colours, patches.end());
  }
  for (Patch& patch : patches) patch.unit_covariance = screening.metric.unit_covariance(patch.xyz);
  screening.has_colours = drives_channels_apart(patches);
  screening.resolves_channels =
      screening.metric.has_chromaticity ||
      std::ranges::all_of(kChannels,
                          [&](const Rgb& channel) { return series_of(patches, channel).size() > 5; }) ||
      series_of(patches, kGreys).size() < 4;
}

}  // namespace color::detail
