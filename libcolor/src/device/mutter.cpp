// GNOME's compositor, through org.gnome.Mutter.DisplayConfig.
#include <fmt/core.h>

#include <algorithm>

#include "device/bus.hpp"
#include "device/desktop.hpp"

namespace color::detail {
namespace {

constexpr const char* kDisplayConfig = "org.gnome.Mutter.DisplayConfig";

class Mutter : public System {
 public:
  // Mutter truncates where it loads a profile's vcgt.
  [[nodiscard]] Traits traits() const override { return {.backend = Backend::kGnome, .slack = 1}; }

  std::vector<Monitor> monitors() override {
    std::vector<Monitor> all;
    // A monitor is ((connector, ...), modes, properties). From Mutter 48, a colour mode of 1 is BT.2100.
    const BusValue state = call("GetCurrentState");
    for (Output& output : outputs()) {
      for (const BusValue& each : state[1].items) {
        if (each[0][0].text == output.monitor.name && each[2].entry("color-mode").number == 1)
          output.monitor.mode = Monitor::Mode::kHdr;
      }
      // A logical monitor is (x, y, scale, transform, primary, monitors, properties).
      for (const BusValue& logical : state[2].items) {
        for (const BusValue& each : logical[5].items) {
          if (each[0].text == output.monitor.name)
            output.monitor.position = {
                {static_cast<int>(logical[0].number), static_cast<int>(logical[1].number)}};
        }
      }
      all.push_back(std::move(output.monitor));
    }
    std::ranges::stable_sort(all, std::greater{}, &Monitor::primary);
    return all;
  }

  // From Mutter 50, a colour mode of 2 converts to the EDID's primaries.
  std::string conversion_of(const Monitor& monitor) override {
    const BusValue state = call("GetCurrentState");
    for (const BusValue& each : state[1].items) {
      if (each[0][0].text == monitor.name && each[2].entry("color-mode").number > 1)
        return "its colour mode \"SDR native\"";
    }
    return {};
  }

  Words read(const Monitor& monitor) override {
    const Output output = find(monitor);
    const BusValue reply = call("GetCrtcGamma", {output.serial, output.crtc});
    Words words;
    for (std::size_t c = 0; c < 3; ++c) {
      for (const BusValue& word : reply[c].items) words[c].push_back(static_cast<std::uint16_t>(word.number));
      if (words[c].size() != words[0].size()) return {};
    }
    // From Mutter 44 the table is empty until somebody sets it. Any size is then accepted, and entries are
    // picked from it without interpolating.
    return words[0].empty() ? to_words(make_table({}, {.grid = Grid::even(4096)})) : words;
  }

  void write(const Monitor& monitor, const Words& words) override {
    const Output output = find(monitor);
    call("SetCrtcGamma", {output.serial, output.crtc, words[0], words[1], words[2]});
  }

  std::optional<File> installed_profile(const Monitor& monitor) override {
    return colord_profile(monitor.name);
  }

 private:
  struct Output {
    Monitor monitor;
    // The layout's serial number. Mutter refuses a call that names an older one.
    std::uint32_t serial;
    std::uint32_t crtc;
  };

  BusValue call(const char* method, const std::vector<BusArgument>& arguments = {}) {
    return service_.call("/org/gnome/Mutter/DisplayConfig", kDisplayConfig, method, arguments);
  }

  // An output is (id, system's id, CRTC or -1, possible CRTCs, name, modes, clones, properties).
  std::vector<Output> outputs() {
    const BusValue resources = call("GetResources");
    std::vector<Output> active;
    for (const BusValue& output : resources[2].items) {
      if (output[2].number < 0) continue;
      const auto text = [&](std::string_view key) { return output[7].entry(key).text; };
      const std::string& name = output[4].text;
      active.push_back(
          {{name, fmt::format("{}\n{}\n{}\n{}", name, text("vendor"), text("product"), text("serial")),
            text("display-name") == name ? "" : text("display-name"), output[7].entry("primary").number != 0},
           static_cast<std::uint32_t>(resources[0].number),
           static_cast<std::uint32_t>(output[2].number)});
    }
    return active;
  }

  Output find(const Monitor& monitor) {
    for (const Output& output : outputs()) {
      if (output.monitor.id == monitor.id) return output;
    }
    throw Error("the output is not active", "See `gammalut outputs`", monitor.name);
  }

  Service service_{Service::Bus::kSession, kDisplayConfig, "GNOME's Mutter"};
};

}  // namespace

std::unique_ptr<System> open_mutter() { return std::make_unique<Mutter>(); }

// The inhibition lasts as long as the D-Bus connection.
std::shared_ptr<void> hold_off_screen_saver() {
  constexpr const char* kName = "org.freedesktop.ScreenSaver";
  try {
    auto service = std::make_shared<Service>(Service::Bus::kSession, kName, "the screen saver");
    service->call("/org/freedesktop/ScreenSaver", kName, "Inhibit",
                  {std::string("libcolor"), std::string("Measuring the display")});
    return service;
  } catch (const Error&) {
    return nullptr;
  }
}

}  // namespace color::detail
