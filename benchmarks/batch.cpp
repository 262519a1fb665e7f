// `gammalut batch` beside `cp -r` and a loop over Argyll's iccvcgt, on simulated profiles.
#include <fmt/core.h>

#include <algorithm>

#include "commands.hpp"
#include "support/fixtures.hpp"

namespace {

using bench::seconds_of;

// Profiles as `calibrate` writes them, of about 8 kB, each with a vcgt of its own, 500 in a folder.
void write_profiles(const test::Scratch& scratch, const std::string& folder, int count) {
  color::Calibration calibration{.profile = test::read_bytes(test::source_root() / "data/simulated-lcd.icc")};
  for (int i = 0; i < count; ++i) {
    calibration.ramp = color::adjust(test::bumpy_ramp(), {.gamma = 1 + i * 1e-6});
    scratch.write(fmt::format("{}/lot{}/panel{}.icc", folder, i / 500, i),
                  color::encode(calibration, {.format = "icc"}));
  }
}

// The median of each, taken in turn. Each run has a new output folder, and nothing left to flush.
std::vector<double> seconds_in_turn(const std::vector<std::string>& commands, const test::Scratch& scratch,
                                    int rounds) {
  static int run = 0;
  std::vector<std::vector<double>> all(commands.size());
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t k = 0; k < commands.size(); ++k)
      all[k].push_back(seconds_of(fmt::format("{} out{}", commands[k], ++run), scratch, 1, "sync -f ."));
  }
  std::vector<double> medians(all.size());
  std::ranges::transform(all, medians.begin(), bench::median);
  return medians;
}

}  // namespace

int main() {
  const test::Scratch scratch;
  bench::print_argyll_version(scratch);
  write_profiles(scratch, "small", 5'000);
  const std::string batch = "gammalut batch small --format ";
  const auto small =
      seconds_in_turn({"cp -r small", batch + "dxgi --out-dir", batch + "cube --out-dir"}, scratch, 7);
  const double loop = seconds_of(R"(for f in small/*/*.icc; do iccvcgt -x "$f" "loop/${f##*/}.cal"; done)",
                                 scratch, 1, "mkdir loop");
  fmt::print("| 5,000 profiles | s | `cp -r`'s time x | Faster than the loop, x |\n|---|---|---|---|\n");
  fmt::print("| `cp -r` | {:.3f} | | |\n| A loop over `iccvcgt -x` | {:.1f} | | |\n", small[0], loop);
  for (const std::size_t k : {1U, 2U}) {
    fmt::print("| `batch` to `{}` | {:.3f} | {:.2f} | {:.0f} |\n", k == 1 ? "dxgi" : "cube", small[k],
               small[k] / small[0], loop / small[k]);
  }

  fmt::print("\n");

  write_profiles(scratch, "large", 50'000);
  fmt::print("| Profiles, with `--summary` | s | Microseconds each | Peak memory, MB |\n|---|---|---|---|\n");
  for (const auto& [folder, count] : {std::pair{"small", 5'000}, {"large", 50'000}}) {
    const std::string command =
        fmt::format("gammalut batch {} --format dxgi --summary run.csv --out-dir", folder);
    const double seconds = seconds_in_turn({command}, scratch, 3)[0];
    fmt::print("| {} | {:.2f} | {:.0f} | {:.0f} |\n", count, seconds, 1e6 * seconds / count,
               bench::peak_megabytes(command + " for-" + folder, scratch));
  }
  fmt::print("\n");
}
