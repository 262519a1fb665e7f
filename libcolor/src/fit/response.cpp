#include "fit/response.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace color::detail {
namespace {

constexpr double kLeastGamma = 0.2;
constexpr double kMostGamma = 12;

ToneValue power_form(double gamma, double x) {
  if (x <= 0) return {.count = 1};
  const double log = std::log(x);
  const double value = std::exp(gamma * log);
  return {value, 0, 1, {value * log}};
}

// The toe is the tangent through the origin, as in sRGB. The gradient is by gamma, offset and x.
ToneValue srgb_form(double gamma, double offset, double x) {
  const double toe_end = gamma > 1 ? std::min(offset / (gamma - 1), 1.0) : 0;
  const double at = std::max(x, toe_end);
  if (at + offset <= 0) return {.count = 2};
  const double log = std::log((at + offset) / (1 + offset));
  const double value = std::exp(gamma * log) * (x < toe_end ? x / toe_end : 1);
  const double slope = x < toe_end ? std::exp(gamma * log) / toe_end : value * gamma / (at + offset);
  // The toe's end moves with the parameters, but a tangent's slope is stationary there.
  return {value, 0, 2, {value * log, value * gamma * (1 - at) / ((at + offset) * (1 + offset)), slope}};
}

// Black is a parameter of its own, so the light that a positive offset leaves at 0 is taken off.
ToneValue gog_form(double gamma, double offset, double x) {
  const auto raw = [&](double at) -> std::array<double, 3> {
    const double base = at + offset * (1 - at);
    if (base <= 0) return {};
    const double log = std::log(base);
    const double value = std::exp(gamma * log);
    return {value, value * log, value * gamma * (1 - at) / base};
  };
  const auto top = raw(x);
  const auto floor = raw(0);
  const double value = (top[0] - floor[0]) / (1 - floor[0]);
  const auto by = [&](std::size_t k) { return (top[k] - floor[k] * (1 - value)) / (1 - floor[0]); };
  return {value, 0, 2, {by(1), by(2)}};
}

// The least-squares rising sequence, by pooling neighbours that fall.
void pool_falls(std::span<double> values) {
  std::vector<std::pair<double, std::size_t>> pools;
  for (const double value : values) {
    pools.emplace_back(value, 1);
    while (pools.size() > 1 && pools.back().first < pools[pools.size() - 2].first) {
      const auto [mean, count] = pools.back();
      pools.pop_back();
      pools.back().second += count;
      pools.back().first +=
          (mean - pools.back().first) * static_cast<double>(count) / static_cast<double>(pools.back().second);
    }
  }
  auto out = values.begin();
  for (const auto& [mean, count] : pools) out = std::fill_n(out, count, mean);
}

}  // namespace

ToneForm::ToneForm(const Rgb& gammas, double offset, std::size_t intervals, double top)
    : kind_(Model::kSpline), gammas_(gammas), offset_(offset), top_(top), knots_(3, 0.0) {
  // Displays depart from a power law most sharply near black and white, so knots are closer there.
  for (std::size_t i = 0; i < intervals; ++i) {
    const double even = static_cast<double>(i) / static_cast<double>(intervals);
    knots_.push_back(even - 0.5 * std::sin(2 * std::numbers::pi * even) / (2 * std::numbers::pi));
  }
  knots_.insert(knots_.end(), 4, 1.0);
  for (std::size_t j = 0; j < intervals + 3; ++j)
    identity_.push_back((knots_[j + 1] + knots_[j + 2] + knots_[j + 3]) / 3);
}

std::size_t ToneForm::size() const {
  if (kind_ == Model::kSpline) return identity_.size() - 2;
  return kind_ == Model::kPower ? 1 : 2;
}

ToneValue ToneForm::operator()(std::span<const double> parameters, std::size_t channel, double level) const {
  switch (kind_) {
    case Model::kSpline:
      return spline(parameters, channel, level / top_);
    case Model::kSrgb:
      return srgb_form(parameters[0], parameters[1], level);
    case Model::kGog:
      return gog_form(parameters[0], parameters[1], level);
    default:
      return power_form(parameters[0], level);
  }
}

