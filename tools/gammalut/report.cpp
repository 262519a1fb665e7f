#include "color/report.hpp"

#include <algorithm>
#include <memory>

#include "gammalut/commands.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

struct Reporting : Job {
  bool verify = false;

  // Each kind of page has options that the other has no use for.
  void require_suitable_options() const {
    const Names reading{"columns", "levels", "white_luminance", "correction", "spec"};
    for (const color::Option& option : color::all_options()) {
      const bool is_for_both = option.group == "Target" || std::ranges::count(reading, option.name) > 0;
      if (is_for_both || !settings.has(option.name) || (option.group == "Verifying") == verify) continue;
      std::string name(option.name);
      std::ranges::replace(name, '_', '-');
      throw UsageError("--" + name + (verify ? " is not for --verify" : " needs --verify"));
    }
  }

  [[nodiscard]] std::string verification() const {
    if (!settings.has("target")) throw UsageError("--verify needs --target");
    if (inputs.size() > 2)
      throw UsageError("--verify takes one file of readings, or two: before the calibration and after it");
    const color::Recipe recipe = settings.recipe();
    const color::Tolerances tolerances = settings.tolerances();
    const auto readings_in = [&](const std::string& input) {
      FindingsAbout findings(input);
      return color::read_readings(path_of(input), recipe.readings, &findings.list);
    };
    const auto before = inputs.size() > 1 ? std::optional(readings_in(inputs.front())) : std::nullopt;
    const color::Readings after = readings_in(inputs.back());
    FindingsAbout findings(before ? "" : label());
    return color::verification_report(before, after, settings.target(&findings.list), tolerances,
                                      &findings.list);
  }

  [[nodiscard]] std::string calibration() const {
    const color::Destination destination = settings.destination();
    FindingsAbout findings(label());
    const color::Recipe recipe = settings.recipe_to_check(destination);
    return color::make_report(read(), recipe, destination, &findings.list);
  }

  [[nodiscard]] int run() {
    require_suitable_options();
    claim_files();
    color::require_page_name(path_of(output));
    write_output(files, output, verify ? verification() : calibration(), "a web page");
    return kSuccess;
  }
};

}  // namespace

Command report_command() {
  const auto self = std::make_shared<Reporting>();
  Command command{
      "report",
      "Write one self-contained web page about a profile, a LUT file or readings",
      {self->inputs_option("A profile, a LUT file, an EDID, or one or more files of readings of one display"),
       self->output_option("The page to write, or - for standard output"),
       flag("--verify", self->verify, "Judge the readings as `verify` does; two files are before and after")},
      {"gammalut report monitor.icc -o report.html",
       "gammalut report readings.ti3 --target srgb --white D65 -o report.html",
       "gammalut report --verify before.ti3 after.ti3 --target 2.2 -o verified.html"},
      [self] { return self->run(); }};
  self->add_recipe(command);
  self->add(command, {"strict", "spec", "Verifying", "Output", "Hardware", "File"});
  command.unlist({"--symbol", "--layout", "--description", "--icc-version"});
  command.common = {"--output", "--target", "--white", "--gamut", "--verify", "--spec"};
  return command;
}

}  // namespace cli
