// A full-screen window, which Direct3D 9's and DXGI's ramps need. Both functions throw outside Windows.
#pragma once

#include <optional>
#include <string>

#include "color/loader.hpp"

namespace cli {

enum class Api { kGdi, kDirect3d9, kDxgi };

// Shows a grey ramp until a key is pressed or `seconds` have passed, then restores what was loaded.
void hold_in_full_screen(Api api, const color::Monitor& monitor, const color::Ramp& ramp,
                         std::optional<double> seconds, color::FindingSink findings);

// As a capability file. Enters full screen for a moment, since DXGI reports them only there.
std::string full_screen_capabilities(const color::Monitor& monitor);

}  // namespace cli
