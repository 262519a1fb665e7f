#pragma once

#include "colours/mixer.hpp"

namespace color::detail {

// The largest side that OpenColorIO reads.
inline constexpr std::size_t kMostLutSide = 129;

// Calls `work` for each index below `count`, on all cores. Not OpenMP, whose pool would hang a process that
// Python forks afterwards.
void on_all_cores(std::size_t count, const std::function<void(std::size_t)>& work);

Lut3d sample_lut(const ColourMap& map, std::size_t side);
// As a texture is sampled.
Rgb trilinear(const Lut3d& lut, const Rgb& level);

}  // namespace color::detail
