// A table as an N x 1 OpenEXR image.
#pragma once

#include <string>
#include <string_view>

#include "color/colours.hpp"
#include "color/table.hpp"

namespace color::detail {

Ramp read_texture(std::string_view bytes);
std::string write_texture(const Table& table, const std::string& comment);
// A PNG of 8 bits, with a square tile for each blue. In a tile red runs to the right, and green downward.
std::string write_strip(const Lut3d& lut);

}  // namespace color::detail
