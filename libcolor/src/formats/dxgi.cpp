// The 12,324 bytes of DXGI_GAMMA_CONTROL.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/bytes.hpp"
#include "base/finding.hpp"
#include "formats/format.hpp"
#include "output/rules.hpp"

namespace color::detail {
namespace {

DxgiControl control_of(std::string_view bytes) {
  DxgiControl control{};
  std::memcpy(control.data(), bytes.data(), sizeof control);
  return control;
}

// The file does not hold the count, but heights past it are zero.
std::size_t points_in_use(const DxgiControl& control) {
  const auto last =
      std::find_if(control.rbegin(), control.rend() - 6, [](float height) { return height != 0; });
  return static_cast<std::size_t>(control.rend() - 6 - last + 2) / 3;
}

bool recognise_dxgi(const Document& document) {
  if (document.bytes.size() != sizeof(DxgiControl) || !document.text.empty()) return false;
  const DxgiControl control = control_of(document.bytes);
  const auto is_modest = [](float value) { return std::abs(value) <= kLargestHalf; };
  return document.extension == "dxgi" || (control[0] >= 1e-3F && std::ranges::all_of(control, is_modest));
}

// Whether the table falls overall. Trailing zero heights may then be control points, not padding.
bool ends_darker(const DxgiControl& control) {
  const std::size_t count = points_in_use(control);
  return count > 0 && control[6] + control[7] + control[8] >
                          control[3 * count + 3] + control[3 * count + 4] + control[3 * count + 5];
}

bool is_made_for(const DxgiControl& control, const Grid& grid) {
  const std::size_t count = points_in_use(control);
  return grid.size() <= kDxgiPoints &&
         (count == grid.size() || (count < grid.size() && (count <= 1 || ends_darker(control))));
}

Grid given_grid(const DxgiControl& control, const Grid& grid) {
  require_dxgi_points(grid.size());
  if (!is_made_for(control, grid)) {
    throw Error(fmt::format("the table has {} heights, and the capabilities given for it {} control points",
                            points_in_use(control), grid.size()),
                "Name those that it was made for with " + option("input_caps"));
  }
  return grid;
}

Grid assumed_grid(const DxgiControl& control, const std::optional<Grid>& likely, FindingSink findings) {
  if (likely && is_made_for(control, *likely)) return *likely;
  std::size_t count = points_in_use(control);
  const bool falls = ends_darker(control);
  if (falls && count == kDxgiPoints - 1) ++count;
  if (count < 2 || (falls && count < kDxgiPoints)) {
    throw Error(
        "the table ends in zeros, so its number of control points is ambiguous",
        advice("input_caps", "Name the capabilities that it was made for with " + option("input_caps"),
               "Use the profile that it was made from"));
  }
  findings.note(Code::kAssumed,
                fmt::format("A dxgi file does not hold its positions, so {} even points are assumed.", count),
                advice("input_caps", option("input_caps") + " gives others."));
  return Grid::even(count);
}

Ramp read_dxgi(const Document& document, const ReadOptions& options, FindingSink findings) {
  const DxgiControl control = control_of(document.bytes);
  Table table{.grid = options.dxgi_grid ? given_grid(control, *options.dxgi_grid)
                                        : assumed_grid(control, options.likely_dxgi_grid, findings)};
  const bool has_scale = control[0] != 0 || control[1] != 0 || control[2] != 0;
  if (!has_scale)
    findings.note(Code::kAssumed,
                  "Scale is 0, as programs leave it for outputs that have none; it is read as 1.");
  for (std::size_t c = 0; c < 3; ++c) {
    table.scale[c] = has_scale ? control[c] : 1;
    table.offset[c] = control[3 + c];
    for (std::size_t i = 0; i < table.grid.size(); ++i) table.heights[c].push_back(control[6 + 3 * i + c]);
  }
  return to_ramp(table);
}

std::string write_dxgi(const Output& output) {
  return little_endian_bytes<float>(to_dxgi_control(output.table));
}

}  // namespace

const Format kDxgi{
    "dxgi",
    "dxgi",
    "DXGI_GAMMA_CONTROL, for IDXGIOutput::SetGammaControl",
    {.usual_points = kDxgiPoints,
     .most_points = kDxgiPoints,
     .any_grid = true,
     .sdr_only = true,
     .records_signal = false,
     .is_ready_made = true,
     .scope = {"A DXGI table holds only in exclusive full screen, not windowed, and Windows does not bring "
               "it back.",
               "Load it again on each return to full screen, or apply the exr format in a shader."}},
    recognise_dxgi,
    read_dxgi,
    write_dxgi};

}  // namespace color::detail
