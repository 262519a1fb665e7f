// The wlr-gamma-control protocol of sway, Hyprland and their kin. A table is ours for as long as we hold its
// control, and cannot be read: read() gives what was written through the control that is held now.
#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>
#include <unistd.h>
#include <wayland-client.h>

#include <algorithm>
#include <cerrno>
#include <list>
#include <system_error>

#include "base/limits.hpp"
#include "device/desktop.hpp"

namespace color::detail {
namespace {

using Clock = std::chrono::steady_clock;

// Version 1 of the protocol, which no package of headers carries. The tests' compositor is made from its XML.
enum Request : std::uint32_t { kGetControl = 0, kSetGamma = 0, kDestroy = 1 };
std::array<const wl_interface*, 2> no_types{};
const std::array<wl_message, 2> kControlRequests{
    {{"set_gamma", "h", no_types.data()}, {"destroy", "", no_types.data()}}};
const std::array<wl_message, 2> kControlEvents{
    {{"gamma_size", "u", no_types.data()}, {"failed", "", no_types.data()}}};
const wl_interface kControl{"zwlr_gamma_control_v1", 1, 2, kControlRequests.data(), 2, kControlEvents.data()};
std::array<const wl_interface*, 2> get_types{&kControl, &wl_output_interface};
const std::array<wl_message, 2> kManagerRequests{
    {{"get_gamma_control", "no", get_types.data()}, {"destroy", "", no_types.data()}}};
const wl_interface kManager{"zwlr_gamma_control_manager_v1", 1, 2, kManagerRequests.data(), 0, nullptr};

struct DestroyProxy {
  void operator()(void* proxy) const { wl_proxy_destroy(static_cast<wl_proxy*>(proxy)); }
};
template <class T>
using Proxy = std::unique_ptr<T, DestroyProxy>;

struct DestroyControl {
  void operator()(wl_proxy* control) const {
    wl_proxy_marshal(control, kDestroy);
    wl_proxy_destroy(control);
  }
};

struct WaylandOutput {
  std::uint32_t global = 0;
  Proxy<wl_output> proxy;
  std::string name{};
  std::string model{};
  std::string description{};
  std::optional<std::array<int, 2>> position{};
  bool done = false;
  bool removed = false;

  std::unique_ptr<wl_proxy, DestroyControl> control{};
  std::optional<std::uint32_t> size{};
  bool failed = false;
  Words held{};

  // wlroots' description has the serial number.
  [[nodiscard]] std::string id() const { return fmt::format("{}\n{}\n{}", name, model, description); }
};

WaylandOutput& output_at(void* data) { return *static_cast<WaylandOutput*>(data); }

constexpr wl_output_listener kOutputListener{
    .geometry =
        [](void* data, wl_output*, int x, int y, int, int, int, const char* make, const char* model, int) {
          output_at(data).model = fmt::format("{} {}", make, model);
          output_at(data).position = {{x, y}};
        },
    .mode = [](void*, wl_output*, std::uint32_t, int, int, int) {},
    .done = [](void* data, wl_output*) { output_at(data).done = true; },
    .scale = [](void*, wl_output*, int) {},
    .name = [](void* data, wl_output*, const char* name) { output_at(data).name = name; },
    .description = [](void* data, wl_output*, const char* text) { output_at(data).description = text; }};

struct ControlListener {
  void (*gamma_size)(void*, wl_proxy*, std::uint32_t) = [](void* data, wl_proxy*, std::uint32_t size) {
    output_at(data).size = size;
  };
  void (*failed)(void*, wl_proxy*) = [](void* data, wl_proxy*) { output_at(data).failed = true; };
} control_listener;

// A file in memory that holds the three channels, and is read from its start.
class TableFile {
 public:
  explicit TableFile(const Words& words) : descriptor_(memfd_create("gammalut", MFD_CLOEXEC)) {
    const std::size_t bytes = 2 * words[0].size();
    for (std::size_t c = 0; c < 3; ++c) {
      if (pwrite(descriptor_, words[c].data(), bytes, static_cast<off_t>(c * bytes)) ==
          static_cast<ssize_t>(bytes))
        continue;
      const std::string reason = std::generic_category().message(errno);
      close(descriptor_);
      throw Error("the table cannot be handed to the compositor: " + reason, "Free some memory");
    }
  }
  ~TableFile() { close(descriptor_); }
  TableFile(const TableFile&) = delete;
  TableFile& operator=(const TableFile&) = delete;

