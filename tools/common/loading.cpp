#include "common/loading.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <thread>

#include "common/keyboard.hpp"

namespace cli {
namespace {

using Mode = color::Monitor::Mode;

bool names_server(const std::string& display) { return display.find(':') != std::string::npos; }

void say(const std::string& sentence) { print(printable(sentence) + "\n"); }

// The calibration under the adjustments. Never the loaded table, so that running twice does not compound.
color::Calibration base_for(const LoadSettings& settings, color::Loader& loader,
                            const color::Monitor& monitor, color::FindingSink findings) {
  if (settings.reset) return {};
  if (settings.installed && monitor.mode != Mode::kSdr) {
    throw color::Error(
        "under HDR and automatic colour management Windows applies the installed profile itself",
        "Leave out --installed, or turn the mode off in the display settings", monitor.name);
  }
  const color::InstalledCalibration base = loader.installed(monitor, findings);
  const std::string sentence = fmt::format("{} starts from {}.", monitor.name, base.origin);
  settings.installed && !base.found ? findings.warn(color::FindingCode::kInstall, sentence) : say(sentence);
  return {.ramp = base.ramp, .signal = base.signal};
}

// Prints the findings before the ramp is loaded, since the screen may not be readable afterwards.
color::Prepared prepared_for(const LoadSettings& settings, const LoadSettings::Input& input,
                             color::Loader& loader, const color::Monitor& monitor) {
  FindingsAbout findings(input.file);
  const color::Destination given = input.settings.plain_destination();
  // Only GDI has the limit, and its own size.
  color::Destination destination =
      settings.api == Api::kGdi ? loader.destination(monitor, given.output.on_limit) : given;
  destination.strict = given.strict;
  const color::Calibration calibration =
      input.calibration ? *input.calibration
                        : color::adjusted(base_for(settings, loader, monitor, &findings.list),
                                          input.settings.plain_recipe().adjustments, &findings.list);
  return color::prepare_for_monitor(calibration, destination, &findings.list);
}

// A person who cannot read the screen cannot type `load --reset` either.
void load_until_confirmed(color::Loader& loader, const color::Monitor& monitor,
                          const color::Prepared& prepared, color::FindingSink findings) {
  constexpr std::chrono::seconds kWait{10};
  const color::Ramp before = loader.lasts() ? loader.loaded(monitor) : color::Ramp{};
  fmt::print(stderr, "Press Enter within {} seconds to keep this ramp.\n", kWait.count());
  catch_interruptions();
  loader.load(monitor, prepared, findings);
  for (const auto end = std::chrono::steady_clock::now() + kWait;
       !has_line() && std::chrono::steady_clock::now() < end;)
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  if (!has_line() || !next_line()) {
    loader.load(monitor, before, color::OnLimit::kIgnore);
    throw color::Error("the ramp was not confirmed, so the one from before is back",
                       "To load it without this question, put `echo |` before the command", monitor.name);
  }
  release_interruptions();
}

bool leaves_unusable(const color::Prepared& prepared) {
  return std::ranges::any_of(prepared.findings(), [](const color::Finding& finding) {
    return finding.is(color::FindingCode::kUnusable);
  });
}

}  // namespace

Option DisplaySettings::display_option(std::string help) {
  return text("--display", "NAME", display, std::move(help));
}

Option DisplaySettings::backend_option() {
  return choice<color::Backend>("--backend", "auto|x11|wayland|gnome|windows|drm", backend,
                                "The window system; the default is the desktop's own, or drm without one");
}

color::LoaderOptions DisplaySettings::loader_options(std::filesystem::path profile) const {
  return {backend, names_server(display) ? display : "", std::move(profile),
          names_server(display) || display == "all" ? "" : display};
}

color::Monitor DisplaySettings::choose(color::Loader& loader) const {
  FindingsAbout findings("");
  return color::choose_monitor(loader.monitors(), names_server(display) || display == "0" ? "" : display,
                               &findings.list);
}

std::string state_of(color::Loader& loader, const color::Monitor& monitor) {
  constexpr std::array<const char*, 4> kModes{"", ", automatic colour management", ", HDR",
                                              ", HDR or automatic colour management"};
  const char* mode = kModes[static_cast<std::size_t>(monitor.mode)];
  try {
    return std::string(loader.holds(monitor, {}) ? "identity" : "a ramp is loaded") + mode;
  } catch (const color::Error& error) {
    return error.problem() + mode;
  }
}

Options LoadSettings::options() {
  return {where.display_option(
              "A monitor's name or number, `all`, or an X display such as :1; the default is the primary"),
          flag("--installed", installed, "Load the calibration of the monitor's installed profile"),
          flag("--reset", reset, "Load the identity"),
          flag("--watch", watch, "Keep running, and put the ramp back when sleep or a game drops it"),
          number("--hold", "SECONDS", hold, 0, 1e9, "Keep running for this long only"),
          choice<Api>("--api", "gdi|d3d9|dxgi", api,
                      "On Windows: gdi stays after exit; the others hold a full-screen window")};
}

bool LoadSettings::names_ramp(const std::string& file, bool adjusts) const {
  const auto sources = std::ranges::count(std::array{!file.empty(), installed, reset}, true);
  if (sources > 1) throw UsageError("give one of a file, --installed and --reset");
  if (verify && (watch || hold || api != Api::kGdi))
    throw UsageError("--verify loads nothing, and takes no --watch, --hold or --api");
  if (api != Api::kGdi && where.display == "all")
    throw UsageError("full screen is on one monitor: give --display its name");
  return sources == 1 || adjusts;
}

int LoadSettings::run(const Input& input) const {
  // What no monitor could take is refused before a desktop can advise installing it.
  if (input.calibration) static_cast<void>(color::prepare_for_monitor(*input.calibration).ramp());
  color::Loader loader(where.loader_options(input.profile));
  // A calibration is one monitor's, but Wayland has no primary one for an adjustment to go on.
  const bool all = where.display == "all" || (where.display.empty() && !input.calibration && !loader.lasts());
  const std::vector<color::Monitor> monitors = all ? loader.monitors() : std::vector{where.choose(loader)};
  const bool only_resets =
      reset && input.settings.plain_recipe().adjustments == color::Adjustments{} && !watch && !hold;
  int code = kSuccess;
  for (const color::Monitor& monitor : monitors) {
    const color::Prepared prepared = prepared_for(*this, input, loader, monitor);
    FindingsAbout findings(input.file, prepared.findings());
    if (verify) {
      const bool holds = loader.holds(monitor, prepared, &findings.list);
      say(fmt::format("{} holds {}.", monitor.name, holds ? "this ramp" : "another ramp"));
      if (!holds) code = kFailure;
    } else if (api != Api::kGdi) {
      hold_in_full_screen(api, monitor, prepared.ramp(), hold, &findings.list);
    } else if (leaves_unusable(prepared) && is_typed() && is_watched()) {
      load_until_confirmed(loader, monitor, prepared, &findings.list);
    } else {
      loader.load(monitor, prepared, &findings.list);
    }
  }
  if (verify || api != Api::kGdi || (loader.lasts() && !watch && !hold)) return code;

  for (const color::Monitor& monitor : monitors) {
    if (loader.lasts()) continue;
    say(only_resets
            ? fmt::format("No program holds a ramp on {}.", monitor.name)
            : fmt::format("The ramp is loaded on {}, and lasts only while this command keeps running. "
                          "Press Ctrl+C to end it.",
                          monitor.name));
  }
  if (only_resets) return code;
  // Losing the reader of these lines is no reason to drop the ramp.
  color::KeepOptions keeping{hold, watch, {}, [](const std::string& sentence) {
                               std::fputs((sentence + "\n").c_str(), stdout);
                               std::fflush(stdout);
                             }};
  if (all)
    keeping.for_others = [&](const color::Monitor& monitor) {
      return prepared_for(*this, input, loader, monitor).ramp();
    };
  loader.keep(keeping);
  return code;
}

}  // namespace cli
