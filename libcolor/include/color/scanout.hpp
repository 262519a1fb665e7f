// A model of what video hardware does with a table, and pictures passed through it.
#pragma once

#include <cstddef>
#include <filesystem>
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
  // Values are first rounded to what the surface can hold. Nothing takes them as they are.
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

// Passes an OpenEXR image through the table on all cores, a strip at a time, and writes .exr or .png by the
// output's extension. Alpha and other channels pass unchanged; a grey image becomes RGB.
COLOR_API void preview_image(const Table& table, const ScanoutOptions& options,
                             const std::filesystem::path& image, const std::filesystem::path& output,
                             Warnings* warnings = nullptr);
// The same for a test chart of ramps and steps, drawn before above after.
COLOR_API void preview_chart(const Table& table, const ScanoutOptions& options,
                             const std::filesystem::path& output);

}  // namespace color
