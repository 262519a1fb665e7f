// Colours and their errors, as a page shows them.
#pragma once

#include <string>
#include <vector>

#include "color/verdict.hpp"

namespace color::detail {

// A section with a pair of swatches for each colour, or for the worst of many. `white` is in the colours'
// units, and `lead` is text. Empty where there are no colours.
std::string swatches_of(std::vector<ColourPatch> colours, const Xyz& white, std::string_view lead);

}  // namespace color::detail
