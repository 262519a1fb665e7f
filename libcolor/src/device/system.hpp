// What each window system implements, in a file of its own. These make calls and no decisions, so that a
// fake can stand in for them.
#pragma once

#include <chrono>
#include <thread>

#include "color/loader.hpp"
#include "output/rules.hpp"

namespace color::detail {

// Gamma tables as raw words.
class System {
 public:
  struct Traits {
    Backend backend;
    // 16-bit steps by which a table may differ where the desktop loaded the same ramp.
    int slack = 0;
    // Whether asking for a table's size can take the table from another program.
    bool asking_evicts = false;
  };

  virtual ~System() = default;
  [[nodiscard]] virtual Traits traits() const = 0;
  virtual std::vector<Monitor> monitors() = 0;
  // Has as many entries as the table, and none where there is no table.
  virtual Words read(const Monitor& monitor) = 0;
  // May drop the words without saying so.
  virtual void write(const Monitor& monitor, const Words& words) = 0;
  virtual std::optional<File> installed_profile(const Monitor& monitor) = 0;
  // Empty where the system does not tell.
  virtual std::string edid(const Monitor& /*monitor*/) { return {}; }
  // The setting by which the desktop converts colours, beside HDR and profiles. Empty for none.
  virtual std::string conversion_of(const Monitor& /*monitor*/) { return {}; }
  virtual void wait(std::chrono::milliseconds time) { std::this_thread::sleep_for(time); }
};

// Where the desktop keeps each monitor's profile.
class ProfileStore {
 public:
  virtual ~ProfileStore() = default;
  [[nodiscard]] virtual bool is_windows() const = 0;
  // Whether the desktop applies MHC2 tags, and so has profiles for HDR.
  [[nodiscard]] virtual bool takes_mhc2() { return is_windows(); }
  virtual bool is_mirrored(const Monitor& /*monitor*/) { return false; }
  virtual std::vector<Monitor> monitors() = 0;
  // Where installed profiles lie.
  virtual std::filesystem::path folder() = 0;
  // Empty for none.
  virtual std::filesystem::path profile_of(const Monitor& monitor, bool hdr) = 0;
  // As System::conversion_of().
  virtual std::string conversion_of(const Monitor& /*monitor*/) { return {}; }
  // Makes a new file in folder().
  virtual void copy_in(const std::filesystem::path& path, std::string_view bytes) = 0;
  // Makes that file the monitor's profile, and returns how to undo that: empty where it was so already.
  virtual std::string assign(const Monitor& monitor, const std::filesystem::path& path, bool hdr) = 0;
  // Turns on the loading of vcgt and MS00 tags at each login. False where that is not permitted.
  virtual bool load_at_login() { return true; }
  // Nothing where the system does not tell.
  virtual std::optional<bool> applies_mhc2(const Monitor& /*monitor*/) { return std::nullopt; }
};

// The system is not there, or takes no ramps; another may be.
class Unavailable : public Error {
 public:
  explicit Unavailable(std::string problem, std::string remedy, std::string first_output = {})
      : Error(std::move(problem), std::move(remedy)), output(std::move(first_output)) {}

  // An output's name, where a compositor answered.
  std::string output;
  bool is_weston = false;
};

// Each throws Unavailable, also in a build without its library.
std::unique_ptr<System> open_x11(const std::string& server);
std::unique_ptr<System> open_wayland();
std::unique_ptr<System> open_mutter();
std::unique_ptr<System> open_drm();
std::unique_ptr<ProfileStore> open_colord();
std::unique_ptr<ProfileStore> open_kscreen();

// Keeps a Linux desktop from blanking the screen while the result lives. Null where it cannot.
std::shared_ptr<void> hold_off_screen_saver();

// The System and ProfileStore of the desktop that the program runs in.
std::unique_ptr<System> open_system(const LoaderOptions& options);
std::unique_ptr<ProfileStore> open_store(const File& profile, const InstallOptions& options = {});

}  // namespace color::detail
