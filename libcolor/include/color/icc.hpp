// What an ICC profile holds, and the display that it describes.
#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "color/io.hpp"
#include "color/model.hpp"
#include "color/tags.hpp"

namespace color {

// Whether a new profile has A2B and B2A tables beside its curves and matrix. kAuto adds them where they are
// visibly better, or the input has them.
enum class IccTables { kAuto, kYes, kNo };

// A channel's tone response curve.
struct ToneResponse {
  // Such as "gamma 2.2" or "table of 1024 entries".
  std::string description{};
  Curve curve{};
  // The effective gamma at half the signal. Nothing where the curve does not rise to there.
  std::optional<double> gamma_at_50{};
};

struct ProfileInfo {
  std::string description{};
  // Such as "4.2".
  std::string version{};
  // The display's own colours, with the adaptation to D50 undone.
  std::optional<std::array<Chromaticity, 3>> primaries{};
  std::optional<Chromaticity> white{};
  // In cd/m2.
  std::optional<double> luminance{};
  std::optional<std::array<ToneResponse, 3>> tone_response{};
  // The signatures of all tags, in file order.
  std::vector<std::string> tags{};
  // Whether the profile embeds readings that read_readings() can find.
  bool has_readings = false;
  // In order of preference: a conversion uses the first.
  std::vector<CalibrationTag> calibrations{};
  // The signal that the calibrations are for, where the profile records it.
  Signal signal{};
};

// A damaged tag is left out, with a warning.
COLOR_API ProfileInfo inspect_profile(const File& file, FindingSink findings = {});

// The display that a profile describes, through its A2B table or else its curves and primaries.
COLOR_API DisplayModel read_display(const File& profile, const ReadOptions& options = {},
                                    FindingSink findings = {});
COLOR_API DisplayModel read_display(const std::filesystem::path& path, const ReadOptions& options = {},
                                    FindingSink findings = {});

}  // namespace color
