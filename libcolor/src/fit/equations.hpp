// The normal equations of one Gauss-Newton step.
#pragma once

#include "fit/cholesky.hpp"
#include "fit/eigen.hpp"
#include "fit/problem.hpp"

namespace color::detail {

// The response at one patch, to first order. XYZ is expressed in the response's basis.
struct Point {
  std::array<ToneValue, 3> tones{};
  // What the linear parameters of each axis multiply.
  std::array<double, kMostFeatures> features{};
  // The derivative of XYZ by each tone, one a row.
  Matrix3d slopes;
  // Half the cost's second and first derivatives by XYZ.
  Matrix3d hessian;
  Vector3d gradient;
};

// The unknowns reach a patch's XYZ only through six parts: the three tones, and the linear sums along the
// three axes. Each part depends on a short stretch of the unknowns, so the Jacobian is never formed.
class Equations {
 public:
  // The problem must outlive the equations.
  Equations(const Problem& problem, std::size_t count);

  // For the caller to fill.
  std::vector<Point> points;

  [[nodiscard]] std::size_t unknowns() const { return unknowns_; }
  // The Gauss-Newton change of each parameter. The variances below refer to this step. Empty where the
  // Hessian is not positive definite, as after an overflow.
  [[nodiscard]] std::vector<double> step();
  // The posterior variance of one of a prior's combinations.
  [[nodiscard]] double variance_of(std::size_t prior, std::size_t combination);
  // Posterior covariances: of the tones' parameters, row-major, and of each point's XYZ.
  struct Covariances {
    std::vector<double> tones;
    std::vector<Matrix3d> xyz;
  };
  [[nodiscard]] Covariances covariances();

 private:
  static constexpr std::size_t kParts = 6;
  struct Part {
    // The part depends only on the unknowns first..end - 1.
    std::size_t first = 0;
    std::size_t end = 0;
    // An unknown's column in `derivatives_` is its index plus this.
    std::size_t offset = 0;
    // For an axis, each feature that an unknown multiplies, and that unknown.
    std::vector<std::pair<std::size_t, std::size_t>> terms{};
  };
  // A combination's factors by unknown, in order.
  using Factors = std::vector<std::pair<std::size_t, double>>;

  [[nodiscard]] std::array<Part, kParts> find_parts() const;
  [[nodiscard]] Factors factors_of(const Prior::Combination& combination) const;
  void for_each_derivative(const Point& point, std::size_t part, const auto& visit) const;
  void add_points(std::span<const Point> batch, std::span<double> gradient);
  void add_rows(std::size_t row, std::size_t part, std::span<const Eigen::Matrix<double, 6, 6>> hessians);
  void add_priors(std::span<double> gradient);
  [[nodiscard]] Matrix3d xyz_covariance(const Point& point, const PaddedMatrix& covariance,
                                        double* scratch) const;

  const Problem& problem_;
  std::size_t unknowns_;
  // Each parameter's unknown, from 0 without gaps. Fixed parameters get `unknowns_`, which is not solved for.
  std::vector<std::size_t> unknown_of_;
  std::array<Part, kParts> parts_;
  std::vector<std::vector<Factors>> priors_;
  Cholesky system_;
  // A row for each point of a batch. No two parts' derivatives share a tile.
  PaddedMatrix derivatives_;
};

}  // namespace color::detail
