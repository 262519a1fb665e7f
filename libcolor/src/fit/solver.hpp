// Penalised, robust least squares for a Response. The only file of the fit that includes Eigen is its source.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "fit/patches.hpp"
#include "fit/response.hpp"

namespace color::detail {

// A belief that some combinations of the parameters are small. The readings decide how strongly it is held.
struct Prior {
  struct Entry {
    std::size_t parameter;
    double factor;
  };
  // Independent of each other, and of the other priors' combinations.
  std::vector<std::vector<Entry>> combinations{};
  double strength = 1;
  // Whether a few combinations may be far larger than the rest, as at the knee of a display that clips.
  bool heavy_tailed = false;
  // The widest spread that the readings may talk it into; 0 for any. solve() notes whether they tried to.
  double widest = 0;
  bool strained = false;
};

struct Problem {
  Response response;
  // For each parameter, the unknown that moves it, or kFixed. Parameters that share one move together.
  std::vector<int> unknown_of;
  std::vector<Prior> priors{};

  static constexpr int kFixed = -1;
};

// For each patch, in dE2000.
struct Residuals {
  std::vector<double> fitted;
  // Had the patch been left out: one Newton step from the fit, so no refit is needed.
  std::vector<double> left_out;
  // In units of the noise, and scaled so that a patch which the others say little about does not stand out.
  std::vector<double> studentised;
};

struct Solution {
  Residuals residuals;
  // Of the parameters, row after row. Empty where there are no more readings than unknowns.
  std::vector<double> covariance;
};

// Moves the problem's parameters and strengths to the best fit. Patches of weight 0 take no part.
Solution solve(Problem& problem, const Patches& patches);

}  // namespace color::detail
