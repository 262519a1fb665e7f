// What an output does with a table: whether it takes it, what it draws, and what a person would see.
#pragma once

#include <cstddef>
#include <optional>

#include "base/finding.hpp"
#include "color/calibration.hpp"
#include "color/destination.hpp"
#include "formats/format.hpp"

namespace color::detail {

struct Drawing {
  // The figures only: `accepted`, `passed` and `findings` are set later.
  Check check;
  // The surface's values in 0..1, and each channel's result for them.
  std::vector<double> inputs;
  std::array<std::vector<double>, 3> drawn{};
  // The identity's figures on the same output.
  ChannelCheck identity{};
  // The largest value that the surface holds, and the last control point.
  double surface_top = 1;
  double last_point = 1;
};

// Simulates the table's output for every surface value. `wire` must have its surface and bits set.
Drawing draw(const Ramp& ramp, const Table& table, const ScanoutOptions& wire);

// Never empty: a check that passes gives a note.
std::vector<Finding> judge_drawing(const Drawing& drawing, const Signal& signal, bool knows_bits,
                                   const Destination& destination, const Format& rules);

// The number of entries, where the ramp is one table.
std::optional<std::size_t> entries_of(const Ramp& ramp);

// Why an output would not take a ramp as it stands, or nothing.
std::optional<Error> broken_rule(const Ramp& ramp, const Capabilities& output);

// Nothing where the rule lets the table pass.
std::optional<Error> refusal_by(RefusalRule rule, const Table& table);

// The first of the output's own rules that refuses the table. GDI's counts only where the options refuse.
std::optional<Error> refusal_of(const Table& table, const WriteOptions& options);

// What to do about GDI's limit: as the options say, but no refusal for an output that has other rules.
OnLimit on_limit(const WriteOptions& options);

// Judges the calibration's signal and matrix. Returns an Error where the destination must refuse them.
std::optional<Error> judge_suitability(const Calibration& calibration, const Signal& signal,
                                       const Destination& destination, const Format& rules,
                                       FindingSink findings);

// Only a file holds a matrix.
inline MatrixUse matrix_use_of(const Destination& destination, const Format& rules) {
  return destination.kind == Destination::Kind::kFile ? rules.shape.matrix : MatrixUse::kNone;
}

// Says so where the curves are MHC2 tables, which Windows applies by itself once their profile is installed.
void tell_of_mhc2_tables(const Calibration& calibration, Severity severity, FindingSink findings);

// The curves alone, with a warning where they are not all that SDR needs.
Ramp ramp_alone(const Calibration& calibration, FindingSink findings);

// The output that a table is made for, where the format can hold it.
Capabilities capabilities_for(const Ramp& ramp, const WriteOptions& options, const Format& rules);

// The calibration's ramp, with any video levels as that output counts them.
Ramp with_levels_of(const Calibration& calibration, const WriteOptions& options, const Format& rules);

}  // namespace color::detail
