// Finding a batch's inputs, and giving each a name for its outputs that no other has.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "batch/journal.hpp"
#include "color/batch.hpp"

namespace color::detail {

// Paths are kept as UTF-8 text, a fraction of a std::filesystem::path's size.
struct PlannedInput {
  std::string path;
  // Under the output folder, without the ending that the recipe and the format add.
  std::string base;
  Digest owner = 0;
  // Met in a folder, not named.
  bool found = false;
  // Why it cannot be worked on, such as a folder that cannot be listed.
  std::string problem{};
  // Its usual name is that of an earlier output, which is left as it is.
  bool displaced = false;
};

// ".d65.cube": what follows the base for one recipe and one output.
std::string ending_of(const BatchRecipe& recipe, const BatchOutput& output);

// The journal's key for an output under the output folder. Case is ignored, as Windows and macOS do.
Digest key_of(const std::string& output);

// In a fixed order. Claims the names in the journal.
std::vector<PlannedInput> plan_batch(const Batch& batch, Journal& journal);

}  // namespace color::detail
