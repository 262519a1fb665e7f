// Penalised, robust least squares for a Response.
#pragma once

#include "fit/problem.hpp"

namespace color::detail {

// How one patch stands to the fit.
struct Residual {
  Xyz fitted{};
  // What the other patches predict for it: one Newton step from the fit, so no refit is needed.
  Xyz left_out{};
  // Its distance from that, in standard deviations of the noise and the prediction together.
  double studentised = 0;
  // How many times wider that spread is than the noise's alone, by volume. Large where nothing bears on it.
  double variance_ratio = 1;
};

enum class Termination {
  kConverged,
  kNoConvergence,  // still improving after the last round
  kFailure,        // the equations could not be factorised, so the parameters are the last that could
};

struct Solution {
  Problem problem;
  Termination termination = Termination::kNoConvergence;
  std::vector<Residual> residuals{};
  // Of the tones' parameters, row after row. Empty where there are no more readings than unknowns.
  std::vector<double> covariance{};
  // Minus the log of how likely each patch but the ends was, given the others, up to a constant.
  double negative_log_likelihood = 0;
};

// Moves the parameters, and the widths of the priors and the noise, to the best fit.
Solution solve(Problem problem, const Screening& screening);

}  // namespace color::detail
