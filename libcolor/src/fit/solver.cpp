#include "fit/solver.hpp"

#include <algorithm>
#include <cmath>

#include "fit/equations.hpp"
#include "fit/noise.hpp"
#include "model/statistics.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

constexpr int kMostRounds = 30;
constexpr int kMostUpdates = 8;

// Gauss-Newton with iterative reweighting. A parametric form's residuals are mostly misfit, and are weighted
// perceptually. A spline's are noise, whose variance is estimated along with the priors' widths.
class Solver {
 public:
  Solver(Problem& problem, const Screening& screening)
      : problem_(problem),
        response_(problem.response),
        basis_(to_eigen(response_.basis)),
        patches_(screening.patches),
        readings_(static_cast<double>(patches_.size() * (screening.metric.has_chromaticity ? 3 : 1))),
        extremes_(extremes_of(patches_)),
        noise_(screening, !problem.priors.empty()),
        equations_(problem, patches_.size()),
        tones_(patches_.size()),
        residuals_(patches_.size()),
        whitenings_(patches_.size()),
        weights_(patches_.size()) {}

  void run(Solution& solution) {
    whiten();
    evaluate();
    bool settled = problem_.priors.empty();
    for (int round = 0, updates = 0; round < kMostRounds; ++round) {
      reweight();
      linearise();
      const std::vector<double> change = equations_.step();
      if (change.empty()) {
        solution.termination = Termination::kFailure;
        break;
      }
      const double before = cost();
      const double gain = step(change, before);
      const bool converged = gain < kTuning.min_gain * (before + 10);
      if (converged && settled) {
        solution.termination = Termination::kConverged;
        break;
      }
      // Far from the optimum, residuals would pass for noise.
      const bool is_near = gain < kTuning.near_gain * before || before - gain < 2 * readings_;
      if (!settled && is_near) settled = update_hyperparameters() || ++updates >= kMostUpdates;
    }
    diagnose(solution);
  }

 private:
  [[nodiscard]] double square(std::size_t i) const { return (whitenings_[i] * residuals_[i]).squaredNorm(); }
  [[nodiscard]] Rgb tones_at(std::size_t i) const {
    return {tones_[i][0].value, tones_[i][1].value, tones_[i][2].value};
  }

  void whiten() {
    for (std::size_t i = 0; i < patches_.size(); ++i) whitenings_[i] = noise_.whitening(i);
  }

  void evaluate() {
    const ToneCurves curves = response_.curves();
    for (std::size_t i = 0; i < patches_.size(); ++i) {
      const Rgb& level = patches_[i].level;
      for (std::size_t c = 0; c < 3; ++c) {
        // The patches are sorted, so a level often repeats.
        const bool repeats = i > 0 && patches_[i - 1].level[c] == level[c];
        tones_[i][c] = repeats ? tones_[i - 1][c] : curves[c](level[c]);
      }
      residuals_[i] = to_eigen(minus(response_.xyz_for(level, tones_at(i)), patches_[i].xyz));
    }
  }

  // The soft L1 loss: quadratic up to its scale and linear beyond, so the fit lowers the mean error and not
  // the largest. Far out it levels off. Black keeps full weight, as do a spline's other extremes, which were
  // screened.
  void reweight() {
    std::vector<double> squares(patches_.size());
    for (std::size_t i = 0; i < patches_.size(); ++i) squares[i] = square(i);
    loss_scale_ = std::max(kTuning.loss_scale * std::sqrt(median(squares)), kTuning.min_loss_scale);
    for (std::size_t i = 0; i < patches_.size(); ++i) {
      const double excess = squares[i] / (loss_scale_ * loss_scale_);
      const bool held = patches_[i].is_black() || (extremes_[i] && !problem_.priors.empty());
      weights_[i] = held ? 1 : 1 / std::sqrt((1 + excess) * (1 + excess / kTuning.loss_end));
    }
  }

  void linearise() {
    for (std::size_t i = 0; i < patches_.size(); ++i) {
      Point& point = equations_.points[i];
      const Matrix3d slope = whitenings_[i] * basis_;

      point.tones = tones_[i];
      point.slopes = to_eigen(response_.slopes(tones_at(i)));
      response_.find_features(patches_[i].level, tones_at(i), point.features.data());
      point.hessian = weights_[i] * slope.transpose() * slope;
      point.gradient = weights_[i] * slope.transpose() * (whitenings_[i] * residuals_[i]);
    }
  }

  [[nodiscard]] double penalty_of(const Prior& prior) const {
    double sum = 0;
    for (const Prior::Combination& combination : prior.combinations)
      sum += prior.strength(combination) * std::pow(combination.value(response_.parameters), 2);
    return sum;
  }

  [[nodiscard]] double misfit() const {
    double sum = 0;
    for (std::size_t i = 0; i < patches_.size(); ++i) sum += weights_[i] * square(i);
    return sum;
  }

  [[nodiscard]] double cost() const {
    double sum = misfit();
    for (const Prior& prior : problem_.priors) sum += penalty_of(prior);
    return sum;
  }

