// gammalut-load.exe: loads a ramp on Windows, with nothing else installed.
#include <fmt/core.h>

#include "color/windows.hpp"
#include "common/loading.hpp"
#include "common/settings.hpp"
#include "common/start.hpp"

namespace cli {
namespace {

struct Program {
  std::string file;
  std::string save;
  std::string caps;
  bool list = false;
  color::Settings settings;
  LoadSettings loading;

  [[nodiscard]] int run() const {
    const bool loads = loading.names_ramp(file, settings.has("Adjustments"));
    if (!loads && (loading.watch || (!list && save.empty() && caps.empty())))
      throw UsageError("give FILE, --installed, --reset or an adjustment; or --list, --save or --caps");
    std::error_code ignored;
    if (std::filesystem::equivalent(path_of(file), path_of(save), ignored))
      throw UsageError("--save would overwrite FILE");
    color::Loader loader;
    if (list) {
      std::size_t number = 0;
      for (const color::Monitor& monitor : loader.monitors()) {
        print(fmt::format("{}  {}  {}{}, {}\n", ++number, monitor.name, monitor.description,
                          monitor.primary ? ", primary" : "", state_of(loader, monitor)));
      }
    }
    if (!save.empty()) {
      color::windows::write_ramp(path_of(save), color::windows::loaded_ramp(
                                                    color::windows::handle_of(loading.where.choose(loader))));
      tell_written(save, "the loaded ramp");
    }
    if (!caps.empty()) {
      color::write_file(path_of(caps), full_screen_capabilities(loading.where.choose(loader)));
      tell_written(caps, "the display's capabilities");
    }
    if (!loads) return kSuccess;
    std::optional<color::Calibration> calibration;
    if (FindingsAbout findings(file); !file.empty()) {
      color::Recipe recipe = settings.plain_recipe();
      recipe.read.video_levels = recipe.adjustments.video_levels;
      calibration =
          color::adjusted(color::windows::read_calibration(path_of(file), recipe.read, &findings.list),
                          recipe.adjustments, &findings.list);
    }
    return loading.run({file, calibration, settings});
  }
};

}  // namespace

int run_program(std::vector<std::string> arguments) {
  Program self;
  Command program{
      "gammalut-load",
      "Load a calibration into a display's gamma table.",
      {text("FILE", "", self.file, "A profile, a .cal, or a gdi, dxgi, csv or json table"),
       flag("--list", self.list, "List the displays"),
       text("--save", "FILE", self.save, "First write the loaded ramp as .cal, .gdi, .dxgi, .csv or .json"),
       text("--caps", "FILE.json", self.caps,
            "Write the display's DXGI capabilities, for `gammalut --caps`")},
      {"gammalut-load monitor.icc --watch", "gammalut-load monitor.cal --api dxgi --hold 10",
       "gammalut-load --temperature 4000", "gammalut-load --caps monitor.json"},
      [&self] { return self.run(); }};
  program.add(self.loading.options());
  program.add(
      flags_for(self.settings, color::loader_options(), {"source", "on_limit", "strict", "Adjustments"}));
  return run(program, {}, std::move(arguments));
}

}  // namespace cli
