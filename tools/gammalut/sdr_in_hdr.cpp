#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "gammalut/commands.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

std::string shadows_of(const color::SdrInHdr& settings) {
  std::string out =
      fmt::format("SDR white is {:g} cd/m2. The light of SDR's first codes, in cd/m2:\n", settings.white);
  out += fmt::format("{:>6}{:>12}{:>12}\n", "Code", "Before", "After");
  for (const int code : {1, 2, 3, 4, 5, 8, 16, 32, 64}) {
    const double before = settings.white * color::Curve::srgb()(code / 255.0);
    out += fmt::format("{:>6}{:>12.4f}{:>12.4f}\n", code, before, color::sdr_in_hdr_light(settings, before));
  }
  const double shadow = settings.white / 200;
  const double after = color::sdr_in_hdr_light(settings, shadow);
  return out +
         fmt::format(
             "The curve cannot tell SDR from HDR, so real HDR shadows {} too: {:.3g} cd/m2 becomes {:.3g}.\n"
             "Nothing changes above SDR white. Make a new curve if you move Windows' slider.\n",
             after < shadow ? "darken" : "lighten", shadow, after);
}

int correct_sdr(Job& job) {
  if (!job.settings.has("sdr_white") && !job.settings.has("slider") && job.inputs.empty() &&
      !job.display.empty()) {
    if (const auto white = color::connected_display(job.display).sdr_white)
      job.settings.set(*std::ranges::find(color::all_options(), "sdr_white", &color::Option::name),
                       std::vector{*white});
  }
  const auto settings = job.settings.has("SDR in HDR") ? job.settings.recipe().sdr_in_hdr : std::nullopt;
  if (!settings)
    throw UsageError(
        "give SDR's white, with --sdr-white or --slider; --display finds it only on Windows in HDR");
  if (job.label().empty() && !job.settings.has("peak_luminance") &&
      job.settings.destination_at(path_of(job.output)).output.format == "mhc2")
    throw UsageError(
        "a profile tells Windows the display's peak: give --peak-luminance, or an EDID as INPUT");
  FindingsAbout findings(job.label());
  const color::Prepared prepared = job.for_file(&findings.list).second;
  job.write(prepared);
  if (job.output == "-") return kSuccess;
  print(shadows_of(*settings));
  if (job.settings.has("Adjustments"))
    print(
        "These figures are the curve's alone. Your adjustments then change all light, above SDR white "
        "too.\n");
  return kSuccess;
}

}  // namespace

Command sdr_in_hdr_command() {
  const auto self = std::make_shared<Job>();
  Command command{
      "sdr-in-hdr",
      "Write the curve that stops SDR content looking washed out in Windows' HDR mode",
      {self->inputs_option(
           "An EDID or a profile, for the primaries and luminances. An HDR profile's calibration is kept",
           false),
       self->display_option(), self->output_option()},
      {"gammalut sdr-in-hdr --display 1 -o fix.mhc2.icm",
       "gammalut sdr-in-hdr --sdr-white 200 --peak-luminance 800 -o fix.mhc2.icm",
       "gammalut sdr-in-hdr monitor.edid --slider 30 --target 2.4 -o fix.mhc2.icm"},
      [self] { return correct_sdr(*self); }};
  self->add(command, {"target"});
  command.options.back().help = "The gamma (default 2.2)";
  self->add(command, {"black", "primaries", "strict", "SDR in HDR", "Adjustments", "Output", "File"});
  Job::reword(command, "--black", "The display's black (default 0)");
  command.unlist({"--bare", "--icc-tables", "--on-limit"});
  command.common = {"--output", "--display", "--slider", "--sdr-white", "--peak-luminance", "--target"};
  return command;
}

}  // namespace cli
