#include "fit/solver.hpp"

#include <algorithm>
#include <cmath>

#include "fit/noise.hpp"
#include "model/statistics.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

constexpr int kMostRounds = 30;
constexpr int kMostUpdates = 6;

// Gauss-Newton with iterative reweighting. A parametric form's residuals are mostly misfit, and are weighted
// perceptually. A spline's are noise, whose variance is estimated along with the priors' widths.
class Solver {
 public:
  Solver(Problem& problem, const Screening& screening)
      : problem_(problem),
        response_(problem.response),
        basis_(to_eigen(response_.basis)),
        patches_(screening.patches),
        has_chromaticity_(screening.metric.has_chromaticity),
        readings_(static_cast<double>(patches_.size() * (has_chromaticity_ ? 3 : 1))),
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
    solution.negative_log_likelihood = negative_log_likelihood();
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
      point.tones = tones_[i];
      point.slopes = to_eigen(response_.slopes(tones_at(i))).transpose();
      response_.find_features(patches_[i].level, tones_at(i), point.features.data());
      const Matrix3d weighted = std::sqrt(weights_[i]) * whitenings_[i];
      point.whitening = weighted * basis_;
      point.residual = weighted * residuals_[i];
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

  // MacKay's update, which climbs the marginal likelihood. Returns whether the widths have settled.
  bool update_hyperparameters() {
    bool settled = true;
    auto used = static_cast<double>(equations_.unknowns());
    const Eigen::MatrixXd root = equations_.covariance_root();
    for (Prior& prior : problem_.priors) {
      // How many of the prior's combinations the readings determine, rather than the prior.
      double count = 0;
      for (const Prior::Combination& combination : prior.combinations)
        count += std::max(1 - prior.strength(combination) * variance_of(combination, root), 0.0);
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

  [[nodiscard]] double negative_log_likelihood() const {
    double sum = equations_.log_determinant() / 2;
    const double scale = loss_scale_ * loss_scale_;
    for (std::size_t i = 0; i < patches_.size(); ++i) {
      const Matrix3d& whitening = whitenings_[i];
      sum += scale * (std::sqrt(1 + square(i) / scale) - 1) -
             std::log(has_chromaticity_ ? whitening.diagonal().prod() : whitening(1, 1));
    }
    for (const Prior& prior : problem_.priors) {
      sum += penalty_of(prior) / 2;
      for (const Prior::Combination& combination : prior.combinations)
        sum -= std::log(prior.strength(combination)) / 2;
    }
    return sum;
  }

  // With the whitened residual r, the weight v and the leverage H, the residual without that patch is
  // (I - H)^-1 r, and its covariance is (I - H)^-1 (I + H (1 - v) / v).
  void diagnose(Solution& solution) {
    Eigen::MatrixXd root = equations_.covariance_root();
    const std::vector<Matrix3d> leverages = equations_.leverages(root);
    solution.residuals.reserve(patches_.size());
    for (std::size_t i = 0; i < patches_.size(); ++i) {
      const Vector3d whitened = whitenings_[i] * residuals_[i];
      const Matrix3d kept = (1 + 1e-6) * Matrix3d::Identity() - leverages[i];
      const Matrix3d widened = Matrix3d::Identity() + (1 / weights_[i] - 1) * leverages[i];
      const Vector3d left_out = kept.inverse() * whitened;
      const double studentised = std::fmax(left_out.dot(widened.inverse() * whitened), 0);
      // A photometer's whitening has one row, and X and Z follow Y.
      const Vector3d in_xyz = has_chromaticity_ ? Vector3d(whitenings_[i].inverse() * left_out)
                                                : Vector3d(residuals_[i] / kept(1, 1));
      solution.residuals.push_back({plus(patches_[i].xyz, to_array(residuals_[i])),
                                    plus(patches_[i].xyz, to_array(in_xyz)), std::sqrt(studentised)});
    }
    const bool is_plain = problem_.priors.empty();
    const double spare = readings_ - static_cast<double>(equations_.unknowns());
    if (is_plain && spare < 1) return;
    solution.covariance_root =
        is_plain ? std::sqrt(misfit() / spare) * root : with_widest_priors(std::move(root));
  }

  // Where a prior holds a combination at 0 that truly is a, the parameters are off by a times the prior's
  // strength times their covariance with it. Each such bias adds a row to the root.
  [[nodiscard]] Eigen::MatrixXd with_widest_priors(Eigen::MatrixXd root) const {
    std::vector<Eigen::RowVectorXd> biases;
    for (const Prior& prior : problem_.priors) {
      if (prior.widest <= prior.width) continue;
      const double unseen = std::sqrt(prior.widest * prior.widest - prior.width * prior.width);
      for (const Prior::Combination& combination : prior.combinations)
        biases.emplace_back(unseen * combination.scale * prior.strength(combination) *
                            column_of(combination, root).transpose() * root);
    }
    Eigen::Index row = root.rows();
    root.conservativeResize(row + std::ssize(biases), Eigen::NoChange);
    for (const Eigen::RowVectorXd& bias : biases) root.row(row++) = bias;
    return root;
  }

  Problem& problem_;
  Response& response_;
  Matrix3d basis_;
  const Patches& patches_;
  bool has_chromaticity_;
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
