#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace color::detail {

// The text of the readings that a profile embeds, and the tag that holds them.
struct Embedded {
  std::string tag;
  std::string text;
};
// `pass` counts from 0. Only our own profiles have more than one.
std::optional<Embedded> embedded_readings(std::string_view profile, std::size_t pass = 0);

// The first pass is in ICC's tag "targ", as in Argyll's profiles. The others are in private tags, from
// "t002".
std::string tag_of_pass(std::size_t pass);

bool is_cxf(std::string_view text);

// zlib's CRC-32, which is Ethernet's and zip's.
std::uint32_t crc32_of(std::string_view bytes);

}  // namespace color::detail
