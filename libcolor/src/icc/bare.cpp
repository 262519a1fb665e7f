// Taking a calibration out of a display's description.
#include <fmt/core.h>

#include <algorithm>

#include "base/finding.hpp"
#include "colorimetry/spaces.hpp"
#include "icc/display.hpp"
#include "model/fitted.hpp"

namespace color::detail {

DisplayModel without_table(const DisplayModel& display, FindingSink findings) {
  Rgb tops{};
  for (std::size_t c = 0; c < 3; ++c) {
    const double black = display.loaded[c](0);
    tops[c] = std::min(display.loaded[c](1), 1.0);
    if (!(tops[c] - black >= 0.5)) {
      throw Error(
          fmt::format(
              "the calibration runs from {:.2f} to {:.2f}, which tells too little of the display without it",
              black, tops[c]),
          "Measure the display with no table loaded", std::string(kChannelNames[c]));
    }
  }
  if (const double lowest = std::ranges::min(tops); lowest < 0.995) {
    findings.warn(
        Code::kFormat,
        fmt::format("The display was measured through a table whose white is as low as {:.3f}; levels "
                    "above that are extrapolated. Readings taken with no table loaded need no guess.",
                    lowest));
  }
  return extrapolated_bare(display);
}

}  // namespace color::detail
