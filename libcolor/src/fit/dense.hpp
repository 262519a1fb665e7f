// The fit's large matrix operations. Eigen chooses its vectors at compile time, so dense.cpp is compiled a
// second time for AVX2, with Eigen's namespace renamed. That is why no type of Eigen's appears here.
#pragma once

#include <cstddef>

namespace color::detail {

// A block of a column-major matrix.
template <class Value>
struct Block {
  Value* data;
  std::ptrdiff_t rows;
  std::ptrdiff_t columns;
  std::ptrdiff_t stride;
};

// Symmetric and triangular matrices are their lower triangles.
struct DenseAlgebra {
  // sum += a a'
  void (*rank_update)(Block<double> sum, Block<const double> a);
  // Replaces a symmetric matrix by L, where it is L L'. False where it is not positive definite.
  bool (*cholesky)(Block<double> matrix);
  // Replaces b by L^-1 b.
  void (*solve)(Block<const double> l, Block<double> b);
};

// As fit/meson.build decides.
#if defined(__x86_64__) && !defined(_MSC_VER) && (!defined(_WIN32) || defined(COLOR_UNALIGNED_VECTOR_MOVES))
inline constexpr bool kHasAvx2Copy = true;
#else
inline constexpr bool kHasAvx2Copy = false;
#endif

const DenseAlgebra& baseline_algebra();
// Defined only where kHasAvx2Copy.
const DenseAlgebra& avx2_algebra();

}  // namespace color::detail
