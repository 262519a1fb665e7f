// Many inputs to many formats, on all cores.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "color/convert.hpp"

namespace color {

// A name, where given, goes into the file names: panel.RECIPE.OUTPUT.cube.
struct BatchRecipe {
  std::string name{};
  Recipe recipe{};
};

struct BatchOutput {
  std::string name{};
  WriteOptions options{};
};

// Every input is taken through every recipe to every output. docs/batch.md says how outputs are named.
struct Batch {
  // Files, and folders to search through. Their tree is mirrored from the folder that holds them all.
  std::vector<std::filesystem::path> inputs{};
  // The same, but mirrored from the current folder, so that a file's output does not depend on the others.
  std::vector<std::filesystem::path> listed{};
  // The folder to mirror both from instead.
  std::optional<std::filesystem::path> root{};
  std::filesystem::path out_dir{};
  std::vector<BatchRecipe> recipes{BatchRecipe{}};
  std::vector<BatchOutput> outputs{};
  // 0 is one for each core.
  int threads = 0;
  // Leaves alone the outputs that are whole, and whose input and settings are unchanged.
  bool resume = false;
  // Fails an item that has a finding graver than a note for any output, and writes nothing for it.
  bool strict = false;
};

// What became of one input under one recipe.
struct BatchItem {
  enum class Status {
    kWritten,
    kUpToDate,
    kIgnored,  // found in a folder, and neither named nor made like anything that we read
    kFailed,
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
};

// Calls `done` once for each item, from any thread but one at a time. A bad input fails its own items only;
// Error is thrown for what stops the whole run.
COLOR_API void run_batch(const Batch& batch, const std::function<void(const BatchItem&)>& done);

}  // namespace color
