#include "model/grey_axis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "model/fitted.hpp"
#include "model/statistics.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

// How far the levels can move from a corner of the RGB cube, in a direction, before the light changes by
// `tolerance` of its change over the full range. Less than `least` counts as 0, which spares most searches.
double flat_length(const Light& light, double corner, const Rgb& direction, double tolerance, double least) {
  const Rgb start{corner, corner, corner};
  const Xyz there = light(start);
  const auto change = [&](double length) {
    return max_norm(minus(light(plus(start, scaled(direction, corner > 0 ? -length : length))), there));
  };
  const double limit = tolerance * change(1);
  if (change(least) > limit) return 0;
  return last_where(23, [&](double length) { return change(length) <= limit; });
}

// The level at which the light stops rising, or has so nearly stopped that a ramp would leap over the rest.
double knee_along(const Light& light, const Rgb& direction) {
  const double nearly = flat_length(light, 1, direction, kTuning.flat_top, kTuning.min_flat);
  const double flat = flat_length(light, 1, direction, 1e-9, nearly > 0 ? 0 : 1e-3);
  return 1 - (nearly > flat + kTuning.min_flat ? nearly : (flat > 1e-3 ? flat : 0));
}

// Levenberg-Marquardt: the levels within `spans` that minimise `residual`. A channel whose span is one level
// stays there. The finite differences are wide enough for lcms2's 16-bit steps.
Rgb least_squares(const std::function<Rgb(const Rgb&)>& residual, const Spans& spans, Rgb levels) {
  const auto within_spans = [&](Rgb values) {
    for (std::size_t c = 0; c < 3; ++c) values[c] = std::clamp(values[c], spans[c].foot, spans[c].knee);
    return values;
  };
  const auto square = [](const Rgb& values) { return dot(values, values); };
  levels = within_spans(levels);
  Rgb here = residual(levels);
  double damping = 1e-8;
  for (int round = 0; round < 40 && square(here) > 1e-16 && damping < 10; ++round) {
    Matrix slopes{};
    for (std::size_t c = 0; c < 3; ++c) {
      const Rgb up = within_spans(plus(levels, scaled(kChannels[c], 2e-4)));
      const Rgb down = within_spans(minus(levels, scaled(kChannels[c], 2e-4)));
      if (up[c] > down[c]) slopes[c] = scaled(minus(residual(up), residual(down)), 1 / (up[c] - down[c]));
      if (levels[c] == (dot(slopes[c], here) > 0 ? spans[c].foot : spans[c].knee)) slopes[c] = {};
    }
    for (; damping < 10; damping *= 10) {
      Matrix hessian = multiply(slopes, transposed(slopes));
      for (std::size_t c = 0; c < 3; ++c) hessian[c][c] = hessian[c][c] * (1 + damping) + 1e-12;
      const Rgb tried = within_spans(minus(levels, multiply(invert(hessian), multiply(slopes, here))));
      if (const Rgb there = residual(tried); square(there) < 0.999 * square(here)) {
        levels = tried;
        here = there;
        damping /= 100;
        break;
      }
    }
  }
  return levels;
}

// Residuals on a log scale, on which PQ is nearly linear.
Rgb log_ratios(const Rgb& linear, const Rgb& wanted, double floor) {
  Rgb logs{};
  for (std::size_t c = 0; c < 3; ++c)
    logs[c] = std::log((std::max(linear[c], 0.0) + floor) / (std::max(wanted[c], 0.0) + floor));
  return logs;
}

}  // namespace

// A display that rolls off by its brightest channel still changes colour where its greys stand still.
Spans spans_of(const Light& light) {
  const double shared = knee_along(light, kGreys);
  Spans spans;
  for (std::size_t c = 0; c < 3; ++c) {
    const double foot = flat_length(light, 0, kChannels[c], 0, kTuning.min_flat);
    const double knee = knee_along(light, kChannels[c]);
    spans[c] = {foot, knee < 1 ? knee : shared};
  }
  return spans;
}

