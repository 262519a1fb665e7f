// Derives one display model from another.
#include "color/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "colorimetry/spaces.hpp"
#include "curve/compare.hpp"
#include "curve/data.hpp"
#include "model/fitted.hpp"
#include "model/statistics.hpp"
#include "model/transform.hpp"
#include "signal/signal.hpp"

namespace color {
namespace detail {

namespace {

// The type of DisplayModel::light for as long as no caller has replaced it.
struct FittedLight {
  std::shared_ptr<const FittedDisplay> fitted;

  Xyz operator()(const Rgb& level) const { return fitted->light(level); }
};

// An additive response, in which each channel's linear RGB is that of the grey at the channel's level.
Light additive_response(const Light& light, bool has_chromaticity, const Matrix& to_linear,
                        const Matrix& from_linear) {
  return [=](const Rgb& level) {
    Rgb linear{};
    for (std::size_t c = 0; c < 3; ++c) {
      const Xyz grey = light({level[c], level[c], level[c]});
      linear[c] = has_chromaticity ? dot(to_linear[c], grey) : grey[1];
    }
    return multiply(from_linear, linear);
  };
}

}  // namespace

void attach(DisplayModel& display, FittedDisplay fitted) {
  constexpr Rgb kProbe{0.6, 0.5, 0.4};
  fitted.readings.loaded = display.loaded;
  fitted.probe = {kProbe, fitted.light(kProbe)};
  const auto shared = std::make_shared<const FittedDisplay>(std::move(fitted));
  display.light = FittedLight{shared};
  display.evidence = shared;
}

const FittedDisplay* fitted_of(const DisplayModel& display) {
  const auto* light = display.light.target<FittedLight>();
  const bool is_intact = light != nullptr && light->fitted == display.evidence &&
                         same_ramp(light->fitted->readings.loaded.value_or(Ramp{}), display.loaded);
  return is_intact ? light->fitted.get() : nullptr;
}

DisplayModel transformed(DisplayModel display, const std::function<Light(Light)>& of_response,
                         const std::function<Xyz(const Xyz&)>& of_reading) {
  const FittedDisplay* known = fitted_of(display);
  if (known == nullptr) {
    display.light = of_response(display.light);
    return display;
  }
  FittedDisplay fitted{*known, of_response(known->smooth), of_response(known->light)};
  for (Reading& row : fitted.readings.rows) row.xyz = of_reading(row.xyz);
  attach(display, std::move(fitted));
  return display;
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
  plain.light = additive_response(display.light, display.has_chromaticity, invert(primaries), primaries);
  return plain;
}

Primaries primaries_of(const DisplayModel& display) {
  const auto of = [&](const Rgb& level) {
    return chromaticity(minus(display.light(level), display.light({})));
  };
  return {of({1, 0, 0}), of({0, 1, 0}), of({0, 0, 1})};
}

DisplayModel with_primaries(const DisplayModel& display, const Primaries& primaries,
                            std::optional<Chromaticity> white) {
  const Chromaticity own = chromaticity(display.light(kGreys));
  for (const Chromaticity each : {own, white.value_or(own)}) {
    if (const char* fault = fault_in(primaries, each))
      throw Error(std::string("the primaries that are given ") + fault, "Check " + option("primaries"));
  }
  const Matrix to_linear = invert(rgb_matrix(primaries, own));
  const Matrix from_linear = rgb_matrix(primaries, white.value_or(own));
  const auto from_greys = [&](const Light& light) -> Light {
    return additive_response(light, display.has_chromaticity, to_linear, from_linear);
  };
  DisplayModel changed = transformed(display, from_greys, [&](const Xyz& reading) {
    return multiply(from_linear, multiply(to_linear, reading));
  });
  changed.has_primaries = changed.has_chromaticity = true;
  return changed;
}

DisplayModel with_relative_black(DisplayModel display, double fraction) {
  const std::optional<double> scale = std::exchange(display.luminance_scale, 1 / display.light({1, 1, 1})[1]);
  display = with_black(display, fraction);
  display.luminance_scale = scale;
  return display;
}

}  // namespace detail

DisplayModel with_ramp(const DisplayModel& display, const Ramp& ramp) {
  using namespace detail;
  Ramp to_measured;
  for (std::size_t c = 0; c < 3; ++c) to_measured[c] = undoing(ramp[c], display.loaded[c]);
  const auto through_ramp = [&](Light light) -> Light {
    return [light = std::move(light), to_measured](Rgb level) {
      for (std::size_t c = 0; c < 3; ++c) level[c] = std::clamp(to_measured[c](level[c]), 0.0, 1.0);
      return light(level);
    };
  };
  DisplayModel changed = display;
  // The readings stay the model's only behind the ramp that they were taken through.
  if (display.evidence && same_ramp(ramp, display.loaded)) {
    changed = transformed(display, through_ramp, std::identity{});
  } else {
    changed.light = through_ramp(display.light);
  }
  changed.loaded = ramp;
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
  const double fraction = luminance / display.luminance_scale.value_or(1) / white[1];
  if (!(fraction >= 0 && fraction < 0.5))
    throw Error(fmt::format("a black of {:g} cd/m2 is not well below white", luminance), "Give it in cd/m2");
  // A black that was measured keeps its colour.
  const Xyz black = std::ranges::min(old) > 1e-4 * white[1] ? scaled(old, fraction * white[1] / old[1])
                                                            : scaled(white, fraction);
  const auto moved = [=](Xyz colour) {
    for (std::size_t k = 0; k < 3; ++k)
      colour[k] = std::lerp(black[k], white[k], (colour[k] - old[k]) / (white[k] - old[k]));
    return colour;
  };
  DisplayModel changed = transformed(
      display,
      [&](const Light& light) -> Light { return [=](const Rgb& level) { return moved(light(level)); }; },
      moved);
  changed.has_black = true;
  changed.black_is_extrapolated = false;
  return changed;
}

}  // namespace color
