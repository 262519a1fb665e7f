// The rules and memory layouts of Windows' gamma APIs.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "color/table.hpp"

namespace color::detail {

inline constexpr std::size_t kDxgiPoints = 1025;

// DXGI_GAMMA_CONTROL: scale, offset and 1025 heights, each as red, green, blue. Unused heights are 0.
using DxgiControl = std::array<float, 3 * (2 + kDxgiPoints)>;

// Throws where DXGI could not report that many control points.
void require_dxgi_points(std::size_t count);
DxgiControl to_dxgi_control(const Table& table);

// The bounds that GDI accepts at an entry, whether Windows' identity is i * 256 or i * 257.
int gdi_lowest(std::size_t entry);
int gdi_highest(std::size_t entry);

// From a table of 256 even points.
GdiRamp to_gdi_ramp(const Table& table, OnLimit on_limit, FindingSink findings);

// The inverse of to_gdi_ramp(): a table of 256 even points.
Table to_table(const GdiRamp& words);

// Each channel's heights as 16-bit words.
using Words = std::array<std::vector<std::uint16_t>, 3>;
Words to_words(const Table& table);
Curve curve_of_words(std::span<const std::uint16_t> words);

// The output value at a control point: height * scale + offset.
inline double shown(const Table& table, std::size_t channel, std::size_t point) {
  return double{table.heights[channel][point]} * table.scale[channel] + table.offset[channel];
}

// Throws for a table whose heights do not match its grid.
void require_matching_sizes(const Table& table);

}  // namespace color::detail
