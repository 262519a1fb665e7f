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
  // The problem must outlive it.
  Equations(const Problem& problem, std::size_t count);

  // For the caller to fill. A column of `features` is what the linear parameters of each axis multiply.
  std::vector<Point> points;
  Eigen::MatrixXd features;

  [[nodiscard]] Eigen::Index unknowns() const { return unknowns_; }
  // The change of each parameter that the points and the priors now ask for. All that follows is of this
  // step. Empty where the Hessian is not positive definite, as after an overflow.
  [[nodiscard]] Eigen::VectorXd step();
  [[nodiscard]] double variance_of(const Prior::Combination& combination);
  // Of the parameters, and given that, of each point's light.
  [[nodiscard]] Eigen::MatrixXd covariance();
  [[nodiscard]] std::vector<Matrix3d> light_covariances(const Eigen::MatrixXd& covariance) const;

 private:
  Eigen::VectorXd gather();
  const Eigen::MatrixXd& root();

  const Problem& problem_;
  // For each parameter, from 0 without gaps. Those that are fixed share one more, which is not solved for.
  std::vector<Eigen::Index> unknown_of_;
  Eigen::Index unknowns_ = 0;
  // Lower triangles: the Hessian over the parameters, its Cholesky factor over the unknowns, and the inverse.
  Eigen::MatrixXd hessian_;
  Eigen::MatrixXd factor_;
  Eigen::MatrixXd root_;
};

}  // namespace color::detail
