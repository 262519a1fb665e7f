#include "fit/problem.hpp"

#include <algorithm>
#include <cmath>

#include "model/statistics.hpp"

namespace color::detail {
namespace {

bool sees_primaries(const Screening& s) { return s.has_colours && s.metric.has_chromaticity; }

// Black reads as no light, or as the instrument's noise about none.
bool has_true_black(const Screening& screening) {
  const Patch& first = screening.patches.front();
  const double light = first.xyz[1] * std::max(screening.metric.hdr_scale / 100, 1.0);
  return first.is_black() && light < 2e-6 && light > -2e-4;
}

// Problem::unknown_of. Without measured primaries, each channel keeps to its own axis. Where the channels'
// curves cannot be resolved either, they share their parameters.
std::vector<int> unknowns_for(const Response& response, const Screening& screening) {
  std::vector<int> unknown_of(response.size(), Problem::kFixed);
  const auto tie = [&](std::size_t parameter, std::size_t to) {
    unknown_of[parameter] = static_cast<int>(to);
  };
  const bool has_chromaticity = screening.metric.has_chromaticity;
  const bool has_mixtures = std::ranges::any_of(screening.patches, is_mixture, &Patch::level);
  for (std::size_t j = 0; j < 3 * response.tone.size(); ++j)
    tie(j, screening.resolves_channels ? j : j % response.tone.size());
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::size_t seen = has_chromaticity ? axis : 0;
    if (!has_true_black(screening)) tie(response.black_at(axis), response.black_at(seen));
    for (std::size_t j = 0; j < response.whites; ++j)
      tie(response.white_at(axis) + j, response.white_at(seen) + j);
    for (std::size_t c = 0; c < 3; ++c) {
      for (std::size_t term = 0; term < response.terms; ++term) {
        const std::size_t parameter = response.primary_at(axis, c, term);
        if (term <= kOwnTerms) {
          // The tone curve already models a channel's own colour over its own level.
          if (axis == c ? term == 0 : sees_primaries(screening))
            tie(parameter, screening.has_colours || has_chromaticity ? parameter : response.primary_at(0, 0));
        } else if (has_mixtures) {
          // The first pair is enough for hue.
          if (axis == c || (has_chromaticity && term <= kOwnTerms + 2)) tie(parameter, parameter);
        } else if (axis == c && term <= kOwnTerms + 4) {
          // Ramps alone tell only how much of each primary a grey lacks. Any further terms could cancel on
          // the ramps, and make up colours between them.
          tie(parameter, parameter - (term - kOwnTerms - 1) % 2);
        }
      }
    }
  }
  return unknown_of;
}

// With the initial guess's black and primaries, and tone parameters of 0.
Problem initial_problem(const Screening& screening, ToneForm tone, std::size_t terms = 1,
                        std::size_t whites = 0) {
  Response response{std::move(tone), terms, transposed(screening.guess.primaries), whites};
  response.parameters.resize(response.size());
  const Xyz black = multiply(invert(response.basis), screening.guess.black);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (!has_true_black(screening)) response.parameters[response.black_at(axis)] = black[axis];
    response.parameters[response.primary_at(axis, axis)] = 1;
  }
  std::vector<int> unknown_of = unknowns_for(response, screening);
  return {std::move(response), std::move(unknown_of)};
}

std::span<double> tone_of(Problem& problem, std::size_t channel) {
  return std::span(problem.response.parameters)
      .subspan(problem.response.tone_at(channel), problem.response.tone.size());
}

// An orthogonal basis for R, G, B: their mean and two contrasts.
constexpr std::array<Rgb, 3> kChannelBasis{
    {{1 / 3.0, 1 / 3.0, 1 / 3.0}, {0.408, -0.408, 0}, {0.236, 0.236, -0.472}}};
constexpr auto kChannelMean = std::span(kChannelBasis).first<1>();
constexpr auto kChannelContrasts = std::span(kChannelBasis).last<2>();

// Adds one combination for each basis vector: its weighted sum of `terms` over the channels. The terms are
// red's, and each further channel's lie `stride` on.
void add_combinations(Prior& prior, std::span<const Rgb> basis, std::size_t stride,
                      const std::vector<Prior::Entry>& terms) {
  for (const Rgb& weights : basis) {
    std::vector<Prior::Entry>& entries = prior.combinations.emplace_back().entries;
    for (const auto& [parameter, factor] : terms) {
      for (std::size_t c = 0; c < 3; ++c) entries.push_back({parameter + c * stride, weights[c] * factor});
    }
  }
}

