// A patch as the background pixel of an X window, which nothing converts. Xwayland shows it too.
#include <xcb/randr.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>

#include "base/errors.hpp"
#include "measure/screen.hpp"

namespace color::detail {
namespace {

template <class T>
std::unique_ptr<T, decltype(&std::free)> held_reply(T* reply) {
  if (reply == nullptr)
    throw Error("the X server does not answer", "Check that the monitor is still connected");
  return {reply, &std::free};
}

class X11Window : public Screen {
 public:
  X11Window(const Monitor& monitor, const std::vector<Monitor>& all, const PatchOptions& options)
      : connection_(
            xcb_connect(options.desktop.server.empty() ? nullptr : options.desktop.server.c_str(), &number_),
            xcb_disconnect) {
    if (xcb_connection_has_error(get()) != 0)
      throw Error("there is no X display to show patches on",
                  "Run this in a desktop session, or choose another " + option("show"));
    xcb_screen_iterator_t screens = xcb_setup_roots_iterator(xcb_get_setup(get()));
    for (int i = 0; i < number_; ++i) xcb_screen_next(&screens);
    const xcb_screen_t& screen = *screens.data;
    find_masks(screen);
    find_place(screen.root, monitor, all, options.monitor);

    const xcb_pixmap_t nothing = xcb_generate_id(get());
    const xcb_gcontext_t pen = xcb_generate_id(get());
    const xcb_cursor_t cursor = xcb_generate_id(get());
    const xcb_rectangle_t dot{0, 0, 1, 1};
    xcb_create_pixmap(get(), 1, nothing, screen.root, 1, 1);
    xcb_create_gc(get(), pen, nothing, 0, nullptr);
    xcb_poly_fill_rectangle(get(), nothing, pen, 1, &dot);
    xcb_create_cursor(get(), cursor, nothing, nothing, 0, 0, 0, 0, 0, 0, 0, 0);
    // Override-redirect windows take no focus, so the terminal keeps the keyboard.
    const std::array<std::uint32_t, 3> values{0, 1, cursor};
    for (xcb_window_t* window : {&black_, &patch_}) {
      xcb_create_window(get(), XCB_COPY_FROM_PARENT, *window = xcb_generate_id(get()), screen.root, place_.x,
                        place_.y, place_.width, place_.height, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT,
                        screen.root_visual, XCB_CW_BACK_PIXEL | XCB_CW_OVERRIDE_REDIRECT | XCB_CW_CURSOR,
                        values.data());
    }
  }

  [[nodiscard]] int bits() const override { return std::popcount(masks_[0]); }

  void show(const Codes& codes, double area, bool on_black) override {
    std::uint32_t pixel = 0;
    for (std::size_t c = 0; c < 3; ++c)
      pixel |= static_cast<std::uint32_t>(codes[c]) << std::countr_zero(masks_[c]);
    const int width = std::max(1, static_cast<int>(place_.width * std::sqrt(area)));
    const int height = std::max(1, static_cast<int>(place_.height * std::sqrt(area)));
    const std::array<std::int32_t, 5> shape{place_.x + (place_.width - width) / 2,
                                            place_.y + (place_.height - height) / 2, width, height,
                                            XCB_STACK_MODE_ABOVE};
    on_black ? xcb_map_window(get(), black_) : xcb_unmap_window(get(), black_);
    xcb_change_window_attributes(get(), patch_, XCB_CW_BACK_PIXEL, &pixel);
    xcb_configure_window(get(), patch_,
                         XCB_CONFIG_WINDOW_X | XCB_CONFIG_WINDOW_Y | XCB_CONFIG_WINDOW_WIDTH |
                             XCB_CONFIG_WINDOW_HEIGHT | XCB_CONFIG_WINDOW_STACK_MODE,
                         shape.data());
    xcb_map_window(get(), patch_);
    xcb_clear_area(get(), 0, patch_, 0, 0, 0, 0);
    xcb_force_screen_saver(get(), XCB_SCREEN_SAVER_RESET);
    require_showing();
  }

  // A round trip: once the server replies, it has handled all earlier requests.
  void require_showing() override {
    held_reply(xcb_get_input_focus_reply(get(), xcb_get_input_focus(get()), nullptr));
  }

 private:
  [[nodiscard]] xcb_connection_t* get() const { return connection_.get(); }

  void find_masks(const xcb_screen_t& screen) {
    for (auto depth = xcb_screen_allowed_depths_iterator(&screen); depth.rem > 0; xcb_depth_next(&depth)) {
      for (const xcb_visualtype_t& visual :
           std::span(xcb_depth_visuals(depth.data), depth.data->visuals_len)) {
        if (visual.visual_id == screen.root_visual)
          masks_ = {visual.red_mask, visual.green_mask, visual.blue_mask};
      }
    }
    if (bits() < 8)
      throw Error("the X display has fewer than 8 bits a channel", "Run it at a depth of 24 or 30");
  }

  void find_place(xcb_window_t root, const Monitor& wanted, const std::vector<Monitor>& all,
                  const std::string& asked_for) {
    held_reply(xcb_randr_query_version_reply(get(), xcb_randr_query_version(get(), 1, 5), nullptr));
    const auto reply =
        held_reply(xcb_randr_get_monitors_reply(get(), xcb_randr_get_monitors(get(), root, 1), nullptr));
    std::vector<Monitor> monitors;
    std::vector<xcb_rectangle_t> places;
    for (auto each = xcb_randr_get_monitors_monitors_iterator(reply.get()); each.rem > 0;
         xcb_randr_monitor_info_next(&each)) {
      const auto atom =
          held_reply(xcb_get_atom_name_reply(get(), xcb_get_atom_name(get(), each.data->name), nullptr));
      monitors.push_back({.name = {xcb_get_atom_name_name(atom.get()), atom->name_len},
                          .id = std::to_string(places.size()),
                          .primary = each.data->primary != 0});
      places.push_back({each.data->x, each.data->y, each.data->width, each.data->height});
    }
    // An older Xwayland has names of its own. It may scale the positions too, but keeps their order.
    const bool has_own_names = !monitors.empty() && monitors[0].name.starts_with("XWAYLAND");
    if (has_own_names && wanted.position && places.size() == all.size()) {
      std::ranges::sort(places, {}, [](const xcb_rectangle_t& place) { return std::pair(place.x, place.y); });
      place_ = places[static_cast<std::size_t>(std::ranges::count_if(
          all, [&](const Monitor& other) { return other.position < wanted.position; }))];
      return;
    }
    const bool is_plain = monitors.size() == 1 && (asked_for.empty() || has_own_names);
    const std::string& name = wanted.name.empty() ? asked_for : wanted.name;
    place_ = places[std::stoul(choose_monitor(monitors, is_plain ? "" : name).id)];
  }

  int number_ = 0;
  std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> connection_;
  std::array<std::uint32_t, 3> masks_{};
  xcb_rectangle_t place_{};
  xcb_window_t black_ = 0;
  xcb_window_t patch_ = 0;
};

}  // namespace

std::unique_ptr<Screen> open_window(const Monitor& monitor, const std::vector<Monitor>& monitors,
                                    const PatchOptions& options) {
  return std::make_unique<X11Window>(monitor, monitors, options);
}

}  // namespace color::detail
