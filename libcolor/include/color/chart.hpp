// What to measure.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "color/specification.hpp"
#include "color/tone.hpp"

namespace color {

struct Fit;

struct ChartOptions {
  // The most patches in the chart: 12 or more; with `like`, 5 or more.
  std::size_t patches = 60;
  // For PQ the greys are spaced for HDR, on 10-bit codes. All other charts are alike, and on 8-bit codes.
  Tone tone{};
  // As FitOptions::like. The chart is then of the greys that suit that unit, and from 9 patches on of its
  // primaries too, if it has any.
  std::shared_ptr<const Fit> like{};
  // Spends some of the patches on colours: up to 18, with which verify() judges a gamut, and most of those
  // past 78, which fill the RGB cube.
  bool colours = false;
  // Adds the patches that its limits need. With 0 `patches`, the chart has only those, among 18 even greys.
  std::optional<Specification> specification{};
  // The depth of the patches' codes, from 8 to 16. 0 is 8, or 10 for PQ.
  int bits = 0;
};

// The patches that a calibration needs most, in the order to measure them.
COLOR_API std::vector<Rgb> make_chart(const ChartOptions& options = {});

enum class ChartFormat {
  kTi1,  // for ArgyllCMS and DisplayCAL
  kCsv,  // with empty columns to fill in
};

// The patches of make_chart(), as a file.
COLOR_API std::string encode_chart(const ChartOptions& options, ChartFormat format);

}  // namespace color