  [[nodiscard]] int descriptor() const { return descriptor_; }

 private:
  int descriptor_;
};

class Compositor : public System {
 public:
  Compositor()
      : display_(connect(), wl_display_disconnect), registry_(wl_display_get_registry(display_.get())) {
    static constexpr wl_registry_listener kListener{
        [](void* self, wl_registry*, std::uint32_t global, const char* interface, std::uint32_t version) {
          static_cast<Compositor*>(self)->add(global, interface, version);
        },
        [](void* self, wl_registry*, std::uint32_t global) {
          for (WaylandOutput& output : static_cast<Compositor*>(self)->outputs_)
            output.removed |= output.global == global;
        }};
    wl_registry_add_listener(registry_.get(), &kListener, this);
    round_trip();
    if (manager_) return;
    const std::vector<Monitor> all = Compositor::monitors();
    const std::string first = all.empty() ? "NAME" : all.front().name;
    Unavailable refusal("this Wayland compositor lets no program set gamma tables",
                        advice_for(first, {}, is_weston_), first);
    refusal.is_weston = is_weston_;
    throw Unavailable(refusal);
  }

  [[nodiscard]] Traits traits() const override {
    return {.backend = Backend::kWayland, .asking_evicts = old_wlroots_ || is_hyprland_};
  }

  std::vector<Monitor> monitors() override {
    // An output that appears during one round trip tells its name in the next.
    while (std::ranges::any_of(outputs_, [](const WaylandOutput& output) { return !output.done; })) {
      const auto asked = std::prev(outputs_.end());
      round_trip();
      std::for_each(outputs_.begin(), std::next(asked), [](WaylandOutput& output) { output.done = true; });
    }
    outputs_.remove_if([](const WaylandOutput& output) { return output.removed; });
    std::vector<Monitor> all;
    for (WaylandOutput& output : outputs_) {
      // wl_output has no name before version 4.
      for (int number = 1; output.name.empty(); ++number) {
        const std::string name = fmt::format("output-{}", number);
        if (std::ranges::find(outputs_, name, &WaylandOutput::name) == outputs_.end()) output.name = name;
      }
      all.push_back(
          {.name = output.name, .id = output.id(), .description = output.model, .position = output.position});
    }
    return all;
  }

  Words read(const Monitor& monitor) override { return take(monitor).held; }

  void write(const Monitor& monitor, const Words& words) override {
    WaylandOutput& output = take(monitor);
    const TableFile file(words);
    wl_proxy_marshal(output.control.get(), kSetGamma, file.descriptor());
    round_trip();
    // The table is tried with the next frame.
    wait(std::chrono::milliseconds(100));
    if (output.failed)
      throw Error("the compositor refused the ramp",
                  is_hyprland_ ? "Take any `icc` out of the monitor's rule in Hyprland's configuration"
                               : "Check that the output is on, and not in HDR",
                  monitor.name);
    output.held = words;
  }

  std::optional<File> installed_profile(const Monitor& monitor) override {
    return colord_profile(monitor.name);
  }

  void wait(std::chrono::milliseconds time) override {
    dispatch_until(Clock::now() + time);
    // An output that is unplugged may lose its control before it is withdrawn.
    if (std::ranges::any_of(outputs_,
                            [](const WaylandOutput& output) { return output.failed && !output.removed; }))
      dispatch_until(Clock::now() + std::chrono::milliseconds(200));
  }

 private:
  static wl_display* connect() {
    const std::string name = variable("WAYLAND_DISPLAY");
    // libwayland would print its own complaint.
    const bool findable =
        name.starts_with('/') || !variable("XDG_RUNTIME_DIR").empty() || !variable("WAYLAND_SOCKET").empty();
    if (wl_display* display = findable ? wl_display_connect(nullptr) : nullptr) return display;
    throw Unavailable(name.empty() ? "there is no Wayland display: WAYLAND_DISPLAY is not set"
                                   : "the Wayland display " + name + " cannot be opened",
                      "Run this in a desktop session, or write a file with `gammalut convert`");
  }

