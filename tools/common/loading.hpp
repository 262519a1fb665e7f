// What `gammalut load` and gammalut-load.exe both do.
#pragma once

#include <optional>
#include <string>

#include "color/options.hpp"
#include "common/command.hpp"
#include "common/full_screen.hpp"

namespace cli {

// Which window system, and which of its monitors.
struct DisplaySettings {
  Option display_option(std::string help);
  Option backend_option();

  [[nodiscard]] color::LoaderOptions loader_options(std::filesystem::path profile = {}) const;
  // Warns where the choice was left open.
  [[nodiscard]] color::Monitor choose(color::Loader& loader) const;

  std::string display;
  color::Backend backend = color::Backend::kAuto;
};

// Whether the table is the identity, and any mode that matters to it; or why it cannot be read.
std::string state_of(color::Loader& loader, const color::Monitor& monitor);

struct LoadSettings {
  // What there is to load.
  struct Input {
    std::string file;
    // The file's calibration, adjusted. If empty, adjustments go on the identity or the installed
    // calibration.
    std::optional<color::Calibration> calibration;
    const color::Settings& settings;
    // Where the file is a profile whose calibration is wanted as it is.
    std::filesystem::path profile{};
  };

  Options options();
  // Whether a ramp is asked for. Throws UsageError where several are.
  [[nodiscard]] bool names_ramp(const std::string& file, bool adjusts) const;
  // Returns the exit code.
  [[nodiscard]] int run(const Input& input) const;

  DisplaySettings where;
  Api api = Api::kGdi;

  std::optional<double> hold;
  bool installed = false;
  bool reset = false;
  bool watch = false;
  bool verify = false;
};

}  // namespace cli
