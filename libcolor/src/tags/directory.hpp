// A profile's tags as raw bytes. lcms2 silently skips a truncated tag, which would turn a damaged calibration
// into none, so the tag directory is read here.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace color::detail {

inline constexpr std::size_t kProfileHeaderSize = 128;

bool is_profile(std::string_view bytes);

// The string views point into the profile's bytes.
class TagDirectory {
 public:
  struct Entry {
    std::string_view signature;
    std::optional<std::string_view> bytes;  // nothing where the entry points outside the profile
  };

  // Throws for a profile that is cut off, or is not of an RGB or grey device.
  explicit TagDirectory(std::string_view profile);

  [[nodiscard]] std::vector<Entry> entries() const;
  // The first entry with that signature.
  [[nodiscard]] std::optional<Entry> entry(std::string_view signature) const;
  [[nodiscard]] bool has(std::string_view signature) const { return entry(signature).has_value(); }
  // Nothing where the tag is absent. Throws where its entry is damaged.
  [[nodiscard]] std::optional<std::string_view> find(std::string_view signature) const;

 private:
  [[nodiscard]] Entry entry_at(std::size_t at) const;

  std::string_view profile_;
  // Where the last entry ends.
  std::size_t end_ = 0;
};

}  // namespace color::detail
