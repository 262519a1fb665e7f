// The colour fields of VESA's E-EDID, and CTA-861's HDR static metadata.
#include "edid/edid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/bytes.hpp"
#include "base/finding.hpp"
#include "base/text.hpp"
#include "colorimetry/spaces.hpp"

namespace color {
namespace detail {
namespace {

constexpr const char* kCopyEdid = "Copy it again; on Linux it is /sys/class/drm/CARD-CONNECTOR/edid";

unsigned byte_at(std::string_view bytes, std::size_t at) { return big_endian(bytes, at, 1); }

void read_names(std::string_view base, Edid& edid) {
  for (const unsigned shift : {10U, 5U, 0U})
    edid.manufacturer += static_cast<char>('@' + (big_endian(base, 8, 2) >> shift & 31U));
  edid.name = monitor_named_in(base);
}

void read_colours(std::string_view base, Edid& edid, FindingSink findings) {
  // The gamma byte is 255 for "not given", and some makers leave 0.
  if (const double gamma = (byte_at(base, 23) + 100) / 100.0; gamma >= 1.5 && gamma <= 3) edid.gamma = gamma;
  const auto coordinate = [&](std::size_t i) {
    return (byte_at(base, 27 + i) << 2U | (big_endian(base, 25, 2) >> (14 - 2 * i) & 3U)) / 1024.0;
  };
  std::array<Chromaticity, 4> points;
  for (std::size_t i = 0; i < 4; ++i) points[i] = {coordinate(2 * i), coordinate(2 * i + 1)};
  const std::array primaries{points[0], points[1], points[2]};
  if (const char* fault = fault_in(primaries, points[3]))
    return findings.warn(Code::kInput, fmt::format("The EDID's primaries {}, and are left out.", fault));
  edid.primaries = primaries;
  edid.white = points[3];
}

// A code of 0 means that the peak or the frame-average luminance is not given.
void read_hdr_metadata(std::string_view data, Edid& edid) {
  edid.takes_pq |= (byte_at(data, 1) & 4U) != 0;
  edid.takes_hlg = (byte_at(data, 1) & 8U) != 0;
  const auto luminance = [&](std::size_t at) -> std::optional<double> {
    if (at >= data.size() || byte_at(data, at) == 0) return std::nullopt;
    return 50 * std::exp2(byte_at(data, at) / 32.0);
  };
  if (luminance(3)) edid.peak = luminance(3);
  if (luminance(4)) edid.full_frame = luminance(4);
  if (luminance(3) && data.size() > 5)
    edid.black = edid.peak.value_or(0) * std::pow(byte_at(data, 5) / 255.0, 2) / 100;
}

// In many real EDIDs the last data block overruns `length`, so only its start is checked against that.
void read_cta_blocks(std::string_view blocks, std::size_t length, Edid& edid) {
  for (std::size_t at = 0; at < std::min(length, blocks.size());) {
    const std::size_t size = byte_at(blocks, at) & 31U;
    const std::string_view data = blocks.substr(at + 1, size);
    if (byte_at(blocks, at) >> 5U == 7 && data.size() >= 3 && data[0] == 6)
      read_hdr_metadata(slice(data, 0, size), edid);
    at += 1 + size;
  }
}

// DisplayID 2's luminances are half floats, in which a negative zero is "not given".
std::optional<double> half_float(std::string_view data, std::size_t at) {
  const std::uint32_t bits = little_endian(data, at, 2);
  if (bits >= 0x7C00) return std::nullopt;
  return half_to_double(bits);
}

// The base block's primaries stay, since those of block 0x21 are often wrong. CTA's luminances take priority.
void read_display_id(unsigned tag, std::string_view data, Edid& edid) {
  if (tag == 0x81) read_cta_blocks(data, data.size(), edid);
  if (tag == 0x26 && data.size() > 6) edid.takes_pq |= (byte_at(data, 6) & 0x40U) != 0;
  if (tag != 0x21 || data.size() < 27 || edid.peak || !(half_float(data, 23) > 0.0)) return;
  edid.peak = half_float(data, 23);
  if (half_float(data, 21) > 0.0) edid.full_frame = half_float(data, 21);
  edid.black = half_float(data, 25);
}

void read_extension(std::string_view block, Edid& edid) {
  if (!sums_to_zero(block)) throw Error("its checksum is wrong", kCopyEdid);
  block.remove_suffix(1);
  if (block[0] == 0x02 && byte_at(block, 1) >= 3 && byte_at(block, 2) > 4)
    read_cta_blocks(block.substr(4), byte_at(block, 2) - 4, edid);
  if (block[0] != 0x70) return;
  for (std::string_view rest = block.substr(5, byte_at(block, 2)); rest.size() >= 3;) {
    const std::string_view data = rest.substr(3, byte_at(rest, 2));
    read_display_id(byte_at(rest, 0), data, edid);
    rest.remove_prefix(3 + data.size());
  }
}

Edid decode_edid(std::string_view bytes, FindingSink findings) {
  if (bytes.size() < kEdidBlock)
    throw Error(fmt::format("the EDID is cut off after {} of 128 bytes", bytes.size()), kCopyEdid);
  const std::string_view base = bytes.substr(0, kEdidBlock);
  if (!sums_to_zero(base)) throw Error("the EDID's checksum is wrong", kCopyEdid, "block 0");
  Edid edid{.version = fmt::format("{}.{}", byte_at(base, 18), byte_at(base, 19))};
  if (base[18] != 1)
    throw Error(fmt::format("EDID version {} is not read", edid.version), kCopyEdid, "byte 18");
  findings.note(
      Code::kAssumed,
      "An EDID's figures are nominal: its maker's for the model, in its widest mode, and often wrong. Only "
      "a meter tells this unit's.");
  read_names(base, edid);
  read_colours(base, edid, findings);
  // HDMI 2.1 displays have more blocks than byte 126 announces.
  const std::size_t extensions = bytes.size() / kEdidBlock - 1;
  for (std::size_t i = 1; i <= extensions; ++i) {
    try {
      read_extension(bytes.substr(i * kEdidBlock, kEdidBlock), edid);
    } catch (const Error& error) {
      findings.warn(Code::kInput,
                    fmt::format("Block {} of the EDID is damaged, so HDR figures may be missing: {}.", i,
                                error.problem()));
    }
  }
  if (extensions < byte_at(base, 126)) {
    findings.warn(Code::kInput,
                  fmt::format("The file holds {} of the EDID's {}, so HDR figures may be missing.",
                              extensions, counted(byte_at(base, 126), "extension block")));
  }
  return edid;
}

}  // namespace

std::string monitor_named_in(std::string_view base) {
  std::string found;
  for (std::size_t at = 54; at < 126; at += 18) {
    if (big_endian(base, at) != 0xFC) continue;
    const std::string_view name = base.substr(at + 5, 13);
    found = printable(trim(name.substr(0, name.find_first_of(std::string_view("\n\0", 2)))));
  }
  return found;
}

bool sums_to_zero(std::string_view block) {
  return std::accumulate(block.begin(), block.end(), 0) % 256 == 0;
}

}  // namespace detail

Edid read_edid(const File& file, FindingSink findings) {
  using namespace detail;
  return naming(file.name, [&] {
    const std::vector<FoundEdid> edids = edids_in(file.bytes);
    if (edids.empty()) throw Error("not an EDID, or a hex dump of one", kCopyEdid);
    if (std::ranges::count(edids, edids[0].bytes, &FoundEdid::bytes) != std::ssize(edids))
      throw several_edids(edids, fmt::format("the file holds {} EDIDs", edids.size()));
    return decode_edid(edids[0].bytes, findings);
  });
}

}  // namespace color
