// What the formats of 3D LUTs share.
#pragma once

#include "formats/format.hpp"

namespace color::detail {

// How a file's points are stored and used.
enum class LutUse { kFloatsTetrahedral, kBytesTrilinear };

// The calibration's curves, behind its mixing if it has one. Tells the LUT's error, and keeps both in
// `output.colours`.
const Lut3d& lut_for(const Output& output, LutUse use);

}  // namespace color::detail
