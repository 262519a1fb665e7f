// `outputs`, `load`, `save` and `install`: the commands that talk to the desktop.
#include <fmt/core.h>

#include <memory>

#include "color/convert.hpp"
#include "common/loading.hpp"
#include "gammalut/commands.hpp"
#include "gammalut/job.hpp"
#include "gammalut/json.hpp"

namespace cli {
namespace {

constexpr const char* kOneMonitor =
    "A monitor's name or number, or an X display such as :1; the default is the primary";

std::string table_of(color::Loader& loader, const color::Monitor& monitor) {
  try {
    const std::optional<std::size_t> entries = loader.entries(monitor);
    if (!entries) return "table not asked for, since that could unload another program's ramp";
    if (*entries == 0) return "no gamma table";
    return fmt::format("{} entries, {}", *entries,
                       loader.lasts() ? state_of(loader, monitor) : "no program holds a ramp");
  } catch (const color::Error& error) {
    return error.problem();
  }
}

struct Listing {
  DisplaySettings where;
  std::string caps;
  bool json = false;

  static Json json_for(color::Loader& loader, const color::Monitor& monitor) {
    constexpr std::array kModes{"sdr", "managed", "hdr", "hdr_or_managed"};
    Json all{{"name", monitor.name},       {"description", monitor.description},
             {"primary", monitor.primary}, {"mode", kModes[static_cast<std::size_t>(monitor.mode)]},
             {"entries", nullptr},         {"identity", nullptr},
             {"problem", nullptr}};
    try {
      const std::optional<std::size_t> entries = loader.entries(monitor);
      if (entries) all["entries"] = *entries;
      if (entries > 0U) all["identity"] = !loader.lasts() || loader.holds(monitor, {});
    } catch (const color::Error& error) {
      all["problem"] = error.problem();
    }
    return all;
  }

  [[nodiscard]] int run() const {
    color::Loader loader(where.loader_options());
    if (!caps.empty()) {
      color::JobFiles files;
      files.will_write(path_of(caps));
      write_output(files, caps, full_screen_capabilities(where.choose(loader)), "the monitor's capabilities");
      return kSuccess;
    }
    if (json) {
      Json all = Json::array();
      for (const color::Monitor& monitor : loader.monitors()) all.push_back(json_for(loader, monitor));
      print_json({{"outputs", all}, {"warnings", Json::array()}});
      return kSuccess;
    }
    std::string out;
    for (const color::Monitor& monitor : loader.monitors()) {
      out += printable(fmt::format("{:<12} {}{}{}", monitor.name, table_of(loader, monitor),
                                   monitor.primary ? ", primary" : "",
                                   monitor.description.empty() ? "" : " (" + monitor.description + ")")) +
             "\n";
    }
    print(out);
    return kSuccess;
  }
};

struct Loading : Job {
  LoadSettings loading;

  [[nodiscard]] int run() const {
    if (!loading.names_ramp(label(), settings.has("Adjustments")))
      throw UsageError("give INPUT, --installed, --reset or an adjustment such as --temperature");
    if (inputs.empty() && (settings.has("Target") || settings.has("Input")))
      throw UsageError("--target, and the options for an input, need INPUT");
    LoadSettings::Input wanted{label(), std::nullopt, settings};
    if (FindingsAbout findings(label()); !inputs.empty()) {
      const color::Recipe recipe = settings.recipe();
      const color::Calibration& calibration =
          wanted.calibration.emplace(color::run(read(), recipe, &findings.list).calibration);
      if (!calibration.profile.empty() && calibration.settings.empty() && label() != "-")
        wanted.profile = path_of(label());
    }
    return loading.run(wanted);
  }
};

struct Saving : Job {
  DisplaySettings where;

