// Finding a batch's inputs, and giving each a name for its outputs that no other has.
#pragma once

#include <filesystem>
#include <string>
#include <unordered_set>
#include <vector>

#include "batch/names.hpp"
#include "batch/split.hpp"
#include "color/batch.hpp"
#include "input/input.hpp"

namespace color::detail {

// Paths are kept as UTF-8 text, a fraction of a std::filesystem::path's size.
struct PlannedInput {
  std::string path;
  // The outputs' folder and stem, relative to the output folder. A NamePattern completes the names.
  std::string base;
  Digest owner = 0;
  // Found by searching a folder, and not named by the user.
  bool found = false;
  // The usual name belongs to an earlier output, which is left as it is.
  bool displaced = false;
  // Why the input cannot be processed, such as a folder that cannot be listed, or a name that clashes.
  std::shared_ptr<const Error> problem{};
  // Set where the input is one panel of a table of many.
  std::shared_ptr<const SplitTable> table{};
  const SplitTable::Panel* panel = nullptr;

  // The file is an earlier run's summary, report or mean ramp.
  bool is_ignored = false;

  // Whether the file was found in a folder, and has neither the extension nor the content of an input.
  [[nodiscard]] bool is_bystander() const;
};

// An input's content, classified on demand so that a resumed run can skip that step.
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

struct Plan {
  std::vector<PlannedInput> inputs;
  // The keys of the real paths of all that the batch reads, with the files that its options name.
  std::unordered_set<Digest> files_read;

  [[nodiscard]] bool reads(const std::filesystem::path& file) const;
};

// In a fixed order. Claims the names in the journal.
Plan plan_batch(const Batch& batch, Journal& journal);

}  // namespace color::detail
