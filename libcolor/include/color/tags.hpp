// A profile's calibration tags, and the choice among them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "color/curve.hpp"
#include "color/error.hpp"

namespace color {

// A profile's calibration tags. kAuto takes the first that the profile has, in this order.
enum class Source { kAuto, kVcgt, kMs00, kMhc2 };

struct ReadOptions {
  Source source = Source::kAuto;
  // The positions that a `dxgi` file was made for, which the file does not hold.
  std::optional<Grid> dxgi_grid{};
  // The caller squeezes the ramp to video levels, so a `cal` that is marked for them needs no warning.
  bool video_levels = false;
  // Taken in place of even positions, if a `dxgi` file has as many heights.
  std::optional<Grid> likely_dxgi_grid{};
  // The bit depth of a `bin` file, which the file does not hold. 0 infers it from the highest value.
  int bin_bits = 0;
};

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
  // The tag's oddities, as findings.
  std::vector<Finding> findings{};
};

}  // namespace color
