#include "input/through_matrix.hpp"

#include <fmt/core.h>

#include "base/errors.hpp"
#include "calibration/mixing.hpp"
#include "color/fitting.hpp"
#include "color/io.hpp"
#include "icc/display.hpp"
#include "model/transform.hpp"
#include "tags/directory.hpp"

namespace color::detail {

void judge_matrix(const Mixing& mixing, const Readings& shown, const Readings& behind,
                  const std::optional<DisplayModel>& plain, FindingSink findings) {
  // In dE2000. A model from the usual chart predicts mixed colours better than this, unless the channels are
  // far from additive.
  constexpr double kLeastApart = 0.8;
  const std::string remedy =
      fmt::format("Give {} the profile that was in force. If only its tables were, give a .cal of them",
                  option("loaded"));
  const auto refuse = [&] {
    throw Error("the colours read as they would without the matrix that is said to be loaded", remedy, {},
                shown.file);
  };
  if (plain) {
    const double apart = colours_apart(*plain, behind);
    if (apart <= kLeastApart) return;
    Readings without = shown;
    without.loaded = behind.loaded;
    if (colours_apart(*plain, without) < apart / 3) refuse();
    return findings.warn(Code::kPasses,
                         fmt::format("The colours of {} differ from the other pass's by {:.1f} dE2000.",
                                     printable(shown.file), apart),
                         remedy + ".");
  }
  const double fraction = fraction_at_work(mixing, shown).value_or(1);
  if (fraction < 0.2) refuse();
  if (fraction < 0.5) {
    findings.warn(Code::kMatrix,
                  "The primaries are still far from the gamut. Either the matrix was far too weak, or it was "
                  "not in force and this calibration is wrong.",
                  "Add a pass with no calibration loaded, which settles it.");
  }
}

std::optional<DisplayModel> plain_display_in(std::span<const Readings> passes) {
  for (const Readings& pass : passes) {
    if (pass.is_behind_matrix) continue;
    try {
      if (DisplayModel model = fit(pass).model; model.has_primaries) return model;
    } catch (const Error&) {
      continue;  // too few patches by itself
    }
  }
  return std::nullopt;
}

double misfit_among(std::span<const Readings> passes) {
  const DisplayModel model = fit_together(passes).model;
  double sum = 0;
  for (Readings pass : passes) {
    pass.loaded = pass.loaded.value_or(Ramp{});
    sum += validate(model, pass).error.mean;
  }
  return sum;
}

std::optional<Primaries> gamut_of(const Calibration& calibration) {
  if (calibration.target) return calibration.target->gamut;
  if (!is_profile(calibration.profile)) return std::nullopt;
  try {
    const DisplayModel display = described_display(File{.bytes = calibration.profile}, {}, {});
    return display.has_primaries ? std::optional(primaries_of(display)) : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace color::detail
