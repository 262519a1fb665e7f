// Windows' gamma tables, through GDI.
#include <algorithm>

#include "base/errors.hpp"
#include "device/read_back.hpp"
#include "device/windows_monitor.hpp"

namespace color::detail {
namespace {

class Gdi : public System {
 public:
  [[nodiscard]] Traits traits() const override { return {Backend::kWindows}; }

  std::vector<Monitor> monitors() override { return monitors_of(attached_monitors()); }

  Words read(const Monitor& monitor) override {
    require_local_session();
    GdiRamp ramp{};
    if (GetDeviceGammaRamp(MonitorContext(find_attached(monitor)).get(), ramp.data()) == 0)
      throw no_gamma_control(monitor.name);
    return words_of(ramp);
  }

  // SetDeviceGammaRamp's result is unreliable either way, so the caller reads the table back.
  void write(const Monitor& monitor, const Words& words) override {
    GdiRamp ramp{};
    for (std::size_t c = 0; c < 3; ++c) std::copy_n(words[c].begin(), ramp[c].size(), ramp[c].begin());
    SetDeviceGammaRamp(MonitorContext(find_attached(monitor)).get(), ramp.data());
  }

  std::optional<File> installed_profile(const Monitor& monitor) override {
    const std::filesystem::path path = open_store({})->profile_of(monitor, false);
    if (path.empty()) return std::nullopt;
    return read_file(path);
  }
};

}  // namespace

std::unique_ptr<System> open_system(const LoaderOptions& options) {
  if ((options.backend != Backend::kAuto && options.backend != Backend::kWindows) || !options.server.empty())
    throw Error("on Windows there is no X11, Wayland, GNOME or DRM",
                "Leave out " + option("backend") + " and any X display");
  return std::make_unique<Gdi>();
}

// On Windows the patch window keeps the screen on.
std::shared_ptr<void> hold_off_screen_saver() { return nullptr; }

}  // namespace color::detail
