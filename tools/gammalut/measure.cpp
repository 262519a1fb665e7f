#include "color/measure.hpp"

#include <fmt/core.h>

#include <cstdio>
#include <memory>

#include "color/report.hpp"
#include "common/loading.hpp"
#include "gammalut/commands.hpp"
#include "gammalut/describe.hpp"
#include "gammalut/job.hpp"
#include "gammalut/keyboard.hpp"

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
  std::string readings;
  std::string correction;
  std::string program;
  std::vector<std::string> arguments;
  std::optional<color::MeterOptions::Kind> kind;
  std::string report;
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
    if (!program.empty()) options.meter.command = {program};
    if (program.empty() && !arguments.empty()) throw UsageError("--meter-argument needs --meter-command");
    options.meter.command.insert(options.meter.command.end(), arguments.begin(), arguments.end());
    options.meter.kind = kind.value_or(program.empty() ? color::MeterOptions::Kind::kSpotread
                                                       : color::MeterOptions::Kind::kProgram);
    options.meter.correction = path_of(correction);
    options.patches.desktop = where.loader_options();
    options.patches.monitor = options.patches.desktop.server.empty() ? where.display : "";
    options.readings = readings.empty() ? path_of(output).replace_extension(".ti3") : path_of(readings);
    options.refine = settings.refine_options();
    if (!settings.has("budget")) options.refine.budget = color::MeasureOptions{}.refine.budget;
    options.tolerances = settings.tolerances();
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

  void require_sense(const color::Destination& destination) const {
    if (output == "-" || readings == "-") throw UsageError("the table and the readings need files");
    if (install && destination.output.format != "icc" && destination.output.format != "mhc2")
      throw UsageError("--install needs a profile: give -o a name that ends in .icc or .mhc2.icm");
    std::vector<std::filesystem::path> files{path_of(output), options.readings};
    for (const std::string& name : {report, correction}) {
      if (!name.empty()) files.push_back(path_of(name));
    }
    for (std::size_t i = 0; i < files.size(); ++i) {
      const std::filesystem::path whole =
          std::filesystem::weakly_canonical(std::filesystem::absolute(files[i]));
      if (!std::filesystem::is_directory(whole.parent_path()))
        throw UsageError(fmt::format("the folder of {} does not exist", files[i].string()));
      for (std::size_t j = 0; j < i; ++j) {
        if (whole == std::filesystem::weakly_canonical(std::filesystem::absolute(files[j])))
          throw UsageError(fmt::format("{} is named for two files", files[i].string()));
      }
    }
    require_distinct();
  }

  static Json json_for(const color::Verification& greys) {
    return {{"white", white_json(greys.figures)},
            {"black", {{"luminance", or_null(greys.figures.black)}}},
            {"grey_error", json_of(greys.grey_error)},
            {"colour_error", greys.colour_error ? json_of(*greys.colour_error) : Json()},
            {"passed", greys.failures.empty()}};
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
      console.say(row("Before", line(done.before)) + colours(done.before) + row("After", line(done.after)) +
                  colours(done.after) +
                  row("Checked", done.was_loaded
                                     ? "through the monitor's gamma table"
                                     : "with the table applied to the patches, allowing for their rounding") +
                  row("Readings", fmt::format("{} taken, in {}; each patch had {:.0f} ms to settle",
                                              done.readings, printable(log), 1000 * done.settle)) +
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
         {"findings", json_of(done.prepared.findings())},
         {"warnings", color::warnings_of(done.prepared.findings())}});
  }

  [[nodiscard]] color::Measurement measured(const color::Recipe& recipe,
                                            const color::Destination& destination) {
    FindingsAbout findings("");
    try {
      color::Measurement done = color::measure(recipe, destination, options, &findings.list);
      console.say("");
      return done;
    } catch (...) {
      console.say("");
      throw;
    }
  }

  [[nodiscard]] int run() {
    if (!settings.has("target")) throw UsageError("--target is required");
    settle_options();
    const color::Destination destination = settings.destination_at(path_of(output));
    const color::Recipe recipe = settings.recipe();
    require_sense(destination);
    catch_interruptions();
    const color::Measurement done = measured(recipe, destination);

    if (!done.prepared.is_refused()) color::write_file(path_of(output), done.prepared.bytes());
    tell(done, utf8_of(options.readings));
    const color::File written{output, done.prepared.bytes()};
    if (!report.empty())
      write_output(report,
                   color::verification_report(done.bare, done.check, done.calibration.target.value(),
                                              options.tolerances),
                   "the report");
    if (!done.after.failures.empty()) {
      if (install) console.say("It is not installed, since the check fails.\n");
      return kFailure;
    }
    if (install) {
      const std::string said =
          install_and_tell(written, {options.patches.monitor, color::signal_of(done.calibration).is_pq()});
      json ? console.say(said) : print(said);
    }
    return kSuccess;
  }
};

}  // namespace

