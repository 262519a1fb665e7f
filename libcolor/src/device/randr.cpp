// X11's RandR through XCB, which unlike Xlib has no global error handler and never exits the process.
#include <fmt/core.h>
#include <xcb/randr.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "device/desktop.hpp"

namespace color::detail {
namespace {

// Xwayland takes a ramp and reads it back, and nothing shows it.
[[noreturn]] void refuse_xwayland() {
  throw Unavailable("this X server is Xwayland, and under Wayland only the compositor can set gamma tables",
                    "With WAYLAND_DISPLAY set, leave out " + option("backend") + " and the X display. " +
                        advice_for({}, {}));
}

template <class T>
using Reply = std::unique_ptr<T, decltype(&std::free)>;

template <class T>
Reply<T> answered(T* reply) {
  if (reply == nullptr)
    throw Error("the X server refused a RandR request", "Check that the output is still connected");
  return {reply, &std::free};
}

class Randr : public System {
 public:
  explicit Randr(const std::string& name)
      : connection_(xcb_connect(name.empty() ? nullptr : name.c_str(), &screen_), xcb_disconnect) {
    if (xcb_connection_has_error(get()) != 0) {
      const std::string wanted = name.empty() ? variable("DISPLAY") : name;
      throw Unavailable(wanted.empty() ? "there is no X display: DISPLAY is not set"
                                       : "the X display " + wanted + " cannot be opened",
                        "Run this in a desktop session, or write a file with `gammalut convert`");
    }
    if (has_extension("XWAYLAND")) refuse_xwayland();
    if (!has_extension("RANDR"))
      throw Unavailable("the X server has no RandR", "Enable it, or write a file with `gammalut convert`");
    answered(xcb_randr_query_version_reply(get(), xcb_randr_query_version(get(), 1, 3), nullptr));
    xcb_screen_iterator_t screen = xcb_setup_roots_iterator(xcb_get_setup(get()));
    for (int i = 0; i < screen_; ++i) xcb_screen_next(&screen);
    root_ = screen.data->root;
    // Before 23.1, Xwayland has no extension of its own.
    for (const Output& output : outputs()) {
      if (output.monitor.name.starts_with("XWAYLAND")) refuse_xwayland();
    }
    under_mutter_ = is_under_mutter();
  }

  [[nodiscard]] Traits traits() const override { return {Backend::kX11, under_mutter_ ? 1 : 0}; }

  std::vector<Monitor> monitors() override {
    std::vector<Monitor> all;
    for (Output& output : outputs()) {
      // With the EDID, another monitor on the same connector is told apart.
      output.monitor.id = output.monitor.name + " " + property_of(output, "EDID");
      all.push_back(std::move(output.monitor));
    }
    std::ranges::stable_sort(all, std::greater{}, &Monitor::primary);
    return all;
  }

  Words read(const Monitor& monitor) override {
    const auto gamma = answered(
        xcb_randr_get_crtc_gamma_reply(get(), xcb_randr_get_crtc_gamma(get(), find(monitor).crtc), nullptr));
    const auto channel = [&](const std::uint16_t* words) { return std::vector(words, words + gamma->size); };
    return {channel(xcb_randr_get_crtc_gamma_red(gamma.get())),
            channel(xcb_randr_get_crtc_gamma_green(gamma.get())),
            channel(xcb_randr_get_crtc_gamma_blue(gamma.get()))};
  }

  void write(const Monitor& monitor, const Words& words) override {
    const auto request = xcb_randr_set_crtc_gamma_checked(get(), find(monitor).crtc,
                                                          static_cast<std::uint16_t>(words[0].size()),
                                                          words[0].data(), words[1].data(), words[2].data());
    if (const Reply<xcb_generic_error_t> refusal{xcb_request_check(get(), request), &std::free})
      throw Error("the X server refused the ramp", "Check that the output is still connected", monitor.name);
  }

  std::string edid(const Monitor& monitor) override { return property_of(find(monitor), "EDID"); }

  // Without colord, as `dispwin -I` leaves it: on the output, and for the first screen on the root window.
  std::optional<File> installed_profile(const Monitor& monitor) override {
    if (auto profile = colord_profile(monitor.name)) return profile;
    std::string bytes = property_of(find(monitor), "_ICC_PROFILE");
    if (bytes.empty() && (monitor.primary || outputs().size() == 1))
      bytes = property_of(root_, "_ICC_PROFILE");
    if (bytes.empty()) return std::nullopt;
    return File{"the X server's _ICC_PROFILE", std::move(bytes)};
  }

