// Fitting a display's response to readings.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "color/finding.hpp"
#include "color/model.hpp"

namespace color {

// The form of each channel's curve.
enum class Model {
  kAuto,    // the simplest of the others that does as well as the spline
  kPower,   // x^gamma
  kSrgb,    // ((x + offset) / (1 + offset))^gamma, with a linear toe
  kGog,     // (gain * x + offset)^gamma, where gain + offset = 1
  kSpline,  // any smooth rising curve, with channels that need not add up exactly
};

// "auto", "power", "srgb", "gog" or "spline".
COLOR_API std::string_view name_of(Model model);

struct Fit;

struct FitOptions {
  Model model = Model::kAuto;
  // The fit of a fully measured unit of the same model, whose shape fills in between a few greys. A unit that
  // is unlike it is fitted without it, and gets the finding "unlike".
  std::shared_ptr<const Fit> like{};
  // The readings are of HDR mode, unless their greys plainly follow a gamma. Without it the greys alone tell.
  // run() sets it for a PQ target.
  bool is_pq = false;
};

// A parameter of a channel's curve: "gamma", "gain", "offset", or "gamma_at_50" and the like.
struct Parameter {
  std::string name{};
  double value = 0;
  // Nothing where the readings leave no freedom to estimate it.
  std::optional<double> standard_error{};
};

// The fit of one form of curve, and its errors.
struct Candidate {
  Model kind = Model::kPower;
  DisplayModel model{};
  // Mean dE2000 on the readings, and on readings left out in turn.
  double mean_error = 0;
  double cross_validated_error = 0;
};

// A reading that was left out because it disagrees with all the others.
struct Outlier {
  // The reading's index in Readings::rows.
  std::size_t row = 0;
  double delta_e = 0;
  // For fit_together(): which of the passes.
  std::size_t pass = 0;
  // The rule that left it out: "tinted_black", "falls", "leaps", "out_of_line", "odd_primary" or
  // "far_from_fit".
  std::string rule{};
};

// One shape that the spline was tried with. The lowest score wins.
struct TriedShape {
  // "smooth", or features such as "dead zone, knee".
  std::string name{};
  // The negative log likelihood of the readings, up to a constant.
  double misfit = 0;
  // Below 0 where two readings agree on a feature, and infinite where readings rule one out.
  double penalty = 0;
  bool is_chosen = false;

  [[nodiscard]] double score() const { return misfit + penalty; }
};

struct Fit {
  Model kind = Model::kPower;
  // With Model::kAuto, the form's residuals on the measured greys are added back.
  DisplayModel model{};
  // Red, green and blue. For a spline, the effective gamma at a few levels in per cent.
  std::array<std::vector<Parameter>, 3> parameters{};
  // The residuals of the form alone, on the readings without the outliers.
  ErrorStats error{};
  std::vector<Outlier> outliers{};
  // Every form, whichever was asked for.
  std::vector<Candidate> candidates{};

  std::vector<Finding> findings{};
  // Whether the curve between the greys follows FitOptions::like.
  bool follows_known_unit = false;
  // The spline's shapes, and why this form and shape were chosen, in words.
  std::vector<TriedShape> shapes{};
  std::string choice{};
};

// Fits black, the primaries and three curves to all readings together. The order of the rows matters
// only where repeats show a drift. Throws Error where the readings cannot tell the response.
COLOR_API Fit fit(const Readings& readings, const FitOptions& options = {}, FindingSink findings = {});

// fit() for several passes over one display, each perhaps through another calibration. The model has the last
// pass's brightness. Throws Error for passes that are plainly of different displays.
COLOR_API Fit fit_together(std::span<const Readings> passes, const FitOptions& options = {},
                           FindingSink findings = {});

}  // namespace color
