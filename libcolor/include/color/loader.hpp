// Loading ramps into the desktop's monitors, and installing profiles for them, on every window system.
//
//   color::Loader loader;
//   const color::Monitor monitor = color::choose_monitor(loader.monitors());
//   loader.load(monitor, color::prepare(calibration, loader.destination(monitor)).ramp());
//   if (!loader.lasts()) loader.keep();
#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "color/io.hpp"
#include "color/prepare.hpp"
#include "color/table.hpp"

namespace color {

namespace detail {
class System;
struct LoaderState;
}  // namespace detail

// A monitor that is showing a picture.
struct Monitor {
  // Windows' Advanced Color. kHdrOrManaged is all that Windows tells before 11 24H2.
  enum class Mode { kSdr, kManaged, kHdr, kHdrOrManaged };

  // As the desktop prints it, such as "HDMI-1" or "\\.\DISPLAY1".
  std::string name{};
  // Stays the same while the monitor is unplugged and plugged in again. Not for people.
  std::string id{};
  // The make and model, or the size, where the system tells.
  std::string description{};
  bool primary = false;
  Mode mode = Mode::kSdr;
  // Its top left corner on a Wayland desktop, as x and y, where that is told.
  std::optional<std::array<int, 2>> position{};
};

// The monitor with that name, or with that number from 1. No name stands for the primary monitor, or else
// the first, with a warning where there are several.
COLOR_API Monitor choose_monitor(const std::vector<Monitor>& monitors, const std::string& name = {},
                                 FindingSink findings = {});

// What a connected monitor says of itself.
struct ConnectedDisplay {
  // An input for run().
  File edid{};
  // On Windows in HDR mode: the white of SDR content, in cd/m2.
  std::optional<double> sdr_white{};
};
// `name` is a monitor's name or number, or an X display such as ":1". The EDID comes from X11, else from
// Linux's kernel; or from Windows.
COLOR_API ConnectedDisplay connected_display(const std::string& name);

// kAuto is the desktop's own, or on Linux without a desktop kDrm, the kernel's.
enum class Backend { kAuto, kX11, kWayland, kGnome, kWindows, kDrm };

struct LoaderOptions {
  Backend backend = Backend::kAuto;
  // An X display such as ":1", which implies kX11. Empty stands for $DISPLAY.
  std::string server{};
  // On a desktop that takes no ramp from programs: the profile to name in the Error's suggested commands.
  std::filesystem::path profile{};
  // The monitor to name in those commands.
  std::string monitor{};
};

// The calibration of a monitor's installed profile, for adjustments to go on top of.
struct InstalledCalibration {
  // The identity, unless `found`.
  Ramp ramp{};
  bool found = false;
  // The ramp's origin, such as "the vcgt of lcd.icc" or "the identity, since no profile is installed".
  std::string origin{};
  // The ramp's signal, where the profile records it.
  Signal signal{};
};

struct KeepOptions {
  // How long keep() runs. Empty means for ever.
  std::optional<double> seconds{};
  // Also puts a ramp back when sleep, a game or another program replaces it.
  bool watch = false;
  // Gives the ramp for a monitor that has none from this loader. If empty, such monitors are left alone.
  std::function<Ramp(const Monitor&)> for_others{};
  // Receives status messages, a sentence at a time.
  std::function<void(const std::string&)> tell{};
};

// A connection to the window system, for one thread at a time.
class COLOR_API Loader {
 public:
  // Throws Error, with the commands to use instead, on a desktop that takes no ramp from programs.
  explicit Loader(const LoaderOptions& options = {});
  explicit Loader(std::unique_ptr<detail::System> system);
  ~Loader();
  Loader(const Loader&) = delete;
  Loader& operator=(const Loader&) = delete;

  [[nodiscard]] Backend backend() const;
  // False under wlr-gamma-control, where ramps go with the Loader, and cannot be read back.
  [[nodiscard]] bool lasts() const;

  // Throws Error where no monitor is active.
  std::vector<Monitor> monitors();
  // The size of the monitor's gamma table: 0 for none, and empty where asking could disturb another program.
  std::optional<std::size_t> entries(const Monitor& monitor);

  // The monitor's gamma table, as a destination for prepare().
  Destination destination(const Monitor& monitor, OnLimit on_limit = OnLimit::kRefuse);

  // Resamples the ramp to the table's size, loads it, and reads it back. `on_limit` is for Windows.
  void load(const Monitor& monitor, const Ramp& ramp, OnLimit on_limit = OnLimit::kRefuse,
            FindingSink findings = {});
  // Loads the exact table that prepare() made and checked for destination().
  void load(const Monitor& monitor, const Prepared& prepared, FindingSink findings = {});
  Ramp loaded(const Monitor& monitor);
  // Whether the table is what load() would put there. Under Mutter, which truncates, within one step.
  bool holds(const Monitor& monitor, const Ramp& ramp, OnLimit on_limit = OnLimit::kRefuse,
             FindingSink findings = {});
  bool holds(const Monitor& monitor, const Prepared& prepared, FindingSink findings = {});
  // From a vcgt or MS00 tag. Never from MHC2, whose tables Windows applies by itself.
  InstalledCalibration installed(const Monitor& monitor, FindingSink findings = {});

  // Blocks, and loads each ramp again when its monitor comes back. Throws Error when the window system ends,
  // or takes the last table away.
  void keep(const KeepOptions& options = {});

 private:
  std::unique_ptr<detail::LoaderState> state_;
};

struct InstallOptions {
  // As choose_monitor() takes it.
  std::string monitor{};
  // On Windows and from KDE Plasma 6.7: makes it the profile for HDR mode, which has its own.
  bool hdr = false;
};

struct Installation {
  Monitor monitor{};
  // The system's copy of the profile.
  std::filesystem::path path{};
  // The command, or the steps, that bring back what was before. Empty where nothing changed.
  std::string undo{};
};

// Makes a profile a monitor's own, so that the desktop loads its calibration at each login: through colord,
// KDE's kscreen-doctor or Windows' colour management. No other profile's file is replaced.
COLOR_API Installation install_profile(const File& profile, const InstallOptions& options = {},
                                       FindingSink findings = {});

}  // namespace color
