#include "fit/solver.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <utility>

#include "display/statistics.hpp"
#include "fit/noise.hpp"

namespace color::detail {
namespace {

using Eigen::Index;
using Eigen::Matrix3d;
using Eigen::MatrixXd;
using Eigen::Vector3d;
using Eigen::VectorXd;

constexpr int kMostRounds = 40;
constexpr int kMostTunings = 7;
constexpr int kNoiseRounds = 4;
// Where the loss turns from a square to a line, in median residuals.
constexpr double kKnee = 1.5;
// Real residuals have long tails, which overstate the noise of the rest and would smooth too much.
constexpr double kNoiseShare = 0.8;
// Keeps parameters that no reading bears on where they started.
constexpr double kRidge = 1e-4;

Index at(std::size_t index) { return static_cast<Index>(index); }
Vector3d vector_of(const Xyz& values) { return {values[0], values[1], values[2]}; }

Matrix3d matrix_of(const Matrix& rows) {
  Matrix3d matrix;
  for (std::size_t r = 0; r < 3; ++r) matrix.row(at(r)) = vector_of(rows[r]);
  return matrix;
}

// The model at one patch.
struct Point {
  Matrix3d whitening;  // from a miss to a residual; at first, to a vector whose length is dE2000
  Vector3d miss;       // the model less the reading, in roots
  Vector3d residual;
  Matrix3d slope;      // of the residual, by the light along the basis
  Matrix3d primaries;  // the light's slope by each tone
  std::array<ToneValue, 3> tones;
};

// Gauss-Newton with iterative reweighting. The model is linear in everything but the tones, and a tone has
// few parameters that matter at a level, so the Jacobian is never formed: a round costs about 7,000
// multiplications for each patch.
class Solver {
 public:
  Solver(Problem& problem, const Patches& patches)
      : problem_(problem),
        response_(problem.response),
        patches_(patches),
        size_(at(response_.size())),
        width_(at(response_.features())),
        unknowns_(1 + std::ranges::max(problem.unknown_of)),
        points_(patches.list.size()),
        features_(width_, at(points_.size())),
        weights_(points_.size()),
        leeways_(problem.priors.size()) {}

  Solution run() {
    for (std::size_t i = 0; i < points_.size(); ++i)
      points_[i].whitening = matrix_of(patches_.list[i].metric);
    evaluate();
    double gain = 1;  // of the last step, as a share of the cost
    for (int round = 0; round < kMostRounds; ++round) {
      reweigh();
      if (learns_noise() && round >= 1 && round <= kNoiseRounds) learn_noise();
      // The curvature is most of the work, and after a small step an old one serves as well.
      if (gain > 0.05 || round % 2 == 0) find_curvature();
      find_gradient();
      factorise();
      const double before = cost();
      gain = step(before) / (before + 1e-6);
      const bool converged = gain < 2e-3;
      const bool settled = problem_.priors.empty() || round >= kMostTunings || tune_priors(converged);
      if (converged && settled) break;
    }
    return diagnose();
  }

 private:
  [[nodiscard]] Index tone_at(std::size_t channel, const ToneValue& tone, std::size_t k) const {
    return at(channel * response_.tone.size() + tone.first + k);
  }
  [[nodiscard]] Index axis_at(Index axis) const { return at(response_.black_at(0)) + axis * width_; }

  // The primary itself, unless it drifts.
  [[nodiscard]] Vector3d slope_by_tone(std::size_t channel, const Rgb& level, Rgb drive,
                                       const Vector3d& light) const {
    const auto primary = [&](std::size_t axis) {
      return response_.parameters[response_.primary_at(axis, channel)];
    };
    if (response_.terms == 1) return {primary(0), primary(1), primary(2)};
    constexpr double kNudge = 1e-5;
    drive[channel] += kNudge;
    return (vector_of(response_.light_for(level, drive)) - light) / (kNudge * (2 * drive[channel] - kNudge));
  }

