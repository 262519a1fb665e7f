// What an output draws from a table, and what a person would see of that.
#pragma once

#include "color/prepare.hpp"
#include "formats/format.hpp"

namespace color::detail {

struct Drawing {
  // Without its verdicts and findings.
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

// `wire` names its surface and its bits.
Drawing draw(const Ramp& ramp, const Table& table, const ScanoutOptions& wire);

// Never empty: what is in order is a note.
std::vector<Finding> judge_drawing(const Drawing& drawing, const Signal& signal, bool knows_bits,
                                   const Destination& destination, const Format& rules);

}  // namespace color::detail
