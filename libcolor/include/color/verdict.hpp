// A display's figures, as measured or as predicted, and whether they meet a target.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "color/model.hpp"
#include "color/specification.hpp"
#include "color/tone.hpp"

namespace color {

// For the Figures of those names.
struct Intervals {
  std::optional<Interval> white_x{};
  std::optional<Interval> white_y{};
  std::optional<Interval> luminance{};
  std::optional<Interval> black{};
  std::optional<Interval> contrast{};
  std::optional<Interval> light_given_up{};
  std::optional<Interval> grey_error{};
};

// Their names in JSON and in Python.
inline constexpr std::array<std::pair<const char*, std::optional<Interval> Intervals::*>, 7> kIntervalNames{
    {{"white_x", &Intervals::white_x},
     {"white_y", &Intervals::white_y},
     {"luminance", &Intervals::luminance},
     {"black", &Intervals::black},
     {"contrast", &Intervals::contrast},
     {"light_given_up", &Intervals::light_given_up},
     {"grey_error", &Intervals::grey_error}}};

// A display in one state, from its readings or from its model. Every command, page and summary shows these.
// Each is empty where the input does not tell it.
struct Figures {
  // In cd/m2 where `luminance` is known, and otherwise in the input's units. They may rest on assumptions,
  // such as D65 for a photometer's greys.
  Xyz white_xyz{};
  Xyz black_xyz{};
  std::optional<Chromaticity> white{};
  // Of white and of black, in cd/m2.
  std::optional<double> luminance{};
  std::optional<double> black{};
  // White's luminance over black's. Infinite where black gives no light.
  std::optional<double> contrast{};
  // Computed with black's XYZ subtracted.
  std::optional<Primaries> primaries{};
  // With a target: the mean grey error, in "dE2000", or for PQ in "dE ITP".
  std::optional<double> grey_error{};
  std::string_view error_unit{};
  // With a table loaded: the fraction of white's luminance that is lost.
  std::optional<double> light_given_up{};
  // Only for figures that are predicted from readings, with a table loaded.
  Intervals intervals{};
};

COLOR_API Figures figures_of(const DisplayModel& display);

// A display as it was measured, and as it is predicted with a table loaded.
struct Prediction {
  Figures before{};
  Figures after{};
};

// The older form of Prediction, with fewer figures.
struct Outcome {
  // In the display model's units.
  Xyz white{};
  Xyz black{};
  // The fraction of white's luminance that is lost.
  double light_given_up = 0;
  // Mean dE2000 of the greys from the target; dE ITP for PQ. `error_after` includes what the
  // readings leave uncertain, so it is what measuring again should show.
  double error_before = 0;
  double error_after = 0;
  // As in Prediction::after.
  Intervals intervals{};
};

struct Tolerances {
  // dE2000 over the greys, and apart from them over a gamut's colours. The defaults are DisplayCAL's limits.
  double mean = 1.5;
  double max = 4;
  // For the GSDF: contrast response, as a fraction. 0.1 is for diagnosis, 0.2 for other uses.
  double contrast = 0.1;
  // For PQ, whose shadows dE2000 would hide: dE ITP over the greys, in place of `mean` and `max`.
  double mean_itp = 4.5;
  double max_itp = 12;
  // If given, only its limits decide. The fields above are short forms of the usual limits.
  std::optional<Specification> specification{};
};

// Short forms of limits that a panel in a batch must meet, with its table loaded. They add to those of the
// recipe's specification. A panel that fails one of the first four gets no table.
struct PanelLimits {
  // White in cd/m2, and white over black.
  std::optional<double> min_luminance{};
  std::optional<double> min_contrast{};
  // A fraction of white's luminance.
  std::optional<double> max_light_given_up{};
  // The greys' mean dE2000; dE ITP for PQ.
  std::optional<double> max_grey_error{};
  // The fit's dE2000. In a batch that verifies, these three stand in for the Tolerances.
  std::optional<double> max_mean{};
  std::optional<double> max_peak{};
  std::optional<double> max_contrast{};
};

// A panel with its table loaded: as expected, or as measured in a batch that verifies. Each is empty where
// the input does not tell it.
struct PanelFigures {
  std::optional<Chromaticity> white{};
  // In cd/m2.
  std::optional<double> luminance{};
  // Infinite where black gives no light.
  std::optional<double> contrast{};
  // As in Outcome.
  std::optional<double> light_given_up{};
  std::optional<double> error_before{};
  std::optional<double> error_after{};
  // Without the table.
  std::optional<Chromaticity> white_before{};
};

// One grey level, with its repeats averaged.
struct GreyLevel {
  double level = 0;
  Xyz measured{};
  Xyz wanted{};
  double delta_e = 0;
  // log(light above black) / log(level). Nothing at black and at white.
  std::optional<double> gamma{};
  std::optional<double> wanted_gamma{};
  // For the GSDF, or a limit on it: the relative error in the contrast of the step that ends here.
  std::optional<double> contrast_error{};
  // For PQ.
  std::optional<double> delta_e_itp{};
  // For a linear target, or a limit on it: the relative error in luminance. Empty at black.
  std::optional<double> light_error{};
  // As Figure::kXy and kUv. Empty for a photometer's readings, and where there is no light.
  std::optional<double> xy{};
  std::optional<double> uv{};
};

// One patch that is not grey, with its repeats averaged.
struct ColourPatch {
  Rgb level{};
  Xyz measured{};
  Xyz wanted{};
  double delta_e = 0;
};

struct Verification {
  std::vector<GreyLevel> greys{};
  ErrorStats error{};
  std::optional<double> max_contrast_error{};
  // The message and the remedy of each limit that fails. Empty means that the display passes.
  std::vector<std::string> failures{};
  // For PQ.
  std::optional<ErrorStats> error_itp{};
  // Where the target has a gamut.
  std::vector<ColourPatch> colours{};
  std::optional<ErrorStats> colour_error{};
  // For a linear target: of the greys' light_error, without its sign.
  std::optional<ErrorStats> light_error{};
  Figures figures{};
  // What the greys are judged by, in the unit that `figures` names: `error` or `error_itp`, and its
  // tolerances.
  ErrorStats grey_error{};
  double max_mean = 0;
  double max_peak = 0;
  // Those of the specification, or else the tolerances as limits.
  std::vector<LimitResult> limits{};
  // The ambient light that was allowed for, in cd/m2: the target's, or the readings' own.
  double ambient = 0;
};

// Compares the greys among the readings with a target. They must include black and white. Where the target
// has a gamut, the colours are compared too, and must include red, green and blue. With a
// specification, readings that lack what a limit needs fail that limit instead of throwing Error.
COLOR_API Verification verify(const Readings& readings, const Target& target,
                              const Tolerances& tolerances = {}, FindingSink findings = {});

// verify() on 52 greys of a model, and so without the target's gamut.
COLOR_API Verification verify_model(const DisplayModel& display, const Target& target);

}  // namespace color
