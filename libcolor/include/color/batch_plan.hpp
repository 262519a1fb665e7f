// What a batch is to do. batch.hpp runs it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "color/formats.hpp"
#include "color/recipe.hpp"

namespace color {

// A name, where given, goes into the file names: panel.RECIPE.OUTPUT.cube.
struct BatchRecipe {
  std::string name{};
  Recipe recipe{};
  PanelLimits limits{};
};

struct BatchOutput {
  std::string name{};
  WriteOptions options{};
};

// Every input is taken through every recipe to every output. docs/batch.md says how outputs are named.
struct Batch {
  // Files, and folders to search through. Their tree is mirrored from the folder that holds them all.
  std::vector<std::filesystem::path> inputs{};
  // More inputs, mirrored from the current folder, so that a file's output does not depend on the others.
  std::vector<std::filesystem::path> listed{};
  // If set, `inputs` and `listed` are both mirrored from this folder.
  std::optional<std::filesystem::path> root{};
  std::filesystem::path out_dir{};
  std::vector<BatchRecipe> recipes{BatchRecipe{}};
  std::vector<BatchOutput> outputs{};
  // 0 is one for each core.
  int threads = 0;
  // Skips the outputs that are intact, and whose input and settings are unchanged.
  bool resume = false;
  // Fails an item that has a warning or a failure for any output, and writes nothing for it.
  bool strict = false;
  // Judges readings that were taken with the tables loaded, as verify() does. `outputs` and `out_dir` are not
  // used.
  bool verify = false;
  // The heading of the column that tells the panels in each table apart, and names their outputs.
  std::string split_by{};
  // How outputs are named, from {stem}, {ext}, {format}, {target} and {output}. A clash fails the item.
  std::string name{};
  // Where to write a web page about the lot, and the mean ramp of the panels that do not fail. Empty for
  // none.
  std::filesystem::path report{};
  std::filesystem::path mean{};
  // Files that count as ignored if they are among the inputs, such as an earlier run's summary.
  std::vector<std::filesystem::path> ignored{};
  // Where to write each item's status and figures: JSON for a .json, otherwise CSV. Empty for none.
  std::filesystem::path summary{};
  // Files that the job was made from, such as a job file and what its options name. No output replaces them.
  std::vector<std::filesystem::path> also_read{};
  // Calibrates to the one white, luminance, black and gamut that all passing panels reach, as far as a
  // recipe's target leaves those open. That target is recorded in `out_dir`, where `verify` finds it again.
  bool match = false;
};

}  // namespace color
