#include "color/correction.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <memory>

#include "color/read.hpp"
#include "gammalut/commands.hpp"
#include "gammalut/describe.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

struct Correcting : Job {
  bool json = false;
  bool quiet = false;

  [[nodiscard]] std::string account_of(const color::Correction& made) const {
    const auto line = [](const color::ErrorStats& error) {
      return fmt::format("{:.2f} dE2000 on average, {:.2f} at most", error.mean, error.max);
    };
    return row("Patches", std::to_string(made.patches)) +
           row("Before", fmt::format("{}; white {:.2f}", line(made.before), made.white_before)) +
           row("After", line(made.after) + (made.patches > 4 ? "" : ", on the four that made the matrix")) +
           row("Wrote", output == "-" ? "standard output" : printable(output));
  }

  [[nodiscard]] int run() {
    if (inputs.size() != 2)
      throw UsageError("give two files: the meter's readings, and then the reference's");
    if (json && output == "-") throw UsageError("--json and -o - would both go to standard output");
    claim_files();
    const color::ReadingsOptions options = settings.plain_recipe().readings;
    std::vector<color::Readings> both;
    for (const color::File& file : read()) {
      FindingsAbout findings(file.name);
      both.push_back(color::read_readings(file, options, &findings.list));
    }
    FindingsAbout findings("");
    const color::Correction made = color::make_correction(both[0], both[1], &findings.list);
    std::vector<color::Finding> all = findings.list;
    for (const color::Readings& each : both)
      all.insert(all.end(), each.findings.begin(), each.findings.end());
    if (settings.plain_destination().strict) color::require_no_warning(all);
    files.write(path_of(output), made.bytes);
    if (!quiet) std::fputs(account_of(made).c_str(), stderr);
    if (json) {
      print_json({{"output", output},
                  {"matrix", made.matrix},
                  {"patches", made.patches},
                  {"before", json_of(made.before)},
                  {"after", json_of(made.after)},
                  {"white_before", made.white_before},
                  {"findings", json_of(all)},
                  {"warnings", color::warnings_of(all)}});
    }
    return kSuccess;
  }
};

}  // namespace

Command correction_command() {
  const auto self = std::make_shared<Correcting>();
  Command command{
      "correction",
      "Write the .ccmx that makes a colorimeter read as a reference meter does",
      {self->inputs_option("Two files of the same patches: the meter's readings, and then the reference's"),
       self->output_option("The .ccmx to write"),
       flag("--json", self->json, "Print the matrix and its errors as JSON"),
       flag("-q,--quiet", self->quiet, "Do not tell what was done")},
      {"gammalut correction colorimeter.ti3 spectrometer.ti3 -o oled.ccmx"},
      [self] { return self->run(); }};
  self->add(command, {"strict", "columns", "levels"});
  return command;
}

}  // namespace cli
