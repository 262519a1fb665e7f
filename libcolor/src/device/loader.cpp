// What loading means on every system.
#include "color/loader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "curve/compare.hpp"
#include "device/installed.hpp"
#include "device/loader_state.hpp"
#include "device/read_back.hpp"

namespace color {
namespace detail {
namespace {

void require_read_back(const Loader& loader) {
  if (loader.lasts()) return;
  throw Error("a Wayland compositor does not tell what its gamma tables hold",
              "A ramp is in place for as long as the `gammalut load` that set it runs; `gammalut convert` "
              "writes the same ramp to a file. With access to the graphics device, " +
                  option("backend", "drm") + " reads the kernel's table");
}

void warn_of_mhc2(System& system, const Monitor& monitor, bool is_reset, FindingSink findings) {
  try {
    const std::optional<File> profile = system.installed_profile(monitor);
    if (profile && is_reset && acts_through_mhc2(*profile)) {
      findings.warn(
          Code::kMonitor,
          fmt::format(
              "The display is not bare, without calibration: Windows still applies the MHC2 tag of {}.",
              profile->name),
          "Remove that profile before you measure.");
    }
    if (!profile || is_reset || !has_mhc2_tables(*profile)) return;
    findings.warn(Code::kMonitor,
                  fmt::format("Windows also applies the MHC2 tables of the installed profile, {}. A "
                              "calibration that is loaded as well acts on top of them.",
                              profile->name));
  } catch (const Error&) {
    // A damaged profile is no reason not to load another ramp.
  }
}

}  // namespace

Error no_table(const std::string& monitor) {
  return {"the output has no gamma table, as is usual in virtual machines and over VNC",
          "Use a driver that has one, or apply the ramp in a shader with the exr format", monitor};
}

Words LoaderState::read(const Monitor& monitor) const {
  Words words = system->read(monitor);
  if (words[0].size() < 2) throw no_table(monitor.name);
  return words;
}

Words LoaderState::words_for(const Kept& ramp, FindingSink findings) const {
  const std::size_t size = read(ramp.monitor)[0].size();
  if (ramp.table && ramp.table->grid.size() == size) return to_words(*ramp.table);
  const Table table = make_table(ramp.ramp, {.grid = Grid::even(size)}, findings);
  if (system->traits().backend != Backend::kWindows) return to_words(table);
  return words_of(to_gdi_ramp(table, ramp.on_limit, findings));
}

void LoaderState::load(Kept& ramp, FindingSink findings) const {
  if (!is_identity(ramp.ramp)) require_sdr(ramp.monitor, findings);
  const Words words = words_for(ramp, findings);
  ramp.taken = load_and_read_back(*system, ramp.monitor, words, findings, ramp.taken);
}

void LoaderState::load_and_keep(Kept ramp, FindingSink findings) {
  load(ramp, findings);
  if (findings && system->traits().backend == Backend::kWindows)
    warn_of_mhc2(*system, ramp.monitor, is_identity(ramp.ramp), findings);
  std::erase_if(kept, [&](const Kept& old) { return old.monitor.id == ramp.monitor.id; });
  kept.push_back(std::move(ramp));
}

bool LoaderState::holds(const Kept& ramp, FindingSink findings) const {
  const Monitor& monitor = ramp.monitor;
  if (!is_identity(ramp.ramp)) require_sdr(monitor, findings);
  const int worst = distance(words_for(ramp, findings), read(monitor), monitor);
  if (worst <= system->traits().slack) return true;
  if (worst <= kByteError) {
    findings.warn(Code::kMonitor,
                  fmt::format("{} is only up to {} of 65535 off, as it would be where a driver keeps fewer "
                              "than 16 bits.",
                              monitor.name, worst));
  }
  return false;
}

}  // namespace detail

using namespace detail;

Monitor choose_monitor(const std::vector<Monitor>& monitors, const std::string& name, FindingSink findings) {
  if (monitors.empty()) throw Error("there is no active output", "Turn one on in the display settings");
  if (name.empty()) {
    const auto primary = std::ranges::find(monitors, true, &Monitor::primary);
    const Monitor& chosen = primary == monitors.end() ? monitors.front() : *primary;
    if (monitors.size() > 1) {
      findings.warn(Code::kMonitor, fmt::format("Of {} outputs, {} is used.", monitors.size(), chosen.name),
                    option("display") + " names another.");
    }
    return chosen;
  }
  std::vector<std::string> names;
  for (const Monitor& monitor : monitors) {
    if (monitor.name == name || same_word(monitor.name, R"(\\.\)" + name)) return monitor;
    names.push_back(monitor.name);
  }
  for (std::size_t i = 0; i < monitors.size(); ++i) {
    if (name == std::to_string(i + 1)) return monitors[i];
  }
  throw Error(
      to_number(name) ? "there is no display " + name : fmt::format("no active output is named \"{}\"", name),
      fmt::format("Give {} one of {}", option("display"), fmt::join(names, ", ")));
}

Loader::Loader(const LoaderOptions& options) : Loader(open_system(options)) {}
Loader::Loader(std::unique_ptr<System> system) : state_(new LoaderState{std::move(system)}) {}
Loader::~Loader() = default;

Backend Loader::backend() const { return state_->system->traits().backend; }
bool Loader::lasts() const { return backend() != Backend::kWayland; }

std::vector<Monitor> Loader::monitors() {
  std::vector<Monitor> all = state_->system->monitors();
  choose_monitor(all);  // throws for none
  return all;
}

std::optional<std::size_t> Loader::entries(const Monitor& monitor) {
  if (state_->system->traits().asking_evicts) return std::nullopt;
  return state_->system->read(monitor)[0].size();
}

void Loader::load(const Monitor& monitor, const Ramp& ramp, OnLimit on_limit, FindingSink findings) {
  state_->load_and_keep({monitor, ramp, on_limit}, findings);
}

void Loader::load(const Monitor& monitor, const Prepared& prepared, FindingSink findings) {
  state_->load_and_keep({monitor, prepared.ramp(), prepared.destination().output.on_limit, prepared.table()},
                        findings);
}

Destination Loader::destination(const Monitor& monitor, OnLimit on_limit) {
  Destination destination{.kind = Destination::Kind::kMonitor};
  destination.output.on_limit = on_limit;
  if (backend() == Backend::kWindows) {
    destination.output.format = "gdi";
  } else if (const std::size_t size = lasts() ? entries(monitor).value_or(0) : 0; size >= 2) {
    // Under Wayland, asking would take the table.
    destination.output.points = size;
  }
  return destination;
}

Ramp Loader::loaded(const Monitor& monitor) {
  require_read_back(*this);
  const Words words = state_->read(monitor);
  return {curve_of_words(words[0]), curve_of_words(words[1]), curve_of_words(words[2])};
}

bool Loader::holds(const Monitor& monitor, const Ramp& ramp, OnLimit on_limit, FindingSink findings) {
  require_read_back(*this);
  return state_->holds({monitor, ramp, on_limit}, findings);
}

bool Loader::holds(const Monitor& monitor, const Prepared& prepared, FindingSink findings) {
  require_read_back(*this);
  return state_->holds({monitor, prepared.ramp(), prepared.destination().output.on_limit, prepared.table()},
                       findings);
}

InstalledCalibration Loader::installed(const Monitor& monitor, FindingSink findings) {
  return installed_calibration(*state_->system, monitor, findings);
}

}  // namespace color
