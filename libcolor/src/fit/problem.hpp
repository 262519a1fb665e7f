// A response to be fitted: what is free, what is believed, and where to start.
#pragma once

#include "fit/response.hpp"
#include "fit/screen.hpp"
#include "model/tuning.hpp"

namespace color::detail {

// A belief that some combinations of the parameters are small. Where the readings bear on them they decide
// how small; elsewhere the usual width stands, and the combinations stay at zero.
struct Prior {
  struct Entry {
    std::size_t parameter;
    double factor;
  };
  struct Combination {
    std::vector<Entry> entries;
    // Its width over the prior's.
    double scale = 1;

    [[nodiscard]] double value(std::span<const double> parameters) const {
      double sum = 0;
      for (const Entry& entry : entries) sum += entry.factor * parameters[entry.parameter];
      return sum;
    }
  };
  Hyperprior hyperprior{};
  double width = hyperprior.sigma;
  // Whether a few combinations may be far larger than the rest, as at a sharp shoulder.
  bool heavy_tailed = false;
  // Independent of each other, and of the other priors'.
  std::vector<Combination> combinations{};

  [[nodiscard]] double strength(const Combination& one) const {
    return 1 / (width * width * one.scale * one.scale);
  }
};

struct Problem {
  Response response;
  // For each parameter, any number that names the unknown that moves it, or kFixed. Parameters that share one
  // move together.
  std::vector<int> unknown_of;
  std::vector<Prior> priors{};

  static constexpr int kFixed = -1;
};

// With `whites` terms for a white segment that starts at that level.
Problem power_problem(const Screening& screening, std::size_t whites = 0, double segment_start = 0);
// `kind` is kSrgb or kGog.
Problem offset_problem(const Screening& screening, Model kind, const Response& power);

// What a spline is allowed. Its bend's ends are free where a span stops short of 0 or 1.
struct SplineShape {
  Spans spans{};
  Base base{};
};
// It starts from `plain`, and has a white segment if that has.
Problem spline_problem(const Screening& screening, const Response& plain, const SplineShape& shape);

}  // namespace color::detail
