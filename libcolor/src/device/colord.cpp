// colord, which remembers each monitor's profile. The desktop tells it of monitors, and loads the vcgt.
#include <fmt/core.h>

#include <algorithm>

#include "base/bytes.hpp"
#include "base/file.hpp"
#include "device/bus.hpp"
#include "device/desktop.hpp"
#include "icc/profile.hpp"

namespace color::detail {
namespace {

// The name by which desktops register a profile with colord: the ID in its header, or else its MD5 sum.
std::string colord_id_of(std::string_view profile) {
  const std::string_view own = slice(profile, 84, 16);
  std::string id = "icc-";
  for (const char byte :
       own.find_first_not_of('\0') == std::string_view::npos ? md5_of(profile) : std::string(own))
    id += fmt::format("{:02x}", static_cast<std::uint8_t>(byte));
  return id;
}

namespace fs = std::filesystem;

constexpr const char* kColorManager = "org.freedesktop.ColorManager";
constexpr const char* kDevice = "org.freedesktop.ColorManager.Device";
constexpr const char* kProfile = "org.freedesktop.ColorManager.Profile";

// Monitors' ids, and the profiles here, are object paths.
class Colord : public UserFolderStore {
 public:
  std::vector<Monitor> monitors() override {
    std::vector<Monitor> all;
    const BusValue devices = ask("GetDevicesByKind", {std::string("display")})[0];
    for (const BusValue& path : devices.items) {
      const BusValue device = service_.properties(path.text, kDevice);
      const BusValue& notes = device.entry("Metadata");
      const std::string& output = notes.entry("XRANDR_name").text;
      all.push_back({output.empty() ? device.entry("DeviceId").text : output, path.text,
                     device.entry("Model").text, notes.entry("OutputPriority").text == "primary"});
    }
    std::ranges::stable_sort(all, std::greater{}, &Monitor::primary);
    return all;
  }

  fs::path profile_of(const Monitor& monitor, bool /*hdr*/) override {
    const BusValue device = service_.properties(monitor.id, kDevice);
    const std::string& first = device.entry("Profiles")[0].text;
    if (first.empty() || device.entry("Enabled").number == 0) return {};
    return service_.properties(first, kProfile).entry("Filename").text;
  }

  std::string assign(const Monitor& monitor, const fs::path& path, bool /*hdr*/) override {
    const BusValue device = service_.properties(monitor.id, kDevice);
    if (device.entry("Enabled").number == 0) {
      throw Error("colour management is off for the monitor",
                  fmt::format("Turn it on with `colormgr device-set-enabled {} true`",
                              shell_word(device.entry("DeviceId").text)),
                  monitor.name);
    }
    const ObjectPath profile{registered(path)};
    const std::vector<BusValue>& before = device.entry("Profiles").items;
    try {
      // A hard relation is the user's choice, which colord stores.
      service_.call(monitor.id, kDevice, "AddProfile", {std::string("hard"), profile});
    } catch (const BusError& error) {
      if (!error.name.ends_with("ProfileAlreadyAdded")) throw;
    }
    service_.call(monitor.id, kDevice, "MakeProfileDefault", {profile});

    const auto listed = std::ranges::find(before, profile.text, &BusValue::text);
    // colormgr has no command for this.
    if (listed == before.end()) {
      // With no other profile, nothing would replace its ramp.
      return fmt::format(
          "dbus-send --system --print-reply --dest={} {} {}.RemoveProfile objpath:{}{}", kColorManager,
          monitor.id, kDevice, profile.text,
          before.empty() ? " && gammalut load --reset --display " + shell_word(monitor.name) : "");
    }
    if (listed == before.begin()) return {};
    return fmt::format("colormgr device-make-profile-default {} {}", monitor.id, before.front().text);
  }

 private:
  BusValue ask(const char* method, const std::vector<BusArgument>& arguments) {
    return service_.call("/org/freedesktop/ColorManager", kColorManager, method, arguments);
  }

  // The profile's object path, or "" where colord does not know it.
  std::string find(const char* method, const std::string& key) {
    try {
      return ask(method, {key})[0].text;
    } catch (const BusError& error) {
      if (!error.name.ends_with("NotFound")) throw;
      return {};
    }
  }

  std::string registered(const fs::path& path) {
    // The choice is stored by the profile's id, so that must be the one that desktops give at the next login.
    const std::string id = colord_id_of(read_file(path).bytes);
    // A desktop that watches the folder registers the file by itself.
    for (int tenth = 0; tenth < 15; ++tenth) {
      if (std::string found = find("FindProfileById", id); !found.empty()) return found;
      if (std::string found = find("FindProfileByFilename", path.string()); !found.empty()) return found;
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
    // colord cannot read a user's files, so it is handed an open one.
    const InputFile file(path);
    const std::map<std::string, std::string> properties{{"Filename", path.string()},
                                                        {"FILE_checksum", id.substr(4)}};
    return ask("CreateProfileWithFd",
               {id, std::string("normal"), Descriptor{fileno(file.stream())}, properties})[0]
        .text;
  }

  Service service_{Service::Bus::kSystem, kColorManager, "colord"};
};

}  // namespace

std::unique_ptr<ProfileStore> open_colord() { return std::make_unique<Colord>(); }

}  // namespace color::detail
