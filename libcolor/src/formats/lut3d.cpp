#include "formats/lut3d.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/finding.hpp"
#include "calibration/mixing.hpp"
#include "colours/aim.hpp"
#include "colours/lut3d.hpp"
#include "output/rules.hpp"
#include "signal/encoding.hpp"

namespace color::detail {
namespace {

Lut3d stored(const ColourMap& map, std::size_t side, LutUse use) {
  if (use == LutUse::kFloatsTetrahedral) return sample_lut(map, side);
  return sample_lut(
      [&](const Rgb& level) {
        Rgb sent = clamped(map(level));
        for (double& value : sent) value = std::round(255 * value) / 255;
        return sent;
      },
      side);
}

ColourMap as_used(const Lut3d& lut, LutUse use) {
  return [&lut, use](const Rgb& level) {
    return use == LutUse::kBytesTrilinear ? trilinear(lut, level) : lut(level);
  };
}

// With `ramp` in place of the calibration's own. The table's heights may be optimised, so curves alone take
// those.
ColourMap whole_map(const Output& output, const Ramp& ramp) {
  const Calibration& calibration = output.calibration;
  if (!calibration.matrix)
    return [drawn = to_ramp(output.table)](const Rgb& level) { return each_of(drawn, level); };
  ColourMap map = then_ramp(mixing_of(calibration, true), ramp);
  // Another program's LUT may hold any value.
  if (calibration.lut_side > 0) return map;
  return [map](const Rgb& level) { return clamped(map(level)); };
}

// The largest `error` between the LUT's greys and the ramp's, at each 8-bit code and 15 points between.
double worst_grey(const Output& output, const ColourMap& lut, const auto& error) {
  double worst = 0;
  for (int i = 0; i <= 4080; ++i) {
    const Rgb grey = scaled(kGreys, i / 4080.0);
    worst = std::max(worst, error(lut(grey), each_of(output.ramp, grey)));
  }
  return worst;
}

// Where the display is not known, in 8-bit codes. `rounding` is what the format itself loses.
void judge_in_codes(const Output& output, const ColourMap& lut, double rounding, const std::string& remedy) {
  const auto codes = [](const Rgb& a, const Rgb& b) { return 255 * max_norm(minus(a, b)); };
  double worst = worst_grey(output, lut, codes);
  if (output.calibration.lut_side > 0) {
    const ColourMap source = whole_map(output, output.ramp);
    for (std::size_t i = 0; i < 4096; ++i)
      worst = std::max(worst, codes(lut(spread_colour(i)), source(spread_colour(i))));
  }
  if (worst < 0.5 + rounding) return;
  output.findings.warn(
      Code::kFormat,
      fmt::format("With {} points a side, the 3D LUT is up to {:.1f} 8-bit steps from the {}.",
                  output.table.grid.size(), worst, output.calibration.lut_side > 0 ? "input" : "curves"),
      remedy);
}

// With a known display, since several codes' error near black is often invisible.
void judge_in_light(const Output& output, const DisplayModel& measured, const Lut3d& lut, LutUse use,
                    const std::string& remedy) {
  const Calibration& calibration = output.calibration;
  const Encoding& encoding = encoding_of(signal_of(calibration));
  const DisplayModel display = with_ramp(measured, {});
  const Xyz white = display.light(kGreys);
  double worst = 0;
  if (!calibration.video_levels && !signal_of(calibration).is_pq()) {
    worst = worst_grey(output, as_used(lut, use), [&](const Rgb& a, const Rgb& b) {
      return delta_e(display.light(a), display.light(b), white);
    });
  }
  ColourScore score;
  if (calibration.matrix && calibration.display && calibration.target && calibration.target->gamut) {
    // Adjustments leave the target on purpose.
    const Ramp& solved = calibration.display->loaded;
    const Lut3d unadjusted =
        calibration.adjusted ? stored(whole_map(output, solved), lut.side, use) : Lut3d{};
    score = ColourAim(measured, solved, *calibration.target)
                .score(as_used(calibration.adjusted ? unadjusted : lut, use));
    output.colours.error = score.error;
    output.colours.examples = score.examples;
  }
  // One colour beside a gamut's edge does not make a LUT too coarse.
  const double visible = encoding.per_delta_e * kVisibleError;
  const bool is_visible =
      worst >= kVisibleError || (score.error.max >= visible && score.error.p95 >= visible / 3);
  if (!is_visible && !score.is_large(encoding.per_delta_e)) return;
  output.findings.warn(Code::kFormat,
                       fmt::format("With {} points a side, the 3D LUT is up to {:.1f} {} off between them.",
                                   lut.side, std::max(worst, score.error.max), encoding.error_unit),
                       remedy);
}

}  // namespace

const Lut3d& lut_for(const Output& output, LutUse use) {
  const Calibration& calibration = output.calibration;
  const Lut3d& lut =
      output.colours.lut.emplace(stored(whole_map(output, output.ramp), output.table.grid.size(), use));
  const bool has_bytes = use == LutUse::kBytesTrilinear;
  const std::string remedy = has_bytes
                                 ? "A .3d.cube has more points, and more than 8 bits."
                                 : fmt::format("More {}, up to {},{} would come nearer.", option("points"),
                                               kMostLutSide, calibration.matrix ? "" : " or a 1D format,");
  if (calibration.measured) judge_in_light(output, *calibration.measured, lut, use, remedy);
  if (!calibration.measured ||
      (!calibration.matrix && (calibration.video_levels || signal_of(calibration).is_pq())))
    judge_in_codes(output, as_used(lut, use), has_bytes ? 0.5 : 0, remedy);
  return lut;
}

}  // namespace color::detail
