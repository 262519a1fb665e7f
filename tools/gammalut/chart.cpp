#include <algorithm>
#include <cctype>
#include <memory>

#include "color/chart.hpp"
#include "gammalut/commands.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

struct Charting : Job {
  std::optional<color::ChartFormat> format;

  [[nodiscard]] color::ChartFormat chosen_format() const {
    if (format) return *format;
    std::string extension = output.substr(std::min(output.rfind('.'), output.size()));
    std::ranges::transform(extension, extension.begin(),
                           [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    if (extension != ".ti1" && extension != ".csv")
      throw UsageError("name a .ti1 or a .csv, or give --format");
    return extension == ".csv" ? color::ChartFormat::kCsv : color::ChartFormat::kTi1;
  }

  [[nodiscard]] int run() {
    const color::ChartFormat chosen = chosen_format();
    claim_files();
    const color::ChartOptions options = settings.chart_options();
    write_output(files, output, color::encode_chart(options, chosen),
                 "a chart of " + std::to_string(color::make_chart(options).size()) + " patches");
    return kSuccess;
  }
};

}  // namespace

Command chart_command() {
  const auto self = std::make_shared<Charting>();
  Command command{
      "chart",
      "Write the patches to measure for a calibration",
      {required(text("-o,--output", "FILE", self->output,
                     "A .ti1 for ArgyllCMS and DisplayCAL, or a .csv to fill in")),
       choice<color::ChartFormat>("--format", "ti1|csv", self->format, "Where the name does not tell it")},
      {"gammalut chart -o chart.ti1", "gammalut chart --patches 30 -o photometer.csv",
       "gammalut chart --target pq -o hdr.ti1", "gammalut chart --like known.csv -o short.csv"},
      [self] { return self->run(); }};
  self->add(command, {"like", "columns", "levels", "patches"});
  command.options.back().help += ". With --like, 5 or more (default 6 greys, and any primaries)";
  self->add(command, {"target"});
  command.options.back().help = "pq spaces the patches for HDR; all other targets share one chart";
  self->add(command, {"bits"});
  command.options.back().help = "The depth of the codes (default 8; for pq, 10)";
  self->add(command, {"gamut"});
  command.options.back().help =
      "Adds 18 colours for `verify --gamut`; with more --patches, most are colours, for a 3D LUT";
  self->add(command, {"target_of", "spec"});
  command.options.back().help =
      "The patches that its limits need; with --patches, added to a chart for calibrating";
  command.common = {"--output", "--patches", "--target", "--gamut"};
  return command;
}

}  // namespace cli
