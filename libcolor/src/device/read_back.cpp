#include "device/read_back.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "base/errors.hpp"

namespace color::detail {
namespace {

// The same table but for one step at black.
Words nudged(Words words) {
  for (auto& channel : words)
    channel[0] = static_cast<std::uint16_t>(channel[0] + (channel[0] < 32768 ? 1 : -1));
  return words;
}

// The table compressed towards black by 1/64, or four 8-bit steps at white, which any driver's bits show.
Words probe_for(Words words) {
  for (auto& channel : words) {
    for (std::uint16_t& word : channel) word = static_cast<std::uint16_t>(word - (word - channel[0]) / 64);
  }
  return words;
}

// A table that did not change is either too coarse to show the difference, or the ramp was dropped. A larger
// probe tells which: only a coarse table takes it, rounded.
bool is_coarse(System& system, const Monitor& monitor, const Words& wanted, const Words& unchanged) {
  const Words probe = probe_for(wanted);
  system.write(monitor, probe);
  const Words found = system.read(monitor);
  system.write(monitor, unchanged);
  return found != unchanged && found != probe;
}

const char* name_of(Monitor::Mode mode) {
  if (mode == Monitor::Mode::kHdr) return "HDR is on";
  return mode == Monitor::Mode::kManaged ? "automatic colour management is on"
                                         : "HDR or automatic colour management is on";
}

}  // namespace

Words words_of(const GdiRamp& ramp) {
  Words words;
  for (std::size_t c = 0; c < 3; ++c) words[c].assign(ramp[c].begin(), ramp[c].end());
  return words;
}

int distance(const Words& a, const Words& b, const Monitor& monitor) {
  int worst = 0;
  for (std::size_t c = 0; c < 3; ++c) {
    if (a[c].size() != b[c].size())
      throw Error("the gamma table changed its size", "Try again", monitor.name);
    for (std::size_t i = 0; i < a[c].size(); ++i) worst = std::max(worst, std::abs(a[c][i] - b[c][i]));
  }
  return worst;
}

Words load_and_read_back(System& system, const Monitor& monitor, const Words& wanted, FindingSink findings,
                         const Words& known) {
  const System::Traits traits = system.traits();
  const bool windows = traits.backend == Backend::kWindows;
  const Words before = system.read(monitor);
  int worst = 0;
  Words found;
  // Some drivers drop the first call.
  for (int attempt = 0; attempt < 2; ++attempt) {
    // Intel's Windows drivers skip a ramp that equals the last one, even after the hardware has lost it.
    if (windows) system.write(monitor, nudged(wanted));
    system.write(monitor, wanted);
    // A compositor may apply the table only with the next frame.
    if (attempt > 0) system.wait(std::chrono::milliseconds(100));
    found = system.read(monitor);
    worst = distance(found, wanted, monitor);
    if (worst <= traits.slack || found == known) return found;
  }
  if (worst > kByteError || (found == before && !is_coarse(system, monitor, wanted, before))) {
    throw Error(
        fmt::format("the ramp was not taken: it reads back up to {} of 65535 off", worst),
        windows
            ? "Close other calibration loaders, or use a milder ramp"
            : "Stop the night light or other program that sets it; a virtual machine may have no gamma table",
        monitor.name);
  }
  findings.warn(Code::kMonitor,
                fmt::format("{} reads back up to {} of 65535 off, as when a driver keeps fewer than 16 bits.",
                            monitor.name, worst));
  return found;
}

void warn_of_mode(const Monitor& monitor, FindingSink findings) {
  if (monitor.mode == Monitor::Mode::kSdr) return;
  findings.warn(
      Code::kMonitor,
      fmt::format("On {}, {}: the desktop applies the monitor's profile itself, and may ignore a ramp "
                  "or put it on top.",
                  monitor.name, name_of(monitor.mode)));
}

void require_sdr(const Monitor& monitor, FindingSink findings) {
  if (monitor.mode == Monitor::Mode::kSdr || monitor.mode == Monitor::Mode::kManaged)
    return warn_of_mode(monitor, findings);
  throw Error(
      fmt::format("{}, and what a gamma ramp does in HDR is undefined", name_of(monitor.mode)),
      "Turn it off in the display settings, or on Windows use an mhc2 profile with `gammalut install`",
      monitor.name);
}

}  // namespace color::detail
