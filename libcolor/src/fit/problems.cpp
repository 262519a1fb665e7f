#include "fit/problems.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "display/statistics.hpp"
#include "fit/ends.hpp"

namespace color::detail {
namespace {

constexpr Matrix kIdentity{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

constexpr std::size_t kWhiteTerms = 21;

bool sees_primaries(const Patches& patches) { return patches.has_colours && patches.has_chromaticity; }
bool sees_channels(const Patches& patches) { return patches.has_colours || patches.has_chromaticity; }

// Numbers the unknowns from 0 without gaps. On entry each is named by any number of its own.
void renumber(std::vector<int>& unknown_of) {
  std::map<int, int> numbers;
  for (int& unknown : unknown_of) {
    if (unknown != Problem::kFixed)
      unknown = numbers.emplace(unknown, static_cast<int>(numbers.size())).first->second;
  }
}

// Where the primaries cannot be seen, the basis is sRGB's and each channel keeps to its own axis. Where
// the channels cannot be told apart either, they move as one.
std::vector<int> unknowns_for(const Response& response, const Patches& patches) {
  std::vector<int> unknown_of(response.size(), Problem::kFixed);
  const auto tie = [&](std::size_t parameter, std::size_t to) {
    unknown_of[parameter] = static_cast<int>(to);
  };
  for (std::size_t j = 0; j < 3 * response.tone.size(); ++j)
    tie(j, sees_channels(patches) ? j : j % response.tone.size());
  for (std::size_t axis = 0; axis < 3; ++axis) {
    tie(response.black_at(axis), response.black_at(patches.has_chromaticity ? axis : 0));
    tie(response.primary_at(axis, axis),
        sees_channels(patches) ? response.primary_at(axis, axis) : response.primary_at(0, 0));
    for (std::size_t j = 0; j < response.whites; ++j)
      tie(response.white_at(axis) + j, response.white_at(axis) + j);
    for (std::size_t j = 0; sees_primaries(patches) && j < 3 * response.terms; ++j) {
      // A primary's luminance over its own level is the tone's business.
      const bool own_luminance = axis == 1 && j % response.terms >= 1 && j % response.terms <= kOwnTerms;
      if (!own_luminance) tie(response.primary_at(axis, 0, j), response.primary_at(axis, 0, j));
    }
  }
  renumber(unknown_of);
  return unknown_of;
}

// A problem with another's black and primaries, and tone parameters of 0.
Problem continued(const Patches& patches, ToneForm tone, std::size_t terms, std::size_t whites,
                  const Response& from) {
  Response response{std::move(tone), terms, from.basis, whites};
  response.parameters.resize(response.size());
  for (std::size_t axis = 0; axis < 3; ++axis) {
    response.parameters[response.black_at(axis)] = from.parameters[from.black_at(axis)];
    for (std::size_t c = 0; c < 3; ++c)
      response.parameters[response.primary_at(axis, c)] = from.parameters[from.primary_at(axis, c)];
  }
  std::vector<int> unknown_of = unknowns_for(response, patches);
  return {std::move(response), std::move(unknown_of)};
}

// That a mix of the channels' splines is smooth: the third divided differences of its coefficients.
void add_smoothness(Prior& prior, const ToneForm& tone, const Rgb& mix) {
  constexpr std::size_t kOrder = 3;
  const std::vector<double>& x = tone.identity();
  for (std::size_t first = 0; first + kOrder < x.size(); ++first) {
    const double scale = 0.3 * std::sqrt(x[first + kOrder] - x[first]);
    std::vector<Prior::Entry>& combination = prior.combinations.emplace_back();
    // The first and last coefficients are fixed.
    for (std::size_t j = std::max<std::size_t>(first, 1); j <= std::min(first + kOrder, tone.size()); ++j) {
      double factor = scale;
      for (std::size_t k = first; k <= first + kOrder; ++k) factor /= k == j ? 1 : x[j] - x[k];
      for (std::size_t c = 0; c < 3; ++c) combination.push_back({c * tone.size() + j - 1, mix[c] * factor});
    }
  }
}

// That the drift terms first..last - 1 are small.
Prior small_drift(const Problem& problem, std::size_t first, std::size_t last, double strength) {
  const Response& response = problem.response;
  // Large terms that cancel at the patches would make up colours between them.
  Prior prior{.strength = strength, .widest = 0.03};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t c = 0; c < 3; ++c) {
      for (std::size_t term = first; term < last; ++term) {
        const std::size_t parameter = response.primary_at(axis, c, term);
        const double size = std::abs(response.parameters[response.primary_at(axis, c)]) + 0.1;
        if (problem.unknown_of[parameter] != Problem::kFixed)
          prior.combinations.push_back({{parameter, 0.4 / size}});
      }
    }
  }
  return prior;
}

// That the white light's share changes little from one level to the next. Its size is free.
Prior steady_white(const Response& response) {
  Prior prior{.strength = 100, .heavy_tailed = true};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t j = response.white_at(axis) + 1; j < response.white_at(axis) + response.whites; ++j) {
      prior.combinations.push_back({{j - 1, -1}, {j, 1}});
    }
  }
  return prior;
}

}  // namespace

