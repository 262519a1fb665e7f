#include "fit/cholesky.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace color::detail {

PaddedMatrix::PaddedMatrix(std::size_t count, std::size_t width) : width_(width), values_(count * width) {
  std::fill_n(values_.data(), count * width, 0);
}

Cholesky::Cholesky(std::size_t least)
    : matrix(tile_of(least) + kTileWidth, tile_of(least) + kTileWidth),
      inverse_factor_(size(), size()),
      indices_(size()) {
  std::iota(indices_.begin(), indices_.end(), 0);
}

std::span<const std::size_t> Cholesky::between(std::size_t from, std::size_t to) const {
  return std::span(indices_).subspan(from, to - from);
}

// Forward substitution within a tile's height of rows, once all rows above them are taken off.
void Cholesky::substitute(PaddedMatrix& rows, std::size_t first, std::size_t from, std::size_t to) {
  std::array<std::array<double, kTileHeight>, kTileHeight> u{};
  for (std::size_t r = 0; r < kTileHeight; ++r) {
    std::copy_n(matrix[first + r] + first, kTileHeight, u[r].begin());
    u[r][r] = 1 / u[r][r];
  }
  const auto pass = [&](double* __restrict a, double* __restrict b, double* __restrict c,
                        double* __restrict d) {
    for (std::size_t j = from; j < to; ++j) {
      a[j] *= u[0][0];
      b[j] = (b[j] - u[0][1] * a[j]) * u[1][1];
      c[j] = (c[j] - u[0][2] * a[j] - u[1][2] * b[j]) * u[2][2];
      d[j] = (d[j] - u[0][3] * a[j] - u[1][3] * b[j] - u[2][3] * c[j]) * u[3][3];
    }
  };
  static_assert(kTileHeight == 4);
  pass(rows[first], rows[first + 1], rows[first + 2], rows[first + 3]);
}

bool Cholesky::factorise() {
  const auto add_tile = double_kernels().add_tile;
  has_inverse_factor_ = false;
  is_inverted_.assign(tile_number(size(), 0), 0);
  bool is_definite = true;
  for (std::size_t i = 0; i < size(); i += kTileHeight) {
    for (std::size_t j = tile_of(i); j < size(); j += kTileWidth)
      add_tile(-1, matrix.from(0, i), matrix.from(0, j), between(0, i), matrix.from(i, j));
    for (std::size_t r = i; r < i + kTileHeight; ++r) {
      for (std::size_t j = r; j < i + kTileHeight; ++j) {
        double rest = matrix[r][j];
        for (std::size_t k = i; k < r; ++k) rest -= matrix[k][r] * matrix[k][j];
        matrix[r][j] = j == r ? std::sqrt(rest) : rest / matrix[r][r];
      }
      is_definite = is_definite && matrix[r][r] > 0 && std::isfinite(matrix[r][r]);
    }
    substitute(matrix, i, i + kTileHeight, size());
  }
  return is_definite;
}

void Cholesky::solve(std::span<double> values) const {
  for (std::size_t i = 0; i < size(); ++i) {
    const double value = values[i] /= matrix[i][i];
    for (std::size_t j = i + 1; j < size(); ++j) values[j] -= value * matrix[i][j];
  }
  for (std::size_t i = size(); i-- > 0;) {
    const double known = std::transform_reduce(matrix[i] + i + 1, matrix[i + 1], values.data() + i + 1, 0.0);
    values[i] = (values[i] - known) / matrix[i][i];
  }
}

void Cholesky::invert_factor() {
  const auto add_tile = double_kernels().add_tile;
  for (std::size_t i = 0; i < size(); i += kTileHeight) {
    for (std::size_t r = i; r < i + kTileHeight; ++r) {
      std::fill_n(inverse_factor_[r], i + kTileHeight, 0);
      inverse_factor_[r][r] = 1;
    }
    for (std::size_t j = 0; j < i; j += kTileWidth)
      add_tile(-1, matrix.from(0, i), inverse_factor_.from(0, j), between(j, i), inverse_factor_.from(i, j));
    substitute(inverse_factor_, i, 0, i + kTileHeight);
  }
  has_inverse_factor_ = true;
}

void Cholesky::invert_tile(std::size_t row, std::size_t column) {
  if (!has_inverse_factor_) invert_factor();
  const std::size_t i = row / kTileHeight * kTileHeight;
  const std::size_t j = tile_of(column);
  for (std::size_t r = i; r < i + kTileHeight; ++r) std::fill_n(matrix[r] + j, kTileWidth, 0);
  double_kernels().add_tile(1, inverse_factor_.from(0, i), inverse_factor_.from(0, j),
                            between(std::max(i, j), size()), matrix.from(i, j));
  is_inverted_[tile_number(row, column)] = 1;
}

const PaddedMatrix& Cholesky::inverse() {
  for (std::size_t i = 0; i < size(); i += kTileHeight) {
    for (std::size_t j = tile_of(i); j < size(); j += kTileWidth) invert_tile(i, j);
  }
  for (std::size_t i = 0; i < size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) matrix[i][j] = matrix[j][i];
  }
  return matrix;
}

}  // namespace color::detail
