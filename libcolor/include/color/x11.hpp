// Loading ramps through X11's RandR. The newer loader.hpp does so on every window system.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "color/curve.hpp"
#include "color/error.hpp"

namespace color {

// An output that is showing a picture.
struct X11Output {
  // As xrandr prints it, such as "HDMI-1".
  std::string name{};
  // Entries in its gamma table; 0 where it has none.
  std::size_t size = 0;
  bool primary = false;
  // The X display, such as ":0". Empty stands for $DISPLAY.
  std::string server{};
};

// All throw Error where there is no X server, under Wayland, and in a build without X11.

// The primary output comes first.
COLOR_API std::vector<X11Output> x11_outputs(const std::string& server = {});
// Resamples the ramp to the output's size, loads it, and reads it back. It stays after the program ends.
COLOR_API void load_ramp(const X11Output& output, const Ramp& ramp, FindingSink findings = {});
COLOR_API Ramp loaded_ramp(const X11Output& output);
// Whether the output holds exactly what load_ramp would put there; under Mutter, to within one step.
COLOR_API bool is_loaded(const X11Output& output, const Ramp& ramp);

}  // namespace color
