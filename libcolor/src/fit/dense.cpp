#include "fit/dense.hpp"

#include <Eigen/Cholesky>

namespace color::detail {
namespace {

using Mapped = Eigen::Map<Eigen::MatrixXd, 0, Eigen::OuterStride<>>;
using ConstMapped = Eigen::Map<const Eigen::MatrixXd, 0, Eigen::OuterStride<>>;

Mapped mapped(Block<double> m) { return {m.data, m.rows, m.columns, Eigen::OuterStride<>(m.stride)}; }
ConstMapped mapped(Block<const double> m) {
  return {m.data, m.rows, m.columns, Eigen::OuterStride<>(m.stride)};
}

void rank_update(Block<double> sum, Block<const double> a) {
  mapped(sum).selfadjointView<Eigen::Lower>().rankUpdate(mapped(a));
}

bool cholesky(Block<double> matrix) {
  Mapped in_place = mapped(matrix);
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(in_place).info() == Eigen::Success;
}

void solve(Block<const double> l, Block<double> b) {
  mapped(l).triangularView<Eigen::Lower>().solveInPlace(mapped(b));
}

constexpr DenseAlgebra kAlgebra{rank_update, cholesky, solve};

}  // namespace

#ifdef COLOR_FOR_AVX2
const DenseAlgebra& avx2_algebra() { return kAlgebra; }
#else
const DenseAlgebra& baseline_algebra() { return kAlgebra; }
#endif

}  // namespace color::detail
