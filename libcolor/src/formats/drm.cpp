// The blob of Linux's GAMMA_LUT property: red, green, blue and a zero, as 16-bit words.
#include <fmt/core.h>

#include <bit>

#include "base/bytes.hpp"
#include "base/finding.hpp"
#include "formats/rows.hpp"
#include "output/rules.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kDrmEntrySize = 8;

Channels channels_of(std::string_view bytes) {
  require_within(bytes.size() / kDrmEntrySize, kMaxEntries, "entries");
  Channels channels;
  for (std::size_t at = 0; at < bytes.size(); at += kDrmEntrySize) {
    for (std::size_t c = 0; c < 3; ++c) channels[c].push_back(little_endian(bytes, at + 2 * c, 2) / 65535.0);
  }
  return channels;
}

bool recognise_drm(const Document& document) {
  const std::string_view bytes = document.bytes;
  if (bytes.size() < 2 * kDrmEntrySize || bytes.size() % kDrmEntrySize != 0 || document.extension == "gdi")
    return false;
  for (std::size_t at = 6; at < bytes.size(); at += kDrmEntrySize) {
    if (bytes[at] != 0 || bytes[at + 1] != 0) return false;
  }
  return document.extension == "drm" ||
         (bytes.size() >= 16 * kDrmEntrySize && is_plausible(channels_of(bytes)));
}

Ramp read_drm(const Document& document, const ReadOptions& /*options*/, FindingSink findings) {
  const std::size_t entries = document.bytes.size() / kDrmEntrySize;
  if (!std::has_single_bit(entries) && !std::has_single_bit(entries - 1)) {
    findings.warn(
        Code::kInput,
        fmt::format("{} entries is an unusual size for a GAMMA_LUT; the file may be cut off.", entries));
  }
  return ramp_over(0, 1, channels_of(document.bytes));
}

std::string write_drm(const Output& output) {
  if (!output.options.capabilities && output.options.points == 0) {
    output.findings.warn(
        Code::kFormat,
        fmt::format("The drm table has {} entries, but a driver wants its own GAMMA_LUT_SIZE.",
                    output.table.grid.size()),
        fmt::format("Give {} or {}.", option("caps"), option("points")));
  }
  const Words words = to_words(output.table);
  std::vector<std::uint16_t> entries(4 * words[0].size());
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < words[c].size(); ++i) entries[4 * i + c] = words[c][i];
  }
  return little_endian_bytes<std::uint16_t>(entries);
}

}  // namespace

const Format kDrm{"drm",
                  "drm",
                  "Linux DRM GAMMA_LUT blob",
                  {.video_bits = 16, .records_signal = false, .is_ready_made = true},
                  recognise_drm,
                  read_drm,
                  write_drm};

}  // namespace color::detail
