#include <memory>

#include "gammalut/commands.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

int convert(Job& job) {
  if (job.inputs.empty() && !job.settings.has("Adjustments"))
    throw UsageError("give INPUT, or an adjustment such as --gamma");
  if (job.inputs.empty() && job.settings.has("Input"))
    throw UsageError("--source, --input-caps and --input-bits need INPUT");
  if (job.inputs.size() > 1) throw UsageError("give one INPUT; `gammalut batch` converts many");
  FindingsAbout findings(job.label());
  job.write(job.for_file(&findings.list).second);
  return kSuccess;
}

}  // namespace

Command convert_command() {
  const auto self = std::make_shared<Job>();
  Command command{
      "convert",
      "Write the calibration in a profile or a LUT file as a table for an output",
      {self->inputs_option(
           "A profile or a LUT file, or - for standard input. Without it, adjustments go on the identity",
           false),
       self->output_option()},
      {"gammalut convert monitor.icc -o monitor.dxgi",
       "gammalut convert monitor.icc -o monitor.gdi --on-limit clamp",
       "gammalut convert monitor.cal -o monitor.drm --caps amdgpu",
       "gammalut convert monitor.icc -o - --format csv --points 17",
       "gammalut convert --gamma 1.1 -o brighter.gdi"},
      [self] { return convert(*self); }};
  self->add(command, {"strict", "source", "input_caps", "input_bits", "Output", "File", "Adjustments"});
  command.common = {"--output", "--format", "--caps", "--points", "--bits"};
  return command;
}

}  // namespace cli
