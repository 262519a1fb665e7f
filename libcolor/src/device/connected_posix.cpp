// A connected monitor's EDID, from X11 or from the kernel.
#include <algorithm>

#include "base/file.hpp"
#include "device/desktop.hpp"

namespace color {
namespace detail {

// Each connector has a folder such as card0-HDMI-A-1.
File edid_from_kernel(const std::filesystem::path& folder, const std::string& name) {
  std::vector<Monitor> monitors;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::filesystem::path path = entry.path() / "edid";
    if (!std::filesystem::exists(path, ignored) || read_file(path).bytes.empty()) continue;
    const std::string connector = to_utf8(entry.path().filename());
    monitors.push_back({connector.substr(connector.find('-') + 1), to_utf8(path)});
  }
  if (monitors.empty())
    throw Error("no connected monitor gives an EDID", "Give a profile, or a file that holds the EDID");
  std::ranges::sort(monitors, {}, &Monitor::id);
  // GNOME and X leave the kind of HDMI connector out.
  const bool is_short = name.starts_with("HDMI-") && name.find('-', 5) == std::string::npos;
  const Monitor chosen = choose_monitor(monitors, is_short ? "HDMI-A" + name.substr(4) : name);
  if (std::ranges::count(monitors, chosen.name, &Monitor::name) > 1)
    throw Error("two cards have an output of that name", "Give the EDID's file, such as " + chosen.id, name);
  return {chosen.name, read_file(from_utf8(chosen.id)).bytes};
}

}  // namespace detail

ConnectedDisplay connected_display(const std::string& name) {
  using namespace detail;
  const bool is_server = name.find(':') != std::string::npos;
  std::unique_ptr<System> system;
  try {
    system = open_x11(is_server ? name : "");
  } catch (const Unavailable&) {
    if (is_server) throw;
    return {edid_from_kernel("/sys/class/drm", name)};
  }
  // X's drivers name outputs in ways of their own, so the kernel is not asked as well.
  const Monitor monitor = choose_monitor(system->monitors(), is_server ? "" : name);
  std::string bytes = system->edid(monitor);
  if (bytes.empty())
    throw Error("the monitor gives no EDID", "Give a profile, or a file that holds the EDID", monitor.name);
  return {{monitor.name, std::move(bytes)}};
}

}  // namespace color
