// Finding a batch's inputs, and giving each a name for its outputs that no other has.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "batch/names.hpp"
#include "batch/split.hpp"
#include "color/batch.hpp"
#include "input/input.hpp"

namespace color::detail {

// Paths are kept as UTF-8 text, a fraction of a std::filesystem::path's size.
struct PlannedInput {
  std::string path;
  // Under the output folder, before a NamePattern makes names of it.
  std::string base;
  Digest owner = 0;
  // Met in a folder, not named.
  bool found = false;
  // Its usual name is that of an earlier output, which is left as it is.
  bool displaced = false;
  // Why it cannot be worked on, such as a folder that cannot be listed, or a name that clashes.
  std::shared_ptr<const Error> problem{};
  // Where it is one panel of a table.
  std::shared_ptr<const SplitTable> table{};
  const SplitTable::Panel* panel = nullptr;

  // It is what an earlier run wrote about the lot.
  bool is_ignored = false;

  // Whether it was met in a folder, and is neither named nor made like anything that we read.
  [[nodiscard]] bool is_bystander() const;
};

// An input's content. It is classified only when that is asked for, which a resumed run never does.
class OpenedInput {
 public:
  explicit OpenedInput(const PlannedInput& planned);
  OpenedInput(const OpenedInput&) = delete;
  OpenedInput& operator=(const OpenedInput&) = delete;

  const Input& classified();

  // For a panel of a table, its bytes are the headings and the panel's rows.
  File file;

 private:
  const PlannedInput& planned_;
  std::vector<Line> rows_;
  std::optional<Input> input_;
};

// Whether names follow from the input alone, so that a clash is an error.
inline bool has_fixed_names(const Batch& batch) { return !batch.name.empty() || !batch.split_by.empty(); }

// In a fixed order. Claims the names in the journal.
std::vector<PlannedInput> plan_batch(const Batch& batch, Journal& journal);

}  // namespace color::detail
