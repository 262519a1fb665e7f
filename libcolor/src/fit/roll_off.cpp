// How an HDR display rolls colours off near its peak.
#include <algorithm>
#include <cmath>

#include "fit/choice.hpp"
#include "model/tuning.hpp"

namespace color::detail {

RollOff roll_off_for(Response response, const Screening& screening) {
  const Patches& colours = screening.set_aside;
  const double peak = response(kGreys)[1];
  RollOff& roll_off = response.roll_off;
  roll_off.start = last_where(
      12, [&](double level) { return response(scaled(kGreys, level))[1] < kTuning.roll_off_start * peak; });

  // Sets the value to the best on a grid, and returns its cost.
  const auto choose = [&](double& value, double first, double last, int steps) {
    double best = first;
    double least = HUGE_VAL;
    for (int step = 0; step <= steps; ++step) {
      value = std::lerp(first, last, static_cast<double>(step) / steps);
      const double cost = cost_of_colours(response, screening);
      if (cost >= least) continue;
      least = cost;
      best = value;
    }
    value = best;
    return least;
  };
  // A limit takes light from every warm white, so a slight gain is no evidence of one.
  const auto choose_limit = [&] {
    const double without = choose(roll_off.colour_limit, 1, 1, 1);
    const double with = choose(roll_off.colour_limit, 1, 0.2, 20);
    return with < without - 1 ? with : choose(roll_off.colour_limit, 1, 1, 1);
  };
  choose_limit();

  Response other = response;
  other.roll_off.together = 1;
  roll_off.is_measured = std::ranges::any_of(colours, [&](const Patch& patch) {
    return screening.metric.difference(response(patch.level), other(patch.level)) > kTuning.visible_error;
  });
  // Unmeasured, a joint roll-off is the safer guess: at worst, highlights keep the display's own white.
  if (!roll_off.is_measured) return other.roll_off;
  choose(roll_off.together, 0, 1, 4);
  const double cost = choose_limit();
  const RollOff by_channels = roll_off;
  roll_off.together = 1;
  roll_off.by_luminance = true;
  choose(roll_off.ceiling, 1, 3, 20);
  return choose_limit() < cost - 1 ? roll_off : by_channels;
}

}  // namespace color::detail
