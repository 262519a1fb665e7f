// Dead zones and knees.
#include <algorithm>
#include <cmath>

#include "fit/choice.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

// A value at a level: a channel's linear RGB in 0..1, or a residual.
struct Step {
  double level;
  double value;
};
using Steps = std::vector<Step>;

// `weights` is the channel's row of the matrix from XYZ above black to linear RGB.
Steps steps_of(const Series& series, const Xyz& black, const Xyz& weights) {
  Steps steps;
  for (const Patch* step : series) {
    if (steps.empty() || level_of(step) > steps.back().level)
      steps.push_back({level_of(step), dot(weights, minus(step->xyz, black))});
  }
  const double top = steps.empty() ? 0 : steps.back().value;
  if (!(top > 0)) return {};
  for (Step& step : steps) step.value /= top;
  return steps;
}

double gamma_between(const Step& low, const Step& high) {
  return std::log(high.value / low.value) / std::log(high.level / low.level);
}

// Where the last rising stretch, continued as a power law, meets the light of all the steps above it.
double knee_of(const Steps& steps) {
  double plateau = 1;
  auto last = steps.rbegin() + 1;
  for (; last != steps.rend() && last->value > kTuning.plateau_start * plateau; ++last)
    plateau += (last->value - plateau) / static_cast<double>(last - steps.rbegin() + 1);
  const auto before =
      std::find_if(last, steps.rend(), [&](const Step& step) { return step.level < 0.92 * last->level; });
  if (before == steps.rend() || !(before->level > 0 && before->value > 0 && before->value < last->value))
    return 1;
  const double knee = last->level * std::pow(plateau / last->value, 1 / gamma_between(*before, *last));
  return knee < steps.back().level ? std::min(knee, 1.02 * last[-1].level) : 1;
}

// Where the first stretch that gives light, continued downward, meets black.
double foot_of(const Steps& steps, double hdr_white) {
  const auto signal = [&](const Step& step) {
    return hdr_white > 0 ? pq_signal(step.value * hdr_white) : std::pow(std::max(step.value, 0.0), 1 / 2.2);
  };
  const double lit = kTuning.first_light * (hdr_white > 0 ? 100 / hdr_white : 1);
  const auto first = std::ranges::find_if(steps, [&](const Step& step) { return step.value > lit; });
  const auto next =
      std::find_if(first, steps.end(), [&](const Step& step) { return step.value > 3 * first->value; });
  if (next == steps.end()) return 0;
  return std::max(std::lerp(first->level, next->level, signal(*first) / (signal(*first) - signal(*next))),
                  0.0);
}

// Whether a patch is a grey, or that channel alone.
bool is_step_of(const Patch& patch, std::size_t channel) {
  return is_grey(patch.level) || patch.level == scaled(kChannels[channel], patch.level[channel]);
}

// The readings' luminance less the model's, as a fraction of white, at a channel's steps in low..high.
Steps residuals_in(const Response& response, const Screening& screening, std::size_t channel, double low,
                   double high) {
  Steps residuals;
  for (const Patch& patch : screening.patches) {
    if (const double level = patch.level[channel];
        level >= low && level <= high && is_step_of(patch, channel))
      residuals.push_back({level, (patch.xyz[1] - response(patch.level)[1]) / screening.guess.white[1]});
  }
  std::ranges::stable_sort(residuals, {}, &Step::level);
  return residuals;
}

// The mean of the last third of the residuals, less that of the first third.
double rise_of(const Steps& residuals) {
  const std::size_t third = (residuals.size() + 1) / 3;
  double rise = 0;
  for (std::size_t i = 0; i < third; ++i)
    rise += (residuals[residuals.size() - 1 - i].value - residuals[i].value) / static_cast<double>(third);
  return rise;
}

}  // namespace

Spans suspected_spans(const Screening& screening) {
  const InitialGuess& guess = screening.guess;
  const Series greys = series_of(screening.patches, kGreys);
  const Matrix to_linear = invert(transposed(guess.primaries));
  Spans spans;
  for (std::size_t c = 0; c < 3; ++c) {
    const Series own = series_of(screening.patches, kChannels[c]);
    const Steps steps = steps_of(own.size() > greys.size() ? own : greys, guess.black, to_linear[c]);
    if (steps.size() < 5) continue;
    spans[c] = {steps.front().level == 0 ? foot_of(steps, guess.hdr_scale * guess.white[1]) : 0,
                knee_of(steps)};
  }
  // Small departures from a power law are ignored, unless some channel has a large one.
  if (std::ranges::max(spans, {}, &Span::foot).foot < kTuning.min_flat) {
    for (Span& span : spans) span.foot = 0;
  }
  if (std::ranges::min(spans, {}, &Span::knee).knee > 1 - kTuning.min_flat) {
    for (Span& span : spans) span.knee = 1;
  }
  return spans;
}

Ends ends_of(const Response& response, const Screening& screening) {
  // A fitted end may fall just short of a reading that lies on it.
  constexpr double kTolerance = 0.004;
  const InitialGuess& guess = screening.guess;
  const bool is_hdr = guess.hdr_scale > 0;
  const double unseen =
      kTuning.dark_noise * (is_hdr ? 100 / guess.hdr_scale : 1) + 3 * kTuning.max_scatter * guess.black[1];
  const double scatter = scatter_of(screening.patches, screening.rows).value_or(0);
  Ends ends{spans_of(std::cref(response))};
  for (std::size_t c = 0; c < 3; ++c) {
    const auto [foot, knee] = ends.spans[c];
    if (foot > 0 && screening.patches.front().is_black()) {
      for (const Patch& patch : screening.patches) {
        if (is_step_of(patch, c) && patch.level[c] <= foot + kTolerance &&
            patch.xyz[1] - guess.black[1] < unseen)
          ends.last_dark[c] = std::max(ends.last_dark[c], patch.level[c]);
      }
      ends.refutes_foot |= rise_of(residuals_in(response, screening, c, 0, foot)) > unseen;
    }
    const Steps bright = knee < 1 ? residuals_in(response, screening, c, knee - kTolerance, 1) : Steps{};
    if (bright.empty() || bright.front().level == bright.back().level) continue;
    const double spread =
        (is_hdr ? kTuning.hdr_plateau_spread : kTuning.plateau_spread) +
        3 * std::min(scatter, kTuning.max_scatter) / std::sqrt(static_cast<double>(bright.size()) / 3);
    ends.plateau_readings = std::max(ends.plateau_readings, bright.size());
    ends.clips[c] = rise_of(bright) < spread;
    ends.refutes_knee |= !ends.clips[c];
  }
  return ends;
}

}  // namespace color::detail
