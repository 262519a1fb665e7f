// The normal equations of one Gauss-Newton step.
#pragma once

#include "fit/cholesky.hpp"
#include "fit/eigen.hpp"
#include "fit/problem.hpp"

namespace color::detail {

// The response at one patch, to first order. Light is along the response's basis.
struct Point {
  std::array<ToneValue, 3> tones{};
  // What the linear parameters of each axis multiply.
  std::array<double, kMostFeatures> features{};
  // The light's slope by each tone, one a row.
  Matrix3d slopes;
  // Half the cost's second and first derivatives by the light.
  Matrix3d hessian;
  Vector3d gradient;
};

// The unknowns reach a patch's light only through six parts: the three tones, and the linear sums along the
// three axes. Each part depends on a short stretch of the unknowns, so the Jacobian is never formed.
class Equations {
 public:
  // The problem must outlive it.
  Equations(const Problem& problem, std::size_t count);

  // For the caller to fill.
  std::vector<Point> points;

  [[nodiscard]] std::size_t unknowns() const { return unknowns_; }
  // The change of each parameter that the points and the priors now ask for. All that follows is of this
  // step. Empty where the Hessian is not positive definite, as after an overflow.
  [[nodiscard]] std::vector<double> step();
  // Of a combination, by its number and its prior's.
  [[nodiscard]] double variance_of(std::size_t prior, std::size_t combination);
  // Of the tones' parameters, row after row, and of each point's light.
  struct Covariances {
    std::vector<double> tones;
    std::vector<Matrix3d> xyz;
  };
  [[nodiscard]] Covariances covariances();

 private:
  static constexpr std::size_t kParts = 6;
  struct Part {
    // The unknowns that it depends on lie within first..end - 1.
    std::size_t first = 0;
    std::size_t end = 0;
    // Added to an unknown, its column in `derivatives_`.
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
  // For each parameter, from 0 without gaps. Those that are fixed share one more, which is not solved for.
  std::vector<std::size_t> unknown_of_;
  std::array<Part, kParts> parts_;
  std::vector<std::vector<Factors>> priors_;
  Cholesky system_;
  // A row for each of some points, where each part's derivatives have whole tiles to themselves.
  PaddedMatrix derivatives_;
};

}  // namespace color::detail
