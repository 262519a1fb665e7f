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

// run() for `passes` in memory. They are fitted unless `fit` is given.
COLOR_API Result run_on_readings(std::vector<Readings> passes, std::optional<Fit> fit, const Recipe& recipe,
                                 FindingSink findings = {});

// A fitted display as it was measured, for prepare() to write as a profile. The profile embeds `passes`, so
// that fit_together() on its readings_to_fit() gives the same model again.
COLOR_API Calibration as_measured(const Fit& fit, std::span<const Readings> passes);

// The last part of run(): adjustments that follow the calibration's signal, with its outcome to match.
COLOR_API Calibration adjusted(Calibration calibration, const Adjustments& adjustments,
                               FindingSink findings = {});

}  // namespace color
