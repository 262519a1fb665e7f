#include "fit/ends.hpp"

#include <algorithm>
#include <cmath>

#include "display/statistics.hpp"

namespace color::detail {
namespace {

// Readings of one light agree within this share of it.
constexpr double kNoise = 0.01;
// Over this share of the level, even a linear display changes by well more than the noise.
constexpr double kLeastPlateau = 0.025;
// Patches closer than this judge each other well enough.
constexpr double kLeastGap = 0.015;

constexpr Rgb kGrey{1, 1, 1};
constexpr std::array<Rgb, 4> kRamps{{kGrey, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

struct Step {
  std::size_t patch;
  double level;
  double light;
};

bool lies_on(const Patch& patch, const Rgb& ramp) {
  return patch.level == scaled(ramp, std::ranges::max(patch.level));
}

double gamma_between(const Step& low, const Step& high) {
  return std::log(high.light / low.light) / std::log(high.level / low.level);
}

// The patches in use on a ramp, from black up.
std::vector<Step> steps_on(const Patches& patches, const Rgb& ramp) {
  std::vector<Step> steps;
  for (std::size_t i = 0; i < patches.list.size(); ++i) {
    const Patch& patch = patches.list[i];
    if (patch.weight > 0 && lies_on(patch, ramp))
      steps.push_back({i, std::ranges::max(patch.level), patch.xyz[1]});
  }
  return steps;
}

}  // namespace

double clipping_level(const Patches& patches) {
  const std::vector<Step> steps = steps_on(patches, kGrey);
  if (steps.empty()) return 1;
  const Step& top = steps.back();
  const auto below = std::find_if(steps.rbegin(), steps.rend(), [&](const Step& step) {
    return std::abs(step.light - top.light) > kNoise * top.light;
  });
  const auto further =
      std::find_if(below, steps.rend(), [&](const Step& step) { return step.level < 0.95 * below->level; });
  if (further == steps.rend()) return 1;
  const Step& first = *(below - 1);
  if (first.level > (1 - kLeastPlateau) * top.level ||
      !(further->level > 0 && further->light > 0 && further->light < below->light &&
        below->light < top.light))
    return 1;
  // Where the last rising stretch, continued as a power law, meets the plateau.
  const double gamma = gamma_between(*further, *below);
  std::vector<double> lights;
  std::transform(steps.rbegin(), below, std::back_inserter(lights),
                 [](const Step& step) { return step.light; });
  const double plateau = median(lights);
  return std::min(below->level * std::pow(plateau / below->light, 1 / gamma), first.level * (1 + kNoise / 2));
}

void mark_anchors(Patches& patches) {
  bool only_ramps = true;
  for (Patch& patch : patches.list) {
    patch.anchor = 0;
    only_ramps &= std::ranges::any_of(kRamps, [&](const Rgb& ramp) { return lies_on(patch, ramp); });
  }
  for (const Rgb& ramp : kRamps) {
    const std::vector<Step> steps = steps_on(patches, ramp);
    if (!only_ramps || steps.size() < 4) continue;
    const auto in_order = [](const Step& low, const Step& high) {
      return high.level - low.level > kLeastGap && high.light >= (1 - 3 * kNoise) * low.light;
    };
    if (in_order(steps[0], steps[1])) patches.list[steps[0].patch].anchor = 1;
    const Step& next = steps.end()[-2];
    const Step& top = steps.back();
    const double gamma = gamma_between(next, top);
    const double before = std::fmax(gamma_between(steps.end()[-3], next), 0);
    // A curve steepens by degrees, but it may level off at once, and then white alone must bend the spline.
    if (in_order(next, top) && gamma < 1 + 1.3 * before)
      patches.list[top.patch].anchor = gamma < 0.7 * before ? 4 : 1;
  }
}

}  // namespace color::detail
