// Microsoft's hardware calibration tag: a matrix, then three tables that act on the wire signal.
#include <fmt/core.h>

#include <cmath>

#include "base/bytes.hpp"
#include "curve/data.hpp"
#include "tags/calibration.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kMostEntries = 4096;
constexpr std::size_t kHeaderSize = 36;
constexpr std::size_t kMatrixSize = 48;  // 3 x 4, though Microsoft's page says 24 bytes

// The tag does not say which signal it is for. No SDR mode is this bright, bar outdoor signs.
constexpr double kHdrLuminance = 500;

void append_fixed(std::string& out, double value) {
  append_big_endian(out, static_cast<std::uint32_t>(std::lround(std::min(value, 32767.0) * 65536)));
}

std::string identity_matrix() {
  std::string bytes;
  for (std::size_t i = 0; i < 12; ++i) append_fixed(bytes, i % 5 == 0 ? 1 : 0);
  return bytes;
}

}  // namespace

Mhc2Header decode_mhc2_header(std::string_view tag) {
  if (!tag.starts_with("MHC2")) throw Error("the tag is not of type MHC2", kExportAgain);
  Mhc2Header header{fixed_point(tag, 12), fixed_point(tag, 16), {}};
  if (const std::size_t at = big_endian(tag, 20); at != 0) {
    const std::string_view matrix = slice(tag, at, kMatrixSize);
    for (std::size_t i = 0; i < 12; ++i) {
      // Windows ignores the fourth column.
      if (i % 4 != 3 && std::abs(fixed_point(matrix, 4 * i) - (i % 5 == 0 ? 1 : 0)) > 2.0 / 65536)
        header.matrix = matrix;
    }
  }
  return header;
}

std::optional<CalibrationTag> decode_mhc2(std::string_view tag) {
  const Mhc2Header header = decode_mhc2_header(tag);
  const std::size_t entries = big_endian(tag, 8);
  if (entries == 1 || entries > kMostEntries) {
    throw Error(fmt::format("it has {} entries, not 0 or 2 to the limit of {}", entries, kMostEntries),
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
  if (!header.matrix.empty()) {
    result.notes.emplace_back(
        "MHC2's colour matrix cannot carry over into a gamma table; only its tables are used.");
  }
  if (header.peak_luminance >= kHdrLuminance) {
    result.notes.push_back(
        fmt::format("MHC2 gives a peak of {:g} cd/m2, so its tables may be meant for an HDR (PQ) "
                    "signal, and would not carry over to an SDR gamma table.",
                    header.peak_luminance));
  }
  return result;
}

std::string encode_mhc2(const Table& table, double least_luminance, double peak_luminance,
                        std::string_view matrix) {
  const std::size_t entries = table.grid.size();
  std::string tag("MHC2\0\0\0\0", 8);
  append_big_endian(tag, entries);
  append_fixed(tag, least_luminance);
  append_fixed(tag, peak_luminance);
  append_big_endian(tag, kHeaderSize);
  for (std::size_t c = 0; c < 3; ++c)
    append_big_endian(tag, kHeaderSize + kMatrixSize + c * (8 + 4 * entries));
  tag += matrix.empty() ? identity_matrix() : std::string(matrix);
  for (const auto& heights : table.heights) {
    tag.append("sf32\0\0\0\0", 8);
    for (const float height : heights) {
      // Half-way up, the float of a 16-bit word can round to the neighbouring word's number; its own is
      // meant.
      const double word = std::round(height * 65535.0) / 65535;
      append_fixed(tag, static_cast<float>(word) == height ? word : height);
    }
  }
  return tag;
}

}  // namespace color::detail