  void evaluate() {
    const Matrix3d basis = matrix_of(response_.basis);
    const Vector3d white = vector_of(patches_.white);
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const Patch& patch = patches_.list[i];
      Point& point = points_[i];
      Rgb drive{};
      for (std::size_t c = 0; c < 3; ++c) {
        // The patches are sorted, so a level often repeats.
        const bool repeats = i > 0 && patches_.list[i - 1].level[c] == patch.level[c];
        point.tones[c] = repeats ? points_[i - 1].tones[c] : response_.tone_at(c, patch.level[c]);
        drive[c] = std::sqrt(std::max(point.tones[c].value, 0.0));
      }
      const Vector3d light = vector_of(response_.light_for(patch.level, drive));
      double* feature = &features_(0, at(i));
      *feature++ = 1;
      for (std::size_t c = 0; c < 3; ++c) {
        const auto drift = drift_terms(drive, c);
        for (std::size_t term = 0; term < response_.terms; ++term)
          *feature++ = point.tones[c].value * drift[term];
        point.primaries.col(at(c)) = slope_by_tone(c, patch.level, drive, light);
      }
      if (response_.whites > 0) {
        const auto [first, shares] = response_.white_shares(patch.level);
        std::fill_n(feature, response_.whites, 0);
        std::ranges::copy(shares, feature + first);
      }
      const Vector3d roots = (basis * light).cwiseQuotient(white).unaryExpr(&lab_root);
      // The cube root's slope is 1 / (3 root^2), and stays at its last value in the toe.
      const Vector3d steepness =
          (3 * roots.cwiseMax(6.0 / 29).cwiseAbs2().cwiseProduct(white)).cwiseInverse();
      point.miss = roots - vector_of(patch.roots);
      point.residual = point.whitening * point.miss;
      point.slope = point.whitening * steepness.asDiagonal() * basis;
    }
  }

