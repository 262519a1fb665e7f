// A calibration as a 3D .cube: its three curves, behind its matrix if it has one.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/finding.hpp"
#include "calibration/mixing.hpp"
#include "formats/format.hpp"
#include "output/rules.hpp"

namespace color::detail {
namespace {

// The largest side that OpenColorIO reads.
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
      Code::kFormat,
      fmt::format("With {} points a side, the 3D LUT is up to {:.1f} 8-bit steps from the curves, in {} at "
                  "input {:.4f}.",
                  output.table.grid.size(), worst * 255, kChannelNames[channel], worst_at),
      fmt::format("More {}, up to {},{} would come nearer.", option("points"), kMostSide,
                  output.calibration.matrix ? "" : " or a 1D format"));
}

// The LUT's value for any colour.
auto colour_map(const Output& output) {
  std::array<std::ranges::minmax_result<double>, 3> range{};
  for (std::size_t c = 0; c < 3; ++c) {
    std::vector<double> heights(output.table.grid.size());
    for (std::size_t i = 0; i < heights.size(); ++i) heights[i] = shown(output.table, c, i);
    range[c] = std::ranges::minmax(heights);
  }
  return [range, &ramp = output.ramp, mix = Mixer(mixing_of(output.calibration, true))](const Rgb& level) {
    Rgb value = each_of(ramp, mix(level));
    for (std::size_t c = 0; c < 3; ++c) value[c] = std::clamp(value[c], range[c].min, range[c].max);
    return value;
  };
}

// The most that the LUT's interpolation changes a colour, in dE2000. Trilinear errs most near a cell's
// centre.
double worst_between_nodes(const Output& output, const DisplayModel& display, const Xyz& white) {
  const auto map = colour_map(output);
  const std::size_t cells = output.table.grid.size() - 1;
  const std::size_t probes = std::min<std::size_t>(cells, 8);
  double worst = 0;
  for (std::size_t probe = 0; probe < probes * probes * probes; ++probe) {
    const auto level_at = [&](const Rgb& within) {
      Rgb level{};
      for (std::size_t c = 0, rest = probe; c < 3; ++c, rest /= probes) {
        const std::size_t cell = rest % probes * (cells - 1) / std::max<std::size_t>(probes - 1, 1);
        level[c] = (static_cast<double>(cell) + within[c]) / static_cast<double>(cells);
      }
      return level;
    };
    Rgb drawn{};
    for (unsigned corner = 0; corner < 8; ++corner)
      drawn = plus(
          drawn, scaled(map(level_at({1.0 * (corner & 1U), 1.0 * (corner >> 1U & 1U), 1.0 * (corner >> 2U)})),
                        0.125));
    worst =
        std::max(worst, delta_e(display.light(drawn), display.light(map(level_at({0.5, 0.5, 0.5}))), white));
  }
  return worst;
}

// With a known display, the error is judged in dE2000: several codes' error near black is often invisible.
void warn_of_visible_coarseness(const Output& output, const DisplayModel& measured) {
  const DisplayModel display = with_ramp(measured, {});
  const Xyz white = display.light({1, 1, 1});
  const Ramp drawn = to_ramp(output.table);
  double worst = output.calibration.matrix ? worst_between_nodes(output, display, white) : 0;
  for (int code = 0; code <= 255; ++code) {
    const Rgb grey{code / 255.0, code / 255.0, code / 255.0};
    worst = std::max(worst, delta_e(display.light(each_of(drawn, grey)),
                                    display.light(each_of(output.ramp, grey)), white));
  }
  if (worst < 1) return;
  output.findings.warn(
      Code::kFormat,
      fmt::format("With {} points a side, the 3D LUT is up to {:.1f} dE2000 off between them.",
                  output.table.grid.size(), worst),
      fmt::format("More {}, up to {}, would come nearer.", option("points"), kMostSide));
}

// Red changes fastest.
void append_curves(std::string& out, const Table& table) {
  std::array<std::vector<std::string>, 3> cells;
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < table.grid.size(); ++i) {
      std::string& cell = cells[c].emplace_back();
      append_number(cell, static_cast<float>(shown(table, c, i)));
      cell += c < 2 ? ' ' : '\n';
    }
  }
  for (const std::string& blue : cells[2]) {
    for (const std::string& green : cells[1]) {
      for (const std::string& red : cells[0]) out.append(red).append(green).append(blue);
    }
  }
}

void append_mixed(std::string& out, const Output& output) {
  const auto map = colour_map(output);

  const std::span<const double> nodes = output.table.grid.positions();
  for (const double blue : nodes) {
    for (const double green : nodes) {
      for (const double red : nodes) {
        for (const double value : map({red, green, blue})) {
          append_number(out, static_cast<float>(value));
          out += ' ';
        }
        out.back() = '\n';
      }
    }
  }
}

std::string write_cube3d(const Output& output) {
  const Calibration& calibration = output.calibration;
  if (calibration.measured && !calibration.video_levels && !signal_of(calibration).is_pq()) {
    warn_of_visible_coarseness(output, *calibration.measured);
  } else {
    warn_of_coarseness(output);
  }
  const std::size_t side = output.table.grid.size();
  std::string out = provenance_comment(output.calibration) + fmt::format("LUT_3D_SIZE {}\n", side);
  out.reserve(out.size() + 33 * side * side * side);
  output.calibration.matrix ? append_mixed(out, output) : append_curves(out, output.table);
  return out;
}

}  // namespace

const Format kCube3d{
    "cube3d",
    "3d.cube",
    "A 3D LUT of the curves and any gamut, for mpv, gamescope and ReShade",
    {.usual_points = 65, .most_points = kMostSide, .any_value = true, .matrix = MatrixUse::kExact},
    nullptr,
    nullptr,
    write_cube3d};

}  // namespace color::detail
