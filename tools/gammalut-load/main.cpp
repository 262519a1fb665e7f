// gammalut-load.exe: loads a ramp on Windows, with nothing else installed.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "common/ramp_options.hpp"
#include "gammalut-load/full_screen.hpp"

namespace loader {
namespace {

using namespace cli;

enum class Api { kGdi, kDirect3d9, kDxgi };

std::string utf8_of(const wchar_t* text) {
  const std::u8string bytes = std::filesystem::path(text).u8string();
  return {bytes.begin(), bytes.end()};
}

std::vector<HMONITOR> monitors() {
  std::vector<HMONITOR> all;
  const auto add = [](HMONITOR monitor, HDC, LPRECT, LPARAM list) {
    reinterpret_cast<std::vector<HMONITOR>*>(list)->push_back(monitor);  // NOLINT(performance-no-int-to-ptr)
    return TRUE;
  };
  EnumDisplayMonitors(nullptr, nullptr, add, reinterpret_cast<LPARAM>(&all));
  if (all.empty()) throw color::Error("there is no display", "Run this in a desktop session");
  return all;
}

std::string describe(HMONITOR monitor) {
  MONITORINFOEXW info{};
  info.cbSize = sizeof info;
  GetMonitorInfoW(monitor, &info);
  std::string table;
  try {
    table =
        color::windows::loaded_ramp(monitor) == color::make_gdi_ramp({}) ? "identity" : "a ramp is loaded";
  } catch (const color::Error& error) {
    table = error.problem();
  }
  return fmt::format("{}  {} x {}{}, {}", utf8_of(info.szDevice), info.rcMonitor.right - info.rcMonitor.left,
                     info.rcMonitor.bottom - info.rcMonitor.top,
                     (info.dwFlags & MONITORINFOF_PRIMARY) != 0 ? ", primary" : "", table);
}

std::string json_of(const color::Capabilities& capabilities) {
  const std::span<const double> exact = capabilities.grid.positions();
  std::vector<float> positions(exact.size());
  std::ranges::transform(exact, positions.begin(),
                         [](double position) { return static_cast<float>(position); });
  return fmt::format(
      "{{\n  \"FormatVersion\": 1,\n  \"Source\": \"GetGammaControlCapabilities\",\n  "
      "\"ScaleAndOffsetSupported\": {},\n"
      "  \"MinConvertedValue\": {},\n  \"MaxConvertedValue\": {},\n  \"ControlPointPositions\": [{}]\n}}\n",
      capabilities.scale_and_offset, capabilities.min, capabilities.max, fmt::join(positions, ", "));
}

struct Loader {
  std::string file;
  std::string save;
  std::string caps;
  Api api = Api::kGdi;
  std::size_t display = 0;
  std::optional<double> hold;
  bool installed = false;
  bool reset = false;
  bool list = false;
  bool watch = false;
  color::ReadOptions read;
  color::OnLimit on_limit = color::OnLimit::kRefuse;
  color::Adjustments adjustments;

  // Asked anew each time, since sleep and replugging change the handles.
  [[nodiscard]] HMONITOR monitor() const {
    const std::vector<HMONITOR> all = monitors();
    if (display > all.size())
      throw color::Error(fmt::format("there is no display {}", display), "See --list");
    return display == 0 ? MonitorFromPoint({0, 0}, MONITOR_DEFAULTTOPRIMARY) : all[display - 1];
  }

  // Compares with what was read back, not with what was asked for, since a driver may keep fewer bits.
  void keep_loaded(const color::GdiRamp& words) const {
    color::GdiRamp taken = color::windows::loaded_ramp(monitor());
    const auto start = std::chrono::steady_clock::now();
    while (!hold || std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() < *hold) {
      Sleep(250);
      try {
        if (!watch || color::windows::loaded_ramp(monitor()) == taken) continue;
        color::windows::load_ramp(monitor(), words);
        taken = color::windows::loaded_ramp(monitor());
      } catch (const color::Error&) {
        // The display is asleep or a game holds it; the next round tries again.
      }
    }
  }