GreyAxis::GreyAxis(const DisplayModel& display, bool is_smooth)
    : display_(display),
      is_smooth_(is_smooth),
      black_(display.light({0, 0, 0})),
      spans_(spans_of(display.light)) {
  white_ = display.light({spans_[0].knee, spans_[1].knee, spans_[2].knee});
  for (std::size_t c = 0; c < 3; ++c)
    primaries_[c] = minus(display.light(scaled(kChannels[c], spans_[c].knee)), black_);
  if (!(white_[1] > std::max(black_[1], 0.0)) || !is_mix_of(primaries_, minus(white_, black_))) {
    throw Error("the display's white is not a mix of its three primaries, brighter than black",
                "Measure the display again");
  }
  // Channels rarely add up exactly.
  primaries_ = adding_up_to(primaries_, minus(white_, black_));
  to_linear_ = invert(primaries_);

  // Samples crowd toward black, where the response is flattest and its inverse steepest.
  const std::size_t samples = is_smooth ? 256 : 2048;
  std::array<std::vector<double>, 3> levels;
  std::array<std::vector<double>, 3> values;
  for (std::size_t i = 0; i <= samples; ++i) {
    const double root = static_cast<double>(i) / static_cast<double>(samples);
    for (std::size_t c = 0; c < 3; ++c)
      levels[c].push_back(std::lerp(spans_[c].foot, spans_[c].knee, root * root));
    const Rgb at = linear_rgb(display.light({levels[0][i], levels[1][i], levels[2][i]}));
    for (std::size_t c = 0; c < 3; ++c)
      values[c].push_back(i == 0 ? 0 : std::clamp(at[c], values[c].back(), 1.0));
  }
  for (std::size_t c = 0; c < 3; ++c) {
    values[c].back() = 1;
    response_[c] = Curve::points(std::move(levels[c]), std::move(values[c]));
    inverse_[c] = response_[c].inverse();
  }
}

// Fixed-point iteration on the per-channel inverse, which is exact for independent channels and needs no
// derivatives. Where strong crosstalk keeps that from converging, least_squares() takes over.
Rgb GreyAxis::levels_for(const Rgb& linear, Rgb& gains) const {
  const auto learn = [&](const Rgb& solution) {
    for (std::size_t c = 0; c < 3; ++c)
      gains[c] = linear[c] > 0 ? std::clamp(solution[c] / linear[c], 0.5, 2.0) : 1;
    return each_of(inverse_, solution);
  };
  Rgb asked = clamped({gains[0] * linear[0], gains[1] * linear[1], gains[2] * linear[2]});
  Rgb best_asked = asked;
  Rgb best_step{};
  Rgb best{};
  double least = HUGE_VAL;
  double stride = 1;
  for (int round = 0; round < 40 && stride > 0.1 && least > 1e-8 * max_norm(linear); ++round) {
    const Rgb levels = each_of(inverse_, asked);
    const Rgb remainder = minus(linear, linear_rgb(display_.light(levels)));
    const Rgb step = minus(clamped(plus(asked, remainder)), asked);
    // Where the steps shrink so fast that the next would be negligible, this one needs no check.
    if (is_smooth_ && round > 0 && stride == 1 && max_norm(step) < 0.1 * least &&
        max_norm(step) * max_norm(step) < 1e-7 * max_norm(linear) * least)
      return learn(plus(asked, step));
    if (max_norm(step) < least) {
      least = max_norm(step);
      best = levels;
      best_asked = asked;
      best_step = step;
    } else {
      stride /= 2;
    }
    asked = plus(best_asked, scaled(best_step, stride));
  }
  if (least < 1e-4 * max_norm(linear) + 1e-7) return learn(best_asked);
  gains = kGreys;
  const auto residual = [&](const Rgb& levels) {
    return log_ratios(linear_rgb(display_.light(levels)), linear, 0.01 * max_norm(linear));
  };
  return least_squares(residual, spans_, best);
}

// The brightest colour has one channel at its knee, so each is tried there.
Rgb GreyAxis::brightest(Chromaticity white) const {
  const Rgb per_luminance = multiply(to_linear_, to_xyz(white));
  if (!(std::ranges::min(per_luminance) > 0)) {
    throw Error(fmt::format("white {:.4f},{:.4f} is outside the display's gamut", white.x, white.y),
                "See that red, green and blue all give light, or choose another " + option("white"));
  }
  const Rgb start = each_of(inverse_, scaled(per_luminance, 1 / std::ranges::max(per_luminance)));
  const auto residual = [&](const Rgb& levels) {
    const Xyz light = display_.light(levels);
    return log_ratios(light, to_xyz(white, light[1]), 1e-6 * white_[1]);
  };
  Rgb best{};
  double best_score = HUGE_VAL;
  for (std::size_t c = 0; c < 3; ++c) {
    Spans pinned = spans_;
    pinned[c].foot = pinned[c].knee;
    const Rgb levels = least_squares(residual, pinned, start);
    const double score = max_norm(residual(levels)) - 1e-3 * display_.light(levels)[1] / white_[1];
    if (score >= best_score) continue;
    best_score = score;
    best = levels;
  }
  return best;
}

}  // namespace color::detail
