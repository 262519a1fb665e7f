// Taking one input of a batch through its recipes to its outputs.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "batch/survey.hpp"

namespace color::detail {

struct Worked {
  BatchItem item;
  std::optional<Sketch> sketch{};
  // Kept for the mean ramp.
  std::optional<Calibration> calibration{};
  // Lines to append to the journal.
  std::string records{};
  bool failed_to_write = false;
};

// Safe to use from several threads at once.
class ItemWorker {
 public:
  ItemWorker(const Batch& batch, const std::vector<JudgedRecipe>& recipes, const Plan& plan,
             const Journal& journal);

  // One result for each recipe. `folder_made` is the thread's last output folder, cached to save a system
  // call.
  [[nodiscard]] std::vector<Worked> work(const PlannedInput& input, std::string& folder_made) const;

 private:
  struct Pending;

  Pending prepare_output(const PlannedInput& input, OpenedInput& opened, const PanelRecipe& own, Digest bytes,
                         std::size_t pair, std::optional<Calibration>& calibration) const;
  void make_tables(const PlannedInput& input, OpenedInput& opened, std::size_t recipe, Worked& worked,
                   std::string& folder_made) const;
  void write_outputs(std::vector<Pending>& outputs, const File& file, Worked& worked,
                     std::string& folder_made) const;
  void withdraw_tables(const PlannedInput& input, std::size_t recipe, Worked& worked) const;
  void give_up_names(const PlannedInput& input, std::size_t recipe, Worked& worked) const;

  const Batch& batch_;
  const std::vector<JudgedRecipe>& recipes_;
  const Plan& plan_;
  const Journal& journal_;
  // For each recipe and output.
  std::vector<NamePattern> patterns_;
  std::vector<Digest> settings_;
};

void make_folder(const std::filesystem::path& folder);
}  // namespace color::detail
