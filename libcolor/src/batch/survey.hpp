// Calibrating a panel without writing anything, for what depends on the whole lot.
#pragma once

#include "batch/plan.hpp"

namespace color::detail {

// A recipe for one panel, with that panel's own table where the recipe names one by its stem.
class PanelRecipe {
 public:
  // Throws Error where that table is missing. `recipe` must outlive this.
  PanelRecipe(const Batch& batch, const Recipe& recipe, const PlannedInput& input);

  // Empty where the recipe names none.
  static std::filesystem::path table_of(const Recipe& recipe, const PlannedInput& input);
  [[nodiscard]] const std::string& table_bytes() const { return table_.bytes; }
  [[nodiscard]] Calibration run(OpenedInput& opened) const;

 private:
  const Recipe& recipe_;
  File table_;
  const WriteOptions* new_table_ = nullptr;
};

// What messages call a panel.
std::string name_of_panel(const PlannedInput& input);

// Calls `keep(index, calibration, prepared)`, one call at a time, for each panel that would get a table. The
// others fail in the run itself.
void survey(const Batch& batch, const Plan& plan, const JudgedRecipe& judged,
            const std::function<void(std::size_t, const Calibration&, const Prepared&)>& keep);

}  // namespace color::detail
