// The rules for a recipe, which are the same whoever made it.
#pragma once

#include "color/run.hpp"

namespace color::detail {

// Throws OptionError where it contradicts itself.
void require_consistent(const Recipe& recipe);

// What a job's inputs turn out to be.
struct InputKind {
  bool is_fitted = false;
  bool is_profile = false;
  bool is_dxgi = false;
};

// The recipe without the options that would have no effect, each of which is named in a finding.
Recipe without_unused(Recipe recipe, InputKind input, FindingSink findings);

}  // namespace color::detail
