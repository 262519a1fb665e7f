#include "color/measure.hpp"

#include <fmt/core.h>

#include <cstdio>
#include <memory>

#include "color/report.hpp"
#include "common/keyboard.hpp"
#include "common/loading.hpp"
#include "gammalut/commands.hpp"
#include "gammalut/describe.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

// On standard error. A status is one line, which the next replaces.
class Console {
 public:
  void say(const std::string& text) {
    std::fputs(((std::exchange(has_status_, false) ? "\n" : "") + text).c_str(), stderr);
    std::fflush(stderr);
  }

  void status(const std::string& line) {
    has_status_ = false;
    say(is_watched() ? fmt::format("\r{:<79}", line) : line + "\n");
    has_status_ = is_watched();
  }

  std::optional<std::string> ask(const std::string& question) {
    say(question);
    std::optional<std::string> line = next_line();
    if (!line || !is_typed()) say("\n");
    return line;
  }

 private:
  bool has_status_ = false;
};

struct Measuring : Job {
  color::MeasureOptions options;
  DisplaySettings where;
  // The report's path; empty for none.
  std::string report;
  std::string chart;
  bool verifies = false;
  bool install = false;
  bool readout = false;
  bool json = false;
  bool quiet = false;
  Console console;

  // Whether another reading of white is wanted.
  bool before_start(const std::string& white) {
    if (!white.empty()) {
      console.status(white);
      if (!has_line()) return true;
      next_line();
      return false;
    }
    if (options.meter.kind == color::MeterOptions::Kind::kManual) return false;
    if (!readout && is_typed() && options.patches.show != color::PatchOptions::Show::kNone)
      readout = console
                    .ask(
                        "Put the meter on the patch, and press Enter. Or type r, to set the monitor's own "
                        "controls by a live readout: ")
                    .value_or("")
                    .starts_with('r');
    if (readout)
      console.say("Set the monitor's brightness and its red, green and blue gains. Press Enter to start.\n");
    return readout;
  }

  void settle_options() {
    options = settings.measure_options();
    report = utf8_of(settings.batch({}).report);
    options.patches.desktop = where.loader_options();
    options.patches.monitor = options.patches.desktop.server.empty() ? where.display : "";
    if (options.readings.empty() && !verifies && chart.empty()) {
      options.readings = path_of(output).replace_extension(".ti3");
      options.output = utf8_of(path_of(output).filename());
    }
    options.dialogue = {[this](const std::string& sentence) { console.say(sentence + "\n"); },
                        [this](const std::string& question) { return console.ask(question); },
                        [this](const std::string& white) { return before_start(white); },
                        [this](std::size_t done, std::size_t total, double seconds) {
                          const long left = std::lround(seconds);
                          if (!quiet && (is_watched() || done % 20 == 0))
                            console.status(fmt::format("Reading {} of about {}, {}:{:02} left", done, total,
                                                       left / 60, left % 60));
                        },
                        is_interrupted};
  }

  void require_sense(const color::Destination& destination) {
    if (output == "-" || options.readings == "-") throw UsageError("the table and the readings need files");
    if (install && !std::ranges::any_of(color::formats(), [&](const color::FormatInfo& format) {
          return format.is_profile && format.name == destination.output.format;
        }))
      throw UsageError("--install needs a profile: give -o a name that ends in .icc or .mhc2.icm");
    claim_all_files();
  }

  // Before a reading is spent.
  void claim_all_files() {
    for (const std::filesystem::path& path : {path_of(output), options.readings, path_of(report)}) {
      if (path.has_parent_path() && !std::filesystem::is_directory(path.parent_path()))
        throw UsageError(fmt::format("the folder of {} does not exist", utf8_of(path)));
    }
    if (!options.readings.empty()) files = color::files_of(options);
    claim_files();
    if (!report.empty()) files.will_write(path_of(report));
    color::require_page_name(path_of(report));
  }

  static Json json_for(const color::Verification& greys) {
    return {{"white", white_json(greys.figures)},
            {"black", {{"luminance", or_null(greys.figures.black)}}},
            {"grey_error", json_of(greys.grey_error)},
            {"colour_error", greys.colour_error ? json_of(*greys.colour_error) : Json()},
            {"passed", greys.failures.empty()},
            {"limits", json_of(greys.limits)}};
  }

