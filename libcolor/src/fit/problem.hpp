// A response to be fitted: its free parameters, their priors and their initial values.
#pragma once

#include "fit/response.hpp"
#include "fit/screen.hpp"
#include "model/tuning.hpp"

namespace color::detail {

// A zero-mean prior on some linear combinations of the parameters. Its width is re-estimated where the
// readings determine them. Elsewhere it stays at the hyperprior's.
struct Prior {
  struct Entry {
    std::size_t parameter;
    double factor;
  };
  struct Combination {
    std::vector<Entry> entries;
    // This combination's width over the prior's.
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
  // Standard errors allow for a width of this much, which a few displays have. To fit with it would harm the
  // rest.
  double widest = 0;

  [[nodiscard]] double strength(const Combination& one) const {
    return 1 / (width * width * one.scale * one.scale);
  }
};

struct Problem {
  Response response;
  // For each parameter, an arbitrary id of its unknown, or kFixed. Parameters with one id move together.
  std::vector<int> unknown_of;
  std::vector<Prior> priors{};

  static constexpr int kFixed = -1;
};

// Power laws, with `whites` terms for a white segment that starts at the level `segment_start`.
Problem power_problem(const Screening& screening, std::size_t whites = 0, double segment_start = 0);
// `kind` is kSrgb or kGog.
Problem offset_problem(const Screening& screening, Model kind, const Response& power);

// A spline's constraints. The warp's ends are free where a span stops short of 0 or 1.
struct SplineShape {
  // The parametric fit that the spline is initialised from. The spline has a white segment if this has one.
  Response start;
  Spans spans{};
  Base base{};
};
Problem spline_problem(const Screening& screening, const SplineShape& shape);

}  // namespace color::detail