  void load() const {
    color::Warnings warnings;
    color::Ramp ramp;
    if (installed) ramp = color::windows::installed_calibration(monitor(), &warnings);
    if (!file.empty()) ramp = color::windows::read_ramp(path_of(file), read, &warnings);
    ramp = color::adjust(ramp, adjustments);
    print_warnings(file, std::exchange(warnings, {}));
    if (api == Api::kGdi) {
      const color::GdiRamp words = color::make_gdi_ramp(ramp, on_limit, &warnings);
      color::windows::load_ramp(monitor(), words, &warnings);
      print_warnings(file, warnings);
      if (watch || hold) keep_loaded(words);
    } else {
      (api == Api::kDxgi ? hold_with_dxgi : hold_with_direct3d9)(monitor(), ramp, hold, &warnings);
      print_warnings(file, warnings);
    }
  }

  [[nodiscard]] int run() const {
    const auto ramps = std::ranges::count(std::array{!file.empty(), installed, reset}, true);
    if (ramps > 1) throw UsageError("give one of FILE, --installed and --reset");
    if (ramps == 0 &&
        (watch || adjustments != color::Adjustments{} || (!list && save.empty() && caps.empty()))) {
      throw UsageError("give FILE, --installed or --reset; or --list, --save or --caps");
    }
    std::error_code ignored;
    if (std::filesystem::equivalent(path_of(file), path_of(save), ignored))
      throw UsageError("--save would overwrite FILE");
    if (list) {
      std::size_t number = 0;
      for (HMONITOR each : monitors()) print(fmt::format("{}  {}\n", ++number, describe(each)));
    }
    if (!save.empty()) color::windows::write_ramp(path_of(save), color::windows::loaded_ramp(monitor()));
    if (!caps.empty()) color::write_file(path_of(caps), json_of(full_screen_capabilities(monitor())));
    if (ramps == 1) load();
    return kSuccess;
  }
};

int run_with(std::vector<std::string> arguments) {
  Loader self;
  Command program{
      "gammalut-load",
      "Load a calibration into a display's gamma table.",
      {text("FILE", "", self.file, "A profile, a .cal, or a gdi, dxgi, csv or json table"),
       choice<Api>("--api", "gdi|d3d9|dxgi", self.api,
                   "gdi stays after exit; the others hold a full-screen window"),
       whole_number<std::size_t>("--display", self.display, 0, 1000,
                                 "A number from --list; the default is the primary display"),
       number("--hold", "SECONDS", self.hold, 0, 1e9, "End after this long, not at a key"),
       flag("--installed", self.installed, "Load the calibration of the display's installed profile"),
       flag("--reset", self.reset, "Load the identity"),
       flag("--watch", self.watch, "Keep running, and put the ramp back when sleep or a game drops it"),
       flag("--list", self.list, "List the displays"),
       text("--save", "FILE", self.save, "First write the loaded ramp as .cal, .gdi, .dxgi, .csv or .json"),
       text("--caps", "FILE.json", self.caps, "Write the display's DXGI capabilities, for `gammalut --caps`"),
       source_option(self.read.source), on_limit_option(self.on_limit)},
      {"gammalut-load monitor.icc --watch", "gammalut-load monitor.cal --api dxgi --hold 10",
       "gammalut-load --installed --temperature 4000", "gammalut-load --caps monitor.json"},
      [&self] { return self.run(); }};
  program.add(adjustment_options(self.adjustments), "Adjustments");
  return run(program, {}, std::move(arguments));
}

}  // namespace
}  // namespace loader

int wmain(int argc, wchar_t** argv) {
  // Otherwise Windows reports scaled sizes, which are no display mode.
  SetProcessDPIAware();
  const UINT code_page = GetConsoleOutputCP();
  SetConsoleOutputCP(CP_UTF8);
  std::vector<std::string> arguments;
  for (int i = 1; i < argc; ++i) arguments.push_back(loader::utf8_of(argv[i]));
  const int code = loader::run_with(std::move(arguments));
  SetConsoleOutputCP(code_page);
  return code;
}
