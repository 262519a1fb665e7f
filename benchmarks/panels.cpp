// `gammalut batch` from each panel's readings to its LUT, beside Argyll's colprof, on simulated panels.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "commands.hpp"
#include "support/simulated.hpp"

int main() {
  constexpr std::uint32_t kPanels = 200;
  const test::Scratch scratch;
  bench::print_argyll_version(scratch);
  for (std::uint32_t i = 0; i < kPanels; ++i) {
    scratch.write(fmt::format("readings/{}.ti3", i),
                  test::as_ti3(test::measure(test::lcd_unit(i), color::make_chart(), 0.002, i)));
  }
  const std::string batch = "gammalut batch readings --target 2.2 --white D65 --format dxgi";
  // colprof's time depends much on the panel, so each round gives it another.
  std::vector<double> peer;
  double ours = HUGE_VAL;
  std::array<double, 2> real{HUGE_VAL, HUGE_VAL};
  for (int round = 0; round < 9; ++round) {
    peer.push_back(
        bench::processor_seconds_of(fmt::format("colprof -as -qm -O a.icc readings/{}", round), scratch));
    ours = std::min(
        ours, bench::processor_seconds_of(fmt::format("{} --jobs 1 --out-dir {}", batch, round), scratch));
    for (std::size_t jobs = 1; jobs <= 2; ++jobs) {
      const std::string command = fmt::format("{} --jobs {} --out-dir {}-{}", batch, jobs, round, jobs);
      real[jobs - 1] = std::min(real[jobs - 1], bench::seconds_of(command, scratch));
    }
  }
  fmt::print("| A panel of 60 readings | Processor time, ms | Faster, x |\n|---|---|---|\n");
  fmt::print("| `colprof -as -qm` | {:.0f} | |\n", 1000 * bench::median(peer));
  fmt::print("| `batch` | {:.2f} | {:.0f} |\n\n", 1000 * ours / kPanels,
             bench::median(peer) * kPanels / ours);
  fmt::print("{} panels: {:.2f} s on one thread, {:.2f} s on two\n\n", kPanels, real[0], real[1]);
}
