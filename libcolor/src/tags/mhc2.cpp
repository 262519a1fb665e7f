// Microsoft's hardware calibration tag: a matrix, then three tables that act on the wire signal.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/bytes.hpp"
#include "curve/data.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kMostMhc2Entries = 4096;
constexpr std::size_t kHeaderSize = 36;
constexpr std::size_t kMatrixSize = 48;  // 3 x 4, though Microsoft's page says 24 bytes

void append_fixed(std::string& out, double value) {
  append_big_endian(out, static_cast<std::uint32_t>(std::lround(std::min(value, 32767.0) * 65536)));
}

Mhc2Header decode_mhc2_header(std::string_view tag) {
  if (!tag.starts_with("MHC2")) throw Error("the tag is not of type MHC2", kExportAgain);
  Mhc2Header header{fixed_point(tag, 12), fixed_point(tag, 16)};
  if (const std::size_t at = big_endian(tag, 20); at != 0) {
    const std::string_view bytes = slice(tag, at, kMatrixSize);
    Matrix matrix{};
    bool is_identity = true;
    for (std::size_t i = 0; i < 9; ++i) {
      // Windows ignores the fourth column.
      const double value = matrix[i / 3][i % 3] = fixed_point(bytes, 16 * (i / 3) + 4 * (i % 3));
      is_identity = is_identity && std::abs(value - (i % 4 == 0 ? 1 : 0)) <= 2.0 / 65536;
    }
    if (!is_identity) header.matrix = matrix;
  }
  return header;
}

}  // namespace

std::optional<Mhc2Header> mhc2_header_of(std::string_view profile) {
  try {
    if (profile.empty()) return std::nullopt;
    if (const auto tag = TagDirectory(profile).find("MHC2")) return decode_mhc2_header(*tag);
    return std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::optional<CalibrationTag> decode_mhc2(std::string_view tag) {
  const Mhc2Header header = decode_mhc2_header(tag);
  const std::size_t entries = big_endian(tag, 8);
  if (entries == 1 || entries > kMostMhc2Entries) {
    throw Error(fmt::format("it has {} entries, not 0 or 2 to the limit of {}", entries, kMostMhc2Entries),
                kExportAgain);
  }
  Ramp ramp;
  for (std::size_t c = 0; c < 3 && entries > 0; ++c) {
    const std::string_view table = slice(tag, big_endian(tag, 24 + 4 * c), 8 + 4 * entries);
    if (!table.starts_with("sf32"))
      throw Error(fmt::format("the {} table is missing", kChannelNames[c]), kExportAgain);
    std::vector<double> values(entries);
    for (std::size_t i = 0; i < entries; ++i) values[i] = fixed_point(table, 8 + 4 * i);
    ramp[c] = curve_over(0, 1, std::move(values));
  }
  CalibrationTag result{.kind = "table", .entries = entries, .bits = 16, .ramp = ramp};
  if (header.matrix)
    result.notes.emplace_back(
        "MHC2's colour matrix cannot carry over into a gamma table; only its tables are used.");
  if (compare({.white = header.peak_luminance}, {Tone{}}).may_be_pq) {
    result.notes.push_back(
        fmt::format("MHC2 gives a peak of {:g} cd/m2, so its tables may be meant for an HDR (PQ) signal.",
                    header.peak_luminance));
  }
  return result;
}

std::string encode_mhc2(const Table& table, const Mhc2Header& header) {
  const std::size_t entries = table.heights[0].size();
  std::string tag("MHC2\0\0\0\0", 8);
  append_big_endian(tag, entries);
  append_fixed(tag, header.least_luminance);
  append_fixed(tag, header.peak_luminance);
  append_big_endian(tag, kHeaderSize);
  for (std::size_t c = 0; c < 3; ++c)
    append_big_endian(tag, entries > 0 ? kHeaderSize + kMatrixSize + c * (8 + 4 * entries) : 0);
  for (const Xyz& row : header.matrix.value_or(Matrix{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}})) {
    for (const double value : {row[0], row[1], row[2], 0.0}) append_fixed(tag, value);
  }
  for (const auto& heights : table.heights) {
    if (entries == 0) break;
    tag.append("sf32\0\0\0\0", 8);
    for (const float height : heights) {
      // A height that is a 16-bit word's float is encoded from the exact word / 65535. Near 0.5 the float's
      // own error could otherwise round it to the neighbouring word.
      const double word = std::round(height * 65535.0) / 65535;
      append_fixed(tag, static_cast<float>(word) == height ? word : height);
    }
  }
  return tag;
}

}  // namespace color::detail
