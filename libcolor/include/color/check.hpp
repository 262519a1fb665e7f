// What a table will do before it is loaded, and the best table for an output.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "color/files.hpp"
#include "color/scanout.hpp"

namespace color {

struct CheckOptions {
  // The table to check, as it would be written.
  WriteOptions output{};
  // The ramp is such a table already, and would be loaded without being held to the output's size and rules
  // first.
  bool ready_made = false;
  Surface surface = Surface::k8Bit;
  // 0 takes the capabilities' bits, or else 8.
  int bits = 0;
  bool truncates = false;
  // Tolerances, past which the check fails. The error is a fraction of full scale.
  std::optional<double> max_error{};
  std::optional<std::size_t> min_levels{};
};

struct Finding {
  enum class Severity { kNote, kWarning, kFailure };
  Severity severity = Severity::kNote;
  // For programs: "refused", "adapted", "levels", "crushed", "clipped", "reversals", "step", "error",
  // "range" or "scope".
  std::string code{};
  // One sentence each.
  std::string message{};
  std::string remedy{};
};

// Over the surface's values in 0..1. Steps and errors are fractions of full scale.
struct ChannelCheck {
  std::size_t levels = 0;
  // Values that merge into black or white, beyond those that the identity merges.
  std::size_t crushed = 0;
  std::size_t clipped = 0;
  // Steps against the curve's direction.
  std::size_t reversals = 0;
  double largest_step = 0;
  double largest_step_at = 0;
  // Between what is drawn and the wanted curve, with the output's bits and without.
  double max_error = 0;
  double max_error_at = 0;
  double max_table_error = 0;
};

struct Check {
  // Whether the API would take the table, and whether there is no failure among the findings.
  bool accepted = true;
  bool passed = true;
  std::size_t points = 0;
  int bits = 0;
  // The levels that the identity would give.
  std::size_t possible_levels = 0;
  std::array<ChannelCheck, 3> channels{};
  // The gravest first.
  std::vector<Finding> findings{};
};

// Throws Error only where the format cannot hold such a table at all.
COLOR_API Check check(const Ramp& ramp, const CheckOptions& options = {});

struct Optimized {
  Table table{};
  // Over all inputs in 0..1 and all channels, as fractions of full scale.
  double rms_before = 0;
  double rms_after = 0;
};

// Like make_table, but with the heights whose straight lines come nearest to the ramp. Black, white and
// the range are kept, a rising ramp stays rising, and the result is never worse than sampling.
COLOR_API Optimized optimize_table(const Ramp& ramp, const Capabilities& capabilities,
                                   Warnings* warnings = nullptr);

}  // namespace color
