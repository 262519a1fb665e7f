// The most that any reader accepts. docs/limits.md lists them for users.
#pragma once

#include <cstddef>
#include <string_view>

namespace color::detail {

inline constexpr std::size_t kMaxFileBytes = std::size_t{64} << 20;  // also after decompression
inline constexpr std::size_t kMaxEntries = 524'289;                  // of one channel of a table
inline constexpr std::size_t kMaxRows = 1'000'000;                   // lines of text, and readings
inline constexpr std::size_t kMaxValues = 8'000'000;                 // cells, or JSON values
inline constexpr std::size_t kMaxXmlNodes = 4'000'000;               // tags and attributes
inline constexpr std::size_t kMaxNesting = 64;
inline constexpr std::size_t kMaxTags = 1'000;

inline constexpr double kLargestHalf = 65504;  // of 16-bit floats

// Throws an Error that names the limit when `count` is past it. `what` is a plural, such as "rows".
void require_within(std::size_t count, std::size_t limit, std::string_view what);

}  // namespace color::detail
