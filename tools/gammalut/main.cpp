#include <csignal>

#include "gammalut/commands.hpp"

int main(int argc, char** argv) {
  using namespace cli;
#ifdef SIGPIPE
  // A closed pipe or a file size limit is then a failed write with a message, and leaves nothing behind.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
#endif
  const std::vector<Command> commands{
      convert_command(), inspect_command(), formats_command(), fit_command(),     calibrate_command(),
      verify_command(),  batch_command(),   check_command(),   preview_command(), report_command(),
      outputs_command(), load_command(),    save_command()};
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
  return run(program, commands, {argv + 1, argv + argc});
}
