#include "pipeline/described.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "curve/compare.hpp"
#include "display/black.hpp"
#include "display/evidence.hpp"
#include "display/gamut.hpp"
#include "edid/edid.hpp"
#include "icc/display.hpp"
#include "icc/hdr.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color::detail {
namespace {

bool is_d50(Chromaticity white) { return std::hypot(white.x - kD50.x, white.y - kD50.y) < 2e-4; }

// Where a profile's curves and `bkpt` hide its black, its readings may tell it.
DisplayModel with_measured_black(const DisplayModel& display, const File& profile) {
  try {
    const DisplayModel measured = with_ramp(fit(read_readings(profile)).model, display.loaded);
    // A meter that reads no light at black may only have failed to see it.
    const double share = measured.light({})[1] / measured.light({1, 1, 1})[1];
    return share > 0 ? with_relative_black(display, share) : display;
  } catch (const Error&) {
    return display;  // it has none, or none that can be used
  }
}

DisplayModel profiled_display(const File& profile, const Recipe& recipe, FindingSink findings) {
  DisplayModel display = described_display(profile, recipe.read, findings);
  if (signal_of_profile(profile.bytes).is_pq() && !signal_of(display).is_pq()) {
    throw Error("the profile is for HDR mode, and its curves do not describe the display",
                "Calibrate from the readings or the EDID");
  }
  if (const auto white = recipe.readings.white_luminance)
    display.luminance_scale = *white / display.light({1, 1, 1})[1];
  if (const auto wanted = recipe.target.value_or(Target{}).white;
      wanted && is_d50(chromaticity(display.light({1, 1, 1}))) && !is_d50(*wanted)) {
    findings.warn("assumed",
                  "The profile's white is exactly D50, which often stands for a white that was not recorded.",
                  fmt::format("If so, {} moves it wrongly; calibrate from readings.", option("white")));
  }
  return display.has_black || recipe.black ? display : with_measured_black(display, profile);
}

// `solve` makes the calibration of the display, once that has the recipe's black.
template <class Solve>
Calibration from_stated_black(const DisplayModel& display, const Recipe& recipe, const Solve& solve) {
  if (!recipe.black) return solve(display);
  Calibration calibration = solve(with_black(display, *recipe.black));
  calibration.settings += fmt::format(", from a black of {:g} cd/m2", *recipe.black);
  return calibration;
}

Calibration behind_matrix(const DisplayModel& display, const Matrix& matrix, const Recipe& recipe,
                          FindingSink findings) {
  Target target = recipe.target.value_or(Target{});
  const DisplayModel panel = without_matrix(display, matrix);
  if (recipe.gamut) return calibration_in_gamut(panel, target, *recipe.gamut, findings);
  if (!target.white) target.white = chromaticity(display.light({1, 1, 1}));
  Calibration calibration =
      calibration_with_matrix(panel, target, primaries_of(display), "the profile", findings);
  if (calibration.matrix) calibration.matrix->inherited = true;
  return calibration;
}

HdrDisplay hdr_display_in(const File& input, FindingSink findings) {
  if (is_profile(input.bytes)) {
    const auto header = mhc2_header_of(input.bytes);
    const auto tags = calibration_tags(finder_of(TagDirectory(input.bytes)));
    const auto acts = [](const CalibrationTag& tag) { return tag.ramp && !is_identity(*tag.ramp); };
    if ((header && header->matrix) || std::ranges::any_of(tags, acts))
      findings.warn("input",
                    "Only the profile's primaries and luminances are taken; its calibration is left out.");
    if (!header) {
      findings.warn("assumed", "The profile has no MHC2 tag, so its luminance is probably SDR mode's.",
                    option("peak_luminance") + " gives HDR's.");
    }
    return hdr_display_of_profile(input.bytes, findings);
  }
  if (!is_edid(input.bytes)) {
    throw Error("not a profile or an EDID",
                fmt::format("Leave the input out, or make a profile of readings with {} and {}",
                            job(Job::kCalibrate), option("target", "pq")));
  }
  const Edid edid = read_edid(input, findings);
  if (!edid.takes_pq) findings.warn("signal", "The EDID does not say that the display takes a PQ signal.");
  return {edid.primaries, edid.white.value_or(kD65), edid.black, edid.peak, edid.full_frame};
}

}  // namespace

Calibration calibration_of(const DisplayModel& display, const Recipe& recipe, FindingSink findings) {
  return from_stated_black(display, recipe, [&](const DisplayModel& stated) {
    return calibration_in_gamut(stated, recipe.target.value_or(Target{}),
                                recipe.gamut.value_or(Gamut::kNative), findings);
  });
}

Calibration calibration_of(const File& input, const Recipe& recipe, FindingSink findings) {
  if (!is_profile(input.bytes)) {
    const Edid edid = read_edid(input, findings);
    const bool in_hdr = recipe.target.value_or(Target{}).tone.kind == Tone::Kind::kPq;
    Calibration calibration = calibration_of(
        nominal_display(edid, in_hdr, recipe.readings.white_luminance, findings), recipe, findings);
    if (calibration.hdr) calibration.hdr->full_frame = edid.full_frame;
    return calibration;
  }
  const DisplayModel display = profiled_display(input, recipe, findings);
  const auto matrix = mhc2_header_of(input.bytes).value_or(Mhc2Header{}).matrix;
  if (!matrix) return calibration_of(display, recipe, findings);
  return from_stated_black(display, recipe, [&](const DisplayModel& stated) {
    return behind_matrix(stated, *matrix, recipe, findings);
  });
}

Calibration sdr_in_hdr_calibration(const SdrInHdr& settings, const File* display, FindingSink findings) {
  const Curve curve = sdr_in_hdr(settings);
  HdrDisplay hdr = display != nullptr ? hdr_display_in(*display, findings) : HdrDisplay{};
  if (settings.black) hdr.black = settings.black;
  hdr.sdr_white = settings.white;
  return {.ramp = {curve, curve, curve},
          .settings =
              fmt::format("SDR in HDR, gamma {:g}, white {:g} cd/m2, black {:g} cd/m2, {}", settings.gamma,
                          settings.white, settings.black.value_or(0), settings.hard ? "hard" : "soft"),
          .hdr = hdr};
}

}  // namespace color::detail
