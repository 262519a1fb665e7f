// The three curves as a 3D .cube, for programs that take nothing else.
#include <fmt/core.h>

#include <cmath>

#include "formats/format.hpp"
#include "output/rules.hpp"

namespace color::detail {
namespace {

// OpenColorIO reads no more.
constexpr std::size_t kMostSide = 129;

// Trilinear and tetrahedral interpolation both draw straight lines between a curve's points.
void warn_of_coarseness(const Output& output) {
  constexpr int kProbes = 4080;  // each 8-bit code, and 15 points between
  const Ramp drawn = to_ramp(output.table);
  const Ramp& wanted = output.ramp;
  double worst = 0;
  double worst_at = 0;
  std::size_t channel = 0;
  for (std::size_t c = 0; c < 3; ++c) {
    for (int i = 0; i <= kProbes; ++i) {
      const double x = static_cast<double>(i) / kProbes;
      const double error = std::abs(drawn[c](x) - wanted[c](x));
      if (error <= worst) continue;
      worst = error;
      worst_at = x;
      channel = c;
    }
  }
  if (worst < 0.5 / 255) return;
  output.findings.warn(
      "format",
      fmt::format("With {} points a side, the 3D LUT is up to {:.1f} 8-bit steps from the curves, in {} at "
                  "input {:.4f}.",
                  output.table.grid.size(), worst * 255, kChannelNames[channel], worst_at),
      fmt::format("More {}, up to {}, or a 1D format would come nearer.", option("points"), kMostSide));
}

std::string write_cube3d(const Output& output) {
  warn_of_coarseness(output);
  const std::size_t side = output.table.grid.size();
  std::array<std::vector<std::string>, 3> cells;
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < side; ++i) {
      std::string& cell = cells[c].emplace_back();
      append_number(cell, static_cast<float>(shown(output.table, c, i)));
      cell += c < 2 ? ' ' : '\n';
    }
  }
  std::string out = provenance_comment(output.calibration) + fmt::format("LUT_3D_SIZE {}\n", side);
  out.reserve(out.size() + 33 * side * side * side);
  // Red changes fastest.
  for (const std::string& blue : cells[2]) {
    for (const std::string& green : cells[1]) {
      for (const std::string& red : cells[0]) out.append(red).append(green).append(blue);
    }
  }
  return out;
}

}  // namespace

const Format kCube3d{"cube3d",
                     "3d.cube",
                     "The same curves as a 3D LUT, for programs that take nothing else",
                     {.usual_points = 65, .most_points = kMostSide, .any_value = true},
                     nullptr,
                     nullptr,
                     write_cube3d};

}  // namespace color::detail
