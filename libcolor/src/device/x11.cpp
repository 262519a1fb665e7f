// The older interface for X11 alone, on top of Loader.
#include "color/x11.hpp"

#include "device/loader_state.hpp"

namespace color {
namespace {

Loader loader_for(const X11Output& output) {
  if (output.size < 2) throw detail::no_table(output.name);
  return Loader({Backend::kX11, output.server});
}

}  // namespace

std::vector<X11Output> x11_outputs(const std::string& server) {
  Loader loader({Backend::kX11, server});
  std::vector<X11Output> outputs;
  for (const Monitor& monitor : loader.monitors())
    outputs.push_back({monitor.name, loader.entries(monitor).value_or(0), monitor.primary, server});
  return outputs;
}

void load_ramp(const X11Output& output, const Ramp& ramp, FindingSink findings) {
  loader_for(output).load({output.name}, ramp, OnLimit::kIgnore, findings);
}

Ramp loaded_ramp(const X11Output& output) { return loader_for(output).loaded({output.name}); }

bool is_loaded(const X11Output& output, const Ramp& ramp) {
  return loader_for(output).holds({output.name}, ramp);
}

}  // namespace color