 private:
  struct Output {
    Monitor monitor;
    xcb_randr_output_t id;
    xcb_randr_crtc_t crtc;
  };

  // Properties are asked for in units of four bytes.
  static constexpr std::uint32_t kMostUnits = kMaxFileBytes / 4;

  [[nodiscard]] xcb_connection_t* get() const { return connection_.get(); }

  // The outputs that show a picture.
  [[nodiscard]] std::vector<Output> outputs() const {
    if (xcb_connection_has_error(get()) != 0) throw Error("the X server has ended", "Log in again");
    const auto resources = answered(xcb_randr_get_screen_resources_current_reply(
        get(), xcb_randr_get_screen_resources_current(get(), root_), nullptr));
    const auto primary = answered(
        xcb_randr_get_output_primary_reply(get(), xcb_randr_get_output_primary(get(), root_), nullptr));
    std::vector<Output> found;
    for (const xcb_randr_output_t id :
         std::span(xcb_randr_get_screen_resources_current_outputs(resources.get()), resources->num_outputs)) {
      const Reply<xcb_randr_get_output_info_reply_t> info{
          xcb_randr_get_output_info_reply(
              get(), xcb_randr_get_output_info(get(), id, resources->config_timestamp), nullptr),
          &std::free};
      // A dock's output may have gone in between.
      if (!info || info->crtc == XCB_NONE) continue;
      const std::string name(reinterpret_cast<const char*>(xcb_randr_get_output_info_name(info.get())),
                             info->name_len);
      found.push_back({{.name = name, .primary = id == primary->output}, id, info->crtc});
    }
    return found;
  }

  [[nodiscard]] Output find(const Monitor& wanted) const {
    for (const Output& output : outputs()) {
      if (output.monitor.name == wanted.name) return output;
    }
    throw Error("the output is not active", "See `gammalut outputs`", wanted.name);
  }

  [[nodiscard]] bool has_extension(std::string_view name) const {
    const auto request = xcb_query_extension(get(), static_cast<std::uint16_t>(name.size()), name.data());
    return answered(xcb_query_extension_reply(get(), request, nullptr))->present != 0;
  }

  [[nodiscard]] xcb_atom_t atom(std::string_view name) const {
    const auto request = xcb_intern_atom(get(), 1, static_cast<std::uint16_t>(name.size()), name.data());
    return answered(xcb_intern_atom_reply(get(), request, nullptr))->atom;
  }

  // Both give nothing for a property, or a holder, that is not there.
  [[nodiscard]] std::string property_of(xcb_window_t window, std::string_view name) const {
    const auto request = xcb_get_property(get(), 0, window, atom(name), XCB_ATOM_ANY, 0, kMostUnits);
    const Reply<xcb_get_property_reply_t> reply{xcb_get_property_reply(get(), request, nullptr), &std::free};
    if (!reply) return {};
    return {static_cast<const char*>(xcb_get_property_value(reply.get())),
            static_cast<std::size_t>(xcb_get_property_value_length(reply.get()))};
  }

  [[nodiscard]] std::string property_of(const Output& output, std::string_view name) const {
    const auto request =
        xcb_randr_get_output_property(get(), output.id, atom(name), XCB_ATOM_ANY, 0, kMostUnits, 0, 0);
    const Reply<xcb_randr_get_output_property_reply_t> reply{
        xcb_randr_get_output_property_reply(get(), request, nullptr), &std::free};
    if (!reply) return {};
    return {reinterpret_cast<const char*>(xcb_randr_get_output_property_data(reply.get())),
            static_cast<std::size_t>(xcb_randr_get_output_property_data_length(reply.get()))};
  }

  [[nodiscard]] bool is_under_mutter() const {
    const std::string check = property_of(root_, "_NET_SUPPORTING_WM_CHECK");
    xcb_window_t manager = 0;
    if (check.size() != sizeof manager) return false;
    std::memcpy(&manager, check.data(), sizeof manager);
    return !property_of(manager, "_MUTTER_VERSION").empty();
  }

  int screen_ = 0;
  std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> connection_;
  xcb_window_t root_ = 0;
  bool under_mutter_ = false;
};

}  // namespace

std::unique_ptr<System> open_x11(const std::string& server) { return std::make_unique<Randr>(server); }

}  // namespace color::detail
