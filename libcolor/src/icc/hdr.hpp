// Profiles for HDR mode. Windows takes ST 2086's metadata from them: colorants, white and three luminances.
#pragma once

#include <string>
#include <string_view>

#include "color/error.hpp"
#include "color/hdr.hpp"
#include "icc/profile.hpp"

namespace color::detail {

// Without its name, its MHC2 tag and its luminance.
Draft new_hdr_profile(const HdrDisplay& display, int version, FindingSink findings);

// Its primaries are those without the profile's matrix, unless that is kept.
HdrDisplay hdr_display_of_profile(std::string_view profile, FindingSink findings, bool keeps_matrix = false);

}  // namespace color::detail
