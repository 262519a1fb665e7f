// The older, short forms of prepare(), which predict what a table will do before it is loaded.
#pragma once

#include <cstddef>
#include <optional>

#include "color/prepare.hpp"

namespace color {

struct CheckOptions {
  // The table to check, as it would be written.
  WriteOptions output{};
  // The ramp is already a table in this format, so it is checked as it stands, without resampling.
  bool ready_made = false;
  Surface surface = Surface::k8Bit;
  // 0 takes the capabilities' bits, or else 8.
  int bits = 0;
  bool truncates = false;
  // Tolerances, past which the check fails. The error is a fraction of full scale.
  std::optional<double> max_error{};
  std::optional<std::size_t> min_levels{};
};

// The ramp that encode() samples: the calibration's, with any video levels as that output counts them.
COLOR_API Ramp ramp_for(const Calibration& calibration, const WriteOptions& options);

// The older form of prepare().check(). Throws Error only where the format cannot hold such a table at all.
COLOR_API Check check(const Ramp& ramp, const CheckOptions& options = {});
// check() for a calibration, which also judges whether the format suits its matrix and its signal.
COLOR_API Check check_calibration(const Calibration& calibration, const CheckOptions& options = {});

}  // namespace color
