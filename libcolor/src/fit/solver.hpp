// Penalised, robust least squares for a Response.
#pragma once

#include "fit/problem.hpp"

namespace color::detail {

// The fit's diagnostics for one patch.
struct Residual {
  Xyz fitted{};
  // What the other patches predict for it: one Newton step from the fit, so no refit is needed.
  Xyz left_out{};
  // The patch's distance from `left_out`, in standard deviations of noise and prediction together.
  double studentised = 0;
  // sqrt(det(predictive covariance) / det(noise covariance)). Large where no other patch is near.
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
  // The tone parameters' covariance, row-major. Empty where there are no more readings than unknowns.
  std::vector<double> covariance{};
  // The leave-one-out negative log likelihood of all patches but the extremes, up to a constant.
  double negative_log_likelihood = 0;
};

// Moves the parameters, and the widths of the priors and the noise, to the best fit.
Solution solve(Problem problem, const Screening& screening);

}  // namespace color::detail
