// The normal equations of one Gauss-Newton step.
#pragma once

#include "fit/eigen.hpp"
#include "fit/problem.hpp"

namespace color::detail {

// The response at one patch, to first order. Light is along the response's basis.
struct Point {
  std::array<ToneValue, 3> tones{};
  // The light's slope by each tone, one a row.
  Matrix3d slopes;
  // Half the cost's second and first derivatives by the light.
  Matrix3d hessian;
  Vector3d gradient;
};

// The response is linear in everything but the tones, and a tone has few parameters that matter at a level,
// so the Jacobian is never formed: a step costs about 7,000 multiplications for each patch.
class Equations {
 public:
  // Both must outlive it. `features` holds what the linear parameters of one axis multiply, point after
  // point.
  Equations(const Problem& problem, const std::vector<Point>& points, const std::vector<double>& features);

  [[nodiscard]] std::size_t unknowns() const { return unknowns_; }

  // Takes in the points' Hessians and the priors as they now are. All that follows uses them.
  // Returns false where they are not positive definite, as after an overflow.
  [[nodiscard]] bool factorise();
  // The change of each parameter that the points' present gradients ask for.
  [[nodiscard]] std::vector<double> step() const;
  [[nodiscard]] double variance_of(const Prior::Combination& combination);
  // Of the parameters, row after row. It uses the equations up.
  [[nodiscard]] std::vector<double> covariance();
  // Of each point's light, given the parameters'.
  [[nodiscard]] std::vector<Matrix3d> light_covariances(const std::vector<double>& covariance) const;

 private:
  void invert_factor();

  const Problem& problem_;
  const std::vector<Point>& points_;
  const std::vector<double>& features_;
  // For each parameter, from 0 without gaps, or Problem::kFixed.
  std::vector<int> unknown_of_;
  std::size_t unknowns_ = 0;
  // By columns: the points' part over the parameters, the Cholesky factor over the unknowns, and its inverse.
  std::vector<double> normal_;
  std::vector<double> factor_;
  std::vector<double> root_;
};

}  // namespace color::detail
