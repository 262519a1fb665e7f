#include "colours/inverse.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "color/colours.hpp"
#include "model/fitted.hpp"
#include "model/statistics.hpp"

namespace color {
namespace detail {
namespace {

// Colours are clipped in CIELAB. Oklab has truer blue hues, but they run along a gamut's edge, and gradients
// then leap: by 48 in CIELAB between neighbouring points, from BT.2020 to sRGB, where this leaps by 1.
constexpr Matrix kRootsToLab{{{0, 116, 0}, {500, -500, 0}, {0, 200, -200}}};

// What a distance in chroma and in hue costs, beside the same in lightness. dE2000 weighs a saturated
// colour's by about 0.2 and 0.4. A dearer chroma keeps a dim projector's red from turning pink.
constexpr double kChromaWeight = 0.35;
constexpr double kHueWeight = 1.2;
// Below this chroma a colour has no hue to keep.
constexpr double kLeastChroma = 3;
// A fixed number, since a test for convergence would put steps into gradients.
constexpr int kClippingSteps = 3;

// The matrix M for which d'Md is the squared, weighted length of a difference d from this colour.
Matrix metric_at(const Lab& colour) {
  const auto [lightness, a, b] = colour;
  const double hue = kHueWeight * kHueWeight;
  const double less = (hue - kChromaWeight * kChromaWeight) / (a * a + b * b + kLeastChroma * kLeastChroma);
  return {{{1, 0, 0}, {0, hue - less * a * a, -less * a * b}, {0, -less * a * b, hue - less * b * b}}};
}

// The point of the unit cube that minimises a convex quadratic, from its gradient at a point `at` of the
// cube. This is the primal active-set method.
Rgb least_in_cube(const Matrix& hessian, Rgb gradient, Rgb at) {
  const auto presses_outward = [&](std::size_t c) { return at[c] == (gradient[c] > 0 ? 0 : 1); };
  std::array is_held{presses_outward(0), presses_outward(1), presses_outward(2)};
  for (int round = 0; round < 12; ++round) {
    Matrix free = hessian;
    Rgb downhill{};
    for (std::size_t c = 0; c < 3; ++c) {
      if (is_held[c]) free[c] = kChannels[c];
      downhill[c] = is_held[c] ? 0 : -gradient[c];
    }
    Rgb step = multiply(invert(free), downhill);
    double length = 1;
    std::optional<std::size_t> blocked;
    for (std::size_t c = 0; c < 3; ++c) {
      if (is_held[c]) step[c] = 0;
      if (const double room = step[c] > 0 ? 1 - at[c] : at[c]; length * std::abs(step[c]) > room) {
        length = room / std::abs(step[c]);
        blocked = c;
      }
    }
    at = clamped(plus(at, scaled(step, length)));
    gradient = plus(gradient, multiply(hessian, scaled(step, length)));
    if (blocked) {
      at[*blocked] = std::round(at[*blocked]);
      is_held[*blocked] = true;
      continue;
    }
    std::size_t released = 0;
    while (released < 3 && (!is_held[released] || presses_outward(released))) ++released;
    if (released == 3) break;
    is_held[released] = false;
  }
  return at;
}

}  // namespace

InverseModel::InverseModel(DisplayModel display) : display_(std::move(display)), axis_(display_) {
  // An HDR display's last per cent of light takes a long stretch of levels, where no solution is steady.
  const double top = display_.signal.is_pq() ? 0.99 : 1;
  std::vector<float> levels(1025);
  for (std::size_t c = 0; c < 3; ++c) {
    const Curve inverse = axis_.response()[c].inverse();
    for (std::size_t i = 0; i < levels.size(); ++i)
      levels[i] = static_cast<float>(inverse(top * std::pow(static_cast<double>(i) / 1024, 2)));
    if (top == 1) levels.back() = static_cast<float>(axis_.spans()[c].knee);
    levels_by_root_[c] = Curve::table(levels);
  }
  if (!display_.signal.is_pq()) return;
  if (display_.evidence && display_.evidence->coverage) to_signal_ = display_.evidence->coverage->to_signal;
  const auto error_if = [&](bool together) {
    constexpr Rgb kNearPeak{0.5, 0.99, 0.3};
    rolls_off_together_ = together;
    return max_norm(minus(linear_rgb_at(kNearPeak), kNearPeak));
  };
  const double apart = error_if(false);
  rolls_off_together_ = error_if(true) < apart;
}

Rgb InverseModel::levels_at(const Rgb& drives) const {
  // No HDR display rolls off below this drive.
  constexpr double kUnrolled = 0.05;
  const auto level_of = [&](std::size_t c, double drive) { return levels_by_root_[c](std::sqrt(drive)); };
  const Rgb inside = to_signal_ ? clamped(multiply(*to_signal_, clamped(drives))) : clamped(drives);
  const double lead = std::ranges::max(inside);
  if (!rolls_off_together_ || lead <= kUnrolled)
    return {level_of(0, inside[0]), level_of(1, inside[1]), level_of(2, inside[2])};
  // A dimmer colour of the same hue, and then one gain on the light that all three channels ask for.
  const auto asked = [&](std::size_t c, double drive) { return pq_luminance(level_of(c, drive)); };
  const double gain = asked(1, lead) / asked(1, kUnrolled);
  Rgb levels{};
  for (std::size_t c = 0; c < 3; ++c)
    levels[c] = std::min(pq_signal(gain * asked(c, inside[c] * kUnrolled / lead)), 1.0);
  return levels;
}

// Past 0..1 the channels are taken to add up, so that every colour has drives.
Rgb InverseModel::linear_rgb_at(const Rgb& drives) const {
  return plus(axis_.linear_rgb(display_.light(levels_at(drives))), minus(drives, clamped(drives)));
}

// Broyden's method, from the solution for channels that add up. Where a step fails, as it may across the
// start of a white segment, the slopes are measured anew, and then the step is halved.
InverseModel::Solution InverseModel::solve(const Xyz& colour) const {
  const Rgb wanted = axis_.linear_rgb(colour);
  const double size = max_norm(wanted);
  Rgb drives = wanted;
  Rgb residual = minus(linear_rgb_at(drives), wanted);
  Matrix slopes = kChannels;
  for (int round = 0, failures = 0; round < 40 && failures < 6 && max_norm(residual) > 5e-5 * size + 1e-8;
       ++round) {
    const Rgb step = scaled(multiply(invert(slopes), residual), -std::ldexp(1.0, -std::max(failures - 1, 0)));
    const Rgb there =
        max_norm(step) < 100 * (size + 1) ? minus(linear_rgb_at(plus(drives, step)), wanted) : residual;
    if (dot(there, there) < dot(residual, residual)) {
      const Rgb unforeseen = minus(minus(there, residual), multiply(slopes, step));
      for (std::size_t k = 0; k < 3; ++k)
        slopes[k] = plus(slopes[k], scaled(step, unforeseen[k] / dot(step, step)));
      drives = plus(drives, step);
      residual = there;
      failures = 0;
    } else if (++failures == 1) {
      // Downhill, and widely enough for the 16-bit steps of a profile's table.
      for (std::size_t c = 0; c < 3; ++c) {
        const double apart = std::copysign(std::max(std::abs(residual[c]), 3e-3 * size + 1e-6), -residual[c]);
        const Rgb moved = minus(linear_rgb_at(plus(drives, scaled(kChannels[c], apart))), wanted);
        slopes[c] = scaled(minus(moved, residual), 1 / apart);
        slopes[c][c] = std::max(slopes[c][c], 0.02);
      }
      slopes = transposed(slopes);
    }
  }
  // The slack is for a primary that the display and a gamut share, which a fit places a hair to either side.
  const double slack = 1e-4 * size + 1e-9;
  const bool is_solved = max_norm(residual) < 2e-3 * size + 3e-5;
  const bool is_too_bright =
      std::ranges::max(drives) > 1 + slack || (!is_solved && std::ranges::min(residual) < -0.01);
  return {drives, is_solved && !is_too_bright && std::ranges::min(drives) >= -slack, is_too_bright};
}

// Gauss-Newton steps in CIELAB, within the cube of drives. Their slopes are those of channels that add up, so
// that each step is continuous in the colour.
InverseModel::Solution InverseModel::nearest(const Xyz& colour) const {
  Solution found = solve(colour);
  Rgb& drives = found.drives = clamped(found.drives);
  if (found.is_reached) return found;
  // In HDR, lightness is judged against a diffuse white of about a fifth of the peak.
  const Xyz white = scaled(axis_.white(), display_.signal.is_pq() ? 0.2 : 1);
  const Lab wanted = to_lab(colour, white);
  const Matrix metric = metric_at(wanted);
  for (int round = 0; round < kClippingSteps; ++round) {
    const Xyz shown = display_.light(levels_at(drives));
    Matrix slopes = axis_.primaries();
    for (std::size_t k = 0; k < 3; ++k) {
      const double root = std::max(lab_root(shown[k] / white[k]), 6.0 / 29);
      slopes[k] = scaled(slopes[k], 1 / (3 * root * root * white[k]));
    }
    slopes = multiply(kRootsToLab, slopes);
    const Matrix weighted = multiply(transposed(slopes), metric);
    drives = least_in_cube(multiply(weighted, slopes),
                           multiply(weighted, minus(to_lab(shown, white), wanted)), drives);
  }
  return found;
}

bool knows_mixing(const DisplayModel& display) {
  if (!display.has_primaries || !display.has_chromaticity) return false;
  if (display.evidence && display.evidence->coverage) return display.evidence->coverage->resolves_mixing;
  const DisplayModel plain = additive(display);
  for (std::size_t i = 0; i < 32; ++i) {
    if (delta_e(display.light(spread_colour(i)), plain.light(spread_colour(i)), display.light(kGreys)) > 0.1)
      return true;
  }
  return false;
}

}  // namespace detail

std::vector<Inverted> levels_for(const DisplayModel& display, std::span<const Xyz> colours) {
  if (!display.light) throw Error("the display model is empty", "Make one with fit() or read_display()");
  const detail::InverseModel inverse(display);
  std::vector<Inverted> all;
  all.reserve(colours.size());
  for (const Xyz& colour : colours) {
    if (!(std::abs(colour[0]) + std::abs(colour[1]) + std::abs(colour[2]) < 1e13))
      throw Error("a colour is not three finite numbers", "Correct it",
                  "colour " + std::to_string(all.size()));
    const auto found = inverse.nearest(colour);
    all.push_back({inverse.levels_at(found.drives), found.is_reached});
  }
  return all;
}

}  // namespace color
