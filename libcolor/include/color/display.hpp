// A display's response: the light that it gives for each signal.
#pragma once

#include <functional>
#include <optional>

#include "color/colorimetry.hpp"
#include "color/files.hpp"

namespace color {

// Comes from fit() or read_display(), or fill one in. Safe to share between threads.
struct DisplayModel {
  // The light for levels in 0..1, while `loaded` is in the video card.
  std::function<Xyz(const Rgb&)> light{};
  // The calibration that was loaded when the display was measured.
  Ramp loaded{};
  // cd/m2 for each unit of Y, where known.
  std::optional<double> luminance_scale{};
  // False where only greys were measured: the primaries are then sRGB's, by assumption.
  bool has_primaries = true;
  // False where only luminance was measured: every grey is then D65, by assumption.
  bool has_chromaticity = true;
};

// The same display with another ramp in the video card. Levels beyond those that `display.loaded`
// reaches were never measured, and are held to them.
COLOR_API DisplayModel with_ramp(const DisplayModel& display, const Ramp& ramp);

// The display that a profile describes, through its A2B table or else its curves and primaries.
COLOR_API DisplayModel read_display(const File& profile, const ReadOptions& options = {},
                                    Warnings* warnings = nullptr);
COLOR_API DisplayModel read_display(const std::filesystem::path& path, const ReadOptions& options = {},
                                    Warnings* warnings = nullptr);

}  // namespace color
