// The rules for a recipe, which are the same whoever made it.
#pragma once

#include "color/recipe.hpp"
#include "recipe/applicability.hpp"

namespace color::detail {

// Throws OptionError where the recipe contradicts itself. `named` is as in Situation.
void require_consistent(Recipe recipe, std::span<const std::string_view> named = {});

// The recipe's target, with Recipe::gamut applied.
Target target_of(const Recipe& recipe);

// The recipe without the options that would have no effect, each of which is named in a finding.
Recipe without_unused(Recipe recipe, const InputKind& input, FindingSink findings);

}  // namespace color::detail