// The channels' warps are mostly alike, so their mean and their contrasts have separate priors.
void add_smoothness_priors(Problem& problem, const Screening& screening) {
  const std::size_t stride = problem.response.tone.size();
  const std::vector<double>& x = problem.response.tone.identity();
  Prior shared{kTuning.warp, 1, true};
  Prior contrasts{kTuning.warp_difference};
  for (std::size_t first = 0; first + 3 < x.size(); ++first) {
    std::vector<Prior::Entry> terms;
    for (const double factor : third_difference(&x[first]))
      terms.push_back({1 + first + terms.size(), 0.3 * std::sqrt(x[first + 3] - x[first]) * factor});
    add_combinations(shared, kChannelMean, stride, terms);
    add_combinations(contrasts, kChannelContrasts, stride, terms);
  }
  // Third differences leave two things free: gamma, and the warp's overall curvature, here as an equal gamma.
  Prior shapes{kTuning.gamma_difference};
  const std::size_t middle = x.size() / 2;
  add_combinations(shapes, kChannelContrasts, stride, {{0, 1}});
  add_combinations(shapes, kChannelContrasts, stride,
                   {{1, 6 * (x[middle] - 1)}, {1 + middle, 6}, {x.size(), -6 * x[middle]}});
  // Channels that are unlike from the start must not be pulled together before the width is learnt.
  for (const Prior::Combination& combination : shapes.combinations)
    shapes.width = std::max(shapes.width, std::abs(combination.value(problem.response.parameters)));
  problem.priors.push_back(std::move(shared));
  if (screening.resolves_channels) problem.priors.insert(problem.priors.end(), {contrasts, shapes});
}

// Non-additivity is mostly a change of brightness common to all primaries. Less is per primary, and least is
// hue.
void add_shift_priors(Problem& problem) {
  const Response& response = problem.response;
  // A white segment explains the same excess of light, and must not share it with these.
  Prior alike{response.segment ? kTuning.shift_beside_segment : kTuning.shift};
  Prior unalike{kTuning.shift_difference};
  const std::size_t stride = response.primary_at(1, 1) - response.primary_at(0, 0);
  for (std::size_t pair = 0; pair <= kPairs; ++pair) {
    const std::size_t first = response.primary_at(0, 0, 1 + kOwnTerms + 2 * pair);
    const auto sum = [&](double factor) {
      return pair < kPairs ? std::vector<Prior::Entry>{{first, factor}, {first + 1, factor}}
                           : std::vector<Prior::Entry>{{first, factor}};
    };
    // Fixed terms need no prior, and nor does the difference within a tied pair.
    if (problem.unknown_of[first] == Problem::kFixed) continue;
    // Each kind of term is half as large as the simpler one before it.
    add_combinations(alike, kChannelMean, stride, sum(std::ldexp(0.5, static_cast<int>(pair))));
    add_combinations(unalike, kChannelContrasts, stride, sum(1));
    if (pair < kPairs && problem.unknown_of[first] != problem.unknown_of[first + 1])
      add_combinations(unalike, kChannelBasis, stride, {{first, 1}, {first + 1, -1}});
  }
  Prior own_hue{.hyperprior = kTuning.own_hue, .widest = kTuning.widest_own_hue};
  Prior hue{kTuning.hue};
  // A channel that is turned down has a short axis, along which another's shift measures more.
  const auto length = [&](std::size_t axis) {
    return dot(transposed(response.basis)[axis], kGreys) / dot(transposed(srgb_matrix())[axis], kGreys);
  };
  for (std::size_t pair = 0; pair < 6; ++pair) {
    const std::size_t channel = pair / 2;
    const std::size_t axis = (channel + 1 + pair % 2) % 3;
    for (std::size_t term = 1; term <= kOwnTerms + 2; ++term) {
      const std::size_t parameter = response.primary_at(axis, channel, term);
      if (problem.unknown_of[parameter] != Problem::kFixed)
        (term <= kOwnTerms ? own_hue : hue)
            .combinations.push_back({{{parameter, 1}}, length(channel) / length(axis)});
    }
  }
  problem.priors.insert(problem.priors.end(), {alike, unalike, own_hue, hue});
}