  void add(std::uint32_t global, std::string_view interface, std::uint32_t version) {
    if (interface == kManager.name)
      manager_.reset(static_cast<wl_proxy*>(wl_registry_bind(registry_.get(), global, &kManager, 1)));
    // wlroots once answered a second control by ending the first. It has since dropped this protocol.
    old_wlroots_ |= interface == "zwlr_input_inhibit_manager_v1";
    // Hyprland never forgets a control that it refused, and then gives the table to nobody.
    is_hyprland_ |= interface.starts_with("hyprland_");
    // Weston sets no XDG_CURRENT_DESKTOP.
    is_weston_ |= interface.starts_with("weston_");
    if (interface != wl_output_interface.name) return;
    void* proxy = wl_registry_bind(registry_.get(), global, &wl_output_interface, std::min(version, 4U));
    WaylandOutput& output =
        outputs_.emplace_back(WaylandOutput{global, Proxy<wl_output>(static_cast<wl_output*>(proxy))});
    wl_output_add_listener(output.proxy.get(), &kOutputListener, &output);
  }

  static void require_connection(int result) {
    if (result < 0)
      throw Error("the compositor closed the connection, so no ramp is loaded", "Run this again");
  }

  void round_trip() { require_connection(wl_display_roundtrip(display_.get())); }

  void dispatch_until(Clock::time_point end) {
    for (Clock::time_point now; (now = Clock::now()) < end;) {
      require_connection(wl_display_dispatch_pending(display_.get()));
      wl_display_flush(display_.get());
      pollfd socket{wl_display_get_fd(display_.get()), POLLIN, 0};
      const auto left = std::chrono::ceil<std::chrono::milliseconds>(end - now);
      if (poll(&socket, 1, static_cast<int>(left.count())) > 0)
        require_connection(wl_display_dispatch(display_.get()));
    }
  }

  // The output, with its control held.
  WaylandOutput& take(const Monitor& monitor) {
    const auto found = std::ranges::find_if(
        outputs_, [&](const WaylandOutput& output) { return !output.removed && output.id() == monitor.id; });
    if (found == outputs_.end())
      throw Error("the output is not active", "See `gammalut outputs`", monitor.name);
    WaylandOutput& output = *found;
    // Where old wlroots ended another's control, it answers only the next request.
    for (int attempt = 0; attempt < 2 && !output.size && !output.failed; ++attempt) {
      output.control.reset();
      output.control.reset(
          wl_proxy_marshal_constructor(manager_.get(), kGetControl, &kControl, nullptr, output.proxy.get()));
      wl_proxy_add_listener(output.control.get(), reinterpret_cast<void (**)()>(&control_listener), &output);
      round_trip();
    }
    if (output.failed || !output.size) {
      output.control.reset();
      throw Error(
          output.held[0].empty()
              ? "another program holds the gamma table, or the output has none or is powered off"
              : "the compositor took the gamma table back, so the ramp is gone",
          fmt::format("End wlsunset, gammastep or another `gammalut load`, if one runs, and {}",
                      is_hyprland_ ? "restart Hyprland, which now refuses the table to all" : "try again"),
          monitor.name);
    }
    require_within(*output.size, kMaxEntries, "entries");
    for (auto& channel : output.held) channel.resize(*output.size);
    return output;
  }

  std::unique_ptr<wl_display, decltype(&wl_display_disconnect)> display_;
  Proxy<wl_registry> registry_;
  Proxy<wl_proxy> manager_;
  // A list, since the listeners point into it.
  std::list<WaylandOutput> outputs_;
  bool old_wlroots_ = false;
  bool is_hyprland_ = false;
  bool is_weston_ = false;
};

}  // namespace

std::unique_ptr<System> open_wayland() { return std::make_unique<Compositor>(); }

}  // namespace color::detail
