#include "fit/equations.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace color::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// Keeps parameters that nothing bears on where they started.
constexpr double kRidge = 1;

Index at(std::size_t index) { return static_cast<Index>(index); }

Eigen::Map<MatrixXd> square(std::vector<double>& values, std::size_t size) {
  values.resize(size * size);
  return {values.data(), at(size), at(size)};
}

Eigen::Map<const MatrixXd> columns(const std::vector<double>& values, std::size_t height) {
  return {values.data(), at(height), at(values.size() / height)};
}

// Calls `visit` with the channel, the parameter and the tone's derivative by it.
template <class Visit>
void for_each_tone_parameter(const Response& response, const Point& point, const Visit& visit) {
  for (std::size_t c = 0; c < 3; ++c) {
    const ToneValue& tone = point.tones[c];
    for (std::size_t k = 0; k < tone.count; ++k)
      visit(at(c), at(response.tone_at(c) + tone.index[k]), tone.gradient[k]);
  }
}

// The points' part of the normal equations, in the lower triangle.
void add_points(const Response& response, const std::vector<Point>& points,
                const Eigen::Map<const MatrixXd>& features, Eigen::Map<MatrixXd>& normal) {
  const Index width = features.rows();
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Point& point = points[i];
    const Matrix3d across = point.slopes * point.hessian;
    const Matrix3d within = across * point.slopes.transpose();
    for_each_tone_parameter(response, point, [&](Index c, Index j, double derivative) {
      for (std::size_t axis = 0; axis < 3; ++axis)
        normal.col(j).segment(at(response.black_at(axis)), width) +=
            (derivative * across(c, at(axis))) * features.col(at(i));
      for_each_tone_parameter(response, point, [&](Index d, Index k, double other) {
        normal(k, j) += derivative * other * within(c, d);
      });
    });
  }
  MatrixXd weighted(width, features.cols());
  for (std::size_t a = 0; a < 3; ++a) {
    for (std::size_t b = 0; b <= a; ++b) {
      for (std::size_t i = 0; i < points.size(); ++i)
        weighted.col(at(i)) = points[i].hessian(at(a), at(b)) * features.col(at(i));
      auto block = normal.block(at(response.black_at(a)), at(response.black_at(b)), width, width);
      block.triangularView<Eigen::Lower>() = weighted * features.transpose();
      block = block.selfadjointView<Eigen::Lower>();
    }
  }
}

}  // namespace

Equations::Equations(const Problem& problem, const std::vector<Point>& points,
                     const std::vector<double>& features)
    : problem_(problem), points_(points), features_(features), unknown_of_(problem.unknown_of) {
  std::map<int, int> numbers;
  for (int& unknown : unknown_of_) {
    if (unknown != Problem::kFixed)
      unknown = numbers.emplace(unknown, static_cast<int>(numbers.size())).first->second;
  }
  unknowns_ = numbers.size();
}

bool Equations::factorise() {
  const Response& response = problem_.response;
  Eigen::Map<MatrixXd> normal = square(normal_, response.size());
  normal.setZero();
  add_points(response, points_, columns(features_, response.features()), normal);

  Eigen::Map<MatrixXd> system = square(factor_, unknowns_);
  system.setZero();
  for (std::size_t j = 0; j < response.size(); ++j) {
    const int a = unknown_of_[j];
    for (std::size_t k = j; k < response.size() && a >= 0; ++k) {
      // Only the lower triangles are kept, so a pair that shares an unknown counts twice.
      if (const int b = unknown_of_[k]; b >= 0)
        system(std::max(a, b), std::min(a, b)) += (a == b && k != j ? 2 : 1) * normal(at(k), at(j));
    }
  }
  for (const Prior& prior : problem_.priors) {
    for (const Prior::Combination& combination : prior.combinations) {
      const double strength = prior.strength(combination);
      for (const Prior::Entry& a : combination.entries) {
        for (const Prior::Entry& b : combination.entries) {
          if (unknown_of_[b.parameter] >= 0 && unknown_of_[a.parameter] >= unknown_of_[b.parameter])
            system(unknown_of_[a.parameter], unknown_of_[b.parameter]) += strength * a.factor * b.factor;
        }
      }
    }
  }
  system.diagonal() = (system.diagonal() * (1 + 1e-12)).array() + kRidge;
  const Eigen::LLT<Eigen::Ref<MatrixXd>> in_place(system);
  root_.clear();
  return in_place.info() == Eigen::Success && system.diagonal().allFinite();
}

