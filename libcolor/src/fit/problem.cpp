#include "fit/problem.hpp"

#include <algorithm>
#include <cmath>

#include "display/statistics.hpp"
#include "display/tuning.hpp"

namespace color::detail {
namespace {

bool sees_primaries(const Screening& s) { return s.has_colours && s.metric.has_chromaticity; }

// Black reads as no light, or as the instrument's noise about none.
bool has_true_black(const Screening& screening) {
  const Patch& first = screening.patches.front();
  const double light = first.xyz[1] * std::max(screening.metric.hdr_scale / 100, 1.0);
  return first.is_black() && light < 2e-6 && light > -2e-4;
}

// Where the primaries cannot be seen, each channel keeps to its own axis. Where the channels cannot be told
// apart either, they move as one.
std::vector<int> unknowns_for(const Response& response, const Screening& screening) {
  std::vector<int> unknown_of(response.size(), Problem::kFixed);
  const auto tie = [&](std::size_t parameter, std::size_t to) {
    unknown_of[parameter] = static_cast<int>(to);
  };
  const bool has_chromaticity = screening.metric.has_chromaticity;
  const bool has_mixtures = std::ranges::any_of(screening.patches, is_mixture, &Patch::level);
  for (std::size_t j = 0; j < 3 * response.tone.size(); ++j)
    tie(j, screening.tells_channels ? j : j % response.tone.size());
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::size_t seen = has_chromaticity ? axis : 0;
    if (!has_true_black(screening)) tie(response.black_at(axis), response.black_at(seen));
    for (std::size_t j = 0; j < response.whites; ++j)
      tie(response.white_at(axis) + j, response.white_at(seen) + j);
    for (std::size_t c = 0; c < 3; ++c) {
      for (std::size_t term = 0; term < response.terms; ++term) {
        const std::size_t parameter = response.primary_at(axis, c, term);
        if (term <= kOwnTerms) {
          // How much of its own colour a channel gives over its own level is the tone's business.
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

Prior prior_of(const Belief& belief) { return {belief.sigma, belief.pseudo_count}; }

// Mixes of three things that are independent of each other: what they share, and two ways in which they
// differ.
constexpr Rgb kShared{1 / 3.0, 1 / 3.0, 1 / 3.0};
constexpr std::array<Rgb, 2> kApart{{{0.408, -0.408, 0}, {0.236, 0.236, -0.472}}};

// That a mix of the channels' bends is smooth: the third divided differences of its coefficients.
void add_smoothness(Prior& prior, const Response& response, const Rgb& mix) {
  constexpr std::size_t kOrder = 3;
  const std::vector<double>& x = response.tone.identity();
  for (std::size_t first = 0; first + kOrder < x.size(); ++first) {
    std::vector<Prior::Entry>& entries = prior.combinations.emplace_back().entries;
    for (std::size_t j = first; j <= first + kOrder; ++j) {
      double factor = 0.3 * std::sqrt(x[first + kOrder] - x[first]);
      for (std::size_t k = first; k <= first + kOrder; ++k) factor /= k == j ? 1 : x[j] - x[k];
      for (std::size_t c = 0; c < 3; ++c) entries.push_back({response.tone_at(c) + 1 + j, mix[c] * factor});
    }
  }
}

// Channels mostly bend alike, so what they share and how they differ are smoothed separately.
void believe_in_smooth_tones(Problem& problem, const Screening& screening) {
  const Response& response = problem.response;
  Prior shared = prior_of(kTuning.bend);
  shared.width = 1;
  shared.heavy_tailed = true;
  add_smoothness(shared, response, kShared);
  problem.priors.push_back(std::move(shared));
  if (!screening.tells_channels) return;
  Prior apart = prior_of(kTuning.bend_apart);
  Prior shapes = prior_of(screening.metric.hdr_scale > 0 ? kTuning.hdr_gamma_apart : kTuning.gamma_apart);
  for (const Rgb& mix : kApart) {
    add_smoothness(apart, response, mix);
    // What smoothness leaves free: gamma, and the bend's bow from end to end.
    const std::vector<double>& x = response.tone.identity();
    const std::size_t middle = x.size() / 2;
    Prior::Combination gammas;
    Prior::Combination bows;
    for (std::size_t c = 0; c < 3; ++c) {
      const std::size_t first = response.tone_at(c);
      const double factor = 6 * mix[c];  // the gamma that a bow amounts to
      gammas.entries.push_back({first, mix[c]});
      bows.entries.insert(bows.entries.end(), {{first + 1, factor * (x[middle] - 1)},
                                               {first + 1 + middle, factor},
                                               {first + x.size(), -factor * x[middle]}});
    }
    shapes.combinations.insert(shapes.combinations.end(), {gammas, bows});
  }
  problem.priors.push_back(std::move(apart));
  problem.priors.push_back(std::move(shapes));
}

// Channels mostly fail to add up in brightness alone, and all alike; then each by itself; least of all in
// hue.
void believe_in_small_shifts(Problem& problem, const Screening& screening, bool has_segment) {
  const Response& response = problem.response;
  // A white segment explains the same excess of light, and must not share it with these.
  Prior alike = prior_of(has_segment ? kTuning.shift_beside_segment : kTuning.shift);
  Prior unalike = prior_of(kTuning.shift_apart);
  Prior own_hue = prior_of(kTuning.own_hue);
  Prior hue = prior_of(kTuning.hue);

  const auto add = [&](Prior& prior, std::size_t term, const Rgb& mix, double first, double second) {
    std::vector<Prior::Entry>& entries = prior.combinations.emplace_back().entries;
    for (std::size_t c = 0; c < 3; ++c) {
      entries.push_back({response.primary_at(c, c, term), mix[c] * first});
      if (second != 0) entries.push_back({response.primary_at(c, c, term + 1), mix[c] * second});
    }
  };
  for (std::size_t pair = 0; pair <= kPairs; ++pair) {
    const std::size_t term = 1 + kOwnTerms + 2 * pair;
    // The simpler a term, the larger it may be.
    constexpr std::array<double, kPairs + 1> kNarrower{0.5, 1.5, 2, 4};
    const double second = pair < kPairs ? 1 : 0;
    add(alike, term, kShared, kNarrower[pair], kNarrower[pair] * second);
    for (const Rgb& mix : kApart) add(unalike, term, mix, 1, second);
    if (pair == kPairs) continue;
    for (const Rgb& mix : {kShared, kApart[0], kApart[1]}) add(unalike, term, mix, 1, -1);
  }
  Prior unmeasured = prior_of(kTuning.unmeasured_primary);
  for (std::size_t c = 0; c < 3 && sees_primaries(screening); ++c) {
    for (const std::size_t axis : {(c + 1) % 3, (c + 2) % 3}) {
      if (!screening.guess.is_measured[c])
        unmeasured.combinations.push_back({{{response.primary_at(axis, c), 1}}});
      for (std::size_t term = 1; term <= kOwnTerms + 2; ++term)
        (term <= kOwnTerms ? own_hue : hue)
            .combinations.push_back({{{response.primary_at(axis, c, term), 1}}});
    }
  }
  for (Prior* prior : {&alike, &unalike, &own_hue, &hue, &unmeasured}) {
    // Those of terms that stay at zero, or of pairs that move as one.
    std::erase_if(prior->combinations, [&](const Prior::Combination& combination) {
      const std::vector<Prior::Entry>& entries = combination.entries;
      const int unknown = problem.unknown_of[entries[0].parameter];
      return unknown == Problem::kFixed || (entries.size() > 1 && entries[1].factor == -entries[0].factor &&
                                            problem.unknown_of[entries[1].parameter] == unknown);
    });
    if (!prior->combinations.empty()) problem.priors.push_back(std::move(*prior));
  }
}

// That a black which was not measured is dark and near neutral.
void believe_in_neutral_black(Problem& problem) {
  const Response& response = problem.response;
  Prior& prior = problem.priors.emplace_back(prior_of(kTuning.unmeasured_black));
  for (const Rgb& mix : {scaled(kShared, 0.1), kApart[0], kApart[1]})
    prior.combinations.push_back(
        {{{response.black_at(0), mix[0]}, {response.black_at(1), mix[1]}, {response.black_at(2), mix[2]}}});
}

// That the white light is faint and near neutral. The terms of a segment that the plain form had are free.
void believe_in_faint_white(Problem& problem, const Screening& screening, std::size_t free_terms) {
  for (const bool is_hue : {false, true}) {
    if (is_hue && !screening.metric.has_chromaticity) break;
    Prior& prior = problem.priors.emplace_back(prior_of(free_terms > 0 ? kTuning.segment : kTuning.white));
    for (std::size_t j = free_terms; j < problem.response.whites; ++j) {
      for (const Rgb& mix : is_hue ? std::span<const Rgb>(kApart) : std::span(&kShared, 1)) {
        std::vector<Prior::Entry>& entries = prior.combinations.emplace_back().entries;
        for (std::size_t axis = 0; axis < 3; ++axis)
          entries.push_back({problem.response.white_at(axis) + j, mix[axis]});
      }
    }
  }
}

}  // namespace

double value_of(const Prior::Combination& combination, std::span<const double> parameters) {
  double sum = 0;
  for (const Prior::Entry& entry : combination.entries) sum += entry.factor * parameters[entry.parameter];
  return sum;
}

Problem power_problem(const Screening& screening, std::size_t whites, double segment_start) {
  Problem problem = initial_problem(screening, ToneForm(Model::kPower), 1, whites);
  if (whites > 0) problem.response.segment = Span{segment_start};
  const Tone tone = screening.guess.tone.value_or(Tone{});
  for (std::size_t c = 0; c < 3; ++c)
    tone_of(problem, c)[0] = tone.kind == Tone::Kind::kPq ? 4.5 : tone.exponent;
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

Problem spline_problem(const Screening& screening, const Response& plain, const SplineShape& shape) {
  const auto& [spans, base] = shape;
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
    // It starts as a straight bend across the span, with the gamma that then keeps the plain form's shadows.
    const auto [foot, knee] = spans[screening.tells_channels ? c : 1];
    const std::span<double> tone = tone_of(problem, c);
    for (std::size_t j = 1; j < tone.size(); ++j) {
      const double level = response.tone.identity()[j - 1];
      tone[j] = (level - foot) / (knee - foot) - level;
    }
    const double shadow = std::lerp(foot, knee, 0.25);
    const double wanted = std::max(plain.tone(plain.tone_parameters(c), shadow).value, 1e-4);
    const auto is_too_bright = [&](double share) {
      tone[0] = 12 * share;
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
  believe_in_smooth_tones(problem, screening);
  if (screening.has_colours) believe_in_small_shifts(problem, screening, has_segment);
  if (!screening.patches.front().is_black()) believe_in_neutral_black(problem);
  if (whites > 0) believe_in_faint_white(problem, screening, plain.whites);
  return problem;
}

}  // namespace color::detail
