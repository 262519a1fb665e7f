// Between the library's plain arrays and Eigen's small matrices.
#pragma once

#include <Eigen/Core>
#include <Eigen/LU>

#include "colorimetry/spaces.hpp"

namespace color::detail {

using Eigen::Matrix3d;
using Eigen::Vector3d;

inline Vector3d to_eigen(const Xyz& v) { return {v[0], v[1], v[2]}; }
inline Xyz to_array(const Vector3d& v) { return {v[0], v[1], v[2]}; }
inline Matrix3d to_eigen(const Matrix& m) {
  return Matrix3d{{m[0][0], m[0][1], m[0][2]}, {m[1][0], m[1][1], m[1][2]}, {m[2][0], m[2][1], m[2][2]}};
}

}  // namespace color::detail
