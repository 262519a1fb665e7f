// One self-contained web page about a profile, a LUT or readings.
#pragma once

#include <string>

#include "color/checking.hpp"
#include "color/convert.hpp"
#include "color/preview.hpp"

namespace color {

// HTML with inline SVG and no scripts, about what run() and prepare() make of the inputs on hardware_for()
// that destination. Readings without a target are judged against gamma 2.2, or PQ if they are of HDR mode.
COLOR_API std::string make_report(std::span<const File> inputs, const Recipe& recipe = {},
                                  const Destination& destination = {}, FindingSink findings = {});

// The same for one input.
COLOR_API std::string html_report(const File& input, const Recipe& recipe = {},
                                  const CheckOptions& output = {}, FindingSink findings = {});

}  // namespace color
