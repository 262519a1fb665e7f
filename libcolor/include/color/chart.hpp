// What to measure.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "color/tone.hpp"

namespace color {

struct ChartOptions {
  // The most to spend, 12 or more.
  std::size_t patches = 60;
  // For PQ the greys are spaced for HDR, on 10-bit codes. All other charts are alike, and on 8-bit codes.
  Tone tone{};
};

// The patches that a calibration needs most, in the order to measure them.
COLOR_API std::vector<Rgb> make_chart(const ChartOptions& options = {});

enum class ChartFormat {
  kTi1,  // for ArgyllCMS and DisplayCAL
  kCsv,  // with empty columns to fill in
};

// That chart as a file.
COLOR_API std::string encode_chart(const ChartOptions& options, ChartFormat format);

}  // namespace color
