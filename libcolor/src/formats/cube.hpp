// The head of a .cube, in Adobe's dialect and in Resolve's.
#pragma once

#include "formats/rows.hpp"

namespace color::detail {

struct CubeHead {
  struct Table {
    // 0 where the file has no such table.
    std::size_t size = 0;
    std::vector<double> low{0, 0, 0};
    std::vector<double> high{1, 1, 1};
  };
  // Resolve may put a 1D table before a 3D one.
  Table curves;
  Table colours;
  // The index of the first line of numbers.
  std::size_t first_row = 0;
};

bool has_cube_keyword(const Document& document, std::string_view keyword);
CubeHead read_cube_head(std::span<const Line> lines);
Ramp cube_curves(const CubeHead::Table& table, Channels channels);

}  // namespace color::detail
