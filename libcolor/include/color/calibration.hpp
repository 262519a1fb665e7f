// A ramp, with its source, its target and what is predicted for it.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "color/colours.hpp"
#include "color/finding.hpp"
#include "color/hdr.hpp"
#include "color/target.hpp"
#include "color/verdict.hpp"

namespace color {

// What MHC2 does to XYZ before its tables.
struct GamutMatrix {
  std::array<Xyz, 3> rows{};
  // The fraction of the gamut's colours that the display reaches, and the dE2000 predicted for those.
  double reach = 1;
  ErrorStats error{};
  // The matrix is carried over from the input, so a format that cannot hold it warns and is not refused.
  bool inherited = false;
  // Windows decodes as sRGB, whatever the target. A 3D LUT can decode with the target's own curve, and mixes
  // with this where there is one. Where mixed colours were measured, it is solved through the whole model.
  std::optional<Mixing> exact{};
  ErrorStats exact_error{};
  // Only `exact` counts, since no MHC2 tag does the same: it is from a 3D LUT, or a gamut for PQ.
  bool needs_3d_lut = false;
};

// A ramp, and what formats record about it.
struct Calibration {
  Ramp ramp{};
  // The input's name without its folder, and the settings in words, for formats with comments.
  std::string source{};
  std::string settings{};
  // The bytes of the source profile, whose other tags `icc` and `mhc2` keep.
  std::string profile{};
  // The display with the calibration loaded, which `icc` and `mhc2` then describe.
  std::optional<DisplayModel> display{};
  // The fit's residuals, where readings were fitted.
  std::optional<ErrorStats> fit_error{};
  // With a target: the prediction for the continuous `ramp`. Prepared::outcome() is for a sampled table.
  std::optional<Outcome> outcome{};
  std::vector<Finding> findings{};
  // The same display as it was measured, which a bare profile describes.
  std::optional<DisplayModel> measured{};
  // Whether `ramp` is squeezed into 16..235 of 255, which encode() shifts to an output's own bits.
  bool video_levels = false;
  // A .cal's flags, which `cal` keeps: the loader is to apply video levels; the display has no video LUT.
  bool marked_video_levels = false;
  bool marked_no_video_lut = false;
  // Only `mhc2` and 3D LUTs hold a matrix. `display` then describes the display behind matrix and ramp.
  std::optional<GamutMatrix> matrix{};
  // Where the ramp acts on a PQ signal.
  std::optional<HdrDisplay> hdr{};
  // As the target or the input's file tells it. signal_of() also allows for `hdr` and `video_levels`.
  Signal signal{};
  std::optional<Target> target{};
  // Whether adjustments are a part of `ramp`.
  bool adjusted = false;
  // The format that the ramp was read from, if it was. For a profile, "icc" or "mhc2" by its tag.
  std::string format{};
  // The monitor's name, where the input tells it.
  std::string monitor{};
  // Whether the display falls short of the target's luminance, and of any part of the target.
  bool misses_luminance = false;
  bool misses_target = false;
  // Passes of readings, each as the text of a .ti3, which `icc` and `mhc2` embed.
  std::vector<std::string> readings{};
  // As in the Recipe.
  std::optional<Specification> specification{};
  // The points a side of the 3D LUT that was read, or 0. `ramp` is then its greys.
  std::size_t lut_side = 0;
  // As `misses_luminance`, for the target's black.
  bool misses_black = false;
};

// The signal that the calibration's ramp is for.
COLOR_API Signal signal_of(const Calibration& calibration);

// The full form of calibrate(): the ramp with its predictions, and a matrix for the target's gamut. The
// matrix keeps greys grey, so the ramp is the same with it or without.
COLOR_API Calibration calibration_for(const DisplayModel& display, const Target& target,
                                      FindingSink findings = {});

}  // namespace color
