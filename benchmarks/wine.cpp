// The whole jobs in the Windows build under Wine, beside the Linux build with the same instruction set.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "commands.hpp"
#include "jobs.hpp"

int main() {
  const test::Scratch scratch;
  const std::string wine =
      "unset DISPLAY WAYLAND_DISPLAY; export WINEPREFIX=\"$PWD/prefix\" WINEDEBUG=-all "
      "WINEDLLOVERRIDES='mscoree=;mshtml=;winemenubuilder.exe='; ";
  const std::array<std::string, 2> programs{"\"$BUILD_ROOT\"/benchmarks/bench-portable",
                                            "wine \"$BUILD_ROOT\"/../windows/benchmarks/bench-portable.exe"};
  const std::vector<std::string> sets = bench::timed_sets();
  std::vector<std::string> rows;
  std::string head = "| Job |";
  std::string rule = "|---|";
  for (const std::string& set : sets) {
    std::array<std::vector<double>, 2> best;
    for (std::size_t run = 0; run < 6; ++run) {
      std::istringstream lines(bench::output_of(
          fmt::format("{}{} '{}' {}", wine, programs[run % 2], (test::source_root() / "data").string(), set),
          scratch));
      std::vector<double>& times = best[run % 2];
      double time = 0;
      std::string name;
      for (std::size_t j = 0; lines >> time && std::getline(lines, name); ++j) {
        if (j == rows.size()) rows.push_back("|" + name + " |");
        if (j == times.size()) times.push_back(time);
        times[j] = std::min(times[j], time);
      }
    }
    for (std::size_t j = 0; j < rows.size(); ++j)
      rows[j] += fmt::format(" {:.2f} |", best[1].at(j) / best[0].at(j));
    head += fmt::format(" {}: Linux's time x |", set);
    rule += "---|";
  }
  bench::output_of(wine + "wineserver -w",
                   scratch);  // it leaves by itself, and until then writes to the prefix
  fmt::print("{}\n{}\n", head, rule);
  for (const std::string& row : rows) fmt::print("{}\n", row);
  fmt::print("\n");
}
