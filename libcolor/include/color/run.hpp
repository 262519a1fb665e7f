// The first step of every job: from inputs of any kind to a calibration. prepare.hpp has the second.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "color/adjust.hpp"
#include "color/calibration.hpp"
#include "color/fitting.hpp"
#include "color/gamut.hpp"
#include "color/read.hpp"

namespace color {

// A display's colours as its maker's sheet gives them.
struct StatedPrimaries {
  Primaries primaries{};
  // Nothing is the input's, or else D65.
  std::optional<Chromaticity> white{};
};

// How to get from an input to a ramp.
struct Recipe {
  ReadOptions read{};
  // Without a target the input's own ramp is taken. With one, the input is readings, a profile or an EDID.
  std::optional<Target> target{};
  ReadingsOptions readings{};
  FitOptions fit{};
  // Fits the readings embedded in a profile, instead of trusting the profile's description.
  bool embedded_readings = false;
  Adjustments adjustments{};
  // The display's black in cd/m2, in place of what the input tells or hides.
  std::optional<double> black{};
  // For readings that do not hold the calibration that they were taken through: one for each such file, or
  // one in all, which goes to those that it suits.
  std::vector<Ramp> loaded{};
  // The target's gamut by name. Where neither gives one, an input's matrix keeps its gamut, which kNative
  // drops.
  std::optional<Gamut> gamut{};
  // In place of a target: the curve of sdr_in_hdr(). An input then gives primaries and luminances.
  std::optional<SdrInHdr> sdr_in_hdr{};
  // What was found in the files that `loaded` came from. The readings get them too.
  std::vector<Finding> loaded_findings{};
  // For each of `loaded`, the matrix that was loaded with it, if any.
  std::vector<std::optional<Mixing>> loaded_mixing{};
  // In place of those that the input tells or lacks, unless they were measured. With these no input is
  // needed.
  std::optional<StatedPrimaries> primaries{};
};

// Adds a calibration to `recipe.loaded`, with its matrix and with what is amiss for the recipe's target.
COLOR_API void add_loaded(Recipe& recipe, const Calibration& loaded);

// Readings in memory, as taken through a calibration and its matrix.
COLOR_API Readings taken_through(const Readings& readings, const Calibration& loaded);

struct Result {
  // Both only where readings were fitted.
  std::vector<Readings> passes{};
  std::optional<Fit> fit{};
  // With the findings of every step so far.
  Calibration calibration{};
};

// Reads the inputs, calibrates where the recipe has a target, and adjusts. Several inputs are passes of
// readings over one display, and none stands for the identity. Throws OptionError for a recipe that
// contradicts itself. An option that has no effect on these inputs gets the finding "unused".
COLOR_API Result run(std::span<const File> inputs, const Recipe& recipe = {}, FindingSink findings = {});

// The same for `passes` that are in memory. They are fitted unless `fit` is given.
COLOR_API Result run_on_readings(std::vector<Readings> passes, std::optional<Fit> fit, const Recipe& recipe,
                                 FindingSink findings = {});

// The readings in each file, with the calibrations that the recipe names.
COLOR_API std::vector<Readings> read_passes(std::span<const File> inputs, const Recipe& recipe = {},
                                            FindingSink findings = {});

// The last part of run(): adjustments that follow the calibration's signal, with its outcome to match.
COLOR_API Calibration adjusted(Calibration calibration, const Adjustments& adjustments,
                               FindingSink findings = {});

}  // namespace color
