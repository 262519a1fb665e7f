// The destination of prepare(), and the results of checking a table against it.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "color/formats.hpp"
#include "color/hardware.hpp"
#include "color/signal.hpp"

namespace color {

// Where a table goes.
struct Destination {
  enum class Kind {
    kFile,     // bytes in `output.format`
    kTable,    // heights alone, under that format's rules
    kMonitor,  // a gamma table of the desktop, as Loader::destination() describes it
    kSamples,  // heights at some positions. No hardware draws lines between them, so those are not judged
  };

  // An empty format is left to hardware_for().
  WriteOptions output{.format = ""};
  Kind kind = Kind::kFile;
  // The signal that the destination takes, where the format does not tell.
  Signal signal{};
  // What the frame buffer holds. Nothing is 8 bits, or 10 for PQ.
  std::optional<Surface> surface{};
  // Bits that reach the display, where the capabilities do not tell. If neither does, the check takes 8, or
  // 10 for PQ, and the outcome is of the unrounded table.
  int bits = 0;
  bool truncates = false;
  // The ramp is already a table in this format, so it is checked as it stands, without resampling.
  bool ready_made = false;
  // Tolerances, past which the check fails. The error is a fraction of full scale.
  std::optional<double> max_error{};
  std::optional<std::size_t> min_levels{};
  // Refuses a table that has a warning or a failure.
  bool strict = false;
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
  // Prepared::findings(), plus notes on the checks that passed. The most severe come first.
  std::vector<Finding> findings{};
};

}  // namespace color
