#include "device/desktop.hpp"

namespace color::detail {

std::unique_ptr<System> open_mutter() { throw lacking("GNOME", "libdbus", "dbus"); }
std::unique_ptr<ProfileStore> open_colord() { throw lacking("colord", "libdbus", "dbus"); }

std::shared_ptr<void> hold_off_screen_saver() { return nullptr; }

}  // namespace color::detail
