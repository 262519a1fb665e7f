#include "fit/equations.hpp"

#include <algorithm>
#include <map>

namespace color::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// Keeps parameters that nothing bears on where they started.
constexpr double kRidge = 1;

Index at(std::size_t index) { return static_cast<Index>(index); }

// Where the linear parameters of an axis start.
Index axis_at(const Response& response, Index axis) {
  return at(response.black_at(static_cast<std::size_t>(axis)));
}

// Calls `visit` with the channel, the parameter and the tone's derivative by it.
void for_each_tone_parameter(const Response& response, const Point& point, const auto& visit) {
  for (std::size_t c = 0; c < 3; ++c) {
    const ToneValue& tone = point.tones[c];
    for (std::size_t k = 0; k < tone.count; ++k)
      visit(at(c), at(response.tone_at(c) + tone.index[k]), tone.gradient[k]);
  }
}

}  // namespace

Equations::Equations(const Problem& problem, std::size_t count)
    : points(count), features(problem.response.features(), count), problem_(problem) {
  std::map<int, Index> numbers;
  for (const int name : problem.unknown_of) {
    if (name != Problem::kFixed) numbers.emplace(name, at(numbers.size()));
  }
  unknowns_ = at(numbers.size());
  numbers[Problem::kFixed] = unknowns_;
  for (const int name : problem.unknown_of) unknown_of_.push_back(numbers[name]);
}

// Fills the Hessian, and returns the gradient.
VectorXd Equations::gather() {
  const Response& response = problem_.response;
  const Index width = features.rows();
  hessian_.setZero(at(response.size()), at(response.size()));
  VectorXd gradient = VectorXd::Zero(hessian_.rows());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Point& point = points[i];
    const Matrix3d across = point.slopes * point.hessian;
    const Matrix3d within = across * point.slopes.transpose();
    for (Index a = 0; a < 3; ++a)
      gradient.segment(axis_at(response, a), width) += point.gradient[a] * features.col(at(i));
    for_each_tone_parameter(response, point, [&](Index c, Index j, double derivative) {
      gradient[j] += derivative * point.slopes.row(c).dot(point.gradient);
      for (Index a = 0; a < 3; ++a)
        hessian_.col(j).segment(axis_at(response, a), width) +=
            (derivative * across(c, a)) * features.col(at(i));
      for_each_tone_parameter(response, point, [&](Index d, Index k, double other) {
        hessian_(k, j) += derivative * other * within(c, d);
      });
    });
  }
  MatrixXd weighted(width, features.cols());
  for (Index a = 0; a < 3; ++a) {
    for (Index b = 0; b <= a; ++b) {
      for (std::size_t i = 0; i < points.size(); ++i)
        weighted.col(at(i)) = points[i].hessian(a, b) * features.col(at(i));
      auto block = hessian_.block(axis_at(response, a), axis_at(response, b), width, width);
      block.triangularView<Eigen::Lower>() = weighted * features.transpose();
      block = block.selfadjointView<Eigen::Lower>();
    }
  }
  for (const Prior& prior : problem_.priors) {
    for (const Prior::Combination& combination : prior.combinations) {
      const double strength = prior.strength(combination);
      const double value = combination.value(response.parameters);
      for (const auto& [j, factor] : combination.entries) {
        gradient[at(j)] += strength * value * factor;
        for (const auto& [k, other] : combination.entries)
          hessian_(at(k), at(j)) += strength * factor * other;
      }
    }
  }
  return gradient;
}

VectorXd Equations::step() {
  const VectorXd gradient = gather();
  VectorXd change = VectorXd::Zero(unknowns_ + 1);
  factor_.setZero(unknowns_ + 1, unknowns_ + 1);
  for (std::size_t j = 0; j < unknown_of_.size(); ++j) {
    change[unknown_of_[j]] -= gradient[at(j)];
    for (std::size_t k = j; k < unknown_of_.size(); ++k) {
      // Only the lower triangles are kept, so a pair that shares an unknown counts twice.
      const auto [low, high] = std::minmax(unknown_of_[j], unknown_of_[k]);
      factor_(high, low) += (low == high && k != j ? 2 : 1) * hessian_(at(k), at(j));
    }
  }
  Eigen::Ref<MatrixXd> system = factor_.topLeftCorner(unknowns_, unknowns_);
  system.diagonal() = (system.diagonal() * (1 + 1e-12)).array() + kRidge;
  const Eigen::LLT<Eigen::Ref<MatrixXd>> cholesky(system);
  root_.resize(0, 0);
  if (cholesky.info() != Eigen::Success || !system.diagonal().allFinite()) return {};
  cholesky.solveInPlace(change.head(unknowns_));
  change[unknowns_] = 0;
  return change(unknown_of_);
}

// The products of its columns are the unknowns' covariance.
const MatrixXd& Equations::root() {
  if (root_.size() > 0) return root_;
  root_.setIdentity(unknowns_, unknowns_ + 1);
  // A few columns at a time, so that the zeros above the diagonal cost nothing.
  constexpr Index kBlock = 24;
  for (Index j = 0, rest = unknowns_; rest > 0; j += kBlock, rest -= kBlock)
    factor_.block(j, j, rest, rest)
        .triangularView<Eigen::Lower>()
        .solveInPlace(root_.block(j, j, rest, std::min(kBlock, rest)));
  return root_;
}

double Equations::variance_of(const Prior::Combination& combination) {
  VectorXd sum = VectorXd::Zero(unknowns_);
  for (const auto& [j, factor] : combination.entries) {
    const Index rest = unknowns_ - unknown_of_[j];
    sum.tail(rest) += factor * root().col(unknown_of_[j]).tail(rest);
  }
  return sum.squaredNorm();
}

MatrixXd Equations::covariance() {
  MatrixXd inverse = MatrixXd::Zero(unknowns_ + 1, unknowns_ + 1);
  inverse = inverse.selfadjointView<Eigen::Lower>().rankUpdate(root().transpose());
  return inverse(unknown_of_, unknown_of_);
}

std::vector<Matrix3d> Equations::light_covariances(const MatrixXd& covariance) const {
  const Response& response = problem_.response;
  const Index width = features.rows();
  std::vector<Matrix3d> covariances(points.size());
  for (Index a = 0; a < 3; ++a) {
    for (Index b = 0; b <= a; ++b) {
      const MatrixXd product =
          covariance.block(axis_at(response, a), axis_at(response, b), width, width) * features;
      for (std::size_t i = 0; i < points.size(); ++i)
        covariances[i](a, b) = covariances[i](b, a) = product.col(at(i)).dot(features.col(at(i)));
    }
  }
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Point& point = points[i];
    // Each tone's covariance with the linear part of the light, and with each other tone.
    Matrix3d across = Matrix3d::Zero();
    Matrix3d within = Matrix3d::Zero();
    for_each_tone_parameter(response, point, [&](Index c, Index j, double derivative) {
      for (Index a = 0; a < 3; ++a)
        across(a, c) +=
            derivative * covariance.col(j).segment(axis_at(response, a), width).dot(features.col(at(i)));
      for_each_tone_parameter(response, point, [&](Index d, Index k, double other) {
        within(c, d) += derivative * other * covariance(k, j);
      });
    });
    const Matrix3d mixed = across * point.slopes;
    covariances[i] += mixed + mixed.transpose() + point.slopes.transpose() * within * point.slopes;
  }
  return covariances;
}

}  // namespace color::detail
