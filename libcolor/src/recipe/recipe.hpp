// The rules for a recipe, which are the same whoever made it.
#pragma once

#include "color/recipe.hpp"

namespace color::detail {

// Throws OptionError where it contradicts itself.
void require_consistent(const Recipe& recipe);

// Its target, with the gamut that it names.
Target target_of(const Recipe& recipe);

// What a job's inputs turn out to be.
struct InputKind {
  bool is_fitted = false;
  bool is_profile = false;
  // Of a ramp that is read.
  std::string format{};
};

// The recipe without the options that would have no effect, each of which is named in a finding.
Recipe without_unused(Recipe recipe, const InputKind& input, FindingSink findings);

}  // namespace color::detail
