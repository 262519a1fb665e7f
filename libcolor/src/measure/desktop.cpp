#include "measure/desktop.hpp"

#include <fmt/core.h>

#include "base/errors.hpp"
#include "color/edid.hpp"
#include "curve/compare.hpp"
#include "device/installed.hpp"

namespace color::detail {
namespace {

// A desktop either takes ramps, or else applies profiles itself, as KDE does. One that does neither has only
// the refusal.
struct PatchDesktop {
  explicit PatchDesktop(const PatchOptions& options, FindingSink findings = {}) {
    try {
      system = open_system(options.desktop);
      // Patches that are asked for from a remote login are seldom on this computer's console.
      if (system->traits().backend == Backend::kDrm && options.desktop.backend == Backend::kAuto)
        throw Unavailable("there is no desktop",
                          "For the console's monitor, give " + option("backend", "drm"));
      monitors = system->monitors();
    } catch (const Unavailable& unavailable) {
      system.reset();
      refusal = unavailable;
      try {
        store = open_store({});
        monitors = store->monitors();
      } catch (const Error&) {
        store.reset();
        return;
      }
    }
    monitor = choose_monitor(monitors, options.monitor, findings);
  }

  [[nodiscard]] bool is_windows() const { return system && system->traits().backend == Backend::kWindows; }

  // For the mode that the monitor is in.
  [[nodiscard]] std::optional<File> profile() const {
    const bool in_hdr = monitor.mode == Monitor::Mode::kHdr || monitor.mode == Monitor::Mode::kHdrOrManaged;
    if (system && !(in_hdr && is_windows())) return system->installed_profile(monitor);
    if (!system && !store) throw Error(refusal.value());
    const std::filesystem::path path =
        store ? store->profile_of(monitor, in_hdr) : open_store({})->profile_of(monitor, in_hdr);
    return path.empty() ? std::nullopt : std::optional(read_file(path));
  }

  std::unique_ptr<System> system;
  std::unique_ptr<ProfileStore> store;
  std::optional<Error> refusal;
  std::vector<Monitor> monitors;
  Monitor monitor;
};

// All these act even with an identity in the gamma table. The new calibration would be measured through the
// old one, and then replace it.
void require_bare(const PatchDesktop& desktop, bool is_pq) {
  const Monitor& monitor = desktop.monitor;
  const bool is_sdr = monitor.mode == Monitor::Mode::kSdr;
  if (!is_sdr && !is_pq) {
    throw Error("HDR or automatic colour management is on, and changes the patches",
                fmt::format("Turn it off in the display settings. To measure HDR mode, give {} and {}",
                            option("target", "pq"), option("show", "resolve")),
                monitor.name);
  }
  constexpr const char* kTurnOff = "Turn that off in the display settings while you measure";
  if (desktop.store && !desktop.store->profile_of(monitor, !is_sdr).empty())
    throw Error("the desktop changes the patches through a profile", kTurnOff, monitor.name);
  if (const std::string conversion = !is_sdr          ? ""
                                     : desktop.system ? desktop.system->conversion_of(monitor)
                                                      : desktop.store->conversion_of(monitor);
      !conversion.empty())
    throw Error("the desktop changes the patches through " + conversion, kTurnOff, monitor.name);
  const std::optional<File> profile = desktop.is_windows() ? desktop.profile() : std::nullopt;
  if (!profile || !acts_through_mhc2(*profile)) return;
  throw Error(
      fmt::format("Windows applies the MHC2 tag of the installed profile, {}, to the patches", profile->name),
      "Remove that profile in Colour Management while you measure", monitor.name);
}

// Windows describes a monitor by its resolution.
std::string name_in_edid(const Monitor& monitor) {
  try {
    return read_edid(connected_display(monitor.name).edid).name;
  } catch (const Error&) {
    return {};
  }
}

}  // namespace

BorrowedTable::BorrowedTable(const PatchOptions& options, Use use, FindingSink findings)
    : awake_(hold_off_screen_saver()) {
  PatchDesktop desktop(options, findings);
  monitors_ = desktop.monitors;
  monitor_ = desktop.monitor;
  if (desktop.is_windows()) monitor_.description = name_in_edid(monitor_);
  const bool bares = use != Use::kWatch;
  if (bares && (desktop.system || desktop.store)) require_bare(desktop, use == Use::kBarePq);
  if (bares && desktop.refusal) {
    findings.warn(
        Code::kMonitor,
        fmt::format("The display may not be bare, since no ramp can be loaded here: {}.",
                    desktop.refusal->problem()),
        "Take any profile and night light off the monitor in the desktop's settings before you measure.");
  }
  // A gamma table is undefined in HDR mode.
  if (!desktop.system || (bares && monitor_.mode != Monitor::Mode::kSdr)) return;
  Loader& loader = loader_.emplace(std::move(desktop.system));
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
  return PatchDesktop(options).profile();
}

}  // namespace color::detail