  void tell(const color::Measurement& done, const std::string& log) {
    const std::string_view unit = done.after.figures.error_unit;
    const auto line = [&](const color::Verification& greys) {
      const color::Figures& figures = greys.figures;
      return fmt::format("greys {:.2f} {} on average, {:.2f} at most; white {}{:.1f} cd/m2",
                         greys.grey_error.mean, unit, greys.grey_error.max,
                         figures.white ? text_of(*figures.white) + ", " : "", figures.white_xyz[1]);
    };
    const auto colours = [](const color::Verification& check) {
      const auto& error = check.colour_error;
      return error ? row("", fmt::format("colours {:.2f} dE2000 on average, {:.2f} at most", error->mean,
                                         error->max))
                   : "";
    };
    if (!quiet) {
      console.say(
          row("Before", line(done.before)) + colours(done.before) + row("After", line(done.after)) +
          colours(done.after) + (options.tolerances.specification ? text_of(done.after.limits) : "") +
          row("Checked", done.was_loaded
                             ? "through the monitor's gamma table"
                             : "by showing patches as the table would change them, since it was not loaded") +
          row("Readings", fmt::format("{} taken, in {}; each patch had {:.0f} ms to settle", done.readings,
                                      printable(log), 1000 * done.settle)) +
          (done.prepared.is_refused()
               ? ""
               : row("Wrote", fmt::format("{}, as {}", printable(output),
                                          done.prepared.destination().output.format))));
    }
    if (!json) return;
    const Json before = json_for(done.before);
    const Json after = json_for(done.after);
    print_json(
        {{"target", color::describe(done.calibration.target.value())},
         {"output", done.prepared.is_refused() ? Json() : Json(output)},
         {"readings", {{"file", log}, {"count", done.readings}}},
         {"settle_ms", 1000 * done.settle},
         {"loaded", done.was_loaded},
         {"before", before},
         {"after", after},
         {"grey_error",
          {{"unit", unit}, {"before", before["grey_error"]["mean"]}, {"after", after["grey_error"]["mean"]}}},
         {"limits", after["limits"]},
         {"findings", json_of(done.prepared.findings())},
         {"warnings", color::warnings_of(done.prepared.findings())}});
  }

  // Ends the line of progress, however the work ends.
  template <class Work>
  [[nodiscard]] auto watching(const Work& work) {
    FindingsAbout findings("");
    catch_interruptions();
    try {
      auto done = work(&findings.list);
      console.say("");
      return std::pair(std::move(done), findings.list);
    } catch (...) {
      console.say("");
      throw;
    }
  }

  [[nodiscard]] int verify() {
    if (!output.empty() || install)
      throw UsageError(
          "--verify changes nothing, so it takes no -o or --install. --readings keeps its readings");
    for (const char* group : {"Measuring", "Output", "File", "Hardware"}) {
      if (settings.has(group))
        throw UsageError(
            fmt::format("the options under \"{}\" are for calibrating, and not for --verify", group));
    }
    if (settings.has("black") || settings.has("model") || settings.has("strict"))
      throw UsageError("--black, --model and --strict are not for --verify");
    if (settings.has("Target") && !settings.has("target"))
      throw UsageError("the options of a target need --target or --target-of");
    settle_options();
    color::Recipe recipe = settings.has("target") ? settings.recipe() : settings.plain_recipe();
    recipe.readings.correction.reset();  // the meter applies it
    if (recipe.adjustments != color::Adjustments{.video_levels = recipe.adjustments.video_levels})
      throw UsageError("adjustments are not for --verify");
    claim_all_files();
    const auto [done, findings] =
        watching([&](color::FindingSink sink) { return color::measure_and_verify(recipe, options, sink); });
    if (json) {
      Json all = json_of(done.verification, done.readings, done.target, options.tolerances);
      all["readings"]["count"] = done.count;
      all["warnings"] = color::warnings_of(findings);
      print_json(all);
    } else if (!quiet) {
      print(text_of(done.verification, done.readings, done.target));
    }
    if (!report.empty())
      write_output(files, report,
                   color::verification_report({}, done.readings, done.target, options.tolerances),
                   "the report");
    return done.verification.failures.empty() ? kSuccess : kFailure;
  }

  [[nodiscard]] int read_chart() {
    for (const char* name : {"Measuring", "Output", "File", "Hardware", "Verifying", "spec", "report",
                             "black", "model", "strict"}) {
      if (settings.has(name) || verifies || install)
        throw UsageError("--chart only reads patches, so it takes no options for calibrating or verifying");
    }
    settle_options();
    if (!output.empty() && !options.readings.empty())
      throw UsageError("with --chart, -o and --readings are the same file");
    if (!output.empty()) options.readings = path_of(std::exchange(output, {}));
    if (options.readings.empty()) options.readings = path_of(chart).replace_extension(".ti3");
    if (options.readings.extension() != ".ti3")
      throw UsageError("--chart writes a .ti3, so give -o such a name");
    color::Recipe recipe = settings.recipe();
    if (recipe.adjustments != color::Adjustments{.video_levels = recipe.adjustments.video_levels})
      throw UsageError("adjustments are not for --chart");
    claim_all_files();
    files.reads(path_of(chart));
    const auto [readings, findings] = watching([&](color::FindingSink sink) {
      return color::measure_chart(color::read_file(path_of(chart)), recipe, options, sink);
    });
    if (!quiet)
      console.say(row("Wrote", fmt::format("{}, with {}", printable(readings.file),
                                           counted(readings.rows.size(), "reading"))));
    if (json)
      print_json({{"output", readings.file},
                  {"readings", json_of(readings)},
                  {"warnings", color::warnings_of(findings)}});
    return kSuccess;
  }

