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

// What became of one input under one recipe.
struct BatchItem {
  enum class Status {
    kWritten,
    kUpToDate,
    kIgnored,  // found in a folder, and neither named nor made like anything that we read
    kFailed,
    kRejected,  // past a limit, so it has no table
    kVerified,
  };
  // Its place among all items, and their number.
  std::size_t index = 0;
  std::size_t total = 0;
  std::string input{};
  std::string recipe{};
  Status status = Status::kWritten;
  // Those that exist now. A failed item may have some.
  std::vector<std::string> outputs{};
  std::string error{};
  Warnings warnings{};
  std::optional<ErrorStats> fit_error{};
  std::vector<Finding> findings{};
  // Its value in the column `split_by`.
  std::string panel{};
  // Those of the output that leaves the greys furthest from the target.
  PanelFigures figures{};
  // Why its result is "fail"; none for a pass. A reason is a warning where no limit was set for it.
  std::vector<Finding> reasons{};
};

// What one table for all would cost the panels that pass.
struct MeanCost {
  // Their grey error with their own tables and with the mean ramp: on average, and of the worst panel.
  double own_error = 0;
  double own_worst = 0;
  double error = 0;
  double worst = 0;
  // How many would then be past a limit.
  std::size_t rejected = 0;
};

// What became of all inputs under one recipe.
struct Lot {
  std::string recipe{};
  // Without the files that were ignored.
  std::size_t panels = 0;
  std::size_t passed = 0;
  // The mean ramp's file, if one was written, and with a target its cost.
  std::string mean{};
  std::optional<MeanCost> mean_cost{};
  // About the mean ramp. The note "mean" tells its cost in words.
  std::vector<Finding> findings{};
};

// The panels that pass, in per cent to one decimal. It is 100 only where all do.
COLOR_API double yield_of(const Lot& lot);

// Calls `done` once for each item, from any thread but one at a time. A bad input fails its own items only;
// Error is thrown for what stops the whole run.
COLOR_API void run_batch(const Batch& batch, const std::function<void(const BatchItem&)>& done);
// The same, and returns one Lot for each recipe.
COLOR_API std::vector<Lot> run_lots(const Batch& batch, const std::function<void(const BatchItem&)>& done);

}  // namespace color