Command measure_command() {
  const auto self = std::make_shared<Measuring>();
  color::MeterOptions& meter = self->options.meter;
  color::PatchOptions& patches = self->options.patches;
  Command command{
      "measure",
      "Measure a display with a meter, calibrate it, and check the result",
      {self->output_option("The profile or table to write"),
       text("--report", "FILE.html", self->report, "Also write a web page of the display before and after"),
       flag("--install", self->install, "Make the profile the monitor's own, if the check passes"),
       text("--readings", "FILE.ti3", self->readings,
            "Where each reading is kept (default: beside the output)"),
       flag("--resume", self->options.resume, "Go on from the readings of a run that was stopped"),
       flag("--json", self->json, "Print what was measured as JSON"),
       flag("-q,--quiet", self->quiet, "Do not tell what was done")},
      {"gammalut measure --target 2.2 --white D65 -o display.icc --report display.html --install",
       "gammalut measure --target linear --meter manual --budget 50 -o linear.csv",
       "gammalut measure --target pq --white D65 --show resolve --window 10 -o tv.mhc2.icm"},
      [self] { return self->run(); }};
  const auto add_group = [&](const char* group, Options options) {
    for (Option& option : options) option.group = group;
    command.add(std::move(options));
  };
  add_group(
      "Meter",
      {choice<color::MeterOptions::Kind>("--meter", "spotread|manual", self->kind,
                                         "ArgyllCMS's spotread (the default), or readings that you type"),
       text("--meter-command", "PROGRAM", self->program,
            "A program that answers each line R G B with X Y Z or Y"),
       {"--meter-argument", "WORD", "One argument for that program",
        [self = self.get()](const std::string& word) { self->arguments.push_back(word); }, false, true},
       whole_number("--meter-number", meter.number, 1, 99,
                    "For spotread: which meter, as `spotread -?` lists them"),
       text("--display-type", "LETTER", meter.display_type, "For spotread: the type of display, likewise"),
       text("--correction", "FILE", self->correction, "A .ccmx, or for spotread a .ccss"),
       number("--meter-timeout", "SECONDS", meter.timeout, 0.1, 86400,
              "How long a reading may take (default 60)"),
       flag("--readout", self->readout,
            "First read white over and over, for setting the monitor's controls")});
  add_group("Patches",
            {choice<color::PatchOptions::Show>(
                 "--show", "window|resolve|none", patches.show,
                 "In a window (the default), by a pattern generator, or by the meter's program"),
             self->where.display_option(
                 "A monitor's name or number, or an X display such as :1; the default is the primary"),
             self->where.backend_option(),
             text("--listen", "ADDRESS:PORT", patches.listen, "For resolve (default 127.0.0.1:20002)"),
             whole_number("--patch-bits", patches.bits, 8, 16,
                          "For resolve and none: bits of the codes (default 8; for pq, 10)"),
             {"--settle", "MS", "The wait before each reading (default: measured)",
              [&patches](const std::string& given) { patches.settle = number_of(given, 0, 60000) / 1000; }},
             {"--window", "PERCENT", "The patch's share of the screen, on black; 10 suits an OLED",
              [&patches](const std::string& given) { patches.area = number_of(given, 0.5, 100) / 100; }},
             number("--insert-grey", "SECONDS", patches.insert_grey, 0, 600,
                    "For an OLED: after this long, show a dim grey for as long")});
  self->add(command,
            {"strict", "Target", "model", "black", "Measuring", "Verifying", "Adjustments", "Output", "File",
             "Hardware"},
            {"surface", "photometer"});
  command.common = {"--output",  "--target", "--white",   "--luminance", "--gamut",
                    "--install", "--report", "--display", "--meter",     "--resume"};
  return command;
}

}  // namespace cli
