#include "tags/directory.hpp"

#include <fmt/core.h>

#include <cstring>

#include "base/bytes.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kFirstEntry = kProfileHeaderSize + 4;
constexpr std::size_t kEntrySize = 12;

const TagDirectory::Entry* entry_of(const TagDirectory& directory, std::string_view signature) {
  // With the length known, the comparison is one instruction and no call.
  for (const TagDirectory::Entry& entry : directory.entries()) {
    if (signature.size() == 4 && std::memcmp(entry.signature.data(), signature.data(), 4) == 0) return &entry;
  }
  return nullptr;
}

}  // namespace

bool is_profile(std::string_view bytes) { return bytes.size() >= 40 && bytes.substr(36, 4) == "acsp"; }

TagDirectory::TagDirectory(std::string_view profile) {
  if (!is_profile(profile)) throw Error("not an ICC profile", "Name a .icc or .icm file");
  const std::size_t declared = big_endian(profile, 0);
  const auto cut_off = [&] {
    return Error(fmt::format("the profile is cut off: it has {} of its {} bytes", profile.size(), declared),
                 kExportAgain);
  };
  if (profile.size() < kFirstEntry) throw cut_off();
  const std::string_view space = profile.substr(16, 4);
  const std::string_view kind = profile.substr(12, 4);
  if ((space != "RGB " && space != "GRAY") || kind == "prtr" || kind == "link" || kind == "nmcl") {
    throw Error(fmt::format("not a display's profile: its class is {} and its colour space {}",
                            quoted_value(kind), quoted_value(trim(space))),
                "Name the monitor's profile");
  }
  const std::size_t count = big_endian(profile, kProfileHeaderSize);
  require_within(count, kMaxTags, "tags");
  if (count == 0) throw Error("the profile has no tags", kExportAgain);
  if (profile.size() < kFirstEntry + count * kEntrySize) throw cut_off();
  entries_.reserve(count);
  for (std::size_t at = kFirstEntry; entries_.size() < count; at += kEntrySize) {
    const std::uint64_t offset = big_endian(profile, at + 4);
    const std::uint64_t size = big_endian(profile, at + 8);
    const bool inside = offset >= kFirstEntry && offset + size <= profile.size();
    // Some writers count padding that they never write; only a lost tag shows a real cut.
    if (offset + size > profile.size() && declared > profile.size()) throw cut_off();
    entries_.push_back(
        {profile.substr(at, 4), inside ? std::optional(slice(profile, offset, size)) : std::nullopt});
  }
}

bool TagDirectory::has(std::string_view signature) const { return entry_of(*this, signature) != nullptr; }

std::optional<std::string_view> TagDirectory::find(std::string_view signature) const {
  const Entry* entry = entry_of(*this, signature);
  if (entry == nullptr) return std::nullopt;
  if (!entry->bytes)
    throw Error("the tag lies outside the profile", kExportAgain, fmt::format("tag {}", signature));
  return entry->bytes;
}

}  // namespace color::detail
