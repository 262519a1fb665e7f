// Profiles for HDR mode. Windows takes ST 2086's metadata from them: colorants, white and three luminances.
#pragma once

#include <string_view>

#include "color/error.hpp"
#include "color/hdr.hpp"
#include "icc/profile.hpp"

namespace color::detail {

// A draft to which the caller adds the name, the MHC2 tag and the luminance.
Draft new_hdr_profile(const HdrDisplay& display, int version, FindingSink findings);

// The display that a profile describes. The MHC2 matrix is undone in the primaries, unless `keeps_matrix`.
HdrDisplay hdr_display_of_profile(std::string_view profile, FindingSink findings, bool keeps_matrix = false);

}  // namespace color::detail
