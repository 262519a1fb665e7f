// What an HDR display does to colours: its conversion from BT.2020, and then its roll-off.
#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "fit/choice.hpp"

namespace color::detail {
namespace {

// Six entries of Conversion::rows beside its diagonal, and the three gains.
using Unknowns = Eigen::Matrix<double, 9, 1>;

Conversion moved(Conversion conversion, const Unknowns& step) {
  for (std::size_t c = 0; c < 3; ++c) {
    const auto first = static_cast<Eigen::Index>(3 * c);
    conversion.rows[c][(c + 1) % 3] += step[first];
    conversion.rows[c][(c + 2) % 3] += step[first + 1];
    conversion.rows[c][c] -= step[first] + step[first + 1];
    conversion.gains[c] += step[first + 2];
  }
  return conversion;
}

// The conversion of a display that shows BT.2020's colours rightly wherever it can.
Conversion colorimetric(const Response& response) {
  Conversion conversion{multiply(
      invert(response.basis), rgb_matrix(kBt2020Primaries, chromaticity(multiply(response.basis, kGreys))))};
  for (Rgb& row : conversion.rows) row = scaled(row, 1 / dot(row, kGreys));
  return conversion;
}

// Gauss-Newton steps on a Cauchy loss, over the colours that lie below any strong roll-off. A prior keeps
// what they do not tell near `start`.
Conversion refined(Response response, const Conversion& start, const Screening& screening) {
  constexpr double kPriorWidth = 0.1;
  constexpr double kDifference = 1e-4;
  const ToneCurves curves = response.curves();
  Patches dim = screening.set_aside;
  std::erase_if(dim, [&](const Patch& patch) { return !is_below_peak(response, patch.level, 0.5); });
  Unknowns at = Unknowns::Zero();
  for (int round = 0; round < 8; ++round) {
    Eigen::Matrix<double, 9, 9> hessian =
        Eigen::Matrix<double, 9, 9>::Identity() / (kPriorWidth * kPriorWidth);
    Unknowns gradient = hessian * at;
    for (const Patch& patch : dim) {
      const auto residual = [&](const Unknowns& step) {
        response.conversion = moved(start, step);
        return Eigen::Vector3d(minus(response.xyz_at(patch.level, curves), patch.xyz).data());
      };
      const Eigen::Vector3d here = residual(at);
      Eigen::Matrix<double, 3, 9> jacobian;
      for (Eigen::Index k = 0; k < 9; ++k)
        jacobian.col(k) = (residual(at + kDifference * Unknowns::Unit(k)) - here) / kDifference;
      const Matrix form = invert(screening.metric.unit_covariance(patch.xyz));
      Eigen::Matrix3d weight = Eigen::Matrix3d::NullaryExpr([&](Eigen::Index row, Eigen::Index column) {
        return form[static_cast<std::size_t>(row)][static_cast<std::size_t>(column)];
      });
      const double square = here.dot(weight * here);
      if (!(square >= 0 && std::isfinite(square))) continue;
      weight /= 1 + square;
      hessian += jacobian.transpose() * weight * jacobian;
      gradient += jacobian.transpose() * weight * here;
    }
    at -= hessian.llt().solve(gradient);
  }
  return moved(start, at);
}

}  // namespace

bool is_hdr_mixture(const Rgb& level) {
  return is_mixture(level) && std::ranges::min(level) < 0.9 * std::ranges::max(level);
}

double cost_of_colours(const Response& response, const Screening& screening) {
  const ToneCurves curves = response.curves();
  double cost = 0;
  for (const Patch& patch : screening.set_aside)
    cost +=
        std::log1p(std::pow(screening.metric.difference(response.xyz_at(patch.level, curves), patch.xyz), 2));
  return cost;
}

Response with_hdr_colours(const Response& greys, const Screening& screening) {
  Response best = greys;
  best.roll_off = roll_off_for(best, screening);
  if (!screening.metric.has_chromaticity || !std::ranges::min(screening.guess.is_measured)) return best;
  double least = cost_of_colours(best, screening);
  // A conversion must lower the cost by 1, and by half a unit for each number that was fitted.
  const auto consider = [&](const Conversion& conversion, double fitted) {
    Response tried = greys;
    tried.conversion = conversion;
    tried.roll_off = roll_off_for(tried, screening);
    if (const double cost = cost_of_colours(tried, screening) + 1 + fitted / 2; cost < least) {
      least = cost;
      best = std::move(tried);
    }
  };
  if (std::ranges::count_if(screening.set_aside, is_hdr_mixture, &Patch::level) >= kFewestMixtures) {
    for (const Conversion& start : {Conversion{}, colorimetric(greys)})
      consider(refined(greys, start, screening), 9);
  } else if (std::ranges::any_of(screening.set_aside, is_mixture, &Patch::level)) {
    consider(colorimetric(greys), 0);
  }
  return best;
}

}  // namespace color::detail
