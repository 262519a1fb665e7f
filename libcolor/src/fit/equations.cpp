#include "fit/equations.hpp"

#include <algorithm>

#include "curve/dispatch.hpp"
#include "fit/dense.hpp"

namespace color::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

// A ridge term, which keeps unconstrained parameters at their initial values.
constexpr double kRidge = 1;

Index index_of(std::size_t value) { return static_cast<Index>(value); }

const DenseAlgebra& algebra() {
  if constexpr (kHasAvx2Copy) {
    if (uses_avx2()) return avx2_algebra();
  }
  return baseline_algebra();
}

Block<double> to_write(Eigen::Ref<MatrixXd> m) { return {m.data(), m.rows(), m.cols(), m.outerStride()}; }
Block<const double> to_read(const auto& m) { return {m.data(), m.rows(), m.cols(), m.outerStride()}; }

}  // namespace

Equations::Equations(const Problem& problem, std::size_t count)
    : points(count), problem_(problem), unknown_of_(problem.unknown_of.size(), Problem::kFixed) {
  for (std::size_t j = 0; j < unknown_of_.size(); ++j) {
    if (j == problem.response.black_at(0)) tones_ = unknowns_;
    if (problem.unknown_of[j] == Problem::kFixed) continue;
    const auto first = static_cast<std::size_t>(std::ranges::find(problem.unknown_of, problem.unknown_of[j]) -
                                                problem.unknown_of.begin());
    unknown_of_[j] = first == j ? unknowns_++ : unknown_of_[first];
  }
}

void Equations::add_point(std::size_t index) {
  const Response& response = problem_.response;
  const Point& point = points[index];
  auto linear = linear_.middleCols<3>(3 * index_of(index));
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const Index* unknowns = &unknown_of_[response.black_at(axis)];
    for (std::size_t k = 0; k < response.features(); ++k) {
      if (unknowns[k] == Problem::kFixed) continue;
      linear.row(unknowns[k] - tones_) += point.features[k] * point.whitening.col(index_of(axis)).transpose();
    }
  }
  gradient_.tail(linear.rows()).noalias() += linear.lazyProduct(point.residual);

  const Matrix3d slopes = point.whitening * point.slopes;
  const Matrix3d between_tones = slopes.transpose() * slopes;
  const Vector3d by_tone = slopes.transpose() * point.residual;
  const Eigen::Matrix<double, Eigen::Dynamic, 3, 0, 3 * kMostFeatures> with_linear =
      linear.lazyProduct(slopes);
  struct Derivative {
    Index unknown;
    Index channel;
    double value;
  };
  std::array<Derivative, 3 * ToneValue::kMost> all{};
  std::size_t count = 0;
  for (std::size_t c = 0; c < 3; ++c) {
    const ToneValue& tone = point.tones[c];
    for (std::size_t k = 0; k < tone.count; ++k) {
      if (const Index unknown = unknown_of_[response.tone_at(c) + tone.index[k]]; unknown != Problem::kFixed)
        all[count++] = {unknown, index_of(c), tone.gradient[k]};
    }
  }
  for (const auto& [unknown, channel, value] : std::span(all).first(count)) {
    gradient_[unknown] += value * by_tone[channel];
    hessian_.col(unknown).tail(linear.rows()) += value * with_linear.col(channel);
    for (const Derivative& other : std::span(all).first(count))
      hessian_(other.unknown, unknown) += value * other.value * between_tones(other.channel, channel);
  }
}

void Equations::add_priors() {
  for (const Prior& prior : problem_.priors) {
    for (const Prior::Combination& combination : prior.combinations) {
      const double strength = prior.strength(combination);
      const double value = combination.value(problem_.response.parameters);
      for (const auto& [parameter, factor] : combination.entries) {
        const Index unknown = unknown_of_[parameter];
        if (unknown == Problem::kFixed) continue;
        gradient_[unknown] += strength * factor * value;
        for (const Prior::Entry& other : combination.entries) {
          if (const Index row = unknown_of_[other.parameter]; row >= unknown)
            hessian_(row, unknown) += strength * factor * other.factor;
        }
      }
    }
  }
}

std::vector<double> Equations::step() {
  linear_.setZero(unknowns_ - tones_, 3 * index_of(points.size()));
  hessian_.setZero(unknowns_, unknowns_);
  gradient_.setZero(unknowns_);
  for (std::size_t i = 0; i < points.size(); ++i) add_point(i);
  algebra().rank_update(to_write(hessian_.bottomRightCorner(linear_.rows(), linear_.rows())),
                        to_read(linear_));
  add_priors();
  hessian_.diagonal() = hessian_.diagonal().array() * (1 + 1e-12) + kRidge;
  if (!algebra().cholesky(to_write(hessian_))) return {};
  const auto factor = std::as_const(hessian_).triangularView<Eigen::Lower>();
  const Eigen::VectorXd change = -factor.transpose().solve(factor.solve(gradient_));
  if (!change.allFinite()) return {};
  std::vector<double> changes;
  changes.reserve(unknown_of_.size());
  for (const Index unknown : unknown_of_) changes.push_back(unknown == Problem::kFixed ? 0 : change[unknown]);
  return changes;
}

// The root is L's inverse. That is lower triangular, so each panel of columns is solved from its diagonal
// down.
MatrixXd Equations::covariance_root() const {
  constexpr Index kPanel = 24;
  MatrixXd inverse = MatrixXd::Identity(unknowns_, unknowns_);
  for (Index first = 0; first < unknowns_; first += kPanel) {
    const Index rest = unknowns_ - first;
    algebra().solve(to_read(hessian_.bottomRightCorner(rest, rest)),
                    to_write(inverse.block(first, first, rest, std::min(kPanel, rest))));
  }
  MatrixXd root = MatrixXd::Zero(unknowns_, index_of(unknown_of_.size()));
  for (std::size_t j = 0; j < unknown_of_.size(); ++j) {
    if (unknown_of_[j] != Problem::kFixed) root.col(index_of(j)) = inverse.col(unknown_of_[j]);
  }
  return root;
}

std::vector<Matrix3d> Equations::leverages(const MatrixXd& root) const {
  const Index rows = linear_.rows();
  MatrixXd of_linear = linear_;
  algebra().solve(to_read(hessian_.bottomRightCorner(rows, rows)), to_write(of_linear));
  std::vector<Matrix3d> leverages;
  leverages.reserve(points.size());
  Eigen::MatrixX3d of_tones(unknowns_, 3);
  Eigen::MatrixX3d solved(unknowns_, 3);  // L^-1 J' for one point
  for (const Point& point : points) {
    of_tones.setZero();
    for (std::size_t c = 0; c < 3; ++c) {
      const ToneValue& tone = point.tones[c];
      for (std::size_t k = 0; k < tone.count; ++k)
        of_tones.col(index_of(c)) +=
            tone.gradient[k] * root.col(index_of(problem_.response.tone_at(c) + tone.index[k]));
    }
    solved.noalias() = of_tones.lazyProduct(Matrix3d(point.whitening * point.slopes).transpose());
    solved.bottomRows(rows) += of_linear.middleCols<3>(3 * index_of(leverages.size()));
    leverages.emplace_back(solved.transpose().lazyProduct(solved));
  }
  return leverages;
}

Eigen::VectorXd column_of(const Prior::Combination& sum, const MatrixXd& root) {
  Eigen::VectorXd column = Eigen::VectorXd::Zero(root.rows());
  for (const auto& [parameter, factor] : sum.entries) column += factor * root.col(index_of(parameter));
  return column;
}

}  // namespace color::detail