// Priors that an unmeasured black and white's extra light are both faint and near neutral. A segment's first
// `free_terms` terms have none.
void add_black_and_white_priors(Problem& problem, const Screening& screening, std::size_t free_terms) {
  const Response& response = problem.response;
  Prior black{kTuning.unmeasured_black};
  add_combinations(black, kChannelMean, response.features(), {{response.black_at(0), 0.1}});
  add_combinations(black, kChannelContrasts, response.features(), {{response.black_at(0), 1}});
  if (!screening.patches.front().is_black()) problem.priors.push_back(std::move(black));
  Prior white{free_terms > 0 ? kTuning.shift : kTuning.white};
  Prior hue = white;
  for (std::size_t j = free_terms; j < response.whites; ++j) {
    add_combinations(white, kChannelMean, response.features(), {{response.white_at(0) + j, 1}});
    if (screening.metric.has_chromaticity)
      add_combinations(hue, kChannelContrasts, response.features(), {{response.white_at(0) + j, 1}});
  }
  problem.priors.insert(problem.priors.end(), {white, hue});
}

}  // namespace

Problem power_problem(const Screening& screening, std::size_t whites, double segment_start) {
  Problem problem = initial_problem(screening, ToneForm(Model::kPower), 1, whites);
  if (whites > 0) problem.response.segment = Span{segment_start};
  for (std::size_t c = 0; c < 3; ++c) tone_of(problem, c)[0] = screening.guess.tone.value_or(Tone{}).exponent;
  return problem;
}

Problem offset_problem(const Screening& screening, Model kind, const Response& power) {
  Problem problem = initial_problem(screening, ToneForm(kind));
  std::ranges::copy(std::span(power.parameters).subspan(power.black_at(0)),
                    &problem.response.parameters[problem.response.black_at(0)]);
  for (std::size_t c = 0; c < 3; ++c) {
    tone_of(problem, c)[0] = power.tone_parameters(c)[0];
    problem.response.tone.make_valid(tone_of(problem, c));
  }
  return problem;
}

Problem spline_problem(const Screening& screening, const SplineShape& shape) {
  const auto& [plain, spans, base] = shape;
  const bool has_segment = plain.segment.has_value();
  const std::size_t whites = has_segment ? kWhiteTerms : (screening.has_colours ? 1 : 0);
  // The priors do the smoothing; more knots only cost time.
  const std::size_t intervals = sees_primaries(screening) && base.kind != Base::Kind::kPq
                                    ? std::clamp<std::size_t>(screening.levels / 4 + 10, 6, 32)
                                    : std::clamp<std::size_t>(screening.levels - 1, 6, 40);
  Problem problem =
      initial_problem(screening, ToneForm(intervals, base), screening.has_colours ? kShiftTerms : 1, whites);
  Response& response = problem.response;
  if (plain.segment)
    response.segment = Span{plain.segment->foot, std::ranges::max(spans, {}, &Span::knee).knee};
  for (std::size_t c = 0; c < 3; ++c) {
    // The initial warp is linear across the span, with the gamma that keeps the parametric form's shadows.
    const auto [foot, knee] = spans[screening.resolves_channels ? c : 1];
    const std::span<double> tone = tone_of(problem, c);
    for (std::size_t j = 1; j < tone.size(); ++j) {
      const double level = response.tone.identity()[j - 1];
      tone[j] = (level - foot) / (knee - foot) - level;
    }
    const double shadow = std::lerp(foot, knee, 0.25);
    const double wanted = std::max(plain.tone(plain.tone_parameters(c), shadow).value, 1e-4);
    const auto is_too_bright = [&](double fraction) {
      tone[0] = 12 * fraction;
      return response.tone(tone, shadow).value > wanted;
    };
    tone[0] = base.kind == Base::Kind::kPq
                  ? std::max(pq_signal(screening.metric.hdr_scale * screening.metric.white[1]), 0.5)
                  : 12 * last_where(16, is_too_bright);
    response.tone.make_valid(tone);
    if (foot == 0) problem.unknown_of[response.tone_at(c) + 1] = Problem::kFixed;
    if (knee == 1) problem.unknown_of[response.tone_at(c) + tone.size() - 1] = Problem::kFixed;
  }
  for (std::size_t axis = 0; axis < 3 && has_segment; ++axis) {
    std::copy_n(&plain.parameters[plain.white_at(axis)], plain.whites,
                &response.parameters[response.white_at(axis)]);
    for (std::size_t c = 0; c < 3; ++c)
      response.parameters[response.primary_at(axis, c)] = plain.parameters[plain.primary_at(axis, c)];
  }
  add_smoothness_priors(problem, screening);
  if (screening.has_colours) add_shift_priors(problem);
  add_black_and_white_priors(problem, screening, plain.whites);
  return problem;
}

}  // namespace color::detail
