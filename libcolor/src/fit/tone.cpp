#include "fit/tone.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "display/statistics.hpp"

namespace color::detail {
namespace {

constexpr double kLeastGamma = 0.2;
constexpr double kMostGamma = 12;

// A value, and its derivatives by the form's two parameters and by x.
struct Sloped {
  double value = 0;
  double by_shape = 0;
  double by_offset = 0;
  double by_x = 0;
};

// The toe is the tangent through the origin, as in sRGB. With no offset it is a power law.
Sloped srgb_form(double gamma, double offset, double x) {
  const double toe_end = gamma > 1 ? std::min(offset / (gamma - 1), 1.0) : 0;
  const double at = std::max(x, toe_end);
  if (at + offset <= 0) return {};
  const double log = std::log((at + offset) / (1 + offset));
  const double at_value = std::exp(gamma * log);
  const double value = x < toe_end ? at_value * x / toe_end : at_value;
  // The toe's end moves with the parameters, but a tangent's slope is stationary there.
  return {value, value * log, value * gamma * (1 - at) / ((at + offset) * (1 + offset)),
          x < toe_end ? at_value / toe_end : value * gamma / (at + offset)};
}

// Black is a parameter of its own, so the light that a positive offset leaves at 0 is taken off.
Sloped gog_form(double gamma, double offset, double x) {
  const auto raw = [&](double at) -> Sloped {
    const double base = at + offset * (1 - at);
    if (base <= 0) return {};
    const double log = std::log(base);
    const double value = std::exp(gamma * log);
    return {value, value * log, value * gamma * (1 - at) / base, value * gamma * (1 - offset) / base};
  };
  const Sloped top = raw(x);
  const Sloped floor = raw(0);
  const double value = std::max(top.value - floor.value, 0.0) / (1 - floor.value);
  const auto by = [&](double Sloped::*k) { return (top.*k - floor.*k * (1 - value)) / (1 - floor.value); };
  return {value, by(&Sloped::by_shape), by(&Sloped::by_offset), top.by_x / (1 - floor.value)};
}

Sloped pq_form(double top, double x) {
  constexpr double kNudge = 1e-6;
  const auto slope = [](double signal, double light) {
    return (pq_luminance(signal + kNudge) - light) / kNudge;
  };
  const double light = pq_luminance(top * x);
  const double peak = pq_luminance(top);
  const double rise = slope(top * x, light) / peak;
  return {light / peak, rise * x - light / peak * slope(top, peak) / peak, 0, rise * top};
}

}  // namespace

ToneForm::ToneForm(std::size_t intervals, Base base)
    : kind_(Model::kSpline), size_(intervals + 4), base_(base), knots_(3, 0.0) {
  // Displays depart from a power law most sharply near black and white, so knots are closer there.
  for (std::size_t i = 0; i < intervals; ++i) {
    const double even = static_cast<double>(i) / static_cast<double>(intervals);
    knots_.push_back(even - 0.25 * std::sin(2 * std::numbers::pi * even) / (2 * std::numbers::pi));
  }
  knots_.insert(knots_.end(), 4, 1.0);
  for (std::size_t j = 0; j < intervals + 3; ++j)
    identity_.push_back((knots_[j + 1] + knots_[j + 2] + knots_[j + 3]) / 3);
}

ToneValue ToneForm::operator()(std::span<const double> parameters, double level) const {
  if (kind_ != Model::kSpline) {
    const Sloped form = kind_ == Model::kGog
                            ? gog_form(parameters[0], parameters[1], level)
                            : srgb_form(parameters[0], size() > 1 ? parameters[1] : 0, level);
    return {form.value, size(), {0, 1}, {form.by_shape, form.by_offset}};
  }
  ToneValue tone = bend(parameters, level);
  if (tone.value <= 0 || tone.value >= 1 || level <= 0 || level >= 1)
    return {.value = tone.value < 0.5 ? 0.0 : 1.0};
  const Sloped base = base_.kind == Base::Kind::kPq ? pq_form(parameters[0], tone.value)
                                                    : (base_.kind == Base::Kind::kGog ? gog_form : srgb_form)(
                                                          parameters[0], base_.offset, tone.value);
  tone.value = base.value;
  for (double& derivative : tone.gradient) derivative *= base.by_x;
  tone.gradient[tone.count++] = base.by_shape;
  return tone;
}

ToneValue ToneForm::bend(std::span<const double> parameters, double level) const {
  const auto span = static_cast<std::size_t>(std::upper_bound(knots_.begin() + 4, knots_.end() - 4, level) -
                                             knots_.begin()) -
                    1;
  // The four B-splines that are not zero here, by the Cox-de Boor recurrence.
  ToneValue bent{.value = level, .count = 4, .gradient = {1}};
  for (std::size_t degree = 1; degree <= 3; ++degree) {
    double carried = 0;
    for (std::size_t k = 0; k < degree; ++k) {
      const double left = knots_[span + 1 + k - degree];
      const double right = knots_[span + 1 + k];
      const double share = bent.gradient[k] / (right - left);
      bent.gradient[k] = carried + (right - level) * share;
      carried = (level - left) * share;
    }
    bent.gradient[degree] = carried;
  }
  for (std::size_t k = 0; k < 4; ++k) {
    bent.index[k] = span - 2 + k;
    bent.value += bent.gradient[k] * parameters[bent.index[k]];
  }
  return bent;
}

void ToneForm::make_valid(std::span<double> parameters) const {
  const double least = kind_ == Model::kSrgb || (base_.kind == Base::Kind::kSrgb && base_.offset > 0)
                           ? 1 + base_.offset / 0.9
                           : kLeastGamma;
  parameters[0] = std::clamp(parameters[0], least, base_.kind == Base::Kind::kPq ? 1.2 : kMostGamma);
  if (kind_ == Model::kSrgb)
    parameters[1] = std::clamp(parameters[1], 0.0, std::min(0.9 * (parameters[0] - 1), 2.0));
  if (kind_ == Model::kGog) parameters[1] = std::clamp(parameters[1], -0.5, 0.7);
  if (kind_ != Model::kSpline) return;

  // Rising coefficients give a rising spline. A sliver of the identity keeps it strictly so.
  constexpr double kKept = 1 - 1e-3;
  const double first = parameters[1] = std::min(parameters[1], 0.0);
  const double last = parameters.back() = std::max(parameters.back(), 0.0);
  const std::span inner = parameters.subspan(2, identity_.size() - 2);
  for (std::size_t j = 0; j < inner.size(); ++j) inner[j] += kKept * identity_[j + 1];
  pool_falls(inner);
  for (std::size_t j = 0; j < inner.size(); ++j)
    inner[j] = std::clamp(inner[j], first, kKept + last) - kKept * identity_[j + 1];
}

}  // namespace color::detail
