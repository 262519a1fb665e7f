#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "color/edid.hpp"
#include "color/model.hpp"

namespace color::detail {

inline constexpr std::string_view kEdidHeader{"\x00\xFF\xFF\xFF\xFF\xFF\xFF\x00", 8};

// The bytes of each EDID in a binary file or a hex dump, whole or not.
std::vector<std::string> edids_in(std::string_view bytes);
inline bool is_edid(std::string_view bytes) { return !edids_in(bytes).empty(); }

// The display if it were as its EDID says, in SDR mode or in HDR mode. `white` is in cd/m2, and outranks the
// EDID's peak.
DisplayModel nominal_display(const Edid& edid, bool in_hdr, std::optional<double> white,
                             FindingSink findings);

}  // namespace color::detail
