#include "fit/noise.hpp"

#include <algorithm>
#include <cmath>

namespace color::detail {
namespace {

double dot(const Xyz& a, const Xyz& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

// Each part's covariance, in roots.
std::array<Matrix, 3> parts_of(const Patch& patch, const Xyz& white) {
  const Matrix spread = invert(patch.metric);
  Xyz change{};  // of each root, for a given fraction of light
  for (std::size_t k = 0; k < 3; ++k)
    change[k] = patch.xyz[k] / white[k] / std::pow(std::max(patch.roots[k], 6.0 / 29), 2);
  std::array<Matrix, 3> parts{};
  for (std::size_t r = 0; r < 3; ++r) {
    parts[1][r][r] = change[r] * change[r] / (450.0 * 450);
    for (std::size_t c = 0; c < 3; ++c) {
      parts[0][r][c] = dot(spread[r], spread[c]);
      parts[2][r][c] = change[r] * change[c] / (45.0 * 45);
    }
  }
  return parts;
}

}  // namespace

Matrix Noise::covariance(const Parts& parts) const {
  Matrix sum{};
  for (std::size_t k = 0; k < 3; ++k) {
    for (std::size_t r = 0; r < 3; ++r) sum[r] = plus(sum[r], scaled(parts[k][r], shares_[k]));
  }
  return sum;
}

// Each share is scaled by the ratio of the scatter seen in its direction to the scatter expected there.
void Noise::learn(const Patches& patches, std::span<const Xyz> misses, std::span<const double> weights) {
  const std::size_t stride = patches.list.size() / 400 + 1;  // three numbers need no more
  std::vector<Parts> all;
  for (std::size_t i = 0; i < misses.size(); i += stride)
    all.push_back(parts_of(patches.list[i], patches.white));
  for (int round = 0; round < 4; ++round) {
    std::array<double, 3> seen{};
    std::array<double, 3> expected{};
    for (std::size_t i = 0; i < misses.size(); i += stride) {
      const Parts& parts = all[i / stride];
      const Matrix precision = invert(covariance(parts));
      const Xyz pull = multiply(precision, misses[i]);
      for (std::size_t k = 0; k < 3 && weights[i] > 0; ++k) {
        seen[k] += weights[i] * dot(pull, multiply(parts[k], pull));
        for (std::size_t r = 0; r < 3; ++r) expected[k] += dot(precision[r], parts[k][r]);
      }
    }
    if (!(std::ranges::min(seen) > 0)) return;
    for (std::size_t k = 0; k < 3; ++k) shares_[k] *= seen[k] / expected[k];
    const double total = shares_[0] + shares_[1] + shares_[2];
    for (double& share : shares_) share /= total;
    // No model is exact, so no reading may be trusted without limit.
    shares_[0] = std::max(shares_[0], 0.002);
  }
}

Matrix Noise::whitening(const Patch& patch, const Xyz& white) const {
  // The inverse of the covariance's Cholesky factor.
  const Matrix v = covariance(parts_of(patch, white));
  Matrix factor{};
  for (std::size_t r = 0; r < 3; ++r) {
    for (std::size_t c = 0; c <= r; ++c) {
      const double rest = v[r][c] - dot(factor[r], factor[c]);
      factor[r][c] = r == c ? std::sqrt(rest) : rest / factor[c][c];
    }
  }
  return invert(factor);
}

}  // namespace color::detail