Problem power_problem(const Patches& patches) {
  Response start{ToneForm(Model::kPower), 1, sees_primaries(patches) ? kIdentity : srgb_matrix()};
  start.parameters.resize(start.size());
  for (std::size_t c = 0; c < 3; ++c) {
    start.parameters[c] = 2.2;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      start.parameters[start.primary_at(axis, c)] =
          (sees_primaries(patches) ? srgb_matrix() : kIdentity)[axis][c];
    }
  }
  std::vector<int> unknown_of = unknowns_for(start, patches);
  return {std::move(start), std::move(unknown_of)};
}

Problem offset_problem(const Patches& patches, Model kind, const Response& power) {
  Problem problem = continued(patches, ToneForm(kind), 1, 0, power);
  for (std::size_t c = 0; c < 3; ++c) {
    const std::span tone = std::span(problem.response.parameters).subspan(2 * c, 2);
    tone[0] = power.tone_parameters(c)[0];
    problem.response.tone.make_valid(tone);
  }
  return problem;
}

Problem spline_problem(const Patches& patches, const Response& srgb, bool with_white) {
  // The spline starts from one offset, and for each channel the gamma that then keeps its shadows.
  const double offset =
      median({srgb.tone_parameters(0)[1], srgb.tone_parameters(1)[1], srgb.tone_parameters(2)[1]});
  constexpr double kShadow = 0.25;
  Rgb gammas{};
  for (std::size_t c = 0; c < 3; ++c)
    gammas[c] = std::log(srgb.tone_at(c, kShadow).value) / std::log((kShadow + offset) / (1 + offset));
  // The priors do the smoothing; more knots only cost time.
  const std::size_t intervals = sees_primaries(patches)
                                    ? std::clamp<std::size_t>(patches.levels / 4 + 10, 6, 32)
                                    : std::clamp<std::size_t>(patches.levels - 1, 6, 40);
  const ToneForm tone(gammas, offset, intervals, clipping_level(patches));
  Problem problem =
      continued(patches, tone, sees_primaries(patches) ? kDriftTerms : 1, with_white ? kWhiteTerms : 0, srgb);

  // Channels mostly bend alike, so what they share and how they differ are smoothed separately.
  add_smoothness(problem.priors.emplace_back(Prior{.strength = 0.1, .heavy_tailed = true}), tone,
                 {1 / 3.0, 1 / 3.0, 1 / 3.0});
  if (sees_channels(patches)) {
    Prior& apart = problem.priors.emplace_back(Prior{.strength = 1});
    add_smoothness(apart, tone, scaled({1, -1, 0}, 1 / std::sqrt(6.0)));
    add_smoothness(apart, tone, scaled({1, 1, -2}, 1 / std::sqrt(18.0)));
  }
  if (sees_primaries(patches)) {
    problem.priors.push_back(small_drift(problem, 1, 1 + kOwnTerms, 100));
    problem.priors.push_back(small_drift(problem, 1 + kOwnTerms, 3 + kOwnTerms, 1000));
    problem.priors.push_back(small_drift(problem, 3 + kOwnTerms, kDriftTerms, 1000));
  }
  if (with_white) problem.priors.push_back(steady_white(problem.response));
  return problem;
}

void fix_true_black(Problem& problem) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    problem.response.parameters[problem.response.black_at(axis)] = 0;
    problem.unknown_of[problem.response.black_at(axis)] = Problem::kFixed;
  }
  renumber(problem.unknown_of);
}

}  // namespace color::detail
