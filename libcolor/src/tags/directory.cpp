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

}  // namespace

bool is_profile(std::string_view bytes) { return bytes.size() >= 40 && bytes.substr(36, 4) == "acsp"; }

TagDirectory::TagDirectory(std::string_view profile) : profile_(profile) {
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
  end_ = kFirstEntry + count * kEntrySize;
  if (profile.size() < end_) throw cut_off();
  // Some writers count padding that they never write; only a tag past the end proves truncation.
  for (std::size_t at = kFirstEntry; declared > profile.size() && at < end_; at += kEntrySize) {
    if (std::uint64_t{big_endian(profile, at + 4)} + big_endian(profile, at + 8) > profile.size())
      throw cut_off();
  }
}

TagDirectory::Entry TagDirectory::entry_at(std::size_t at) const {
  const std::uint64_t offset = big_endian(profile_, at + 4);
  const std::uint64_t size = big_endian(profile_, at + 8);
  const bool inside = offset >= kFirstEntry && offset + size <= profile_.size();
  return {profile_.substr(at, 4), inside ? std::optional(slice(profile_, offset, size)) : std::nullopt};
}

std::vector<TagDirectory::Entry> TagDirectory::entries() const {
  std::vector<Entry> all;
  for (std::size_t at = kFirstEntry; at < end_; at += kEntrySize) all.push_back(entry_at(at));
  return all;
}

std::optional<TagDirectory::Entry> TagDirectory::entry(std::string_view signature) const {
  // With the length known, the comparison is one instruction and no call.
  for (std::size_t at = kFirstEntry; signature.size() == 4 && at < end_; at += kEntrySize) {
    if (std::memcmp(&profile_[at], signature.data(), 4) == 0) return entry_at(at);
  }
  return std::nullopt;
}

std::optional<std::string_view> TagDirectory::find(std::string_view signature) const {
  const std::optional<Entry> found = entry(signature);
  if (!found) return std::nullopt;
  if (!found->bytes)
    throw Error("the tag lies outside the profile", kExportAgain, fmt::format("tag {}", signature));
  return found->bytes;
}

}  // namespace color::detail
