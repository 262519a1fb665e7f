#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "color/edid.hpp"
#include "color/model.hpp"

namespace color::detail {

inline constexpr std::string_view kEdidHeader{"\x00\xFF\xFF\xFF\xFF\xFF\xFF\x00", 8};

inline constexpr std::size_t kEdidBlock = 128;
bool sums_to_zero(std::string_view block);

// The product's name in the first block, if it has one.
std::string monitor_named_in(std::string_view base);

struct FoundEdid {
  std::string bytes;
  // The name of the video output, where the dump gives one.
  std::string output{};
};

// Each EDID in a binary file or a dump, complete or not.
std::vector<FoundEdid> edids_in(std::string_view bytes);
// An error whose remedy lists the displays to choose from.
Error several_edids(const std::vector<FoundEdid>& edids, std::string problem);
inline bool is_edid(std::string_view bytes) { return !edids_in(bytes).empty(); }

// The display model that an EDID implies, in SDR or HDR mode. `white`, in cd/m2, overrides the EDID's peak.
DisplayModel nominal_display(const Edid& edid, bool in_hdr, std::optional<double> white,
                             FindingSink findings);

}  // namespace color::detail
