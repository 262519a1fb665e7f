#include "fit/initial_guess.hpp"

#include <algorithm>
#include <cmath>

namespace color::detail {
namespace {

// Over that range PQ's exponent is above 4 at any peak from 100 cd/m2, and an ordinary display's below 3.3.
constexpr double kLeastHdrSteepness = 3.7;
constexpr double kUsualHdrWhite = 1000;
constexpr double kLeastFoot = 0.025;

// A channel's light at a level, from 0 at black to 1 at the top.
struct Step {
  double level;
  double amount;
};
using Steps = std::vector<Step>;

// `weights` take a colour above black to the amount.
Steps steps_of(const Series& series, const Xyz& black, const Xyz& weights) {
  Steps steps;
  for (const Patch* step : series) {
    if (steps.empty() || level_of(step) > steps.back().level)
      steps.push_back({level_of(step), dot(weights, minus(step->xyz, black))});
  }
  const double top = steps.empty() ? 0 : steps.back().amount;
  if (!(top > 0)) return {};
  for (Step& step : steps) step.amount /= top;
  return steps;
}

double gamma_between(const Step& low, const Step& high) {
  return std::log(high.amount / low.amount) / std::log(high.level / low.level);
}

double steepness_of(const Steps& steps) {
  const auto high = std::ranges::find_if(steps, [](const Step& step) { return step.amount > 0.4; });
  const auto low = std::find_if(std::make_reverse_iterator(high), steps.rend(),
                                [](const Step& step) { return step.amount < 0.1; });
  if (high == steps.end() || low == steps.rend() || !(low->amount > 0 && low->level > 0)) return 2.2;
  return gamma_between(*low, *high);
}

// Where the last rising stretch, continued as a power law, meets the light of all the steps above it.
double knee_of(const Steps& steps) {
  double plateau = 1;
  auto last = steps.rbegin() + 1;
  for (; last != steps.rend() && last->amount > 0.96 * plateau; ++last)
    plateau += (last->amount - plateau) / static_cast<double>(last - steps.rbegin() + 1);
  const auto before =
      std::find_if(last, steps.rend(), [&](const Step& step) { return step.level < 0.92 * last->level; });
  if (before == steps.rend() || !(before->level > 0 && before->amount > 0 && before->amount < last->amount))
    return 1;
  const double knee = last->level * std::pow(plateau / last->amount, 1 / gamma_between(*before, *last));
  return knee < steps.back().level ? std::min(knee, 1.02 * last[-1].level) : 1;
}

// Where the first stretch that gives light, continued downward, meets black.
double foot_of(const Steps& steps, double hdr_white) {
  const auto signal = [&](const Step& step) {
    return hdr_white > 0 ? pq_signal(step.amount * hdr_white) : std::pow(std::max(step.amount, 0.0), 1 / 2.2);
  };
  const double lit = hdr_white > 0 ? 0.2 / hdr_white : 2e-3;
  const auto first = std::ranges::find_if(steps, [&](const Step& step) { return step.amount > lit; });
  const auto next =
      std::find_if(first, steps.end(), [&](const Step& step) { return step.amount > 3 * first->amount; });
  if (next == steps.end() || next->amount > 0.3) return 0;
  double foot = std::lerp(first->level, next->level, signal(*first) / (signal(*first) - signal(*next)));
  // A straight toe, as sRGB's, rises sooner than that, so a step that is plainly dark counts too.
  for (auto dark = steps.begin(); dark != first; ++dark) {
    if (signal(*dark) * first->level < 0.7 * signal(*first) * dark->level)
      foot = std::max(foot, 0.9 * dark->level);
  }
  return std::max(foot, 0.0);
}

}  // namespace

Primaries primaries_of(const Patches& patches, const Xyz& black, const Xyz& sum) {
  const Primaries assumed{transposed(srgb_matrix())};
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
  guess.primaries = primaries_of(patches, guess.black, minus(guess.white, guess.black));

  const auto fullest = [&](std::size_t channel) {
    const Series own = series_of(patches, kChannels[channel]);
    return own.size() > greys.size() ? own : greys;
  };
  guess.steepness = std::clamp(steepness_of(steps_of(fullest(1), guess.black, {0, 1, 0})), 0.3, 10.0);
  if (guess.steepness > kLeastHdrSteepness) guess.hdr_scale = scale.value_or(kUsualHdrWhite / guess.white[1]);

  const Matrix to_amounts = invert(transposed(guess.primaries.colours));
  for (std::size_t c = 0; c < 3; ++c) {
    const Steps steps = steps_of(fullest(c), guess.black, to_amounts[c]);
    if (steps.size() < 5) continue;
    guess.spans[c] = {steps.front().level == 0 ? foot_of(steps, guess.hdr_scale * guess.white[1]) : 0,
                      knee_of(steps)};
  }
  // Any curve strays a little from a power law. But once one channel is suspect, so are the others.
  if (std::ranges::max(guess.spans, {}, &Span::foot).foot < kLeastFoot) {
    for (Span& span : guess.spans) span.foot = 0;
  }
  if (std::ranges::min(guess.spans, {}, &Span::knee).knee > kHighestKnee) {
    for (Span& span : guess.spans) span.knee = 1;
  }
  return guess;
}

}  // namespace color::detail
