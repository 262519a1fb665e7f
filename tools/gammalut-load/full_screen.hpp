// A full-screen window, in which alone Direct3D 9's and DXGI's ramps hold.
#pragma once

#include <optional>

#include "color/windows.hpp"

namespace loader {

// Each shows a grey ramp until a key is pressed or `seconds` have passed, then restores what was loaded.
void hold_with_direct3d9(HMONITOR monitor, const color::Ramp& ramp, std::optional<double> seconds,
                         color::Warnings* warnings);
void hold_with_dxgi(HMONITOR monitor, const color::Ramp& ramp, std::optional<double> seconds,
                    color::Warnings* warnings);

// Enters full screen for a moment, since capabilities are reported only there.
color::Capabilities full_screen_capabilities(HMONITOR monitor);

}  // namespace loader
