#include "support/x_server.hpp"

#include <X11/Xatom.h>
#include <X11/extensions/Xrandr.h>

#include <stdexcept>

namespace test {

Words as_words(const color::GdiRamp& ramp) {
  return {
      {{ramp[0].begin(), ramp[0].end()}, {ramp[1].begin(), ramp[1].end()}, {ramp[2].begin(), ramp[2].end()}}};
}

XServer::XServer(Kind kind) {
  folder_.write(
      "dummy.conf",
      "Section \"ServerFlags\"\n Option \"AutoAddDevices\" \"false\"\n Option \"AutoAddGPU\" "
      "\"false\"\nEndSection\n"
      "Section \"Device\"\n Identifier \"card\"\n Driver \"dummy\"\n VideoRam 32768\nEndSection\n"
      "Section \"Screen\"\n Identifier \"screen\"\n Device \"card\"\n DefaultDepth 30\nEndSection\n");
  const std::string server =
      kind == Kind::kXvfb
          ? "Xvfb -screen 0 640x480x24"
          : "/usr/lib/xorg/Xorg -config \"$PWD/dummy.conf\" -logfile log -novtswitch -sharevts";
  process_ =
      std::make_unique<Process>("exec " + server + " -nolisten tcp -noreset -displayfd 1", folder_.path());
  if (!process_->wait_for_output("\n")) throw std::runtime_error("the X server did not start");
  name_ = ":" + process_->output().substr(0, process_->output().find('\n'));
}

Words XServer::table() const {
  const std::unique_ptr<Display, decltype(&XCloseDisplay)> display(XOpenDisplay(name_.c_str()),
                                                                   XCloseDisplay);
  if (!display) throw std::runtime_error("the X server is gone");
  const std::unique_ptr<XRRScreenResources, decltype(&XRRFreeScreenResources)> resources(
      XRRGetScreenResourcesCurrent(display.get(), XDefaultRootWindow(display.get())), XRRFreeScreenResources);
  const std::unique_ptr<XRRCrtcGamma, decltype(&XRRFreeGamma)> gamma(
      XRRGetCrtcGamma(display.get(), resources->crtcs[0]), XRRFreeGamma);
  return {{{gamma->red, gamma->red + gamma->size},
           {gamma->green, gamma->green + gamma->size},
           {gamma->blue, gamma->blue + gamma->size}}};
}

void XServer::set_root_property(const std::string& property, const std::string& bytes) const {
  const std::unique_ptr<Display, decltype(&XCloseDisplay)> display(XOpenDisplay(name_.c_str()),
                                                                   XCloseDisplay);
  XChangeProperty(display.get(), XDefaultRootWindow(display.get()),
                  XInternAtom(display.get(), property.c_str(), 0), XA_CARDINAL, 8, PropModeReplace,
                  reinterpret_cast<const unsigned char*>(bytes.data()), static_cast<int>(bytes.size()));
}

void XServer::set_edid(const std::string& bytes) const {
  const std::unique_ptr<Display, decltype(&XCloseDisplay)> display(XOpenDisplay(name_.c_str()),
                                                                   XCloseDisplay);
  const std::unique_ptr<XRRScreenResources, decltype(&XRRFreeScreenResources)> resources(
      XRRGetScreenResourcesCurrent(display.get(), XDefaultRootWindow(display.get())), XRRFreeScreenResources);
  XRRChangeOutputProperty(
      display.get(), resources->outputs[0], XInternAtom(display.get(), "EDID", 0), XA_INTEGER, 8,
      PropModeReplace, reinterpret_cast<const unsigned char*>(bytes.data()), static_cast<int>(bytes.size()));
}

void XServer::set_monitors(const std::vector<std::pair<std::string, int>>& starts) const {
  Display* display = XOpenDisplay(name_.c_str());
  const Window root = XDefaultRootWindow(display);
  XRRScreenResources* resources = XRRGetScreenResources(display, root);
  for (const auto& [name, x] : starts) {
    int end = XDisplayWidth(display, 0);
    for (const auto& other : starts) end = other.second > x ? std::min(end, other.second) : end;
    // The first takes the output, whose own monitor then goes.
    const int outputs = name == starts.front().first ? 1 : 0;
    XRRMonitorInfo monitor{XInternAtom(display, name.c_str(), 0),
                           0,
                           0,
                           outputs,
                           x,
                           0,
                           end - x,
                           XDisplayHeight(display, 0),
                           100,
                           100,
                           resources->outputs};
    XRRSetMonitor(display, root, &monitor);
  }
  XRRFreeScreenResources(resources);
  XCloseDisplay(display);
}

}  // namespace test
