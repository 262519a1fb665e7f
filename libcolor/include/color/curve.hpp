// Curves, grids of positions, and resampling the one onto the other.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "color/export.hpp"

namespace color {

namespace detail {
struct CurveData;
struct GridData;
struct Access;
}  // namespace detail

// ICC's most general parametric curve: (a x + b)^gamma + e from x = d on, and c x + f below d.
struct Parametric {
  double gamma = 1;
  double a = 1;
  double b = 0;
  double c = 0;
  double d = 0;
  double e = 0;
  double f = 0;
};

// One channel's function, where 0 is black and 1 is white. Immutable, cheap to copy, and safe to share
// between threads. The factories throw Error for NaN, infinity or too few values.
//
// Above 1 a rising curve goes on as f(1) * x, so over-bright values keep white's balance. Below 0, and
// above 1 where the curve falls, it goes on along the line through f(0) and f(1).
class COLOR_API Curve {
 public:
  // The identity.
  Curve();

  // Straight lines between two or more values that are evenly spaced over 0..1.
  static Curve table(std::span<const float> values);
  // Straight lines between points. Positions ascend and may reach past 0..1; where they stop short of
  // 0 or 1, the end value is held.
  static Curve points(std::vector<double> positions, std::vector<double> values);
  // x^gamma.
  static Curve power(double gamma);
  // black + (white - black) * x^gamma, as in a formula vcgt.
  static Curve power(double gamma, double black, double white);
  static Curve parametric(const Parametric& parameters);
  // The sRGB decoding of IEC 61966-2-1, from signal to light.
  static Curve srgb();

  // The exact value, in double precision.
  double operator()(double x) const;

  // next(this(x)), with nothing sampled. Values are held to the inputs that `next` defines, usually 0..1.
  [[nodiscard]] Curve then(const Curve& next) const;
  // Dips are levelled first. A flat stretch maps to its start, except the one at black, which maps to
  // its end. Throws Error for a constant curve.
  [[nodiscard]] Curve inverse() const;

 private:
  friend struct detail::Access;
  explicit Curve(std::shared_ptr<const detail::CurveData> data);
  std::shared_ptr<const detail::CurveData> data_;
};

// Red, green and blue curves, still continuous. The default is the identity.
using Ramp = std::array<Curve, 3>;

// Strictly ascending positions, validated once. A grid remembers what makes resampling onto it fast, so
// keep it. Cheap to copy and safe to share between threads.
class COLOR_API Grid {
 public:
  // Throws Error unless there are positions and they are finite and strictly ascending.
  explicit Grid(const std::vector<float>& positions);
  // Two or more positions at exactly i / (count - 1).
  static Grid even(std::size_t count);

  [[nodiscard]] std::size_t size() const noexcept;
  [[nodiscard]] std::span<const double> positions() const noexcept;
  // Whether the positions are evenly spaced over 0..1, to a float's precision.
  [[nodiscard]] bool is_even() const noexcept;

 private:
  friend struct detail::Access;
  Grid(detail::Access, std::shared_ptr<const detail::GridData> data);
  std::shared_ptr<const detail::GridData> data_;
};

// Writes the curve's value at each position; `out` has the grid's size. Values in 0..1 are within 0.05
// of a 16-bit step of the exact ones, on every instruction set.
COLOR_API void resample(const Curve& curve, const Grid& grid, std::span<float> out);

// Rounds 0..1 to 0..65535, holding other values to that range. The spans have one size.
COLOR_API void quantize(std::span<const float> values, std::span<std::uint16_t> out);

// The instruction sets that this build can use on this CPU, best first.
COLOR_API std::vector<std::string> instruction_sets();
// Makes the whole process use one instruction set, for the same last bit on different machines.
COLOR_API void use_instruction_set(std::string_view name);

}  // namespace color