ToneValue ToneForm::spline(std::span<const double> parameters, std::size_t channel, double level) const {
  if (level <= 0 || level >= 1) return {.value = level <= 0 ? 0.0 : 1.0};
  const auto span = static_cast<std::size_t>(std::ranges::upper_bound(knots_, level) - knots_.begin()) - 1;
  // The four B-splines that are not zero here, by the Cox-de Boor recurrence.
  std::array<double, 4> basis{1};
  for (std::size_t degree = 1; degree <= 3; ++degree) {
    double carried = 0;
    for (std::size_t k = 0; k < degree; ++k) {
      const double left = knots_[span + 1 + k - degree];
      const double right = knots_[span + 1 + k];
      const double share = basis[k] / (right - left);
      basis[k] = carried + (right - level) * share;
      carried = (level - left) * share;
    }
    basis[degree] = carried;
  }
  ToneValue tone{.first = std::max<std::size_t>(span, 4) - 4};
  double bent = level;
  for (std::size_t k = 0; k < 4; ++k) {
    const std::size_t coefficient = span - 3 + k;
    if (coefficient == 0 || coefficient > size()) continue;
    bent += basis[k] * parameters[coefficient - 1];
    tone.gradient[tone.count++] = basis[k];
  }
  const ToneValue base = srgb_form(gammas_[channel], offset_, std::clamp(bent, 0.0, 1.0));
  tone.value = base.value;
  for (double& derivative : tone.gradient) derivative *= base.gradient[2];
  return tone;
}

void ToneForm::make_valid(std::span<double> parameters) const {
  if (kind_ != Model::kSpline) {
    parameters[0] = std::clamp(parameters[0], kind_ == Model::kSrgb ? 1.0 : kLeastGamma, kMostGamma);
    if (kind_ == Model::kSrgb)
      parameters[1] = std::clamp(parameters[1], 0.0, std::min(0.9 * (parameters[0] - 1), 2.0));
    if (kind_ == Model::kGog) parameters[1] = std::clamp(parameters[1], -0.5, 0.7);
    return;
  }
  // Rising coefficients give a rising spline. A sliver of the identity keeps it strictly so.
  constexpr double kKept = 1 - 1e-3;
  for (std::size_t j = 0; j < size(); ++j) parameters[j] += kKept * identity_[j + 1];
  pool_falls(parameters);
  for (std::size_t j = 0; j < size(); ++j)
    parameters[j] = std::clamp(parameters[j], 0.0, kKept) - kKept * identity_[j + 1];
}

std::array<double, kDriftTerms> drift_terms(const Rgb& drive, std::size_t channel) {
  const double own = 1 - drive[channel];
  const double a = drive[(channel + 1) % 3];
  const double b = drive[(channel + 2) % 3];
  return {1,
          own,
          own * own * own,
          a * a,
          b * b,
          2 * a * (1 - a),
          2 * b * (1 - b),
          2 * own * a * a,
          2 * own * b * b,
          a * a * b * b};
}

Response::WhiteShares Response::white_shares(const Rgb& level) const {
  const double least = std::clamp(std::ranges::min(level), 0.0, 1.0);
  const double place = least * static_cast<double>(whites - 1);
  const std::size_t first = std::min(static_cast<std::size_t>(place), whites - 2);
  const double beyond = place - static_cast<double>(first);
  return {first, {least * least * (1 - beyond), least * least * beyond}};
}

Xyz Response::light_for(const Rgb& level, const Rgb& drive) const {
  Xyz colour{parameters[black_at(0)], parameters[black_at(1)], parameters[black_at(2)]};
  for (std::size_t c = 0; c < 3; ++c) {
    const auto drift = drift_terms(drive, c);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double* coefficients = &parameters[primary_at(axis, c)];
      double primary = 0;
      for (std::size_t term = 0; term < terms; ++term) primary += coefficients[term] * drift[term];
      colour[axis] += drive[c] * drive[c] * primary;
    }
  }
  if (whites == 0) return colour;
  const auto [first, shares] = white_shares(level);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    colour[axis] +=
        shares[0] * parameters[white_at(axis) + first] + shares[1] * parameters[white_at(axis) + first + 1];
  }
  return colour;
}

Xyz Response::operator()(const Rgb& level) const {
  Rgb drive{};
  for (std::size_t c = 0; c < 3; ++c)
    drive[c] = std::sqrt(std::max(tone_at(c, std::clamp(level[c], 0.0, 1.0)).value, 0.0));
  return multiply(basis, light_for(level, drive));
}

}  // namespace color::detail
