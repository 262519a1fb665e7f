#include "display/grey_axis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "display/statistics.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kSamples = 2048;

const DisplayModel& checked(const DisplayModel& display) {
  if (!display.light) throw Error("the display model is empty", "Make one with fit() or read_display()");
  return display;
}

double largest(const Rgb& values) {
  return std::max({std::abs(values[0]), std::abs(values[1]), std::abs(values[2])});
}

// How far one channel can move from a corner of the RGB cube before the light changes by `tolerance` of what
// the whole channel changes it.
double idle_stretch(const DisplayModel& display, double corner, std::size_t channel, double tolerance) {
  const Xyz there = display.light({corner, corner, corner});
  const auto change = [&](double stretch) {
    Rgb level{corner, corner, corner};
    level[channel] = std::abs(corner - stretch);
    return largest(minus(display.light(level), there));
  };
  const double limit = tolerance * change(1);
  return last_where(23, [&](double stretch) { return change(stretch) <= limit; });
}

// The level at which a channel stops rising, or has so nearly stopped that a ramp would leap over the rest.
double knee_of(const DisplayModel& display, std::size_t channel) {
  const double flat = idle_stretch(display, 1, channel, 1e-9);
  const double nearly = idle_stretch(display, 1, channel, 3e-3);
  return 1 - (nearly > flat + 0.03 ? nearly : (flat > 1e-3 ? flat : 0));
}

}  // namespace

GreyAxis::GreyAxis(const DisplayModel& display)
    : display_(checked(display)), black_(display.light({0, 0, 0})) {
  const Rgb knees{knee_of(display, 0), knee_of(display, 1), knee_of(display, 2)};
  white_ = display.light(knees);
  for (std::size_t c = 0; c < 3; ++c) {
    if (const double foot = idle_stretch(display, 0, c, 0); foot > kLeastDeadZone) feet_[c] = foot;
    Rgb level{};
    level[c] = knees[c];
    const Xyz primary = minus(display.light(level), black_);
    for (std::size_t row = 0; row < 3; ++row) primaries_[row][c] = primary[row];
  }
  // Channels rarely add up exactly, so each primary is scaled to its share of white.
  const Rgb share = multiply(invert(primaries_), minus(white_, black_));
  if (!(white_[1] > std::max(black_[1], 0.0)) ||
      !std::ranges::all_of(share, [](double s) { return s > 0.01 && s < 100; })) {
    throw Error("the display's white is not a mix of its three primaries, brighter than black",
                "Measure the display again");
  }
  for (auto& row : primaries_) row = {row[0] * share[0], row[1] * share[1], row[2] * share[2]};
  to_amounts_ = invert(primaries_);

  // Samples crowd toward black, where the response is flattest and its inverse steepest.
  std::array<std::vector<double>, 3> levels;
  std::array<std::vector<double>, 3> amount;
  for (std::size_t i = 0; i <= kSamples; ++i) {
    const double root = static_cast<double>(i) / kSamples;
    for (std::size_t c = 0; c < 3; ++c) levels[c].push_back(std::lerp(feet_[c], knees[c], root * root));
    const Rgb at = amounts(display.light({levels[0][i], levels[1][i], levels[2][i]}));
    for (std::size_t c = 0; c < 3; ++c)
      amount[c].push_back(i == 0 ? 0 : std::clamp(at[c], amount[c].back(), 1.0));
  }
  for (std::size_t c = 0; c < 3; ++c) {
    amount[c].back() = 1;
    response_[c] = Curve::points(std::move(levels[c]), std::move(amount[c]));
    inverse_[c] = response_[c].inverse();
  }
}

Rgb GreyAxis::along_axis(const Rgb& amounts) const {
  return {inverse_[0](amounts[0]), inverse_[1](amounts[1]), inverse_[2](amounts[2])};
}

// Were the channels independent, the axis's inverse would be the answer. So ask it for amounts that are
// corrected by what was missed, which needs no derivatives and so copes with lcms2's 16-bit steps.
Rgb GreyAxis::levels_for(const Rgb& amounts) const {
  const auto held = [](Rgb values) {
    for (double& value : values) value = std::clamp(value, 0.0, 1.0);
    return values;
  };
  Rgb asked = held(amounts);
  Rgb best_asked = asked;
  Rgb best_step{};
  Rgb best{};
  double least = HUGE_VAL;
  double stride = 1;
  for (int round = 0; round < 40 && stride > 0.1 && least > 1e-8 * largest(amounts); ++round) {
    const Rgb levels = along_axis(asked);
    const Rgb missed = minus(amounts, this->amounts(display_.light(levels)));
    const Rgb step = minus(held(plus(asked, missed)), asked);
    if (largest(step) < least) {
      least = largest(step);
      best = levels;
      best_asked = asked;
      best_step = step;
    } else {
      stride /= 2;
    }
    asked = plus(best_asked, scaled(best_step, stride));
  }
  return best;
}

double GreyAxis::brightest(Chromaticity white) const {
  const Rgb per_luminance = multiply(to_amounts_, to_xyz(white));
  if (!(std::ranges::min(per_luminance) > 0)) {
    throw Error(fmt::format("white {:.4f},{:.4f} is outside the display's gamut", white.x, white.y),
                "Choose another " + option("white"));
  }
  const Rgb at_zero = amounts({});
  Rgb correction{};
  double luminance = 0;
  for (int round = 0; round < 30; ++round) {
    const Rgb room = minus(minus({1, 1, 1}, at_zero), correction);
    luminance =
        std::min({room[0] / per_luminance[0], room[1] / per_luminance[1], room[2] / per_luminance[2]});
    const Rgb wanted = amounts(to_xyz(white, luminance));
    Rgb asked = plus(wanted, correction);
    for (double& amount : asked) amount = std::clamp(amount, 0.0, 1.0);
    correction = plus(
        correction, scaled(minus(minus(asked, amounts(display_.light(along_axis(asked)))), correction), 0.7));
  }
  return luminance;
}

}  // namespace color::detail
