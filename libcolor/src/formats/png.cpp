// A 3D LUT as the strip that ReShade's LUT.fx takes.
#include <fmt/core.h>

#include "base/finding.hpp"
#include "colours/lut3d.hpp"
#include "formats/lut3d.hpp"
#include "image/texture.hpp"

namespace color::detail {
namespace {

// LUT.fx's own default.
constexpr std::size_t kReShadeSide = 32;

std::string write_png(const Output& output) {
  const Lut3d& lut = lut_for(output, LutUse::kBytesTrilinear);
  if (lut.side != kReShadeSide)
    output.findings.note(Code::kAdapted,
                         fmt::format("In ReShade, set fLUT_TileSizeXY and fLUT_TileAmount to {}.", lut.side));
  return write_strip(lut);
}

}  // namespace

// Direct3D 11's textures are at most 128^2 wide.
const Format kPng{"png",
                  "png",
                  "A 3D LUT as a strip of tiles, for ReShade",
                  {.usual_points = kReShadeSide,
                   .most_points = 128,
                   .any_value = true,
                   .records_signal = false,
                   .matrix = MatrixUse::kExact},
                  nullptr,
                  nullptr,
                  write_png};

}  // namespace color::detail
