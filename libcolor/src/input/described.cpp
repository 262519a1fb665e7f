#include "input/described.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/finding.hpp"
#include "calibration/calibration.hpp"
#include "calibration/mixing.hpp"
#include "edid/edid.hpp"
#include "icc/display.hpp"
#include "model/fitted.hpp"
#include "model/transform.hpp"
#include "recipe/recipe.hpp"
#include "signal/encoding.hpp"
#include "signal/signal.hpp"
#include "signal/target.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"
#include "tags/embedded.hpp"

namespace color::detail {
namespace {

bool is_d50(Chromaticity white) { return xy_distance(white, kD50) < 2e-4; }

// Where a profile's curves and `bkpt` hide its black, its readings may tell it.
DisplayModel with_measured_black(const DisplayModel& display, const File& profile) {
  try {
    const DisplayModel measured = with_ramp(fit(read_readings(profile)).model, display.loaded);
    // A meter that reads no light at black may only have failed to see it.
    const double fraction = measured.light({})[1] / measured.light({1, 1, 1})[1];
    return fraction > 0 ? with_relative_black(display, fraction) : display;
  } catch (const Error&) {
    return display;  // it has none, or none that can be used
  }
}

bool was_measured_at_video_levels(const File& profile) {
  try {
    return embedded_readings(profile.bytes) && read_readings(profile).video_levels;
  } catch (const Error&) {
    return false;
  }
}

DisplayModel profiled_display(const File& profile, const Recipe& recipe, FindingSink findings) {
  DisplayModel display = described_display(profile, recipe.read, findings);
  const Signal marked = signal_of_profile(profile.bytes);
  if (marked.is_pq() && !signal_of(display).is_pq()) {
    throw Error("the profile is for HDR mode, and its curves do not describe the display",
                "Calibrate from the readings or the EDID");
  }
  if (const auto header = mhc2_header_of(profile.bytes);
      header && recipe.target &&
      compare({marked.tone, header->peak_luminance}, {recipe.target->tone}).may_be_pq) {
    findings.warn(Code::kSignal,
                  fmt::format("MHC2 gives a peak of {:g} cd/m2, so the profile may describe HDR mode, whose "
                              "white and curves are not SDR mode's.",
                              header->peak_luminance),
                  "If so, calibrate from the profile for SDR mode, or from readings.");
  }
  if (!has_video_levels(display.loaded) && was_measured_at_video_levels(profile))
    display.signal.video_levels = true;
  if (const auto white = recipe.readings.white_luminance)
    display.luminance_scale = *white / display.light({1, 1, 1})[1];
  if (const auto wanted = recipe.target.value_or(Target{}).white;
      wanted && is_d50(chromaticity(display.light({1, 1, 1}))) && !is_d50(*wanted)) {
    findings.warn(Code::kAssumed,
                  "The profile's white is exactly D50, which often stands for a white that was not recorded.",
                  fmt::format("If so, {} moves it wrongly; calibrate from readings.", option("white")));
  }
  return display.has_black || recipe.black ? display : with_measured_black(display, profile);
}

// For a ramp that is to be squeezed. Where the display was measured over the full range, through a table that
// squeezed it or with its own ends cut off, the ramp would keep to 16..235 by itself.
DisplayModel at_video_levels(DisplayModel display, FindingSink findings) {
  const FittedDisplay* fitted = fitted_of(display);
  if (is_squeezed(display.loaded)) {
    display.loaded = without_video_levels(display.loaded);
  } else if (expects_video_levels(display)) {
    const VideoRange range{encoding_of(display.signal).bits};
    display.loaded = expanded(display.loaded, range.signal(0), range.signal(1));
  } else {
    if (has_video_levels(display.loaded)) {
      findings.note(Code::kAssumed,
                    "The earlier calibration lies within 16..235, but is taken to be for the full range.",
                    "If it has video levels already, leave out " + option("video_levels") + ".");
    }
    return display;
  }
  findings.note(Code::kAssumed,
                "The input is of a display at video levels already, so the new ramp is squeezed once only.");
  display.signal.video_levels = true;
  // The readings are the same, and only what their levels stand for has changed.
  if (fitted != nullptr) attach(display, *fitted);
  return display;
}

// Calibrates to the recipe's target. `kept` is the gamut of the input's matrix, used unless one is named.
Calibration solved(DisplayModel display, const Recipe& recipe, const std::optional<Primaries>& kept,
                   FindingSink findings) {
  if (recipe.adjustments.video_levels && !display.signal.video_levels)
    display = at_video_levels(std::move(display), findings);
  Target target = target_of(recipe);
  const bool inherits = kept && !recipe.gamut && !target.gamut;
  if (inherits) target.gamut = kept;
  Calibration calibration =
      calibration_for(recipe.black ? with_black(display, *recipe.black) : display, target, findings);
  if (calibration.matrix) calibration.matrix->inherited = inherits;
  if (recipe.primaries)
    calibration.settings += ", from primaries of " + gamut_name(recipe.primaries->primaries);
  if (recipe.black) calibration.settings += fmt::format(", from a black of {:g} cd/m2", *recipe.black);
  return calibration;
}

Calibration from_profile(const File& input, Recipe recipe, FindingSink findings) {
  DisplayModel display = profiled_display(input, recipe, findings);
  std::optional<Primaries> kept;
  if (const auto matrix = mhc2_header_of(input.bytes).value_or(Mhc2Header{}).matrix) {
    kept = primaries_of(display);
    // The matrix may have set white too.
    if (Target& target = recipe.target.value(); !target.white && !recipe.gamut && !target.gamut)
      target.white = chromaticity(display.light({1, 1, 1}));
    display = without_matrix(display, *matrix);
  }
  if (const auto& stated = recipe.primaries)
    display = with_primaries(display, stated->primaries, stated->white);
  return solved(display, recipe, kept, findings);
}

// A nominal EDID for primaries from a data sheet, which gives no gamma.
Edid edid_of_sheet(bool in_hdr, bool has_white, FindingSink findings) {
  findings.note(Code::kAssumed,
                fmt::format("With no input, the display is taken to follow {}{}.",
                            in_hdr ? "PQ" : "gamma 2.2", has_white ? "" : ", with a white of D65"),
                "Only a meter tells its real curves.");
  return {.gamma = 2.2, .takes_pq = true};
}

}  // namespace

Calibration calibration_of(const DisplayModel& display, std::span<const Readings> passes, Recipe recipe,
                           FindingSink findings) {
  if (recipe.primaries && display.has_primaries) {
    name_as_unused("primaries", "the readings measure them", findings);
    recipe.primaries.reset();
  }
  if (recipe.primaries && recipe.primaries->white && display.has_chromaticity) {
    findings.note(Code::kAdapted, fmt::format("The white that was measured is used, and not that of {}.",
                                              option("primaries")));
    recipe.primaries->white.reset();
  }
  if (recipe.primaries && !recipe.primaries->white && !display.has_chromaticity) {
    findings.note(Code::kAssumed, "Only luminance was measured, so white is taken to be D65.",
                  fmt::format("Two more numbers in {} give its x,y.", option("primaries")));
  }
  const Readings* behind = nullptr;
  for (const Readings& pass : passes) behind = pass.is_behind_matrix ? &pass : behind;
  const auto& stated = recipe.primaries;
  const bool can_keep = behind != nullptr && (stated || display.has_primaries) &&
                        target_of(recipe).tone.kind != Tone::Kind::kPq;
  Calibration calibration =
      solved(stated ? with_primaries(display, stated->primaries, stated->white) : display, recipe,
             can_keep ? behind->gamut : std::nullopt, findings);
  if (behind != nullptr && !calibration.matrix && !recipe.gamut) {
    findings.warn(
        Code::kMatrix, "The readings were taken through a colour matrix, and the new calibration has none.",
        fmt::format("Name its gamut with {}, or give {}.", option("gamut"), option("gamut", "native")));
  }
  return calibration;
}

Calibration calibration_of(const Input* input, const Recipe& recipe, FindingSink findings) {
  if (input != nullptr && input->is(Content::kProfile)) return from_profile(input->file, recipe, findings);
  const bool in_hdr = target_of(recipe).tone.kind == Tone::Kind::kPq;
  Edid edid = input != nullptr ? read_edid(input->file, findings)
                               : edid_of_sheet(in_hdr, recipe.primaries.value().white.has_value(), findings);
  if (const auto& stated = recipe.primaries) {
    edid.primaries = stated->primaries;
    edid.white = stated->white.value_or(edid.white.value_or(kD65));
  }
  Calibration calibration = solved(nominal_display(edid, in_hdr, recipe.readings.white_luminance, findings),
                                   recipe, std::nullopt, findings);
  if (calibration.hdr) calibration.hdr->full_frame = edid.full_frame;
  return calibration;
}

}  // namespace color::detail