  [[nodiscard]] int run() {
    if (!chart.empty()) return read_chart();
    if (settings.has("loaded") || settings.has("levels"))
      throw UsageError("--loaded and --levels are for --chart");
    if (verifies) return verify();
    if (output.empty()) throw UsageError("--output is required, or --verify or --chart");
    if (!settings.has("target")) throw UsageError("--target is required");
    settle_options();
    const color::Destination destination = settings.destination_at(path_of(output));
    color::Recipe recipe =
        settings.has("target_of") ? settings.recipe_to_check(destination) : settings.recipe();
    recipe.readings.correction.reset();  // the meter applies it
    require_sense(destination);
    const color::Measurement done = watching([&](color::FindingSink sink) {
                                      return color::measure(recipe, destination, options, sink);
                                    }).first;

    if (!done.prepared.is_refused()) files.write(path_of(output), done.prepared.bytes());
    tell(done, utf8_of(options.readings));
    const color::File written{output, done.prepared.bytes()};
    if (!report.empty())
      write_output(files, report,
                   color::verification_report(done.bare, done.check, done.calibration.target.value(),
                                              options.tolerances),
                   "the report");
    if (!done.after.failures.empty()) {
      if (install) console.say("It is not installed, since the check fails.\n");
      return kFailure;
    }
    if (install) {
      const std::string said =
          install_and_tell(written, {done.monitor.empty() ? options.patches.monitor : done.monitor,
                                     color::signal_of(done.calibration).is_pq()});
      json ? console.say(said) : print(said);
    }
    return kSuccess;
  }
};

}  // namespace

Command measure_command() {
  const auto self = std::make_shared<Measuring>();
  Command command{
      "measure",
      "Measure a display with a meter, calibrate it, and check the result",
      {text("-o,--output", "FILE", self->output, "The profile or table to write"),
       flag("--verify", self->verifies,
            "Only measure the display as it stands, and judge it; by default, by its profile's target"),
       text("--chart", "FILE", self->chart,
            "Only read the patches of a .ti1 or a CSV, into the .ti3 that -o names"),
       flag("--install", self->install, "Make the profile the monitor's own, if the check passes"),
       flag("--json", self->json, "Print what was measured as JSON"),
       flag("-q,--quiet", self->quiet, "Do not tell what was done")},
      {"gammalut measure --target 2.2 --white D65 -o display.icc --report display.html --install",
       "gammalut measure --verify --report today.html", "gammalut measure --chart patches.ti1 -o patches.ti3",
       "gammalut measure --target linear --meter manual --budget 50 -o linear.csv",
       "gammalut measure --target pq --white D65 --show resolve --window 10 -o tv.mhc2.icm"},
      [self] { return self->run(); }};
  const auto add_to = [&](const char* group, Options options) {
    for (Option& option : options) option.group = group;
    command.add(std::move(options));
  };
  self->add(command, {"report", "readings", "resume", "Meter"});
  add_to("Meter", flags_for(self->settings, color::all_options(), {"correction"}));
  add_to("Meter", {flag("--readout", self->readout,
                        "First read white over and over, for setting the monitor's controls")});
  self->add(command, {"Patches", "loaded", "levels"});
  Job::reword(command, "--loaded", "For --chart: a ramp to apply to the patches");
  Job::reword(command, "--levels", "For --chart: the scale of its levels, such as 0..255");
  add_to("Patches",
         {self->where.display_option(
              "A monitor's name or number, or an X display such as :1; the default is the primary"),
          self->where.backend_option()});
  Job::reword(command, "--report", "Also write a web page of the display before and after");
  Job::reword(command, "--resume", "Go on from the readings of a run that was stopped");
  Job::reword(command, "--correction", "A .ccmx, or for spotread a .ccss");
  self->add(command,
            {"strict", "spec", "Target", "model", "black", "Measuring", "Verifying", "Adjustments", "Output",
             "File", "Hardware"},
            {"surface", "photometer"});
  command.common = {"--output", "--target",  "--white", "--luminance", "--gamut",  "--install",
                    "--report", "--display", "--meter", "--resume",    "--verify", "--chart"};
  return command;
}

}  // namespace cli
