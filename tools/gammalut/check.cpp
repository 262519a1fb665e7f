#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "gammalut/commands.hpp"
#include "gammalut/describe.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

Json as_json(const color::Check& result, const std::string& format) {
  Json json{{"format", format},        {"points", result.points},
            {"bits", result.bits},     {"accepted", result.accepted},
            {"passed", result.passed}, {"possible_levels", result.possible_levels}};
  for (std::size_t c = 0; c < 3; ++c) {
    const color::ChannelCheck& channel = result.channels[c];
    json["channels"][kChannels[c]] = {{"levels", channel.levels},
                                      {"crushed", channel.crushed},
                                      {"clipped", channel.clipped},
                                      {"reversals", channel.reversals},
                                      {"largest_step", channel.largest_step},
                                      {"largest_step_at", channel.largest_step_at},
                                      {"max_error", channel.max_error},
                                      {"max_error_at", channel.max_error_at},
                                      {"max_table_error", channel.max_table_error}};
  }
  json["findings"] = json_of(result.findings);
  return json;
}

std::string as_text(const color::Check& result, const std::string& format, bool verbose) {
  using Severity = color::Finding::Severity;
  const auto count = [&](Severity severity) {
    return static_cast<std::size_t>(std::ranges::count(result.findings, severity, &color::Finding::severity));
  };
  const std::string verdict = !result.accepted ? "Refused"
                              : !result.passed ? "Fails a tolerance"
                              : count(Severity::kWarning) > 0
                                  ? "Loads, with " + counted(count(Severity::kWarning), "warning")
                                  : "Ready to load";
  std::string out =
      fmt::format("{}. As {}: {} control points, {} bits.\n", verdict, format, result.points, result.bits);
  for (const color::Finding& finding : result.findings) {
    if (finding.severity == Severity::kNote && !verbose) continue;
    out += fmt::format("{:<8} {}\n", std::string(severity_name(finding.severity)) + ":", finding.message);
    if (!finding.remedy.empty()) out += fmt::format("{:8} {}\n", "", finding.remedy);
  }
  if (!verbose)
    out += fmt::format("--verbose adds {}, such as where a table has no effect.\n",
                       counted(count(Severity::kNote), "note"));
  return out;
}

struct Checking : Job {
  bool json = false;
  bool verbose = false;

  [[nodiscard]] int run() const {
    const color::Destination destination = settings.destination();
    FindingsAbout findings(label());
    const color::Calibration calibration = to_check(destination, &findings.list);
    const color::Prepared prepared =
        color::prepare(calibration, color::hardware_for(calibration, destination));
    const color::Check& result = prepared.check();
    const std::string& format = prepared.destination().output.format;
    if (json) {
      Json all = as_json(result, format);
      all["limits"] = json_of(prepared.limits());
      all["warnings"] = color::warnings_of(prepared.findings());
      print_json(all);
    } else {
      // The verdict prints these findings, so they are not repeated on standard error.
      std::erase_if(findings.list, [&](const color::Finding& finding) {
        return verbose || finding.severity != color::Finding::Severity::kNote;
      });
      print(as_text(result, format, verbose) + text_of(prepared.limits()));
    }
    return result.passed ? kSuccess : kFailure;
  }
};

}  // namespace

Command check_command() {
  const auto self = std::make_shared<Checking>();
  Command command{
      "check",
      "Foresee what an output will do with a table; exit 1 where it would refuse it",
      {self->inputs_option("A profile or a LUT file; with --target, an EDID or files of readings too"),
       flag("--json", self->json, "Print JSON"), flag("--verbose", self->verbose, "Print the notes too")},
      {"gammalut check monitor.icc --format gdi --bits 8",
       "gammalut check monitor.cal --caps mesa --bits 10 --max-error 200"},
      [self] { return self->run(); }};
  self->add(command, {"spec", "Output", "Hardware", "File", "Tolerances"});
  self->add_recipe(command);
  Job::reword(command, "--strict", "Fail on any warning");
  command.unlist({"--symbol", "--layout", "--description", "--icc-version"});
  command.common = {"--format", "--caps", "--bits", "--verbose"};
  return command;
}

}  // namespace cli
