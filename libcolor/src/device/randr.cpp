// RandR through XCB, which unlike Xlib has no global error handler and never exits the process.
#include "device/randr.hpp"

#include <xcb/randr.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

namespace color::detail {
namespace {

[[noreturn]] void refuse_wayland() {
  throw Error(
      "this is a Wayland session, where only the compositor can set gamma tables",
      "Write a profile with `gammalut convert -o FILE.icc`, and choose it in the desktop's colour settings");
}

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

template <class T>
using Reply = std::unique_ptr<T, decltype(&std::free)>;

template <class T>
Reply<T> answered(T* reply) {
  if (reply == nullptr)
    throw Error("the X server refused a RandR request", "Check that the output is still connected");
  return {reply, &std::free};
}

class Server {
 public:
  explicit Server(const std::string& name)
      : name_(name),
        connection_(xcb_connect(name.empty() ? nullptr : name.c_str(), &screen_), xcb_disconnect) {
    if (xcb_connection_has_error(get()) != 0) {
      const std::string wanted = name.empty() ? variable("DISPLAY") : name;
      if (name.empty() && (!variable("WAYLAND_DISPLAY").empty() || variable("XDG_SESSION_TYPE") == "wayland"))
        refuse_wayland();
      throw Error(wanted.empty() ? "there is no X display: DISPLAY is not set"
                                 : "the X display " + wanted + " cannot be opened",
                  "Run this in a desktop session, or write a file with `gammalut convert`");
    }
    if (has_extension("XWAYLAND")) refuse_wayland();
    if (!has_extension("RANDR"))
      throw Error("the X server has no RandR", "Enable it, or write a file with `gammalut convert`");
    answered(xcb_randr_query_version_reply(get(), xcb_randr_query_version(get(), 1, 3), nullptr));
  }

  [[nodiscard]] xcb_connection_t* get() const { return connection_.get(); }

  [[nodiscard]] std::vector<std::pair<X11Output, xcb_randr_crtc_t>> outputs() const {
    xcb_screen_iterator_t screen = xcb_setup_roots_iterator(xcb_get_setup(get()));
    for (int i = 0; i < screen_; ++i) xcb_screen_next(&screen);
    const xcb_window_t root = screen.data->root;
    const auto resources = answered(xcb_randr_get_screen_resources_current_reply(
        get(), xcb_randr_get_screen_resources_current(get(), root), nullptr));
    const auto primary = answered(
        xcb_randr_get_output_primary_reply(get(), xcb_randr_get_output_primary(get(), root), nullptr));
    std::vector<std::pair<X11Output, xcb_randr_crtc_t>> found;
    for (const xcb_randr_output_t id :
         std::span(xcb_randr_get_screen_resources_current_outputs(resources.get()), resources->num_outputs)) {
      const auto info = answered(xcb_randr_get_output_info_reply(
          get(), xcb_randr_get_output_info(get(), id, resources->config_timestamp), nullptr));
      const std::string name(reinterpret_cast<const char*>(xcb_randr_get_output_info_name(info.get())),
                             info->name_len);
      if (name.starts_with("XWAYLAND")) refuse_wayland();
      if (info->crtc == XCB_NONE) continue;
      const auto gamma = answered(xcb_randr_get_crtc_gamma_size_reply(
          get(), xcb_randr_get_crtc_gamma_size(get(), info->crtc), nullptr));
      found.emplace_back(X11Output{name, gamma->size, id == primary->output, name_}, info->crtc);
    }
    return found;
  }

  [[nodiscard]] xcb_randr_crtc_t crtc_of(const X11Output& wanted) const {
    for (const auto& [output, crtc] : outputs()) {
      if (output.name == wanted.name) return crtc;
    }
    throw Error("the output is not active", "See `gammalut outputs`", wanted.name);
  }

 private:
  [[nodiscard]] bool has_extension(std::string_view name) const {
    const auto request = xcb_query_extension(get(), static_cast<std::uint16_t>(name.size()), name.data());
    return answered(xcb_query_extension_reply(get(), request, nullptr))->present != 0;
  }

  std::string name_;
  int screen_ = 0;
  std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> connection_;
};

}  // namespace

std::vector<X11Output> randr_outputs(const std::string& server) {
  std::vector<X11Output> outputs;
  for (auto& found : Server(server).outputs()) outputs.push_back(std::move(found.first));
  return outputs;
}

Words randr_read(const X11Output& output) {
  const Server server(output.server);
  const auto gamma = answered(xcb_randr_get_crtc_gamma_reply(
      server.get(), xcb_randr_get_crtc_gamma(server.get(), server.crtc_of(output)), nullptr));
  const auto channel = [&](const std::uint16_t* words) { return std::vector(words, words + gamma->size); };
  return {channel(xcb_randr_get_crtc_gamma_red(gamma.get())),
          channel(xcb_randr_get_crtc_gamma_green(gamma.get())),
          channel(xcb_randr_get_crtc_gamma_blue(gamma.get()))};
}

void randr_write(const X11Output& output, const Words& words) {
  const Server server(output.server);
  const auto request = xcb_randr_set_crtc_gamma_checked(server.get(), server.crtc_of(output),
                                                        static_cast<std::uint16_t>(words[0].size()),
                                                        words[0].data(), words[1].data(), words[2].data());
  if (const Reply<xcb_generic_error_t> refusal{xcb_request_check(server.get(), request), &std::free}) {
    throw Error("the X server refused the ramp", "Check that the output is still connected", output.name);
  }
}

}  // namespace color::detail
