// The control points, range and video levels that a format and its options come to.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "check/check.hpp"
#include "curve/data.hpp"
#include "signal/encoding.hpp"

namespace color::detail {
namespace {

// A table keeps its own points, so that it comes back exactly; a short one gets more between them.
std::size_t lossless_points(const Ramp& ramp, const Shape& shape) {
  std::size_t size = 0;
  for (const Curve& curve : ramp) {
    const auto* table = only_stage<EvenTable>(curve);
    if (table == nullptr || (size != 0 && table->size != size)) return shape.curve_points;
    size = table->size;
  }
  const std::size_t steps = size - 1;
  return std::min((255 + steps - 1) / steps * steps + 1, shape.most_points);
}

}  // namespace

Capabilities capabilities_for(const Ramp& ramp, const WriteOptions& options, const Format& rules) {
  const Shape& shape = rules.shape;
  if (options.capabilities && options.points != 0)
    throw Error("both points and capabilities are given", "Give one of them");
  if (const int bits = integer_bits(options);
      shape.holds_integers && (bits < kFewestIntegerBits || bits > 16)) {
    throw Error(fmt::format("a {} table holds whole numbers of {} to 16 bits, not {}", rules.name,
                            kFewestIntegerBits, bits),
                "Change " + option("bits"));
  }
  std::size_t points = options.capabilities ? options.capabilities->grid.size() : options.points;
  if (points == 0) points = shape.usual_points != 0 ? shape.usual_points : lossless_points(ramp, shape);
  if (points < shape.least_points || points > shape.most_points) {
    const std::string sizes = shape.least_points == shape.most_points
                                  ? fmt::format("exactly {}", shape.most_points)
                                  : fmt::format("{} to {}", shape.least_points, shape.most_points);
    throw Error(fmt::format("a {} table has {} points, not {}", rules.name, sizes, points),
                fmt::format("Change {} or {}, or the format", option("points"), option("caps")));
  }
  if (!options.capabilities) {
    constexpr float kAny = std::numeric_limits<float>::max();
    return {
        .grid = Grid::even(points), .min = shape.any_value ? -kAny : 0, .max = shape.any_value ? kAny : 1};
  }
  Capabilities output = *options.capabilities;
  if (shape.any_grid) return output;
  if (!output.grid.is_even() && !shape.holds_integers) {
    throw Error(fmt::format("a {} table holds only points evenly spaced over 0..1, and this output's are not",
                            rules.name),
                "Write dxgi, header, csv, json, mem or bin, or use " + option("points"));
  }
  if (output.grid.is_even()) output.grid = Grid::even(points);
  output.scale_and_offset = false;
  if (!shape.any_value) {
    output.min = std::max(output.min, 0.0F);
    output.max = std::min(output.max, 1.0F);
  }
  return output;
}

Ramp with_levels_of(const Calibration& calibration, const WriteOptions& options, const Format& rules) {
  Ramp ramp = calibration.ramp;
  if (!calibration.video_levels) return ramp;

  const bool knows_bits = options.capabilities && options.capabilities->bits != 0;
  const int bits = rules.shape.holds_integers
                       ? integer_bits(options)
                       : (knows_bits ? options.capabilities->bits : rules.shape.video_bits);
  // Video codes gain bits by shifting: white is 940 of 1023, not 235 / 255 of it (ITU-R BT.709).
  Curve last = bits > 8 ? Curve::power(1, 0, std::ldexp(255, bits - 8) / (std::ldexp(1, bits) - 1)) : Curve();
  // The loader of a marked .cal squeezes it.
  if (rules.shape.marks_video_levels && calibration.marked_video_levels)
    last = Curve::points({VideoRange{}.signal(0), VideoRange{}.signal(1)}, {0, 1});
  for (Curve& curve : ramp) curve = curve.then(last);
  return ramp;
}

}  // namespace color::detail
