// Pictures passed through a table, as video hardware would show them.
#pragma once

#include <filesystem>

#include "color/colours.hpp"
#include "color/hardware.hpp"

namespace color {

// Passes an OpenEXR image through the table on all cores, a strip at a time, and writes .exr or .png by the
// output's extension. Alpha and other channels pass unchanged; a grey image becomes RGB. A PNG shows the
// display window, and its colour is divided by alpha.
COLOR_API void preview_image(const Table& table, const ScanoutOptions& options,
                             const std::filesystem::path& image, const std::filesystem::path& output,
                             FindingSink findings = {});
// preview_image() for a test chart of ramps and steps, with the original above the result.
COLOR_API void preview_chart(const Table& table, const ScanoutOptions& options,
                             const std::filesystem::path& output);

// The same two through a 3D LUT.
COLOR_API void preview_image_through(const Lut3d& lut, const ScanoutOptions& options,
                                     const std::filesystem::path& image, const std::filesystem::path& output,
                                     FindingSink findings = {});
COLOR_API void preview_chart_through(const Lut3d& lut, const ScanoutOptions& options,
                                     const std::filesystem::path& output);

}  // namespace color
