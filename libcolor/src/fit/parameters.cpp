// A fit's parameters, and their standard errors.
#include <fmt/core.h>

#include <cmath>

#include "fit/choice.hpp"

namespace color::detail {
namespace {

// Adds `factor` times a tone's derivatives to a sum of the response's parameters.
void add_tone(Prior::Combination& sum, const Response& response, std::size_t channel, const ToneValue& tone,
              double factor) {
  for (std::size_t k = 0; k < tone.count; ++k)
    sum.entries.push_back({response.tone_at(channel) + tone.index[k], factor * tone.gradient[k]});
}

std::vector<Parameter> effective_gammas(const Solution& spline, std::size_t channel) {
  const Response& response = spline.problem.response;
  std::vector<Parameter> parameters;
  for (const int percent : {10, 25, 50, 75, 90}) {
    const ToneValue tone = response.tone(response.tone_parameters(channel), percent / 100.0);
    const double light = std::max(tone.value, 1e-12);  // in a dead zone
    const double log = std::log(percent / 100.0);
    Prior::Combination gamma;
    add_tone(gamma, response, channel, tone, 1 / (light * log));
    parameters.push_back({fmt::format("gamma_at_{}", percent), std::abs(std::log(light) / log),
                          std::sqrt(variance_of(gamma, spline.covariance_root.value()))});
  }
  return parameters;
}

// A parametric form takes the primaries as constant, so its own covariance says nothing of a shift in their
// colour. The spline allows for one. So the form is also fitted to the spline's curve, to first order, and
// the error is the RMS distance from that fit over the spline's posterior, if that is more.
std::optional<double> standard_error(const Solution& form, const Solution& spline, std::size_t channel,
                                     std::size_t number) {
  if (!form.covariance_root) return std::nullopt;
  constexpr int kLevels = 16;
  const Response& plain = form.problem.response;
  const Response& flexible = spline.problem.response;
  const auto level_at = [](int i) { return (i + 0.5) / kLevels; };
  Eigen::Matrix<double, kLevels, 2> jacobian = Eigen::Matrix<double, kLevels, 2>::Zero();
  Eigen::Matrix<double, kLevels, 1> weights;
  Eigen::Matrix<double, kLevels, 1> values;
  for (int i = 0; i < kLevels; ++i) {
    const ToneValue tone = plain.tone(plain.tone_parameters(channel), level_at(i));
    jacobian.row(i) << tone.gradient[0], tone.count > 1 ? tone.gradient[1] : 0;
    weights[i] = std::pow(tone.value + 0.01, -4.0 / 3);  // about the square of lightness's slope
    values[i] = tone.value;
  }
  const Eigen::Matrix2d normal =
      jacobian.transpose() * weights.asDiagonal() * jacobian + 1e-9 * Eigen::Matrix2d::Identity();
  const Eigen::Matrix<double, 2, kLevels> gains =
      normal.inverse() * jacobian.transpose() * weights.asDiagonal();
  Prior::Combination refitted;
  double bias = 0;
  for (int i = 0; i < kLevels; ++i) {
    const ToneValue tone = flexible.tone(flexible.tone_parameters(channel), level_at(i));
    const double gain = gains(static_cast<Eigen::Index>(number), i);
    add_tone(refitted, flexible, channel, tone, gain);
    bias += gain * (tone.value - values[i]);
  }
  return std::sqrt(std::max(variance_of({{{plain.tone_at(channel) + number, 1}}}, *form.covariance_root),
                            variance_of(refitted, spline.covariance_root.value()) + bias * bias));
}

}  // namespace

std::vector<Parameter> parameters_of(const Solution& form, const Solution& spline, std::size_t channel) {
  const Response& response = form.problem.response;
  if (response.tone.kind() == Model::kSpline) return effective_gammas(form, channel);
  const std::span<const double> values = response.tone_parameters(channel);
  std::vector<Parameter> parameters{{"gamma", values[0], standard_error(form, spline, channel, 0)}};
  if (values.size() == 1) return parameters;
  const std::optional<double> error = standard_error(form, spline, channel, 1);
  if (response.tone.kind() == Model::kGog) parameters.push_back({"gain", 1 - values[1], error});
  parameters.push_back({"offset", values[1], error});
  return parameters;
}

}  // namespace color::detail
