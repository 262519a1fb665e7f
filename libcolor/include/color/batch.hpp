// Many inputs to many formats, on all cores.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "color/batch_plan.hpp"
#include "color/convert.hpp"

namespace color {

// The result of one input under one recipe.
struct BatchItem {
  enum class Status {
    kWritten,
    kUpToDate,
    kIgnored,  // found in a folder, and neither named nor made like anything that we read
    kFailed,
    kRejected,  // past a limit, so it has no table
    kVerified,
  };
  // The item's position among all items, and their count.
  std::size_t index = 0;
  std::size_t total = 0;
  std::string input{};
  std::string recipe{};
  Status status = Status::kWritten;
  // The output files that exist now. A failed item may have some.
  std::vector<std::string> outputs{};
  std::string error{};
  Warnings warnings{};
  std::optional<ErrorStats> fit_error{};
  std::vector<Finding> findings{};
  // The panel's name, from the column Batch::split_by.
  std::string panel{};
  // The figures of the output with the largest grey error.
  PanelFigures figures{};
  // Why the item fails; empty for a pass. A reason is a warning where no limit was set for it.
  std::vector<Finding> reasons{};
  // Each limit of the recipe, in the output where it does worst. An unsure one is no reason to fail.
  std::vector<LimitResult> limits{};
  // For each of `outputs`, such as "crc32:1c291ca3".
  std::vector<std::string> checksums{};
  // As Readings::columns, without the one that names the panel.
  std::vector<std::pair<std::string, std::string>> columns{};

  [[nodiscard]] Verdict result() const { return reasons.empty() ? verdict_of(limits) : Verdict::kFail; }
};

// One limit's figure over the panels that have a finite value for it.
struct LimitStatistics {
  Limit limit{};
  std::size_t count = 0;
  std::optional<double> mean{};
  // The sample standard deviation, and the process capability: the mean's margin over three deviations.
  std::optional<double> deviation{};
  std::optional<double> cpk{};
};

// The loss of accuracy if all passing panels used the mean ramp.
struct MeanCost {
  // Grey error with each panel's own table, then with the mean ramp: the average, and the worst panel's.
  double own_error = 0;
  double own_worst = 0;
  double error = 0;
  double worst = 0;
  // How many panels the mean ramp would put past a limit.
  std::size_t rejected = 0;
};

// What Batch::match found.
struct Match {
  // The panel that holds a figure back, and that figure with it and without it.
  struct Bound {
    // "luminance" or "black", in cd/m2; or "gamut", as its area in per cent of sRGB's.
    std::string figure{};
    std::string panel{};
    double value = 0;
    double without = 0;
  };
  Target target{};
  std::vector<Bound> bounds{};
};

// The totals of all inputs under one recipe.
struct Lot {
  std::string recipe{};
  // Ignored files are not counted.
  std::size_t panels = 0;
  std::size_t passed = 0;
  // The mean ramp's file, if one was written, and with a target its cost.
  std::string mean{};
  std::optional<MeanCost> mean_cost{};
  // About the mean ramp. The note "mean" tells its cost in words.
  std::vector<Finding> findings{};
  // Panels that got their tables, but may miss a limit. They are not among `passed`.
  std::size_t unsure = 0;
  std::vector<LimitStatistics> limits{};
  // The notes "match" among the findings tell it in words.
  std::optional<Match> match{};
};

// A table for people, whose first row holds the headings.
COLOR_API std::vector<std::vector<std::string>> rows_of(const std::vector<LimitStatistics>& limits);

// The panels that pass, in per cent to one decimal. It is 100 only where all do.
COLOR_API double yield_of(const Lot& lot);

// The older form of run_lots(), which returns no totals.
COLOR_API void run_batch(const Batch& batch, const std::function<void(const BatchItem&)>& done);
// Calls `done` once for each item, from any thread but one at a time, and returns one Lot for each recipe. A
// bad input fails its own items only; Error is thrown for what stops the whole run.
COLOR_API std::vector<Lot> run_lots(const Batch& batch, const std::function<void(const BatchItem&)>& done);

}  // namespace color
