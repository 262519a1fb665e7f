#include "measure/desktop.hpp"

#include <fmt/core.h>

#include "base/errors.hpp"
#include "curve/compare.hpp"
#include "device/installed.hpp"

namespace color::detail {
namespace {

// HDR, colour management and MHC2 act even with an identity in the gamma table. The new calibration would be
// measured through the old one, and then replace it.
void require_bare(System& system, const Monitor& monitor) {
  if (monitor.mode != Monitor::Mode::kSdr) {
    throw Error("HDR or automatic colour management is on, and changes the patches",
                fmt::format("Turn it off in the display settings. To measure HDR mode, give {}",
                            option("show", "resolve")),
                monitor.name);
  }
  if (system.traits().backend != Backend::kWindows) return;
  const std::optional<File> profile = system.installed_profile(monitor);
  if (!profile || !acts_through_mhc2(*profile)) return;
  throw Error(
      fmt::format("Windows applies the MHC2 tag of the installed profile, {}, to the patches", profile->name),
      "Remove that profile in Colour Management while you measure", monitor.name);
}

// A desktop that takes no ramp applies profiles itself. KDE tells whether it does.
void require_no_profile(const std::string& name) {
  Monitor monitor;
  try {
    const auto store = open_store({});
    monitor = choose_monitor(store->monitors(), name);
    if (monitor.mode == Monitor::Mode::kSdr && store->profile_of(monitor, false).empty()) return;
  } catch (const Error&) {
    return;
  }
  throw Error("the desktop changes the patches through a profile or HDR",
              "Turn those off in the display settings while you measure", monitor.name);
}

}  // namespace

BorrowedTable::BorrowedTable(const PatchOptions& options, bool bares, FindingSink findings)
    : awake_(hold_off_screen_saver()) {
  std::unique_ptr<System> system;
  try {
    system = open_system(options.desktop);
  } catch (const Unavailable& refusal) {
    if (!bares) return;
    require_no_profile(options.monitor);
    findings.warn(
        Code::kMonitor,
        fmt::format("The display may not be bare, since no ramp can be loaded here: {}.", refusal.problem()),
        "Take any profile, night light and HDR off the monitor in the desktop's settings before you "
        "measure.");
    return;
  }
  monitor_ = choose_monitor(system->monitors(), options.monitor, findings);
  if (bares) require_bare(*system, monitor_);
  Loader& loader = loader_.emplace(std::move(system));
  if (loader.lasts() && loader.entries(monitor_) == 0U) {
    loader_.reset();
    return;
  }
  if (bares && loader.lasts()) found_ = loader.loaded(monitor_);
  if (bares) loader.load(monitor_, {}, OnLimit::kRefuse, findings);
  if (loader.lasts()) held_ = loader.loaded(monitor_);
}

BorrowedTable::~BorrowedTable() {
  try {
    if (loader_ && found_) loader_->load(monitor_, *found_, OnLimit::kIgnore);
  } catch (const std::exception&) {
    // The monitor or the desktop has gone, and its table with it.
  }
}

bool BorrowedTable::load(const Ramp& ramp) {
  if (!loader_) return false;
  bool is_taken = true;
  try {
    loader_->load(monitor_, ramp);
  } catch (const Error&) {
    is_taken = false;
    loader_->load(monitor_, {});
  }
  if (held_) held_ = loader_->loaded(monitor_);
  return is_taken;
}

void BorrowedTable::require_unchanged() {
  if (!loader_ || !held_ || same_ramp(loader_->loaded(monitor_), *held_)) return;
  throw Error("another program has loaded a ramp during the measurement",
              "Turn off the night light and any profile loader", monitor_.name);
}

std::optional<File> profile_installed_for(const PatchOptions& options) {
  try {
    const std::unique_ptr<System> system = open_system(options.desktop);
    return system->installed_profile(choose_monitor(system->monitors(), options.monitor));
  } catch (const Unavailable& refusal) {
    // A desktop that takes no ramp applies profiles itself, and only KDE tells which.
    std::unique_ptr<ProfileStore> store;
    try {
      store = open_store({});
    } catch (const Error&) {
      throw Error(refusal.problem(), refusal.remedy());
    }
    const Monitor monitor = choose_monitor(store->monitors(), options.monitor);
    const std::filesystem::path path = store->profile_of(monitor, monitor.mode == Monitor::Mode::kHdr);
    return path.empty() ? std::nullopt : std::optional(read_file(path));
  }
}

}  // namespace color::detail
