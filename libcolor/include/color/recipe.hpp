// What run() is to do with its inputs.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "color/adjust.hpp"
#include "color/calibration.hpp"
#include "color/fitting.hpp"
#include "color/levels.hpp"
#include "color/tags.hpp"

namespace color {

// A display's colours as its maker's sheet gives them.
struct StatedPrimaries {
  Primaries primaries{};
  // Defaults to the input's white, or else D65.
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
  // The findings from reading the files of `loaded`, or of the target. They are added to the readings'
  // findings.
  std::vector<Finding> loaded_findings{};
  // For each of `loaded`, the matrix that was loaded with it, if any.
  std::vector<std::optional<Mixing>> loaded_mixing{};
  // Override the input's primaries, unless those were measured. With these no input is needed.
  std::optional<StatedPrimaries> primaries{};
  // What the display must meet with its table loaded. prepare() judges the prediction by it.
  std::optional<Specification> specification{};
  // For a batch, in place of `loaded`: the path of each panel's own table, with {stem} for the panel's name.
  std::string loaded_by_stem{};
};

}  // namespace color