  // The loss is a square up to the knee and a straight line past it, so that it is the mean error, not the
  // wildest, that the fit brings down.
  void reweigh() {
    std::vector<double> errors;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      if (patches_.list[i].weight > 0) errors.push_back(points_[i].residual.norm());
    }
    readings_ = static_cast<double>(errors.size() * (patches_.has_chromaticity ? 3 : 1));
    knee_ = std::max(kKnee * median(std::move(errors)), 0.02);
    squares_ = 0;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const double square = points_[i].residual.squaredNorm();
      weights_[i] = patches_.list[i].weight *
                    (is_held(i) ? patches_.list[i].anchor : 1 / std::sqrt(1 + square / (knee_ * knee_)));
      // One wild reading must not pass for noise everywhere.
      squares_ += weights_[i] * std::min(square, 100 * knee_ * knee_);
    }
  }

  [[nodiscard]] bool is_held(std::size_t patch) const {
    return patches_.list[patch].anchor > 0 && !problem_.priors.empty();
  }

  // A parametric curve's misses are mostly its own misfit, which is to be judged in dE2000.
  [[nodiscard]] bool learns_noise() const { return !problem_.priors.empty() && patches_.has_chromaticity; }

  void learn_noise() {
    std::vector<Xyz> misses;
    std::vector<double> trust;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      misses.push_back({points_[i].miss[0], points_[i].miss[1], points_[i].miss[2]});
      trust.push_back(patches_.list[i].weight /
                      (1 + points_[i].residual.squaredNorm() / (4 * knee_ * knee_)));
    }
    noise_.learn(patches_, misses, trust);
    for (std::size_t i = 0; i < points_.size(); ++i)
      points_[i].whitening = matrix_of(noise_.whitening(patches_.list[i], patches_.white));
    evaluate();
    reweigh();
  }

  [[nodiscard]] double value_of(const std::vector<Prior::Entry>& combination) const {
    double sum = 0;
    for (const Prior::Entry& entry : combination) sum += entry.factor * response_.parameters[entry.parameter];
    return sum;
  }

  [[nodiscard]] double size_of(const Prior& prior) const {
    double sum = 0;
    for (const auto& combination : prior.combinations) sum += std::pow(value_of(combination), 2);
    return sum;
  }

  [[nodiscard]] double cost() const {
    double sum = 0;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const double square = points_[i].residual.squaredNorm();
      sum += patches_.list[i].weight * (is_held(i) ? patches_.list[i].anchor * square
                                                   : 2 * knee_ * (std::sqrt(knee_ * knee_ + square) - knee_));
    }
    for (const Prior& prior : problem_.priors) sum += prior.strength * size_of(prior);
    return sum;
  }

  void find_gradient() {
    gradient_.setZero(size_);
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const Point& point = points_[i];
      const Vector3d pull = weights_[i] * point.slope.transpose() * point.residual;
      for (Index axis = 0; axis < 3; ++axis)
        gradient_.segment(axis_at(axis), width_) += pull[axis] * features_.col(at(i));
      for_each_tone_parameter(point, [&](Index c, Index j, double derivative) {
        gradient_[j] += derivative * pull.dot(point.primaries.col(c));
      });
    }
  }

  // The readings' part of the normal equations, in the lower triangle.
  void find_curvature() {
    normal_.setZero(size_, size_);
    Eigen::Matrix<double, 9, Eigen::Dynamic> curvatures(9, at(points_.size()));
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const Point& point = points_[i];
      const Matrix3d curvature = weights_[i] * point.slope.transpose() * point.slope;
      curvatures.col(at(i)) = curvature.reshaped();
      const Matrix3d across = curvature * point.primaries;
      const Matrix3d within = point.primaries.transpose() * across;
      for_each_tone_parameter(point, [&](Index c, Index j, double derivative) {
        for (Index axis = 0; axis < 3; ++axis) {
          normal_.col(j).segment(axis_at(axis), width_) +=
              (derivative * across(axis, c)) * features_.col(at(i));
        }
        for_each_tone_parameter(point, [&](Index d, Index k, double other) {
          normal_(k, j) += derivative * other * within(d, c);
        });
      });
    }
    MatrixXd weighted;
    for (Index a = 0; a < 3; ++a) {
      for (Index b = 0; b <= a; ++b) {
        weighted = features_ * curvatures.row(3 * a + b).asDiagonal();
        auto block = normal_.block(axis_at(a), axis_at(b), width_, width_);
        block.triangularView<Eigen::Lower>() = weighted * features_.transpose();
        block = block.selfadjointView<Eigen::Lower>();
      }
    }
  }

  template <class Visit>
  void for_each_tone_parameter(const Point& point, const Visit& visit) const {
    for (std::size_t c = 0; c < 3; ++c) {
      const ToneValue& tone = point.tones[c];
      for (std::size_t k = 0; k < tone.count; ++k) visit(at(c), tone_at(c, tone, k), tone.gradient[k]);
    }
  }

  [[nodiscard]] Index unknown(Index parameter) const {
    return problem_.unknown_of[static_cast<std::size_t>(parameter)];
  }

  // Adds the priors, folds the parameters into the unknowns, and finds the Newton step.
  void factorise() {
    system_ = MatrixXd::Identity(unknowns_, unknowns_) * kRidge;
    VectorXd pull = VectorXd::Zero(unknowns_);
    for (Index j = 0; j < size_; ++j) {
      if (unknown(j) < 0) continue;
      pull[unknown(j)] += gradient_[j];
      // Only the lower triangles are kept, so a pair that shares an unknown counts twice.
      const Index a = unknown(j);
      for (Index k = j; k < size_; ++k) {
        const Index b = unknown(k);
        if (b >= 0) system_(std::max(a, b), std::min(a, b)) += (a == b && k != j ? 2 : 1) * normal_(k, j);
      }
    }
    for (const Prior& prior : problem_.priors) {
      for (const auto& combination : prior.combinations) {
        const double value = value_of(combination);
        for (const Prior::Entry& a : combination) {
          pull[unknown(at(a.parameter))] += prior.strength * a.factor * value;
          for (const Prior::Entry& b : combination) {
            system_(unknown(at(a.parameter)), unknown(at(b.parameter))) +=
                prior.strength * a.factor * b.factor;
          }
        }
      }
    }
    system_.diagonal() *= 1 + 1e-12;
    factors_.compute(system_);
    newton_ = -factors_.solve(pull);
    has_root_ = false;
  }

  // The inverse of the Cholesky factor, whose columns' products are the unknowns' covariance.
  const MatrixXd& root() {
    if (std::exchange(has_root_, true)) return root_;
    // Column by column, so that the zeros above the diagonal cost nothing.
    root_.setIdentity(unknowns_, unknowns_);
    constexpr Index kBlock = 24;
    for (Index j = 0; j < unknowns_; j += kBlock) {
      const Index rest = unknowns_ - j;
      factors_.matrixLLT()
          .bottomRightCorner(rest, rest)
          .triangularView<Eigen::Lower>()
          .solveInPlace(root_.block(j, j, rest, std::min(kBlock, rest)));
    }
    return root_;
  }

  // How many of a prior's combinations the readings determine, rather than the prior.
  double determined(const Prior& prior) {
    double variance = 0;
    VectorXd sum(unknowns_);
    for (const auto& combination : prior.combinations) {
      sum.setZero();
      for (const Prior::Entry& entry : combination) {
        const Index column = unknown(at(entry.parameter));
        sum.tail(unknowns_ - column) += entry.factor * root().col(column).tail(unknowns_ - column);
      }
      variance += sum.squaredNorm();
    }
    return std::max(static_cast<double>(prior.combinations.size()) - prior.strength * variance, 1e-3);
  }

  // The readings less the unknowns that they determine; `by_prior` is the part of those under each prior.
  double spare_readings(std::vector<double>& by_prior) {
    auto used = static_cast<double>(unknowns_);
    for (const Prior& prior : problem_.priors) {
      by_prior.push_back(determined(prior));
      used -= static_cast<double>(prior.combinations.size()) - by_prior.back();
    }
    return readings_ - used;
  }

  // Reweighting for a Student's t prior: a combination that is large for its prior is held less firmly.
  void loosen_large(Prior& prior, std::vector<double>& leeways, double noise) const {
    constexpr double kFreedom = 4;
    leeways.resize(prior.combinations.size(), 1);
    for (std::size_t j = 0; j < leeways.size(); ++j) {
      const double size = value_of(prior.combinations[j]) * leeways[j];
      const double leeway = std::sqrt(1 + size * size * prior.strength / (noise * kFreedom));
      for (Prior::Entry& entry : prior.combinations[j]) entry.factor *= leeways[j] / leeway;
      leeways[j] = leeway;
    }
  }

  // MacKay's update, which climbs the marginal likelihood. Returns whether the strengths have settled; they
  // are then left alone if the fit has converged too.
  bool tune_priors(bool converged) {
    reweigh();
    std::vector<double> by_prior;
    const double noise = std::max(squares_ / std::max(spare_readings(by_prior), 1.0), 1e-5);
    bool settled = true;
    std::vector<double> ratios;
    for (std::size_t g = 0; g < by_prior.size(); ++g) {
      Prior& prior = problem_.priors[g];
      const double wanted = kNoiseShare * noise * by_prior[g] / std::max(size_of(prior), 1e-30);
      const double weakest = prior.widest > 0 ? noise / (prior.widest * prior.widest) : 0;
      prior.strained = wanted < weakest;
      const double ratio = std::clamp(std::max(wanted, weakest) / prior.strength, 0.03, 30.0);
      settled &= std::abs(std::log(ratio)) * std::min(by_prior[g], 4.0) < 1;
      ratios.push_back(ratio);
    }
    for (std::size_t g = 0; g < ratios.size() && !(settled && converged); ++g) {
      Prior& prior = problem_.priors[g];
      prior.strength *= ratios[g];
      if (prior.heavy_tailed) loosen_large(prior, leeways_[g], noise);
    }
    return settled;
  }

  // Takes as much of the Newton step as lowers the cost, and returns by how much.
  double step(double before) {
    const std::vector<double> start = response_.parameters;
    for (int halvings = 0; halvings < 6; ++halvings) {
      for (std::size_t j = 0; j < start.size(); ++j) {
        if (unknown(at(j)) >= 0)
          response_.parameters[j] = start[j] + std::ldexp(newton_[unknown(at(j))], -2 * halvings);
      }
      const std::size_t size = response_.tone.size();
      for (std::size_t c = 0; c < 3; ++c)
        response_.tone.make_valid(std::span(response_.parameters).subspan(c * size, size));
      evaluate();
      if (const double after = cost(); after <= before) return before - after;
    }
    response_.parameters = start;
    evaluate();
    return 0;
  }

  Solution diagnose() {
    // The normal equations are done with, and their memory is warm.
    MatrixXd& inverse = system_.setZero();
    inverse.selfadjointView<Eigen::Lower>().rankUpdate(root().transpose());
    MatrixXd& covariance = normal_.setZero();
    for (Index j = 0; j < size_; ++j) {
      for (Index k = 0; k < size_ && unknown(j) >= 0; ++k) {
        if (unknown(k) >= 0)
          covariance(k, j) = inverse(std::max(unknown(j), unknown(k)), std::min(unknown(j), unknown(k)));
      }
    }
    Solution solution{residuals(covariance), {}};
    std::vector<double> by_prior;
    if (const double spare = spare_readings(by_prior); spare >= 0.9) {
      covariance *= squares_ / spare;
      solution.covariance.assign(covariance.data(), covariance.data() + covariance.size());
    }
    return solution;
  }

  [[nodiscard]] Residuals residuals(const MatrixXd& covariance) const {
    // The uncertainty of each patch's predicted light: first the part from the linear parameters.
    std::vector<Matrix3d> spreads(points_.size());
    for (Index a = 0; a < 3; ++a) {
      for (Index b = 0; b <= a; ++b) {
        const MatrixXd product = covariance.block(axis_at(a), axis_at(b), width_, width_) * features_;
        for (std::size_t i = 0; i < points_.size(); ++i) {
          spreads[i](a, b) = spreads[i](b, a) = product.col(at(i)).dot(features_.col(at(i)));
        }
      }
    }
    Residuals result;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const Point& point = points_[i];
      Matrix3d across = Matrix3d::Zero();
      Matrix3d within = Matrix3d::Zero();
      for_each_tone_parameter(point, [&](Index c, Index j, double derivative) {
        for (Index axis = 0; axis < 3; ++axis) {
          across(axis, c) +=
              derivative * covariance.col(j).segment(axis_at(axis), width_).dot(features_.col(at(i)));
        }
        for_each_tone_parameter(point, [&](Index d, Index k, double other) {
          within(d, c) += derivative * other * covariance(k, j);
        });
      });
      const Matrix3d mixed = across * point.primaries.transpose();
      const Matrix3d spread =
          spreads[i] + mixed + mixed.transpose() + point.primaries * within * point.primaries.transpose();
      const Matrix3d leverage = weights_[i] * point.slope * spread * point.slope.transpose();
      const Vector3d left_out = (Matrix3d::Identity() * (1 + 1e-4) - leverage).inverse() * point.residual;
      const Matrix3d metric = matrix_of(patches_.list[i].metric);
      result.fitted.push_back((metric * point.miss).norm());
      // No use of the model reaches past an anchor, so a far miss in extrapolating to one does not count.
      const double most = patches_.list[i].anchor > 0 ? std::fmax(result.fitted.back(), 1) : 100;
      result.left_out.push_back(std::fmin(
          learns_noise() ? (metric * point.whitening.inverse() * left_out).norm() : left_out.norm(), most));
      result.studentised.push_back(
          std::sqrt(std::fmax(left_out.dot(point.residual), point.residual.squaredNorm())));
    }
    return result;
  }

  Problem& problem_;
  Response& response_;
  const Patches& patches_;
  Index size_;
  Index width_;
  Index unknowns_;

  std::vector<Point> points_;
  MatrixXd features_;  // a column for each patch: what the linear parameters of one axis multiply
  std::vector<double> weights_;
  Noise noise_;
  double knee_ = 1;
  double squares_ = 0;
  double readings_ = 0;
  std::vector<std::vector<double>> leeways_;  // what each prior's combinations have been divided by

  MatrixXd normal_;
  VectorXd gradient_;
  MatrixXd system_;
  Eigen::LLT<MatrixXd> factors_;
  VectorXd newton_;
  MatrixXd root_;
  bool has_root_ = false;
};

}  // namespace

Solution solve(Problem& problem, const Patches& patches) { return Solver(problem, patches).run(); }

}  // namespace color::detail
