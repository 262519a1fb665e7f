// The vector kernels of the instruction set in use. Curve::operator() is their scalar reference.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "curve/data.hpp"

namespace color::detail {

// Rounded up to a multiple of kMaxLanes.
constexpr std::size_t whole_vectors(std::size_t count) {
  return (count + kMaxLanes - 1) / kMaxLanes * kMaxLanes;
}

// A fixed-point place in an even table, from the low bit: 32 of fraction, this many of index, then unused.
inline constexpr unsigned kEntryBits = 20;

// An even table's values, and where the interpolated values go.
struct TableDrawing {
  const float* values;
  float* out;
};

// Kernels for a curve's last stage. Inputs are padded by kMaxLanes; outputs are not. Error bounds are
// absolute, for results in 0..1, where 0.05 of a 16-bit step is 7.6e-7.
struct FloatKernels {
  std::size_t lanes;

  // Splits the output of DoubleKernels::fixed_places into windows, indices and fractions.
  void (*split_places)(std::span<const std::uint64_t> fixed, const Places& places);
  // From places in a table of values in 0..1 to those values' places in the next, whose size is 2^k + 1.
  void (*next_places)(const Places& places, std::size_t count, const float* values, std::size_t size,
                      const Places& next);
  // Linear interpolation at `count` places, in even tables of one size. Within 1.5e-7.
  void (*tables)(const Places& places, std::size_t count, std::span<const TableDrawing> drawings);
  // The same for inputs in 0..1 as floats, whose rounding the table's slope magnifies.
  void (*next_table)(const EvenTable& table, const float* in, std::span<float> out);
  float (*largest_step)(const EvenTable& table);
  // scale * x^gamma + e from log2(x), for any gamma. Within 3e-7.
  void (*power)(const Formula& formula, const float* logarithms, std::span<float> out);
  // The formula's upper piece, where suits_floats() holds. Within 6e-7.
  void (*offset_power)(const Formula& formula, const float* positions, std::span<float> out);
  // The formula's lower piece. Within 2e-7.
  void (*line)(const Formula& formula, const float* positions, std::span<float> out);

  // These four read no padding. The first converts unaligned 16-bit words to 0..1.
  void (*from_big_endian)(const char* words, std::span<float> out);
  void (*quantize)(const float* values, std::span<std::uint16_t> out);
  void (*extremes)(std::span<const float> values, float& lowest, float& highest);
  void (*interleave)(const std::array<const float*, 3>& channels, std::size_t count, float* out);
};

// The most values that pass through a chain's stages together: they stay in the L1 cache, and DXGI's 1025
// make four blocks.
inline constexpr std::size_t kChainBlock = 256 + kMaxLanes;

// Where a block of inputs falls in a table of either kind, for a stage that another follows.
struct Segments {
  alignas(64) std::array<std::int32_t, kChainBlock> index;
  // From the segment's start in an EvenTable, and from its end in a PointTable, as evaluate() counts.
  alignas(64) std::array<double, kChainBlock> fraction;
};

struct Survey {
  bool ascends;
  // Whether each position is i / (count - 1), to six decimals.
  bool is_even;
};

// Kernels for all earlier stages, since a steep stage would magnify a float's rounding in its input. Except
// in the first two, sizes are multiples of kMaxLanes, and from `formula` on at most kChainBlock.
struct DoubleKernels {
  Survey (*widen)(std::span<const float> positions, double* out);
  // The C library's memcmp is not vector code on every system.
  bool (*equal)(std::span<const double> a, std::span<const double> b);
  void (*narrow)(std::span<const double> in, float* out);
  // To base 2.
  void (*logarithms)(std::span<const double> in, double* out);
  void (*fixed_places)(std::size_t table_size, std::span<const double> in, std::uint64_t* out);

  // The power's relative error is within 1e-15 per unit of its base-2 logarithm. `known` is null, or the
  // logarithms of a x + b. `out` may be `in`.
  void (*formula)(const Formula& formula, std::span<const double> in, const double* known, double* out);
  void (*find_even)(const EvenTable& table, std::span<const double> in, Segments& segments);
  void (*find_points)(const PointTable& table, std::span<const double> in, Segments& segments);
  void (*draw_even)(const EvenTable& table, const Segments& segments, std::span<double> out);
  void (*draw_points)(const PointTable& table, const Segments& segments, std::span<double> out);
};

const FloatKernels& float_kernels();
const DoubleKernels& double_kernels();

}  // namespace color::detail
