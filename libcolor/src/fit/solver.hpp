// Penalised, robust least squares for a Response.
#pragma once

#include "fit/equations.hpp"

namespace color::detail {

// The fit's diagnostics for one patch.
struct Residual {
  Xyz fitted{};
  // What the other patches predict for it: one Newton step from the fit, so no refit is needed.
  Xyz left_out{};
  // The patch's distance from `left_out`, in standard deviations of noise and prediction together.
  double studentised = 0;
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
  // As from Equations::covariance_root(). Nothing where there are no more readings than unknowns.
  std::optional<Eigen::MatrixXd> covariance_root{};
  // Of the readings, up to a constant, with the parameters integrated out by Laplace's approximation. So a
  // parameter that the readings do not need counts against its model.
  double negative_log_likelihood = 0;
};

// Moves the parameters, and the widths of the priors and the noise, to the best fit.
Solution solve(Problem problem, const Screening& screening);

}  // namespace color::detail
