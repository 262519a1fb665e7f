#include "recipe/recipe.hpp"

#include <fmt/core.h>

#include "base/errors.hpp"
#include "signal/target.hpp"

namespace color::detail {

void require_consistent(Recipe recipe, std::span<const std::string_view> named) {
  if (recipe.sdr_in_hdr && recipe.target)
    throw OptionError(option("target") + " is not for SDR in HDR", "Leave one of them out");
  const Target target = recipe.target.value_or(Target{});
  if (const auto gamut = target_of(recipe).gamut;
      target.gamut && (!gamut || gamut_name(*gamut) != gamut_name(*target.gamut)))
    throw OptionError("the recipe and its target name different gamuts", "Leave one of them out");
  const Tone::Kind kind = target.tone.kind;
  if (target.absolute &&
      (kind == Tone::Kind::kGsdf || kind == Tone::Kind::kBt1886 || target.black_offset != 0))
    throw OptionError(fmt::format("{} is for a gamma, srgb, lstar or pq, without {}", option("absolute"),
                                  option("black_offset")));
  drop_unused({.recipe = &recipe, .named = named}, {});
}

Target target_of(const Recipe& recipe) {
  Target target = recipe.target.value_or(Target{});
  if (recipe.gamut) target.gamut = gamut_primaries(*recipe.gamut);
  return target;
}

Recipe without_unused(Recipe recipe, const InputKind& input, FindingSink findings) {
  drop_unused({.recipe = &recipe, .input = &input}, findings);
  return recipe;
}

}  // namespace color::detail
