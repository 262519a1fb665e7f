// How a batch's outputs are named.
#pragma once

#include <string>
#include <vector>

#include "batch/journal.hpp"

namespace color::detail {

// The names of one recipe's and one output's files.
class NamePattern {
 public:
  // An empty `form` gives {stem}.{target}.{output}.{ext}, without the parts that have no name. Throws Error
  // for one that could not name each panel's file within the output folder.
  NamePattern(std::string_view form, const BatchRecipe& recipe, const BatchOutput& output);

  // `base` is a stem after its folder, if it has one.
  [[nodiscard]] std::string operator()(std::string_view base) const;

 private:
  // The literal parts of a name. The stem goes between each two.
  std::vector<std::string> pieces_;
};

// For each recipe and, within that, each output. Throws Error where two are alike.
std::vector<NamePattern> patterns_of(const Batch& batch);

// A name that is not UTF-8, with each byte that is not plain ASCII as an escape such as %8F.
std::string escaped_name(std::string_view bytes);

// Text from a table as a name that every system takes, and that is not hidden.
std::string safe_name(std::string_view text);

// The journal's key for an output under the output folder. Case is ignored, as Windows and macOS do.
Digest key_of(const std::string& output);

}  // namespace color::detail
