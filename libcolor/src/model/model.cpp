// One display model from another.
#include "color/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "colorimetry/spaces.hpp"
#include "curve/compare.hpp"
#include "curve/data.hpp"
#include "model/evidence.hpp"
#include "model/transform.hpp"
#include "signal/signal.hpp"

namespace color {
namespace detail {

void set_evidence(DisplayModel& display, Evidence evidence) {
  constexpr Rgb kProbe{0.6, 0.5, 0.4};
  evidence.readings.loaded = display.loaded;
  evidence.probe = {kProbe, display.light(kProbe)};
  display.evidence = std::make_shared<const Evidence>(std::move(evidence));
}

const Evidence* evidence_of(const DisplayModel& display) {
  const Evidence* evidence = display.evidence.get();
  if (evidence == nullptr || !evidence->coverage ||
      !same_ramp(evidence->readings.loaded.value_or(Ramp{}), display.loaded))
    return nullptr;
  const Xyz change = minus(display.light(evidence->probe.level), evidence->probe.xyz);
  return dot(change, change) <= 1e-6 * dot(evidence->probe.xyz, evidence->probe.xyz) ? evidence : nullptr;
}

Signal signal_of(const DisplayModel& display) {
  Signal signal = display.signal;
  if (!signal.tone)
    signal.tone = tone_shown_by([&](double level) { return display.light({level, level, level})[1]; });
  return signal;
}

DisplayModel additive(const DisplayModel& display) {
  const Xyz black = display.light({});
  const auto above_black = [&](const Rgb& level) { return minus(display.light(level), black); };
  const Matrix primaries =
      display.has_chromaticity
          ? transposed({above_black({1, 0, 0}), above_black({0, 1, 0}), above_black({0, 0, 1})})
          : srgb_matrix();
  DisplayModel plain = display;
  plain.light = [grey = display.light, has_chromaticity = display.has_chromaticity, primaries,
                 to_amounts = invert(primaries)](const Rgb& level) {
    Rgb amounts{};
    for (std::size_t c = 0; c < 3; ++c) {
      const Xyz light = grey({level[c], level[c], level[c]});
      amounts[c] = has_chromaticity ? dot(to_amounts[c], light) : light[1];
    }
    return multiply(primaries, amounts);
  };
  return plain;
}

DisplayModel with_relative_black(DisplayModel display, double fraction) {
  const std::optional<double> scale = std::exchange(display.luminance_scale, 1 / display.light({1, 1, 1})[1]);
  display = with_black(display, fraction);
  display.luminance_scale = scale;
  return display;
}

}  // namespace detail

DisplayModel with_ramp(const DisplayModel& display, const Ramp& ramp) {
  Ramp to_measured;
  for (std::size_t c = 0; c < 3; ++c) to_measured[c] = detail::undoing(ramp[c], display.loaded[c]);
  DisplayModel changed = display;
  changed.loaded = ramp;
  changed.light = [light = display.light, to_measured](Rgb level) {
    for (std::size_t c = 0; c < 3; ++c) level[c] = std::clamp(to_measured[c](level[c]), 0.0, 1.0);
    return light(level);
  };
  return changed;
}

DisplayModel with_black(const DisplayModel& display, double luminance) {
  using namespace detail;
  if (!display.luminance_scale && luminance != 0) {
    throw Error("black is given in cd/m2, and the input holds only relative luminance",
                "Give the display's white with " + option("white_luminance"));
  }
  const Xyz white = display.light({1, 1, 1});
  const Xyz old = display.light({});
  const double share = luminance / display.luminance_scale.value_or(1) / white[1];
  if (!(share >= 0 && share < 0.5))
    throw Error(fmt::format("a black of {:g} cd/m2 is not well below white", luminance), "Give it in cd/m2");
  // A black that was measured keeps its colour.
  const Xyz black =
      std::ranges::min(old) > 1e-4 * white[1] ? scaled(old, share * white[1] / old[1]) : scaled(white, share);
  const auto moved = [=](Xyz colour) {
    for (std::size_t k = 0; k < 3; ++k)
      colour[k] = std::lerp(black[k], white[k], (colour[k] - old[k]) / (white[k] - old[k]));
    return colour;
  };
  DisplayModel changed = display;
  changed.has_black = true;
  changed.light = [light = display.light, moved](const Rgb& level) { return moved(light(level)); };
  if (const Evidence* evidence = evidence_of(display)) {
    Evidence changed_evidence = *evidence;
    for (Reading& row : changed_evidence.readings.rows) row.xyz = moved(row.xyz);
    Coverage coverage = *evidence->coverage;
    coverage.tells_black = true;
    coverage.smooth = [light = coverage.smooth, moved](const Rgb& level) { return moved(light(level)); };
    changed_evidence.coverage = std::make_shared<const Coverage>(std::move(coverage));
    set_evidence(changed, std::move(changed_evidence));
  }
  return changed;
}

}  // namespace color