  // Backtracking line search along the Newton step. Returns the fall in cost.
  double step(const std::vector<double>& change, double before) {
    const std::vector<double> start = response_.parameters;

    for (int halvings = 0; halvings < 8; ++halvings) {
      const double fraction = std::ldexp(1.0, -halvings);
      for (std::size_t j = 0; j < start.size(); ++j)
        response_.parameters[j] = start[j] + change[j] * fraction;
      for (std::size_t c = 0; c < 3; ++c)
        response_.tone.make_valid(
            std::span(response_.parameters).subspan(response_.tone_at(c), response_.tone.size()));
      evaluate();
      if (const double after = cost(); after <= before) return before - after;
    }
    response_.parameters = start;
    evaluate();
    return 0;
  }

  // How many of a prior's combinations the readings determine, rather than the prior.
  double effective_parameters(std::size_t number) {
    const Prior& prior = problem_.priors[number];
    double count = 0;
    for (std::size_t c = 0; c < prior.combinations.size(); ++c)
      count += 1 - prior.strength(prior.combinations[c]) * equations_.variance_of(number, c);
    return std::max(count, 0.0);
  }

  // MacKay's update, which climbs the marginal likelihood. Returns whether the widths have settled.
  bool update_hyperparameters() {
    bool settled = true;
    auto used = static_cast<double>(equations_.unknowns());
    for (std::size_t number = 0; Prior & prior : problem_.priors) {
      const double count = effective_parameters(number++);
      used -= static_cast<double>(prior.combinations.size()) - count;
      const auto [sigma, pseudo_count] = prior.hyperprior;
      const double seen = penalty_of(prior) * prior.width * prior.width + pseudo_count * sigma * sigma;
      const double ratio = std::clamp(std::sqrt(seen / (count + pseudo_count)) / prior.width, 0.2, 5.0);
      settled &= std::abs(std::log(ratio)) * std::min(count, 4.0) < 0.5;
      prior.width *= ratio;
      // Reweighting for a Student's t: a combination that is large for its prior is held less firmly.
      for (std::size_t j = 0; prior.heavy_tailed && j < prior.combinations.size(); ++j) {
        const double size = prior.combinations[j].value(response_.parameters) / prior.width;
        prior.combinations[j].scale = std::sqrt(1 + size * size / 4);
      }
    }
    // One outlier must not pass for noise everywhere.
    reweight();
    std::vector<double> trust = weights_;
    for (std::size_t i = 0; i < trust.size(); ++i)
      trust[i] = std::min(trust[i], 8 * loss_scale_ * loss_scale_ / square(i));
    settled &= noise_.learn(residuals_, trust, std::max(1 - used / readings_, 0.02)) < 1.5;
    whiten();
    return settled;
  }

  void diagnose(Solution& solution) {
    Equations::Covariances covariances = equations_.covariances();
    solution.residuals.reserve(patches_.size());
    for (std::size_t i = 0; i < patches_.size(); ++i) {
      const Matrix3d& root = whitenings_[i];
      const Matrix3d precision = root.transpose() * root;
      const Matrix3d leverage = basis_ * covariances.xyz[i] * basis_.transpose() * precision;
      const Matrix3d kept = (1 + 1e-6) * Matrix3d::Identity() - weights_[i] * leverage;
      const Vector3d left_out = kept.inverse() * residuals_[i];
      // The prediction's covariance is kept^-1 times the fit's, to which the noise's is added.
      const Matrix3d widened = Matrix3d::Identity() + (1 - weights_[i]) * leverage;
      const double studentised = std::fmax(left_out.dot(precision * (widened.inverse() * residuals_[i])), 0);
      solution.residuals.push_back({plus(patches_[i].xyz, to_array(residuals_[i])),
                                    plus(patches_[i].xyz, to_array(left_out)), std::sqrt(studentised),
                                    std::sqrt(std::abs(widened.determinant() / kept.determinant()))});
      if (extremes_[i]) continue;
      const double sharpness = root(2, 2) > 0 ? root.diagonal().prod() : root(1, 1);
      // Student's t, so that no one patch decides.
      solution.negative_log_likelihood +=
          3.5 * std::log1p(studentised / 4) + std::log(solution.residuals.back().variance_ratio / sharpness);
    }
    const bool is_plain = problem_.priors.empty();
    const double spare = readings_ - static_cast<double>(equations_.unknowns());
    if (is_plain && spare < 1) return;
    solution.covariance = std::move(covariances.tones);
    const double variance = is_plain ? misfit() / spare : 1;
    for (double& value : solution.covariance) value *= variance;
  }

  Problem& problem_;
  Response& response_;
  Matrix3d basis_;
  const Patches& patches_;
  double readings_;
  std::vector<bool> extremes_;
  Noise noise_;

  Equations equations_;
  // As of the last trial step. The equations keep those that they were factorised with.
  std::vector<std::array<ToneValue, 3>> tones_;

  std::vector<Vector3d> residuals_;  // the model less each patch
  std::vector<Matrix3d> whitenings_;
  std::vector<double> weights_;
  double loss_scale_ = 1;
};

}  // namespace

Solution solve(Problem problem, const Screening& screening) {
  Solution solution{std::move(problem)};
  Solver(solution.problem, screening).run(solution);
  return solution;
}

}  // namespace color::detail
