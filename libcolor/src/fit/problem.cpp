#include "fit/problem.hpp"

#include <algorithm>
#include <cmath>

#include "display/statistics.hpp"

namespace color::detail {
namespace {

bool sees_primaries(const Screening& s) { return s.has_colours && s.metric.has_chromaticity; }
bool sees_channels(const Screening& s) { return s.has_colours || s.metric.has_chromaticity; }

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
    tie(j, sees_channels(screening) ? j : j % response.tone.size());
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
            tie(parameter, sees_channels(screening) ? parameter : response.primary_at(0, 0));
        } else if (has_mixtures) {
          if (axis == c || has_chromaticity) tie(parameter, parameter);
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
  Response response{std::move(tone), terms, transposed(screening.guess.primaries.colours), whites};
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
  Prior shared{.sigma = 0.3, .pseudo_count = 0.3, .width = 1, .heavy_tailed = true};
  add_smoothness(shared, response, kShared);
  problem.priors.push_back(std::move(shared));
  if (!sees_channels(screening)) return;
  Prior apart{.sigma = 0.1, .pseudo_count = 0.3, .width = 0.15};
  Prior shapes{.sigma = 0.02 * (screening.metric.hdr_scale > 0 ? 0.3 : 1), .pseudo_count = 0.3};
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
void believe_in_small_shifts(Problem& problem, const Screening& screening) {
  const Response& response = problem.response;
  // Beside a white light they would only mimic it.
  Prior alike{.sigma = response.whites > 0 ? 0.005 : 0.03, .pseudo_count = response.whites > 0 ? 30.0 : 1.0};
  Prior unalike{.sigma = 0.005};
  Prior own_hue{.sigma = 0.01};
  Prior hue{.sigma = 0.002};
  Prior fine_hue{.sigma = 0.001};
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
  Prior unmeasured{.sigma = 0.05, .pseudo_count = 100};
  for (std::size_t c = 0; c < 3 && sees_primaries(screening); ++c) {
    for (const std::size_t axis : {(c + 1) % 3, (c + 2) % 3}) {
      if (!screening.guess.primaries.is_measured[c])
        unmeasured.combinations.push_back({{{response.primary_at(axis, c), 1}}});
      for (std::size_t term = 1; term < kShiftTerms; ++term) {
        Prior& prior = term <= kOwnTerms ? own_hue : (term <= kOwnTerms + 2 ? hue : fine_hue);
        prior.combinations.push_back({{{response.primary_at(axis, c, term), 1}}});
      }
    }
  }
  for (Prior* prior : {&alike, &unalike, &own_hue, &hue, &fine_hue, &unmeasured}) {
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
  Prior& prior = problem.priors.emplace_back(Prior{.sigma = 1e-4, .pseudo_count = 100});
  for (const Rgb& mix : {scaled(kShared, 0.1), kApart[0], kApart[1]})
    prior.combinations.push_back(
        {{{response.black_at(0), mix[0]}, {response.black_at(1), mix[1]}, {response.black_at(2), mix[2]}}});
}

// That the white light's share changes little from one level to the next. Its size is free.
void believe_in_steady_white(Problem& problem, const Screening& screening) {
  const Response& response = problem.response;
  Prior shared{.sigma = 0.02, .heavy_tailed = true};
  Prior apart{.sigma = 0.003};
  const auto add = [&](Prior& prior, const Rgb& mix) {
    for (std::size_t j = 1; j < response.whites; ++j) {
      std::vector<Prior::Entry>& entries = prior.combinations.emplace_back().entries;
      for (std::size_t axis = 0; axis < 3; ++axis)
        entries.insert(entries.end(), {{response.white_at(axis) + j - 1, -mix[axis]},
                                       {response.white_at(axis) + j, mix[axis]}});
    }
  };
  add(shared, kShared);
  problem.priors.push_back(std::move(shared));
  if (!screening.metric.has_chromaticity) return;
  for (const Rgb& mix : kApart) add(apart, mix);
  problem.priors.push_back(std::move(apart));
}

}  // namespace

double value_of(const Prior::Combination& combination, std::span<const double> parameters) {
  double sum = 0;
  for (const Prior::Entry& entry : combination.entries) sum += entry.factor * parameters[entry.parameter];
  return sum;
}

Problem power_problem(const Screening& screening) {
  Problem problem = initial_problem(screening, ToneForm(Model::kPower));
  for (std::size_t c = 0; c < 3; ++c) tone_of(problem, c)[0] = screening.guess.steepness;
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
  const auto& [spans, base, whites] = shape;
  // The priors do the smoothing; more knots only cost time.
  const std::size_t intervals = sees_primaries(screening) && base.kind != Base::Kind::kPq
                                    ? std::clamp<std::size_t>(screening.levels / 4 + 10, 6, 32)
                                    : std::clamp<std::size_t>(screening.levels - 1, 6, 40);
  Problem problem =
      initial_problem(screening, ToneForm(intervals, base), screening.has_colours ? kShiftTerms : 1, whites);
  Response& response = problem.response;
  response.white_top = std::ranges::max(spans, {}, &Span::knee).knee;
  for (std::size_t c = 0; c < 3; ++c) {
    // It starts as a straight bend across the span, with the gamma that then keeps the plain form's shadows.
    const auto [foot, knee] = spans[sees_channels(screening) ? c : 1];
    constexpr double kShadow = 0.25;
    const double shadow =
        std::max(plain.tone(plain.tone_parameters(c), std::lerp(foot, knee, kShadow)).value, 1e-4);
    const std::span<double> tone = tone_of(problem, c);
    tone[0] = base.kind == Base::Kind::kPq
                  ? std::max(pq_signal(screening.metric.hdr_scale * screening.metric.white[1]), 0.5)
                  : std::log(shadow) / std::log(std::lerp(kShadow, 1, base.offset));
    for (std::size_t j = 1; j < tone.size(); ++j) {
      const double level = response.tone.identity()[j - 1];
      tone[j] = (level - foot) / (knee - foot) - level;
    }
    response.tone.make_valid(tone);
    if (foot == 0) problem.unknown_of[response.tone_at(c) + 1] = Problem::kFixed;
    if (knee == 1) problem.unknown_of[response.tone_at(c) + tone.size() - 1] = Problem::kFixed;
  }
  believe_in_smooth_tones(problem, screening);
  if (screening.has_colours) believe_in_small_shifts(problem, screening);
  if (!screening.patches.front().is_black()) believe_in_neutral_black(problem);
  if (whites > 0) believe_in_steady_white(problem, screening);
  return problem;
}

}  // namespace color::detail
