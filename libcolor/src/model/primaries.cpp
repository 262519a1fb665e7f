// One display from another, with other primaries.
#include <algorithm>

#include "base/errors.hpp"
#include "model/fitted.hpp"
#include "model/statistics.hpp"
#include "model/transform.hpp"

namespace color::detail {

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
  const Matrix to_amounts = invert(rgb_matrix(primaries, own));
  const Matrix to_light = rgb_matrix(primaries, white.value_or(own));
  const auto from_greys = [&](const Light& light) -> Light {
    return [=, has_colour = display.has_chromaticity](const Rgb& level) {
      Rgb amounts{};
      for (std::size_t c = 0; c < 3; ++c) {
        const Xyz grey = light(scaled(kGreys, level[c]));
        amounts[c] = has_colour ? dot(to_amounts[c], grey) : grey[1];
      }
      return multiply(to_light, amounts);
    };
  };
  DisplayModel changed = transformed(display, from_greys, [&](const Xyz& reading) {
    return multiply(to_light, multiply(to_amounts, reading));
  });
  changed.has_primaries = changed.has_chromaticity = true;
  return changed;
}

}  // namespace color::detail
