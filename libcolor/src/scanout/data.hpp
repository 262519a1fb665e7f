// A table laid out for looking up values in any order.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "color/hardware.hpp"

namespace color::detail {

// An integer surface holds value = (code - zero) / steps, for codes from 0 to `top`.
struct SurfaceCodes {
  float zero;
  float steps;
  float top;
};
SurfaceCodes codes_of(Surface surface);

// Every value that the surface holds, ascending.
std::vector<double> values_of(Surface surface);

// Clamps a value to 0..1, and rounds or truncates it to the output's depth. With 0 bits it does nothing.
class OutputBits {
 public:
  // Throws for bits that are out of range.
  explicit OutputBits(const ScanoutOptions& options);

  double operator()(double value) const {
    if (top_ == 0) return value;
    const double clamped = std::clamp(value, 0.0, 1.0);
    return (truncates_ ? std::floor(std::rint(clamped * 65535) * (top_ + 1) / 65536)
                       : std::rint(clamped * top_)) /
           top_;
  }

 private:
  double top_;
  bool truncates_;
};

// Sorts inputs into buckets by the leading bits of a float, so that those near the first input are the
// narrowest. Uneven control points mostly crowd there, and few buckets keep the look-up in the L1 cache.
struct Buckets {
  // Makes each input positive. The less it adds, the more the buckets' widths differ.
  float bias = 1;
  int shift = 0;
  // The bits of the first input, with the bias.
  std::int32_t first = 0;

  [[nodiscard]] std::size_t of(float input) const {
    return static_cast<std::size_t>((std::bit_cast<std::int32_t>(input + bias) - first) >> shift);
  }
};

struct ScanoutData {
  ScanoutOptions options;
  Ramp ramp;  // the table, interpolated linearly, for the scalar reference
  bool even = false;
  // The control points, then infinity as a sentinel for the segment search.
  std::vector<float> positions;
  // For uneven positions: the buckets, and the segment in which each starts.
  Buckets buckets;
  std::vector<std::size_t> first_segments;
  // For each control point, its height and the rise to the next (the slope, where positions are uneven).
  std::array<std::vector<float>, 3> segments;
  // For each bucket, four floats: the control point in it, or else the last before it, with its height and
  // the slopes before and after. A bucket that holds more than one has NaN for the position.
  std::array<std::vector<float>, 3> corners;
};

// The vector kernel; Scanout::operator() is its reference. Before quantisation the kernel is within 0.05 of a
// 16-bit step, for tables no steeper than 8.
void scan_out(const ScanoutData& data, std::size_t channel, std::span<float> values);

}  // namespace color::detail
