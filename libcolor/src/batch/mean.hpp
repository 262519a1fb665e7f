// The mean of a lot's ramps, and what it would do to each panel.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "color/batch.hpp"

namespace color::detail {

// The sums are integers, so that the result does not depend on the order in which threads finish.
class MeanRamp {
 public:
  // `index` is the input's.
  void add(std::size_t index, const Calibration& calibration, const PanelFigures& figures);
  // The inputs that were added.
  [[nodiscard]] const std::vector<std::size_t>& members() const { return members_; }
  // Throws Error where the ramps are for different signals.
  [[nodiscard]] Calibration calibration() const;

  // One member's figures with the mean ramp loaded, and whether it is then past a limit.
  void add_trial(const PanelFigures& figures, bool is_rejected);
  [[nodiscard]] MeanCost cost() const;

 private:
  std::vector<std::int64_t> sums_;
  std::vector<std::size_t> members_;
  // The lowest input index among the members, and that member's signal and settings.
  std::size_t first_ = 0;
  Calibration like_;
  bool curves_differ_ = false;
  bool signals_clash_ = false;
  std::int64_t own_errors_ = 0;
  std::int64_t errors_ = 0;
  MeanCost cost_;
};

// Where a recipe's mean ramp goes: its name, if it has one, stands before the extension.
std::filesystem::path mean_path(const Batch& batch, const BatchRecipe& recipe);
// The format that Batch::mean's extension names, with the batch's options. Throws OptionError if unknown.
WriteOptions mean_output(const Batch& batch);

}  // namespace color::detail
