#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace color::detail {

// The text of the readings that a profile embeds, and the tag that holds them.
struct Embedded {
  std::string tag;
  std::string text;
};
std::optional<Embedded> embedded_readings(std::string_view profile);

bool is_cxf(std::string_view text);

}  // namespace color::detail
