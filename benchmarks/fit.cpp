// `gammalut fit` beside ArgyllCMS's colprof on real displays, and how it grows with the number of rows.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <sstream>

#include "commands.hpp"
#include "support/fixtures.hpp"
#include "support/held_out.hpp"
#include "support/simulated.hpp"

namespace {

using bench::output_of;
using bench::seconds_of;

// colprof scales its profile to white = 1, so its predictions are brought back by the one factor that suits
// them best: that of the fitted rows' median.
std::vector<color::Xyz> argyll_predictions(const test::Scratch& scratch, const color::Readings& seen,
                                           const color::Readings& unseen) {
  const auto predict = [&](const color::Readings& readings) {
    std::string levels;
    for (const color::Reading& row : readings.rows)
      levels += fmt::format("{:.7f} {:.7f} {:.7f}\n", row.level[0], row.level[1], row.level[2]);
    scratch.write("levels", levels);
    std::istringstream lines(output_of("xicclu -v0 -ia -pX seen.icc < levels", scratch));
    std::vector<color::Xyz> colours(readings.rows.size());
    for (color::Xyz& colour : colours) lines >> colour[0] >> colour[1] >> colour[2];
    return colours;
  };
  const std::vector<color::Xyz> fitted = predict(seen);
  std::vector<double> ratios;
  for (std::size_t i = 0; i < fitted.size(); ++i) {
    if (fitted[i][1] > 20) ratios.push_back(seen.rows[i].xyz[1] / fitted[i][1]);
  }
  const double factor = bench::median(ratios);
  std::vector<color::Xyz> colours = predict(unseen);
  for (color::Xyz& colour : colours) colour = {colour[0] * factor, colour[1] * factor, colour[2] * factor};
  return colours;
}

void against_argyll() {
  fmt::print(
      "| Display | Fitted rows | `-ag` | `-as` | `-ax` | gammalut | Of Argyll's best | `-as`, s | `fit`, ms "
      "| Faster, x |\n");
  fmt::print("|---|---|---|---|---|---|---|---|---|---|\n");
  std::vector<double> logs;
  for (const auto& path : test::corpus("measurements")) {
    const std::string name = path.stem().string();
    if (path.extension() != ".ti3" || !(name.ends_with("xyzlut") || name.ends_with("1140"))) continue;
    const test::Scratch scratch;
    const test::HeldOut rows(color::read_readings(path));
    const auto& [seen, unseen] = rows;
    scratch.write("seen.ti3", test::replaced(test::as_ti3(seen), "NORMALIZED_TO_Y_100 \"NO\"", ""));
    std::array<double, 3> errors{};
    std::array<double, 3> seconds{};
    for (std::size_t k = 0; k < 3; ++k) {
      seconds[k] = seconds_of(fmt::format("colprof -a{} seen", "gsx"[k]), scratch);
      errors[k] = rows.error_of(argyll_predictions(scratch, seen, unseen));
    }
    const double ours = rows.error_of_fit();
    const double time = seconds_of("gammalut fit seen.ti3", scratch, 21);
    logs.push_back(std::log(ours / std::ranges::min(errors)));
    fmt::print("| {} | {} | {:.3f} | {:.3f} | {:.3f} | {:.3f} | {:.2f} | {:.1f} | {:.1f} | {:.0f} |\n", name,
               seen.rows.size(), errors[0], errors[1], errors[2], ours, std::exp(logs.back()), seconds[1],
               1000 * time, seconds[1] / time);
  }
  if (logs.empty()) return fmt::print("\nSkipped: there is no corpus. LIBCOLOR_CORPUS names its folder.\n\n");
  fmt::print("\nGeometric mean of Argyll's best: {:.3f}\n\n",
             std::exp(std::accumulate(logs.begin(), logs.end(), 0.0) / static_cast<double>(logs.size())));
}

// DisplayCAL's usual chart.
void whole_command() {
  fmt::print("| Readings | Patches | `colprof -as`, s | `fit`, ms | Faster, x |\n|---|---|---|---|---|\n");
  std::vector<std::filesystem::path> paths = test::corpus("measurements");
  std::erase_if(paths, [](const auto& path) {
    return !path.string().ends_with("u2414h-xyzlut.ti3") && !path.string().ends_with("up2516d-xyzlut.ti3");
  });
  paths.push_back(test::source_root() / "data/simulated-lcd.ti3");
  for (const auto& path : paths) {
    const test::Scratch scratch;
    scratch.write("a.ti3", test::read_bytes(path));
    const double peer = seconds_of("colprof -as a", scratch);
    const double ours = seconds_of("gammalut fit a.ti3 2>/dev/null", scratch, 21);
    fmt::print("| {} | {} | {:.1f} | {:.1f} | {:.0f} |\n", path.stem().string(),
               color::read_readings(path).rows.size(), peer, 1000 * ours, peer / ours);
  }
  fmt::print("\n");
}

void growth() {
  fmt::print("| Simulated rows | `fit`, s | Peak memory, MB |\n|---|---|---|\n");
  const test::Scratch scratch;
  for (const std::size_t rows : {1'000U, 10'000U, 100'000U}) {
    scratch.write("a.ti3", test::as_ti3(test::measure(test::lcd(), test::random_chart(rows, 1), 0.002)));
    fmt::print("| {} | {:.3f} | {:.0f} |\n", rows, seconds_of("gammalut fit a.ti3", scratch, 3),
               bench::peak_megabytes("gammalut fit a.ti3", scratch));
  }
  fmt::print("\n");
}

}  // namespace

int main() {
  bench::print_argyll_version(test::Scratch());
  whole_command();
  against_argyll();
  growth();
}
