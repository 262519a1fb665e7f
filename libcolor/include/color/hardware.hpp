// A model of what video hardware does with a table, and the best table for it.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>

#include "color/table.hpp"

namespace color {

namespace detail {
struct ScanoutData;
}  // namespace detail

// What the frame buffer holds.
enum class Surface {
  k8Bit,
  k10Bit,
  kXrBias,  // 10 bits, where value = (code - 384) / 510
  kFloat16,
};

struct ScanoutOptions {
  // Values are first rounded to what the surface can hold. If empty, they are not rounded.
  std::optional<Surface> surface{};
  // Bits that reach the display, up to 16. With 0 the result is neither rounded nor held to 0..1.
  int bits = 0;
  // Whether the driver drops the low bits of a 16-bit word, instead of rounding.
  bool truncates = false;
  // Whether values are linear light, to be encoded as sRGB before they reach the surface.
  bool linear = false;
};

// Surface value, straight lines between control points, scale and offset, then the output's bits. Values past
// the first or last control point, infinities too, take that point's height. NaN is black.
// Cheap to copy and safe to share between threads.
class COLOR_API Scanout {
 public:
  explicit Scanout(const Table& table, const ScanoutOptions& options = {});

  // One value of channel 0, 1 or 2, in double precision.
  double operator()(std::size_t channel, double value) const;
  // Many values in place, with vector code on the calling thread.
  void apply(std::size_t channel, std::span<float> values) const;

 private:
  std::shared_ptr<const detail::ScanoutData> data_;
};

struct Optimized {
  Table table{};
  // Over all inputs in 0..1 and all channels, as fractions of full scale.
  double rms_before = 0;
  double rms_after = 0;
};

// Like make_table, but with the heights whose straight lines come nearest to the ramp. Black, white and
// the range are kept, a rising ramp stays rising, and the result is never worse than sampling.
COLOR_API Optimized optimize_table(const Ramp& ramp, const Capabilities& capabilities,
                                   FindingSink findings = {});

}  // namespace color
