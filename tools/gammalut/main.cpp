#include "common/start.hpp"
#include "gammalut/commands.hpp"

int cli::run_program(std::vector<std::string> arguments) {
  const std::vector<std::pair<std::string_view, Command (*)()>> makers{
      {"convert", convert_command}, {"inspect", inspect_command},
      {"formats", formats_command}, {"chart", chart_command},
      {"measure", measure_command}, {"correction", correction_command},
      {"fit", fit_command},         {"calibrate", calibrate_command},
      {"verify", verify_command},   {"sdr-in-hdr", sdr_in_hdr_command},
      {"batch", batch_command},     {"check", check_command},
      {"preview", preview_command}, {"report", report_command},
      {"outputs", outputs_command}, {"load", load_command},
      {"save", save_command},       {"install", install_command}};
  // Start-up counts in a loop over files, so a command that is named is the only one made.
  std::vector<Command> commands;
  for (const auto& [name, make] : makers) {
    if (!arguments.empty() && arguments[0] == name) commands.push_back(make());
  }
  if (commands.empty()) {
    for (const auto& maker : makers) commands.push_back(maker.second());
  }
  bool manual = false;
  bool completion = false;
  Command program{
      "gammalut",
      "From a monitor's profile, or a colorimeter's readings, to the gamma table that video hardware loads.",
      {flag("--man", manual, "Print the manual page"),
       flag("--completion", completion, "Print bash's completion script")},
      {"gammalut convert monitor.icc -o monitor.dxgi",
       "gammalut calibrate readings.ti3 --target 2.2 --white D65 -o monitor.cal",
       "gammalut batch panels --format cube,1dlut --out-dir luts"},
      {}};
  program.run = [&] {
    if (!manual && !completion) throw UsageError("name a command, such as convert, calibrate or batch");
    print(manual ? manual_page(program, commands) : bash_completion(program, commands));
    return kSuccess;
  };
  return run(program, commands, std::move(arguments));
}
