// Solving and inverting a symmetric, positive definite matrix. Nearly all the work is in one vector kernel,
// so it uses the CPU's instruction set, where Eigen is held to the compiler's baseline.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "curve/kernels.hpp"

namespace color::detail {

// Row-major, padded to full tiles, and initially zero.
class PaddedMatrix {
 public:
  PaddedMatrix(std::size_t count, std::size_t width);

  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] double* operator[](std::size_t row) { return values_.data() + row * width_; }
  [[nodiscard]] const double* operator[](std::size_t row) const { return values_.data() + row * width_; }
  [[nodiscard]] Strided from(std::size_t row, std::size_t column) { return {(*this)[row] + column, width_}; }

 private:
  std::size_t width_;
  Padded<double> values_;
};

// One square of memory holds the matrix A, then U where A = U'U, and then A's inverse.
class Cholesky {
 public:
  // size() is the first multiple of the tile width above `least`.
  explicit Cholesky(std::size_t least);

  // For the caller to fill, on and above the diagonal.
  PaddedMatrix matrix;

  [[nodiscard]] std::size_t size() const { return matrix.width(); }
  // False where the matrix is not positive definite, or not finite.
  [[nodiscard]] bool factorise();
  // After factorise(), and before any of the inverse is asked for.
  void solve(std::span<double> values) const;
  // An entry of the inverse, on or above the diagonal. Tiles are computed on demand.
  [[nodiscard]] double inverse(std::size_t row, std::size_t column) {
    if (is_inverted_[tile_number(row, column)] == 0) invert_tile(row, column);
    return matrix[row][column];
  }
  [[nodiscard]] const PaddedMatrix& inverse();

 private:
  [[nodiscard]] std::size_t tile_number(std::size_t row, std::size_t column) const {
    return row / kTileHeight * size() + column / kTileWidth;
  }
  void invert_factor();
  void invert_tile(std::size_t row, std::size_t column);
  void substitute(PaddedMatrix& rows, std::size_t first, std::size_t from, std::size_t to);
  [[nodiscard]] std::span<const std::size_t> between(std::size_t from, std::size_t to) const;

  // The inverse of U', which is 0 above the diagonal.
  PaddedMatrix inverse_factor_;
  bool has_inverse_factor_ = false;
  std::vector<char> is_inverted_;
  std::vector<std::size_t> indices_;
};

}  // namespace color::detail
