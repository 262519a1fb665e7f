#include "device/compositor.hpp"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>
#include <wayland-server.h>

#include <list>
#include <mutex>
#include <stdexcept>
#include <thread>

// Both are made by wayland-scanner. The second is C, and needs the first's declarations.
#include "gamma-control.h"
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wattributes"
#include "gamma-control.inc"
#pragma GCC diagnostic pop

namespace test {

struct Plugged {
  Compositor::Output output;
  Compositor::Habits habits;
  bool is_locked = false;
  // Null once it is unplugged; clients may still name it.
  wl_global* global = nullptr;
  wl_resource* control = nullptr;
  Words table{};

  // The control stays with its client, and does nothing.
  void fail() {
    if (control == nullptr) return;
    zwlr_gamma_control_v1_send_failed(control);
    wl_resource_set_user_data(control, nullptr);
    release();
  }

  void release() {
    control = nullptr;
    table = {};
  }
};

namespace {

Plugged* plugged_of(wl_resource* resource) {
  return static_cast<Plugged*>(wl_resource_get_user_data(resource));
}

void destroy_resource(wl_client* /*client*/, wl_resource* resource) { wl_resource_destroy(resource); }

// With read(), as wlroots does, so the file must be rewound.
void set_gamma(wl_client* /*client*/, wl_resource* control, int file) {
  if (Plugged* plugged = plugged_of(control)) {
    const std::uint32_t size = plugged->output.size;
    struct stat status {};
    bool whole = fstat(file, &status) == 0 && status.st_size == 6 * size;
    for (auto& channel : plugged->table) {
      channel.resize(size);
      whole = whole && read(file, channel.data(), 2 * size) == 2 * size;
    }
    if (!whole) wl_resource_post_error(control, ZWLR_GAMMA_CONTROL_V1_ERROR_INVALID_GAMMA, "wrong length");
    if (plugged->output.refuses_tables) plugged->fail();
  }
  close(file);
}

void get_gamma_control(wl_client* client, wl_resource* /*manager*/, std::uint32_t id, wl_resource* output) {
  static constexpr struct zwlr_gamma_control_v1_interface kRequests { set_gamma, destroy_resource };
  wl_resource* control = wl_resource_create(client, &zwlr_gamma_control_v1_interface, 1, id);
  wl_resource_set_implementation(control, &kRequests, nullptr, [](wl_resource* ended) {
    if (Plugged* holder = plugged_of(ended)) holder->release();
  });
  Plugged& plugged = *plugged_of(output);
  if (plugged.control != nullptr && plugged.habits.old_wlroots) return plugged.fail();
  plugged.is_locked |= plugged.control != nullptr && plugged.habits.hyprland;
  if (plugged.is_locked || plugged.control != nullptr || plugged.output.size == 0 ||
      plugged.global == nullptr)
    return zwlr_gamma_control_v1_send_failed(control);
  plugged.control = control;
  wl_resource_set_user_data(control, &plugged);
  zwlr_gamma_control_v1_send_gamma_size(control, plugged.output.size);
}

void bind_manager(wl_client* client, void* /*data*/, std::uint32_t /*version*/, std::uint32_t id) {
  static constexpr struct zwlr_gamma_control_manager_v1_interface kRequests {
    get_gamma_control, destroy_resource
  };
  wl_resource_set_implementation(wl_resource_create(client, &zwlr_gamma_control_manager_v1_interface, 1, id),
                                 &kRequests, nullptr, nullptr);
}

void bind_output(wl_client* client, void* data, std::uint32_t version, std::uint32_t id) {
  static constexpr struct wl_output_interface kRequests { destroy_resource };
  const Compositor::Output& output = static_cast<Plugged*>(data)->output;
  wl_resource* resource = wl_resource_create(client, &wl_output_interface, static_cast<int>(version), id);
  wl_resource_set_implementation(resource, &kRequests, data, nullptr);
  wl_output_send_geometry(resource, 0, 0, 300, 200, 0, "Simulated", output.model.c_str(), 0);
  wl_output_send_mode(resource, WL_OUTPUT_MODE_CURRENT, 640, 480, 60'000);
  if (version >= WL_OUTPUT_NAME_SINCE_VERSION) wl_output_send_name(resource, output.name.c_str());
  if (version >= WL_OUTPUT_DONE_SINCE_VERSION) wl_output_send_done(resource);
}

}  // namespace

struct Compositor::State {
  Plugged& find(const std::string& name) {
    for (Plugged& plugged : outputs) {
      if (plugged.global != nullptr && plugged.output.name == name) return plugged;
    }
    throw std::runtime_error("no output " + name);
  }

  Habits habits;
  wl_display* display = wl_display_create();
  std::list<Plugged> outputs{};
  std::mutex mutex{};
  std::jthread thread{};
};

Compositor::Compositor(const Habits& habits) : state_(new State{habits}) {
  wl_display* display = state_->display;
  if (wl_display_add_socket(display, socket().c_str()) != 0) throw std::runtime_error("no Wayland socket");
  if (habits.has_gamma_control)
    wl_global_create(display, &zwlr_gamma_control_manager_v1_interface, 1, nullptr, bind_manager);
  static constexpr wl_interface kInhibitor{"zwlr_input_inhibit_manager_v1", 1, 0, nullptr, 0, nullptr};
  if (habits.old_wlroots) wl_global_create(display, &kInhibitor, 1, nullptr, nullptr);
  static constexpr wl_interface kHyprland{"hyprland_surface_manager_v1", 1, 0, nullptr, 0, nullptr};
  static constexpr wl_interface kWeston{"weston_desktop_shell", 1, 0, nullptr, 0, nullptr};
  if (habits.hyprland || habits.weston)
    wl_global_create(display, habits.weston ? &kWeston : &kHyprland, 1, nullptr, nullptr);
  state_->thread = std::jthread([this, display](const std::stop_token& stop) {
    wl_event_loop* loop = wl_display_get_event_loop(display);
    for (pollfd events{wl_event_loop_get_fd(loop), POLLIN, 0}; !stop.stop_requested(); poll(&events, 1, 10)) {
      const std::lock_guard lock(state_->mutex);
      wl_event_loop_dispatch(loop, 0);
      wl_display_flush_clients(display);
    }
  });
}

Compositor::~Compositor() {
  state_->thread = {};
  wl_display_destroy_clients(state_->display);
  wl_display_destroy(state_->display);
}

void Compositor::plug(const Output& output) {
  const std::lock_guard lock(state_->mutex);
  Plugged& plugged = state_->outputs.emplace_back(Plugged{output, state_->habits});
  plugged.global = wl_global_create(state_->display, &wl_output_interface, state_->habits.output_version,
                                    &plugged, bind_output);
}

void Compositor::unplug(const std::string& name) {
  const std::lock_guard lock(state_->mutex);
  Plugged& plugged = state_->find(name);
  plugged.fail();
  wl_global_remove(plugged.global);
  plugged.global = nullptr;
}

void Compositor::revoke(const std::string& name) {
  const std::lock_guard lock(state_->mutex);
  state_->find(name).fail();
}

Words Compositor::table(const std::string& name) const {
  const std::lock_guard lock(state_->mutex);
  return state_->find(name).table;
}

}  // namespace test
