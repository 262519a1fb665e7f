// What an ICC profile holds, for showing to a person.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "color/colorimetry.hpp"
#include "color/files.hpp"

namespace color {

// One of vcgt, MS00 and MHC2.
struct CalibrationTag {
  std::string name{};
  // "table" or "formula".
  std::string kind{};
  // Both 0 for a formula.
  std::size_t entries = 0;
  int bits = 0;
  // Nothing where the tag is damaged, and `problem` then says how.
  std::optional<Ramp> ramp{};
  std::string problem{};
  // What is odd about the tag, or does not carry over into a gamma table.
  Warnings notes{};
};

// A channel's tone response curve.
struct ToneResponse {
  // Such as "gamma 2.2" or "table of 1024 entries".
  std::string description{};
  Curve curve{};
};

struct ProfileInfo {
  std::string description{};
  // Such as "4.2".
  std::string version{};
  // The display's own colours, with the adaptation to D50 undone.
  std::optional<std::array<Chromaticity, 3>> primaries{};
  std::optional<Chromaticity> white{};
  // In cd/m2.
  std::optional<double> luminance{};
  std::optional<std::array<ToneResponse, 3>> tone_response{};
  // The signatures of all tags, in file order.
  std::vector<std::string> tags{};
  // Whether read_readings() finds readings in it.
  bool has_readings = false;
  // In order of preference: a conversion uses the first.
  std::vector<CalibrationTag> calibrations{};
};

// A damaged tag is left out, with a warning.
COLOR_API ProfileInfo inspect_profile(const File& file, Warnings* warnings = nullptr);

}  // namespace color
