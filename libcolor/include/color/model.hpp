// A display's response: the XYZ that it emits for each signal, and how well that matches readings.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "color/error.hpp"
#include "color/measurements.hpp"
#include "color/signal.hpp"

namespace color {

namespace detail {
struct Coverage;
}

// The readings that a model was fitted to.
struct Evidence {
  // Without the outliers, with any drift taken out, and in the model's units.
  Readings readings{};
  // The mean dE2000 between a reading of a grey and what the other readings predict.
  double scatter = 0;
  // The model's XYZ at one colour, by which a later change to the model is detected.
  Reading probe{};
  // Which levels the readings cover, and how reliably. Only fit() makes it.
  std::shared_ptr<const detail::Coverage> coverage{};
  // As `scatter`, for mixed colours. Nothing where too few were measured. For PQ it is a third of dE ITP.
  std::optional<double> colour_scatter{};
};

// Comes from fit() or read_display(), or fill one in. Safe to share between threads.
struct DisplayModel {
  // The XYZ for levels in 0..1, while `loaded` is in the video card.
  std::function<Xyz(const Rgb&)> light{};
  // The calibration that was loaded when the display was measured.
  Ramp loaded{};
  // cd/m2 for each unit of Y, where known.
  std::optional<double> luminance_scale{};
  // False where only greys were measured: the primaries are then sRGB's, by assumption.
  bool has_primaries = true;
  // False where only luminance was measured: every grey is then D65, by assumption.
  bool has_chromaticity = true;
  // False where a profile's curves start from no light and nothing tells the real black.
  bool has_black = true;
  // If `signal.tone` is empty, PQ is detected from the greys.
  Signal signal{};
  // From fit(). Calibrating ignores it once `light` or `loaded` has been replaced.
  std::shared_ptr<const Evidence> evidence{};
  // True where black was not measured, so that the model's black and contrast are extrapolated.
  bool black_is_extrapolated = false;
};

// The same display with another ramp in the video card. Levels beyond those that `display.loaded`
// reaches were never measured, and are held to them.
COLOR_API DisplayModel with_ramp(const DisplayModel& display, const Ramp& ramp);

// The same display with a black of that many cd/m2. White and the shape of the curves stay.
COLOR_API DisplayModel with_black(const DisplayModel& display, double luminance);

// Statistics of dE2000.
struct ErrorStats {
  double mean = 0;
  double p95 = 0;
  double max = 0;
};

struct Validation {
  // One for each row of the file (Readings::chart), in the model's units.
  std::vector<Xyz> predicted{};
  // One for each of Readings::rows.
  std::vector<double> delta_e{};
  ErrorStats error{};
};

// Scores a model on readings, allowing for other units and for another calibration being loaded.
COLOR_API Validation validate(const DisplayModel& model, const Readings& readings, FindingSink findings = {});

// A chart of simulated readings of a model: 52 greys and a 5 x 5 x 5 cube.
COLOR_API Readings simulate_readings(const DisplayModel& model);

}  // namespace color
