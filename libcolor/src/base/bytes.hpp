// Numbers in binary files, whatever the host's byte order.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "base/errors.hpp"

namespace color::detail {

// `length` bytes from `offset`. Throws where the data is too short.
inline std::string_view slice(std::string_view bytes, std::uint64_t offset, std::uint64_t length) {
  if (offset > bytes.size() || length > bytes.size() - offset) {
    throw Error("the data ends before all that it announces", kExportAgain);
  }
  return bytes.substr(static_cast<std::size_t>(offset), static_cast<std::size_t>(length));
}

inline std::uint32_t big_endian(std::string_view bytes, std::size_t offset, std::size_t width = 4) {
  std::uint32_t value = 0;
  for (const char byte : slice(bytes, offset, width)) value = value << 8U | static_cast<std::uint8_t>(byte);
  return value;
}

inline std::uint32_t little_endian(std::string_view bytes, std::size_t offset, std::size_t width) {
  const std::string_view field = slice(bytes, offset, width);
  std::uint32_t value = 0;
  for (std::size_t i = width; i-- > 0;) value = value << 8U | static_cast<std::uint8_t>(field[i]);
  return value;
}

// ICC's s15Fixed16Number.
inline double fixed_point(std::string_view bytes, std::size_t offset) {
  return static_cast<std::int32_t>(big_endian(bytes, offset)) / 65536.0;
}

// IEEE 754 binary16. NaN comes out as infinity.
inline double half_to_double(std::size_t bits) {
  const int exponent = static_cast<int>(bits >> 10U & 31U);
  const auto mantissa = static_cast<double>(bits & 1023U) + (exponent > 0 ? 1024 : 0);
  const double size = exponent == 31 ? HUGE_VAL : std::ldexp(mantissa, std::max(exponent, 1) - 25);
  return bits >= 0x8000 ? -size : size;
}

inline void append_big_endian(std::string& out, std::uint64_t value, std::size_t width = 4) {
  while (width-- > 0) out.push_back(static_cast<char>(value >> (8 * width)));
}

// Windows' and Linux's tables are arrays in memory, and every platform that has them is little-endian.
template <class T>
std::string little_endian_bytes(std::span<const T> values) {
  static_assert(std::endian::native == std::endian::little);
  std::string out(values.size_bytes(), '\0');
  std::memcpy(out.data(), values.data(), out.size());
  return out;
}

}  // namespace color::detail
