#include "fit/noise.hpp"

#include <algorithm>
#include <cmath>

namespace color::detail {

namespace {

// Standard deviations of the four parts: in dE2000, as two fractions of the light, and as a fraction of
// white. Where learning starts, and what a good instrument gives on a good display.
constexpr std::array kFirstGuess{0.1, 1e-3, 5e-3, 3e-5};
constexpr std::array kGood{0.03, 1e-4, 2e-3, 1e-5};
// As how many readings the latter counts.
constexpr double kPseudoCount = 0.5;
// Real misses have long tails, which overstate the noise of the rest and would smooth too much.
constexpr double kNoiseShare = 0.8;

}  // namespace

Noise::Noise(const Screening& screening, bool learns)
    : patches_(screening.patches),
      has_chromaticity_(screening.metric.has_chromaticity),
      darkest_(screening.metric.hdr_scale > 0 ? std::min(100 / screening.metric.hdr_scale, 1.0) : 1),
      variances_{1e-4} {
  if (learns)
    std::ranges::transform(kFirstGuess, variances_.begin(), [](double size) { return size * size; });
  even_.reserve(patches_.size());
  for (const Patch& patch : patches_) {
    const Matrix spread = invert(screening.metric.jacobian(patch.xyz));
    // Repeats hardly average out what a model cannot follow. But black has parameters of its own.
    const double share = (patch.is_black() ? 0.01 : 1) / std::sqrt(static_cast<double>(patch.rows.size()));
    Matrix& even = even_.emplace_back(multiply(spread, transposed(spread)));
    for (Xyz& row : even) row = scaled(row, share);
  }
}

Noise::Parts Noise::parts_of(std::size_t patch) const {
  const Xyz& light = patches_[patch].xyz;
  const double share = 1 / static_cast<double>(patches_[patch].rows.size());
  Parts parts{even_[patch]};
  for (std::size_t r = 0; r < 3; ++r) {
    parts[1][r][r] = share * light[r] * light[r];
    parts[2][r] = scaled(light, share * light[r]);
    parts[3][r][r] = share * darkest_ * darkest_ * (patches_[patch].is_black() ? 0.2 : 1);
  }
  return parts;
}

// The inverse of the covariance's Cholesky factor.
Matrix Noise::whitening(const Parts& parts) const {
  Matrix sum{};
  for (std::size_t k = 0; k < kParts; ++k) {
    for (std::size_t r = 0; r < 3; ++r) sum[r] = plus(sum[r], scaled(parts[k][r], variances_[k]));
  }
  if (!has_chromaticity_) return {{{0, 1 / std::sqrt(sum[1][1]), 0}}};
  Matrix factor{};
  for (std::size_t r = 0; r < 3; ++r) {
    for (std::size_t c = 0; c <= r; ++c) {
      const double rest = sum[r][c] - dot(factor[r], factor[c]);
      factor[r][c] = r == c ? std::sqrt(std::max(rest, 1e-12 * sum[r][r])) : rest / factor[c][c];
    }
  }
  return invert(factor);
}

Matrix Noise::whitening(std::size_t patch) const { return whitening(parts_of(patch)); }

// MacKay's update: each variance becomes the scatter that is put down to it, over the number of readings that
// are. A good instrument's scatter is mixed in, which keeps a small chart from being trusted without limit.
double Noise::learn(std::span<const Xyz> misses, std::span<const double> weights, double spare) {
  const std::size_t stride = patches_.size() / 400 + 1;  // four numbers need no more
  const std::array<double, kParts> before = variances_;
  for (int round = 0; round < 3; ++round) {
    std::array<double, kParts> seen{};
    std::array<double, kParts> counts{};
    for (std::size_t i = 0; i < misses.size(); i += stride) {
      const Parts parts = parts_of(i);
      const Matrix root = whitening(parts);
      const Matrix precision = multiply(transposed(root), root);
      const Xyz gradient = multiply(precision, misses[i]);
      for (std::size_t k = 0; k < kParts; ++k) {
        for (std::size_t r = 0; r < 3; ++r) {
          seen[k] += weights[i] * gradient[r] * dot(parts[k][r], gradient);
          counts[k] += dot(precision[r], parts[k][r]);
        }
      }
    }
    for (std::size_t k = 0; k < kParts; ++k) {
      double& variance = variances_[k];
      variance = (kNoiseShare * variance * variance * seen[k] + kPseudoCount * kGood[k] * kGood[k]) /
                 (spare * variance * counts[k] + kPseudoCount);
    }
  }
  double change = 1;
  for (std::size_t k = 0; k < kParts; ++k)
    change = std::max({change, variances_[k] / before[k], before[k] / variances_[k]});
  return change;
}

}  // namespace color::detail
