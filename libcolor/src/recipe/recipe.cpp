#include "recipe/recipe.hpp"

#include <fmt/core.h>

#include "base/errors.hpp"
#include "signal/target.hpp"

namespace color::detail {

void require_consistent(const Recipe& recipe) {
  if (recipe.sdr_in_hdr && (recipe.target || recipe.gamut))
    throw OptionError(option(recipe.gamut ? "gamut" : "target") + " is not for SDR in HDR",
                      "Leave one of them out");
  if (!recipe.target && !recipe.sdr_in_hdr && (recipe.gamut || recipe.black))
    throw OptionError(fmt::format("{} needs {}", option(recipe.gamut ? "gamut" : "black"), option("target")));
  if (!recipe.target && !recipe.sdr_in_hdr && recipe.primaries)
    throw OptionError(fmt::format("{} needs {}", option("primaries"), option("target")));
  const Target target = recipe.target.value_or(Target{});
  if (const auto named = target_of(recipe).gamut;
      target.gamut && (!named || gamut_name(*named) != gamut_name(*target.gamut)))
    throw OptionError("the recipe and its target name different gamuts", "Leave one of them out");
  const Tone::Kind kind = target.tone.kind;
  if (target.absolute &&
      (kind == Tone::Kind::kGsdf || kind == Tone::Kind::kBt1886 || target.black_offset != 0))
    throw OptionError(fmt::format("{} is for a gamma, srgb, lstar or pq, without {}", option("absolute"),
                                  option("black_offset")));
}

Target target_of(const Recipe& recipe) {
  Target target = recipe.target.value_or(Target{});
  if (recipe.gamut) target.gamut = gamut_primaries(*recipe.gamut);
  return target;
}

Recipe without_unused(Recipe recipe, const InputKind& input, FindingSink findings) {
  const auto drop = [&]<class Field>(std::string_view name, Field& field, bool is_set,
                                     std::string_view reason) {
    if (!is_set) return;
    name_as_unused(name, reason, findings);
    field = Field{};
  };
  if (auto& target = recipe.target) {
    const Tone::Kind kind = target->tone.kind;
    if (kind != Tone::Kind::kGsdf)
      drop("ambient", target->ambient, target->ambient != 0, "the target is not gsdf");
    if (kind == Tone::Kind::kBt1886 || kind == Tone::Kind::kGsdf || kind == Tone::Kind::kPq)
      drop("black_offset", target->black_offset, target->black_offset != 0,
           "this target has its own way from black");
  } else {
    constexpr std::string_view kReason = "no target is given";
    drop("white_luminance", recipe.readings.white_luminance, recipe.readings.white_luminance.has_value(),
         kReason);
    drop("embedded", recipe.embedded_readings, recipe.embedded_readings, kReason);
  }
  if (!input.is_fitted) {
    constexpr std::string_view kReason = "no readings are fitted";
    drop("model", recipe.fit.model, recipe.fit.model != Model::kAuto, kReason);
    drop("like", recipe.fit.like, recipe.fit.like != nullptr, kReason);
    drop("levels", recipe.readings.levels, recipe.readings.levels.has_value(), kReason);
    drop("columns", recipe.readings.columns, !recipe.readings.columns.empty(), kReason);
    drop("correction", recipe.readings.correction, recipe.readings.correction.has_value(), kReason);
    drop("loaded", recipe.loaded, !recipe.loaded.empty(), kReason);
  }
  if (!input.is_profile)
    drop("embedded", recipe.embedded_readings, recipe.embedded_readings, "the input is not a profile");
  if (!input.is_profile || input.is_fitted || recipe.sdr_in_hdr) {
    drop("source", recipe.read.source, recipe.read.source != Source::kAuto,
         input.is_profile ? "the profile's calibration is not used" : "the input is not a profile");
  }
  if (input.format != "bin")
    drop("input_bits", recipe.read.bin_bits, recipe.read.bin_bits != 0, "the input is not a bin table");
  if (input.format != "dxgi")
    drop("input_caps", recipe.read.dxgi_grid, recipe.read.dxgi_grid.has_value(),
         "the input is not a dxgi table");
  return recipe;
}

}  // namespace color::detail
