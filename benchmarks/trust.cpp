// How often a ramp is wrong, how charts compare, and how well real displays are predicted. Nothing is timed.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "support/held_out.hpp"
#include "support/population.hpp"
#include "support/process.hpp"
#include "support/real_greys.hpp"

namespace {

using Chart = std::vector<color::Rgb>;

void population() {
  fmt::print(
      "| Readings of 1000 displays | Wrong | Without a warning | Good reading called wild | Drift found | "
      "Median "
      "| Interpolation: wrong | Median |\n|---|---|---|---|---|---|---|---|\n");
  for (const auto& [name, fault] : {std::pair{"Sound", test::Fault::kNone},
                                    {"Drifting by 4 to 15%", test::Fault::kDrift},
                                    {"One decimal point slipped", test::Fault::kSlip}}) {
    const test::Survey s = test::survey(1000, fault);
    fmt::print("| {} | {} | {} | {} | {} | {:.3f} | {} | {:.3f} |\n", name, s.wrong, s.silently_wrong,
               s.accused, s.drifted, s.median, s.baseline_wrong, s.baseline_median);
  }
}

// Even greys, and each primary at `levels` levels.
Chart ramps(int greys, int levels) {
  Chart chart = test::grey_chart(greys);
  for (int i = 1; i <= levels; ++i) {
    const double on = static_cast<double>(i) / levels;
    chart.insert(chart.end(), {{on, 0, 0}, {0, on, 0}, {0, 0, on}});
  }
  return chart;
}

void charts() {
  Chart cube = test::grey_chart(33);
  for (const double r : {0.0, 0.5, 1.0}) {
    for (const double g : {0.0, 0.5, 1.0}) cube.insert(cube.end(), {{r, g, 0}, {r, g, 0.5}, {r, g, 1}});
  }
  fmt::print(
      "\n| Chart | Patches | One pass: mean | Largest | Two passes: mean | Largest "
      "|\n|---|---|---|---|---|---|\n");
  for (const auto& [name, chart] : {std::pair{"`chart`", color::make_chart()},
                                    {"Even greys and primaries", ramps(57, 1)},
                                    {"Four ramps", ramps(15, 15)},
                                    {"Greys and a 3 x 3 x 3 cube", cube},
                                    {"`chart --patches 30`", color::make_chart({30})}}) {
    const auto [first, second] = test::two_passes(chart, 300);
    fmt::print("| {} | {} | {:.3f} | {:.1f} | {:.3f} | {:.1f} |\n", name, chart.size(), first.mean, first.max,
               second.mean, second.max);
  }
}

void real_displays() {
  double logs = 0;
  int count = 0;
  fmt::print("\n| Display | `fit` | Of Argyll's best |\n|---|---|---|\n");
  for (const auto& path : test::corpus("displays")) {
    const auto peer = test::argyll_errors().find(path.stem().string());
    if (peer == test::argyll_errors().end()) continue;
    const double ours = test::HeldOut(color::read_readings(path)).error_of_fit();
    fmt::print("| {} | {:.3f} | {:.2f} |\n", peer->first, ours, ours / peer->second);
    logs += std::log(ours / peer->second);
    ++count;
  }
  if (count > 0) fmt::print("\nGeometric mean of Argyll's best: {:.3f}\n\n", std::exp(logs / count));
}

void likes(const std::vector<std::filesystem::path>& files) {
  using Trial = test::LikeTrial;
  std::map<std::string, std::vector<Trial>> groups{{"Of other models", test::try_likes(files, false, 3)}};
  for (const Trial& trial : test::try_likes(files, true, 1)) {
    groups[trial.unit.substr(0, trial.unit.rfind('-'))].push_back(trial);
    groups["Of one model"].push_back(trial);
  }
  fmt::print(
      "| 6 greys | Pairs | `--like`: median | Worst | Without | Worst | Straight lines | Worst | Unlike | "
      "Worse than without, in silence | By at most |\n|---|---|---|---|---|---|---|---|---|---|---|\n");
  for (auto& [name, trials] : groups) {
    fmt::print("| {} | {} |", name, trials.size());
    for (const auto error : {&Trial::like, &Trial::plain, &Trial::lines}) {
      std::ranges::sort(trials, {}, error);
      fmt::print(" {:.2f} | {:.2f} |", trials[trials.size() / 2].*error, trials.back().*error);
    }
    int silent = 0;
    double most = 0;
    for (const Trial& trial : trials) {
      if (trial.is_called_unlike || trial.like <= trial.plain) continue;
      ++silent;
      most = std::max(most, trial.like - trial.plain);
    }
    fmt::print(" {} | {} | {:.2f} |\n", std::ranges::count(trials, true, &Trial::is_called_unlike), silent,
               most);
  }
  fmt::print("\n");
}

}  // namespace

int main() {
  if (const auto files = test::corpus("greys"); !files.empty()) {
    const test::GreySurvey real = test::survey_greys(files);
    fmt::print(
        "Real LCDs: {} of {} faulty. Median error, of the baseline's: {:.2f} from 18 greys, {:.2f} from "
        "52\n{}\n",
        real.faulty, files.size(), real.from_18, real.from_52, real.faults);
    likes(files);
  }
  population();
  charts();
  real_displays();
}