std::vector<double> Equations::step() const {
  const Response& response = problem_.response;
  const Eigen::Map<const MatrixXd> features = columns(features_, response.features());
  VectorXd gradient = VectorXd::Zero(at(response.size()));
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const Point& point = points_[i];
    for (std::size_t axis = 0; axis < 3; ++axis)
      gradient.segment(at(response.black_at(axis)), features.rows()) +=
          point.gradient[at(axis)] * features.col(at(i));
    for_each_tone_parameter(response, point, [&](Index c, Index j, double derivative) {
      gradient[j] += derivative * point.slopes.row(c).dot(point.gradient);
    });
  }
  for (const Prior& prior : problem_.priors) {
    for (const Prior::Combination& combination : prior.combinations) {
      const double force = prior.strength(combination) * value_of(combination, response.parameters);
      for (const Prior::Entry& entry : combination.entries)
        gradient[at(entry.parameter)] += force * entry.factor;
    }
  }
  VectorXd change = VectorXd::Zero(at(unknowns_));
  for (std::size_t j = 0; j < response.size(); ++j) {
    if (unknown_of_[j] >= 0) change[unknown_of_[j]] -= gradient[at(j)];
  }
  const Eigen::Map<const MatrixXd> factor = columns(factor_, unknowns_);
  factor.triangularView<Eigen::Lower>().solveInPlace(change);
  factor.transpose().triangularView<Eigen::Upper>().solveInPlace(change);
  std::vector<double> changes;
  changes.reserve(response.size());
  for (const int unknown : unknown_of_) changes.push_back(unknown >= 0 ? change[unknown] : 0);
  return changes;
}

// The products of its columns are the unknowns' covariance.
void Equations::invert_factor() {
  if (!root_.empty()) return;
  Eigen::Map<MatrixXd> root = square(root_, unknowns_);
  root.setIdentity();
  // A few columns at a time, so that the zeros above the diagonal cost nothing.
  constexpr Index kBlock = 24;
  for (Index j = 0; j < root.cols(); j += kBlock) {
    const Index rest = root.cols() - j;
    columns(factor_, unknowns_)
        .bottomRightCorner(rest, rest)
        .triangularView<Eigen::Lower>()
        .solveInPlace(root.block(j, j, rest, std::min(kBlock, rest)));
  }
}

double Equations::variance_of(const Prior::Combination& combination) {
  invert_factor();
  const Eigen::Map<const MatrixXd> root = columns(root_, unknowns_);
  VectorXd sum = VectorXd::Zero(root.rows());
  for (const Prior::Entry& entry : combination.entries) {
    if (const Index column = unknown_of_[entry.parameter]; column >= 0)
      sum.tail(root.rows() - column) += entry.factor * root.col(column).tail(root.rows() - column);
  }
  return sum.squaredNorm();
}

std::vector<double> Equations::covariance() {
  invert_factor();
  // The equations are done with, and fresh memory would cost more than the arithmetic.
  Eigen::Map<MatrixXd> inverse = square(factor_, unknowns_);
  inverse.setZero();
  inverse.selfadjointView<Eigen::Lower>().rankUpdate(columns(root_, unknowns_).transpose());
  auto out = normal_.begin();
  for (const int a : unknown_of_) {
    for (const int b : unknown_of_) *out++ = a >= 0 && b >= 0 ? inverse(std::max(a, b), std::min(a, b)) : 0;
  }
  return std::move(normal_);
}

std::vector<Matrix3d> Equations::light_covariances(const std::vector<double>& covariance) const {
  const Response& response = problem_.response;
  const Eigen::Map<const MatrixXd> all = columns(covariance, response.size());
  const Eigen::Map<const MatrixXd> features = columns(features_, response.features());
  const Index width = features.rows();
  std::vector<Matrix3d> covariances(points_.size());
  for (std::size_t a = 0; a < 3; ++a) {
    for (std::size_t b = 0; b <= a; ++b) {
      const MatrixXd product =
          all.block(at(response.black_at(a)), at(response.black_at(b)), width, width) * features;
      for (std::size_t i = 0; i < points_.size(); ++i)
        covariances[i](at(a), at(b)) = covariances[i](at(b), at(a)) =
            product.col(at(i)).dot(features.col(at(i)));
    }
  }
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const Point& point = points_[i];
    // Each tone's covariance with the linear part of the light, and with each other tone.
    Matrix3d across = Matrix3d::Zero();
    Matrix3d within = Matrix3d::Zero();
    for_each_tone_parameter(response, point, [&](Index c, Index j, double derivative) {
      for (std::size_t axis = 0; axis < 3; ++axis)
        across(at(axis), c) +=
            derivative * all.col(j).segment(at(response.black_at(axis)), width).dot(features.col(at(i)));
      for_each_tone_parameter(response, point, [&](Index d, Index k, double other) {
        within(c, d) += derivative * other * all(k, j);
      });
    });
    const Matrix3d mixed = across * point.slopes;
    covariances[i] += mixed + mixed.transpose() + point.slopes.transpose() * within * point.slopes;
  }
  return covariances;
}

}  // namespace color::detail
