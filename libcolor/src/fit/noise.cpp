#include "fit/noise.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "model/tuning.hpp"

namespace color::detail {

Noise::Noise(const Screening& screening, bool learns)
    : patches_(screening.patches),
      has_chromaticity_(screening.metric.has_chromaticity),
      sdr_white_(screening.metric.hdr_scale > 0 ? std::min(100 / screening.metric.hdr_scale, 1.0) : 1),
      variances_{1e-4} {
  // Start from a noisy meter, since the first residuals are mostly misfit.
  for (std::size_t k = 0; k < kParts && learns; ++k) variances_[k] = std::pow(3 * kTuning.good_noise[k], 2);
}

Noise::Parts Noise::parts_of(std::size_t patch) const {
  const Vector3d xyz = to_eigen(patches_[patch].xyz);
  const double inverse_count = 1 / static_cast<double>(patches_[patch].rows.size());
  const bool is_black = patches_[patch].is_black();
  const double floor =
      inverse_count * sdr_white_ * sdr_white_ * (is_black ? kTuning.black_variance_factors[1] : 1);
  // Repeats hardly average out model error. Black has less of it, having parameters of its own.
  const double perceptual = std::sqrt(inverse_count) * (is_black ? kTuning.black_variance_factors[0] : 1);
  return {perceptual * to_eigen(patches_[patch].unit_covariance),
          (inverse_count * xyz.cwiseAbs2()).asDiagonal(), inverse_count * xyz * xyz.transpose(),
          floor * Matrix3d::Identity()};
}

// The inverse of the covariance's Cholesky factor.
Matrix3d Noise::whitening(const Parts& parts) const {
  Matrix3d covariance = Matrix3d::Zero();
  for (std::size_t k = 0; k < kParts; ++k) covariance += variances_[k] * parts[k];
  if (!has_chromaticity_) return Vector3d(0, 1 / std::sqrt(covariance(1, 1)), 0).asDiagonal();
  covariance.diagonal() *= 1 + 1e-12;
  return Matrix3d(covariance.llt().matrixL()).inverse();
}

// MacKay's update: each variance becomes its sum of squares over its effective number of readings. A good
// meter's noise is the hyperprior, which keeps a small chart from being trusted without limit.
double Noise::learn(std::span<const Vector3d> residuals, std::span<const double> weights,
                    double free_fraction) {
  const std::size_t stride = patches_.size() / 400 + 1;  // four numbers need no more
  std::vector<Parts> all;
  all.reserve(residuals.size() / stride + 1);
  for (std::size_t i = 0; i < residuals.size(); i += stride) all.push_back(parts_of(i));
  const std::array<double, kParts> before = variances_;
  for (int round = 0; round < 3; ++round) {
    std::array<double, kParts> squares{};
    std::array<double, kParts> counts{};
    for (std::size_t i = 0; i < residuals.size(); i += stride) {
      const Parts& parts = all[i / stride];
      const Matrix3d root = whitening(parts);
      const Matrix3d precision = root.transpose() * root;
      const Vector3d gradient = precision * residuals[i];
      for (std::size_t k = 0; k < kParts; ++k) {
        squares[k] += weights[i] * gradient.dot(parts[k] * gradient);
        counts[k] += precision.cwiseProduct(parts[k]).sum();
      }
    }
    for (std::size_t k = 0; k < kParts; ++k) {
      double& variance = variances_[k];
      variance = (kTuning.noise_fraction * variance * variance * squares[k] +
                  kTuning.noise_pseudo_count * std::pow(kTuning.good_noise[k], 2)) /
                 (free_fraction * variance * counts[k] + kTuning.noise_pseudo_count);
    }
  }
  double change = 1;
  for (std::size_t k = 0; k < kParts; ++k)
    change = std::max({change, variances_[k] / before[k], before[k] / variances_[k]});
  return change;
}

}  // namespace color::detail
