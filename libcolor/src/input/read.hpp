// Reading a ramp together with what its file says about loading it.
#pragma once

#include "color/calibration.hpp"
#include "color/read.hpp"
#include "formats/format.hpp"

namespace color::detail {

// From a profile or a LUT file of any format.
Calibration read_stored(const File& file, const ReadOptions& options, FindingSink findings);

// The formats that `color-core` has, beside profiles.
inline constexpr std::array kCoreFormats{&kJson, &kCal, &kCsv, &kDxgi, &kGdi};

// From one of those, or from a profile's tags, which `read_profile` may read in another way.
using RampReader = decltype(Format::read);
Calibration read_in_core(const File& file, const ReadOptions& options, FindingSink findings,
                         RampReader read_profile = nullptr);

// Whether a file with that extension, in lower case and without its dot, should be a table. Many others are
// called .h or .bin.
bool is_our_extension(const std::string& extension);

}  // namespace color::detail
