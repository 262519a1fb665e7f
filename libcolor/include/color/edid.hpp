// What a display says of itself. These are its maker's figures for the model, not measurements of the unit.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "color/colorimetry.hpp"
#include "color/error.hpp"
#include "color/io.hpp"

namespace color {

struct Edid {
  // The maker's three letters, and the product's name where it has one.
  std::string manufacturer{};
  std::string name{};
  // Such as "1.4".
  std::string version{};
  // Empty where the EDID leaves them blank, or where the primaries do not enclose white.
  std::optional<std::array<Chromaticity, 3>> primaries{};
  std::optional<Chromaticity> white{};
  std::optional<double> gamma{};
  // From CTA-861's HDR static metadata, or DisplayID 2: the signals that it takes, and cd/m2 in HDR mode.
  bool takes_pq = false;
  bool takes_hlg = false;
  std::optional<double> peak{};
  std::optional<double> full_frame{};
  std::optional<double> black{};
};

// In a dump of several, the EDID of the output with that name, or with that number from 1.
COLOR_API File edid_in(const File& dump, const std::string& display);

// From the binary file, or from a hex dump of it. Always warns that the figures are nominal.
COLOR_API Edid read_edid(const File& file, FindingSink findings = {});

}  // namespace color
