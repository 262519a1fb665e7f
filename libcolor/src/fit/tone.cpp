#include "fit/tone.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/statistics.hpp"

namespace color::detail {
namespace {

constexpr double kLeastGamma = 0.2;
constexpr double kMostGamma = 12;

// The toe is the tangent through the origin, as in sRGB. With no offset it is a power law.
inline ValueAndSlopes srgb_form(double gamma, double offset, double x) {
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

inline ValueAndSlopes gog_form(double gamma, double offset, double x) {
  const double base = x + offset * (1 - x);
  if (base <= 0) return {};
  const double log = std::log(base);
  const double value = std::exp(gamma * log);
  const double by_base = value * gamma / base;
  return {value, value * log, by_base * (1 - x), by_base * (1 - offset)};
}

// In cd/m2.
ValueAndSlopes pq_form(double signal) {
  constexpr double kStep = 1e-6;
  const double light = pq_luminance(signal);
  return {.value = light, .by_x = (pq_luminance(signal + kStep) - light) / kStep};
}

// min(warped, 1), with a parabola across the corner.
ValueAndSlopes with_shoulder(double warped, double shoulder) {
  const double into = warped - (1 - shoulder);
  if (shoulder == 0 || into <= 0 || into >= 2 * shoulder) return {.value = warped, .by_x = 1};
  return {.value = warped - into * into / (4 * shoulder), .by_x = 1 - into / (2 * shoulder)};
}

// Whether a spline is 0 or 1 there, whatever its base.
bool is_clamped(double level, double warped) {
  return warped <= 0 || warped >= 1 || level <= 0 || level >= 1;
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
  for (std::size_t i = 0; i < intervals; ++i) cubics_.push_back(cubics_from(3 + i));
}

// By the Cox-de Boor recurrence.
ToneForm::Cubics ToneForm::cubics_from(std::size_t knot) const {
  Cubics splines{{{1}}};
  for (std::size_t degree = 1; degree <= 3; ++degree) {
    Cubics next{};
    for (std::size_t k = 0; k < degree; ++k) {
      const double left = knots_[knot + 1 + k - degree] - knots_[knot];
      const double right = knots_[knot + 1 + k] - knots_[knot];
      for (std::size_t power = 0; power < degree; ++power) {
        const double term = splines[power][k] / (right - left);
        next[power][k] += right * term;
        next[power + 1][k] -= term;
        next[power][k + 1] -= left * term;
        next[power + 1][k + 1] += term;
      }
    }
    splines = next;
  }
  return splines;
}

ToneValue ToneForm::operator()(std::span<const double> parameters, double level) const {
  return ToneCurve(*this, parameters)(level);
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

  // Rising coefficients give a rising spline. A small multiple of the identity keeps it strictly so.
  constexpr double kKept = 1 - 1e-3;
  const double first = parameters[1] = std::min(parameters[1], 0.0);
  const double last = parameters.back() = std::max(parameters.back(), 0.0);
  const std::span inner = parameters.subspan(2, identity_.size() - 2);
  for (std::size_t j = 0; j < inner.size(); ++j) inner[j] += kKept * identity_[j + 1];
  isotonic_regression(inner);
  for (std::size_t j = 0; j < inner.size(); ++j)
    inner[j] = std::clamp(inner[j], first, kKept + last) - kKept * identity_[j + 1];
}

ToneCurve::ToneCurve(const ToneForm& form, std::span<const double> parameters)
    : form_(&form), parameters_(parameters), base_(form.base_) {
  if (form.kind() != Model::kSpline)
    base_ = {form.kind() == Model::kGog ? Base::Kind::kGog : Base::Kind::kSrgb,
             form.size() > 1 ? parameters[1] : 0};
  if (base_.kind == Base::Kind::kGog) end_ = gog_form(parameters[0], base_.offset, 0);
  if (base_.kind == Base::Kind::kPq) end_ = pq_form(parameters[0]);
}

template <bool kWithSlopes>
ValueAndSlopes ToneCurve::plain(double x) const {
  const double shape = parameters_[0];
  if (base_.kind == Base::Kind::kSrgb) {
    const ValueAndSlopes form = srgb_form(shape, base_.offset, x);
    return kWithSlopes ? form : ValueAndSlopes{form.value};
  }
  if (base_.kind == Base::Kind::kPq) {
    if (!kWithSlopes) return {pq_luminance(shape * x) / end_.value};
    const ValueAndSlopes light = pq_form(shape * x);
    const double value = light.value / end_.value;
    return {value, (light.by_x * x - value * end_.by_x) / end_.value, 0, light.by_x * shape / end_.value};
  }
  // Black is a parameter of its own, so the light that a positive offset leaves at 0 is taken off.
  const ValueAndSlopes top = gog_form(shape, base_.offset, x);
  const double value = std::max(top.value - end_.value, 0.0) / (1 - end_.value);
  if (!kWithSlopes) return {value};
  const auto by = [&](double ValueAndSlopes::*k) {
    return (top.*k - end_.*k * (1 - value)) / (1 - end_.value);
  };
  return {value, by(&ValueAndSlopes::by_shape), by(&ValueAndSlopes::by_offset), top.by_x / (1 - end_.value)};
}

inline double ToneCurve::warp(double level, std::size_t& first, std::array<double, 4>& weights) const {
  // The knots are nearly even, so the search starts near its result.
  const double* knots = &form_->knots_[3];
  const int last = static_cast<int>(form_->cubics_.size()) - 1;
  int i = level > 0 ? static_cast<int>(std::min(level, 1.0) * last) : 0;
  while (i > 0 && level < knots[i]) --i;
  while (i < last && level >= knots[i + 1]) ++i;
  const ToneForm::Cubics& cubics = form_->cubics_[static_cast<std::size_t>(i)];
  const double t = level - knots[i];
  first = static_cast<std::size_t>(i) + 1;
  for (std::size_t k = 0; k < 4; ++k)
    weights[k] = cubics[0][k] + t * cubics[1][k] + t * t * (cubics[2][k] + t * cubics[3][k]);
  const double* p = &parameters_[first];
  return level + ((weights[0] * p[0] + weights[2] * p[2]) + (weights[1] * p[1] + weights[3] * p[3]));
}

ToneValue ToneCurve::operator()(double level) const {
  if (form_->kind() != Model::kSpline) {
    const ValueAndSlopes form = plain<true>(level);
    return {form.value, form_->size(), {0, 1}, {form.by_shape, form.by_offset}};
  }
  std::size_t first = 0;
  std::array<double, 4> weights{};
  const ValueAndSlopes warped = with_shoulder(warp(level, first, weights), base_.shoulder);
  if (is_clamped(level, warped.value)) return {.value = warped.value < 0.5 ? 0.0 : 1.0};
  const ValueAndSlopes base = plain<true>(warped.value);
  ToneValue tone{base.value, 5};
  for (std::size_t k = 0; k < 4; ++k) {
    tone.index[k] = first + k;
    tone.gradient[k] = weights[k] * base.by_x * warped.by_x;
  }
  tone.gradient[4] = base.by_shape;
  return tone;
}

double ToneCurve::value(double level) const {
  if (form_->kind() != Model::kSpline) return plain<false>(level).value;
  std::size_t first = 0;
  std::array<double, 4> weights{};
  const double warped = with_shoulder(warp(level, first, weights), base_.shoulder).value;
  if (is_clamped(level, warped)) return warped < 0.5 ? 0 : 1;
  return plain<false>(warped).value;
}

}  // namespace color::detail
