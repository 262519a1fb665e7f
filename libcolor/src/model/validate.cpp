// Scoring a model on readings, and simulating readings from one.
#include <fmt/core.h>

#include "base/errors.hpp"
#include "colorimetry/spaces.hpp"
#include "curve/compare.hpp"
#include "model/statistics.hpp"

namespace color {
namespace detail {
namespace {

// The factor from the readings' Y to the model's units.
double unit_factor(const DisplayModel& model, const Readings& readings, FindingSink findings) {
  const double declared = model.luminance_scale && readings.luminance_scale
                              ? *readings.luminance_scale / *model.luminance_scale
                              : 1;
  const double seen = median_gain(model, readings).value_or(declared);
  if (std::abs(std::log(seen / declared)) < std::log(1.15)) return declared;
  // Readings split from one file with white = 100 already agree, whatever cd/m2 is assumed for each.
  if (std::abs(std::log(seen)) < std::log(1.15)) return 1;
  findings.warn(
      Code::kAssumed,
      fmt::format("The readings are on another scale of luminance, and are multiplied by {:.4g} for scoring.",
                  seen));
  return seen;
}

}  // namespace
}  // namespace detail

Validation validate(const DisplayModel& model, const Readings& readings, FindingSink findings) {
  using namespace detail;
  const bool other_ramp = readings.loaded && !same_ramp(*readings.loaded, model.loaded);
  if (other_ramp)
    findings.note(Code::kAssumed,
                  "The readings were taken through another calibration, which the predictions allow for.");
  if (!readings.loaded && !same_ramp(model.loaded, {})) {
    findings.warn(
        Code::kAssumed,
        "The readings name no calibration, so they are taken as measured through the same one as the fitted "
        "readings.");
  }
  const DisplayModel display = other_ramp ? with_ramp(model, *readings.loaded) : model;
  const double factor = unit_factor(display, readings, findings);
  const Xyz white = display.light({1, 1, 1});
  Validation result;
  for (const Rgb& level : readings.chart) result.predicted.push_back(display.light(level));
  for (const Reading& row : readings.rows) {
    const Xyz predicted = display.light(row.level);
    if (readings.chart.empty()) result.predicted.push_back(predicted);
    result.delta_e.push_back(difference(predicted, scaled(row.xyz, factor), white,
                                        model.has_chromaticity && readings.has_chromaticity));
  }
  result.error = error_stats(result.delta_e);
  return result;
}

Readings simulate_readings(const DisplayModel& model) {
  Readings readings{.has_chromaticity = model.has_chromaticity,
                    .luminance_scale = model.luminance_scale,
                    .loaded = model.loaded,
                    .format = "simulated",
                    .black_is_assumed = !model.has_black || model.black_is_extrapolated};
  for (int i = 0; i <= 51; ++i) readings.chart.push_back({i / 51.0, i / 51.0, i / 51.0});
  for (int i = 0; i < 125 && model.has_primaries; ++i) {
    const int red = i / 25;
    const int green = i / 5 % 5;
    readings.chart.push_back({red / 4.0, green / 4.0, i % 5 / 4.0});
  }
  for (const Rgb& level : readings.chart) readings.rows.push_back({level, model.light(level)});
  return readings;
}

}  // namespace color
