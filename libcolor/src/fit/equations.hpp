// The normal equations of one Gauss-Newton step, and the covariances that follow from them.
#pragma once

#include <Eigen/Core>
#include <Eigen/LU>

#include "fit/problem.hpp"

namespace color::detail {

using Eigen::Matrix3d;
using Eigen::Vector3d;

inline Vector3d to_eigen(const Xyz& v) { return {v[0], v[1], v[2]}; }
inline Xyz to_array(const Vector3d& v) { return {v[0], v[1], v[2]}; }
inline Matrix3d to_eigen(const Matrix& m) {
  return Matrix3d{{m[0][0], m[0][1], m[0][2]}, {m[1][0], m[1][1], m[1][2]}, {m[2][0], m[2][1], m[2][2]}};
}

// The response at one patch, to first order. XYZ is expressed in the response's basis.
struct Point {
  std::array<ToneValue, 3> tones{};
  // What the linear parameters of each axis multiply.
  std::array<double, kMostFeatures> features{};
  // The derivative of XYZ by each tone, one a column.
  Matrix3d slopes;
  // Takes a change of XYZ to a change of `residual`, which is whitened and weighted.
  Matrix3d whitening;
  Vector3d residual;
};

// With the Jacobian J and the priors' precision P, the Hessian is H = J'J + P = LL'. The tones' unknowns come
// first. A patch depends on only a few of them, so J is formed for the linear unknowns alone.
class Equations {
 public:
  // The problem must outlive the equations.
  Equations(const Problem& problem, std::size_t count);

  // For the caller to fill.
  std::vector<Point> points;

  [[nodiscard]] std::size_t unknowns() const { return static_cast<std::size_t>(unknowns_); }
  // The Gauss-Newton change of each parameter. Empty where the Hessian is not positive definite, as after an
  // overflow.
  [[nodiscard]] std::vector<double> step();

  // The posterior of the last step, as a square root: the covariance of two parameters is the dot product of
  // their columns.
  [[nodiscard]] Eigen::MatrixXd covariance_root() const;
  // Given that root, the posterior covariance of each point's whitened residual.
  [[nodiscard]] std::vector<Matrix3d> leverages(const Eigen::MatrixXd& root) const;
  [[nodiscard]] double log_determinant() const { return 2 * hessian_.diagonal().array().log().sum(); }

 private:
  void add_point(std::size_t index);
  void add_priors();

  const Problem& problem_;
  // Each parameter's unknown, from 0 without gaps, or Problem::kFixed.
  std::vector<Eigen::Index> unknown_of_;
  Eigen::Index tones_ = 0;
  Eigen::Index unknowns_ = 0;
  // The transpose of J for the linear unknowns, with three columns for each point.
  Eigen::MatrixXd linear_;
  // The lower triangle of H, which step() replaces by L.
  Eigen::MatrixXd hessian_;
  Eigen::VectorXd gradient_;
};

// The column that a sum of parameters would have in Equations::covariance_root(), and so its variance.
Eigen::VectorXd column_of(const Prior::Combination& sum, const Eigen::MatrixXd& root);
inline double variance_of(const Prior::Combination& sum, const Eigen::MatrixXd& root) {
  return column_of(sum, root).squaredNorm();
}

}  // namespace color::detail
