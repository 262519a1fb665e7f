// What the Linux systems share.
#pragma once

#include "device/system.hpp"

namespace color::detail {

// An environment variable; empty where it is not set.
std::string variable(const char* name);

// Quotes text as one word of a shell's command line.
std::string shell_word(const std::string& text);

// A store whose profiles lie in the user's own folder.
class UserFolderStore : public ProfileStore {
 public:
  [[nodiscard]] bool is_windows() const override { return false; }
  std::filesystem::path folder() override;
  void copy_in(const std::filesystem::path& path, std::string_view bytes) override;
};

// `folder` is /sys/class/drm.
File edid_from_kernel(const std::filesystem::path& folder, const std::string& name);

// For a build without a system's library.
Unavailable lacking(const char* system, const char* library, const char* option);

// The profile that colord gives for the output of that name. Nothing without colord, too.
std::optional<File> colord_profile(const std::string& output);

// What to do on this desktop instead of loading, as an Error's remedy. The first two may be empty.
std::string advice_for(const std::string& output, const std::filesystem::path& profile,
                       bool is_weston = false);

}  // namespace color::detail
