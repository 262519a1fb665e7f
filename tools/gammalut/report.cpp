#include "color/report.hpp"

#include <memory>

#include "gammalut/commands.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

int report(const Job& job) {
  const color::Destination destination = job.settings.destination();
  job.require_distinct();
  FindingsAbout findings(job.label());
  const color::Recipe recipe = job.settings.recipe_to_check(destination);
  color::write_file(path_of(job.output), color::make_report(job.read(), recipe, destination, &findings.list));
  return kSuccess;
}

}  // namespace

Command report_command() {
  const auto self = std::make_shared<Job>();
  Command command{
      "report",
      "Write one self-contained web page about a profile, a LUT file or readings",
      {self->inputs_option("A profile, a LUT file, an EDID, or one or more files of readings of one display"),
       self->output_option("The page to write, or - for standard output")},
      {"gammalut report monitor.icc -o report.html",
       "gammalut report readings.ti3 --target srgb --white D65 -o report.html"},
      [self] { return report(*self); }};
  self->add_recipe(command);
  self->add(command, {"strict", "Output", "Hardware", "File"});
  return command;
}

}  // namespace cli
