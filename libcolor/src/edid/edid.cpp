// The colour fields of VESA's E-EDID, and CTA-861's HDR static metadata.
#include "edid/edid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/bytes.hpp"
#include "base/text.hpp"
#include "colorimetry/spaces.hpp"

namespace color {
namespace detail {
namespace {

constexpr std::size_t kEdidBlock = 128;
constexpr const char* kCopyEdid = "Copy it again; on Linux it is /sys/class/drm/CARD-CONNECTOR/edid";

unsigned byte_at(std::string_view bytes, std::size_t at) { return big_endian(bytes, at, 1); }

bool sums_to_zero(std::string_view block) {
  return std::accumulate(block.begin(), block.end(), 0) % 256 == 0;
}

void read_names(std::string_view base, Edid& edid) {
  for (const unsigned shift : {10U, 5U, 0U})
    edid.manufacturer += static_cast<char>('@' + (big_endian(base, 8, 2) >> shift & 31U));
  for (std::size_t at = 54; at < 126; at += 18) {
    if (big_endian(base, at) != 0xFC) continue;
    const std::string_view name = base.substr(at + 5, 13);
    edid.name = printable(trim(name.substr(0, name.find_first_of(std::string_view("\n\0", 2)))));
  }
}

void read_colours(std::string_view base, Edid& edid, FindingSink findings) {
  if (byte_at(base, 23) != 255) edid.gamma = (byte_at(base, 23) + 100) / 100.0;
  const auto coordinate = [&](std::size_t i) {
    return (byte_at(base, 27 + i) << 2U | (big_endian(base, 25, 2) >> (14 - 2 * i) & 3U)) / 1024.0;
  };
  std::array<Chromaticity, 4> points;
  for (std::size_t i = 0; i < 4; ++i) points[i] = {coordinate(2 * i), coordinate(2 * i + 1)};
  const std::array primaries{points[0], points[1], points[2]};
  // Rounding to ten bits can take a spectral red just past x + y = 1.
  const bool are_colours =
      std::ranges::all_of(points, [](Chromaticity point) { return point.y > 0 && point.x + point.y < 1.01; });
  if (are_colours && std::ranges::all_of(rgb_matrix(primaries, points[3])[1],
                                         [](double share) { return share > 0.001 && share < 1; })) {
    edid.primaries = primaries;
    edid.white = points[3];
  } else {
    findings.warn("input", "The EDID's primaries are blank, or do not surround its white, and are left out.");
  }
}

// A code of 0 leaves the peak or the frame average unsaid.
void read_hdr_metadata(std::string_view data, Edid& edid) {
  edid.takes_pq = (byte_at(data, 1) & 4U) != 0;
  edid.takes_hlg = (byte_at(data, 1) & 8U) != 0;
  const auto luminance = [&](std::size_t at) -> std::optional<double> {
    if (at >= data.size() || byte_at(data, at) == 0) return std::nullopt;
    return 50 * std::exp2(byte_at(data, at) / 32.0);
  };
  edid.peak = luminance(3);
  edid.full_frame = luminance(4);
  if (edid.peak && data.size() > 5) edid.black = *edid.peak * std::pow(byte_at(data, 5) / 255.0, 2) / 100;
}

void read_cta_blocks(std::string_view blocks, Edid& edid) {
  while (!blocks.empty()) {
    const std::string_view data = slice(blocks, 1, byte_at(blocks, 0) & 31U);
    if (byte_at(blocks, 0) >> 5U == 7 && data.size() >= 3 && data[0] == 6) read_hdr_metadata(data, edid);
    blocks.remove_prefix(1 + data.size());
  }
}

void read_extension(std::string_view block, Edid& edid) {
  if (!sums_to_zero(block)) throw Error("its checksum is wrong", kCopyEdid);
  if (block[0] == 0x02 && byte_at(block, 1) >= 3 && byte_at(block, 2) > 4)
    read_cta_blocks(slice(block, 4, byte_at(block, 2) - 4), edid);
  if (block[0] != 0x70) return;
  // Laptops' panels wrap the same blocks in DisplayID's.
  for (std::string_view rest = slice(block, 5, byte_at(block, 2)); rest.size() >= 3;) {
    const std::string_view data = slice(rest, 3, byte_at(rest, 2));
    if (byte_at(rest, 0) == 0x81) read_cta_blocks(data, edid);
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
      "assumed",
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
      findings.warn("input",
                    fmt::format("Block {} of the EDID is damaged, so HDR figures may be missing: {}.", i,
                                error.problem()));
    }
  }
  if (extensions < byte_at(base, 126)) {
    findings.warn("input", fmt::format("The file holds {} of the EDID's {}, so HDR figures may be missing.",
                                       extensions, counted(byte_at(base, 126), "extension block")));
  }
  return edid;
}

}  // namespace
}  // namespace detail

Edid read_edid(const File& file, FindingSink findings) {
  using namespace detail;
  return naming(file.name, [&] {
    const std::vector<std::string> edids = edids_in(file.bytes);
    if (edids.empty()) throw Error("not an EDID, or a hex dump of one", kCopyEdid);
    if (std::ranges::count(edids, edids[0]) != std::ssize(edids))
      throw Error(fmt::format("the file holds {} EDIDs", edids.size()), "Keep only that of one display");
    return decode_edid(edids[0], findings);
  });
}

}  // namespace color
