// A table as an N x 1 OpenEXR image.
#pragma once

#include <string>
#include <string_view>

#include "color/table.hpp"

namespace color::detail {

Ramp read_texture(std::string_view bytes);
std::string write_texture(const Table& table, const std::string& comment);

}  // namespace color::detail