  [[nodiscard]] int run() {
    color::Destination destination = settings.destination_at(path_of(output));
    claim_files();
    color::WriteOptions& options = destination.output;
    color::Loader loader(where.loader_options());
    const color::Monitor monitor = where.choose(loader);
    const color::Ramp ramp = loader.loaded(monitor);
    FindingsAbout findings(output);
    // The output's own size keeps every entry, where the format can hold it.
    if (options.points == 0 && !options.capabilities) {
      try {
        options.points = color::table_for(ramp, {.format = options.format,
                                                 .points = loader.entries(monitor).value_or(0),
                                                 .header_api = options.header_api})
                             .grid.size();
      } catch (const color::Error& error) {
        color::FindingSink(&findings.list)
            .note(color::FindingCode::kAdapted,
                  fmt::format("The ramp is resampled, since {}.", error.problem()));
      }
    }
    const std::string source =
        (loader.backend() == color::Backend::kX11 ? "X11 output " : "output ") + monitor.name;
    write(color::prepare({.ramp = ramp, .source = source}, destination, &findings.list));
    return kSuccess;
  }
};

struct Installing {
  std::string profile;
  color::InstallOptions options;

  [[nodiscard]] int run() const {
    print(install_and_tell(color::read_file(path_of(profile)), options));
    return kSuccess;
  }
};

}  // namespace

std::string install_and_tell(const color::File& profile, const color::InstallOptions& options) {
  FindingsAbout findings(profile.name);
  const color::Installation done = color::install_profile(profile, options, &findings.list);
  const std::u8string path = done.path.u8string();
  return printable(fmt::format("{} is {} the {}profile of {}.", std::string(path.begin(), path.end()),
                               done.undo.empty() ? "already" : "now", options.hdr ? "HDR " : "",
                               done.monitor.name)) +
         (done.undo.empty() ? "\nThere is nothing to undo.\n"
                            : "\nTo undo that: " + printable(done.undo) + "\n");
}

Command outputs_command() {
  const auto self = std::make_shared<Listing>();
  return {
      "outputs",
      "List the monitors and their gamma tables",
      {self->where.display_option("An X display such as :1, or the monitor for --caps"),
       self->where.backend_option(), flag("--json", self->json, "Print JSON"),
       text("--caps", "FILE.json", self->caps, "On Windows: write a monitor's DXGI capabilities instead")},
      {"gammalut outputs", "gammalut outputs --backend gnome"},
      [self] { return self->run(); }};
}

Command load_command() {
  const auto self = std::make_shared<Loading>();
  Command command{
      "load",
      "Load a ramp into a monitor's gamma table",
      {self->inputs_option("A profile or a LUT file; with --target, an EDID or files of readings too. "
                           "Without it, adjustments go on the installed calibration",
                           false),
       self->loading.where.backend_option(),
       flag("--verify", self->loading.verify, "Load nothing; exit 1 unless this ramp is the one loaded")},
      {"gammalut load monitor.icc", "gammalut load --temperature 4000", "gammalut load --verify monitor.icc",
       "gammalut load --reset"},
      [self] { return self->run(); }};
  command.add(self->loading.options());
  self->add(command, {"on_limit", "strict", "Target", "Input", "Adjustments"});
  Job::reword(command, "--gamut", "Only native, which leaves a profile's matrix out: a table holds no gamut");
  command.common = {"--display", "--reset", "--installed", "--watch", "--verify"};
  return command;
}

Command save_command() {
  const auto self = std::make_shared<Saving>();
  Command command{
      "save",
      "Write the ramp that a monitor's gamma table holds",
      {self->output_option(), self->where.display_option(kOneMonitor), self->where.backend_option()},
      {"gammalut save -o current.cal"},
      [self] { return self->run(); }};
  self->add(command, {"Output", "File"});
  command.unlist({"--bare", "--icc-tables"});
  return command;
}

Command install_command() {
  const auto self = std::make_shared<Installing>();
  return {"install",
          "Make a profile a monitor's own, so that its calibration lasts",
          {required(
               text("PROFILE", "", self->profile, "An ICC profile, as `convert` and `calibrate` write them")),
           text("--display", "NAME", self->options.monitor, "A monitor's name; the default is the primary"),
           flag("--hdr", self->options.hdr, "On Windows and KDE Plasma 6.7: as the profile for HDR mode")},
          {"gammalut install monitor.icc", "gammalut install monitor.icc --display DP-1"},
          [self] { return self->run(); }};
}

}  // namespace cli
