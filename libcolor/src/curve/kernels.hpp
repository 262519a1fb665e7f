// The vector kernels of the instruction set in use. Curve::operator() is their scalar reference.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "curve/data.hpp"

namespace color::detail {

// Inputs are padded by kMaxLanes; outputs are not. Bounds are absolute, for results in 0..1, where
// 0.05 of a 16-bit step is 7.6e-7.
struct Kernels {
  std::size_t lanes;

  // Within 1.5e-7.
  void (*table)(const TablePlan& plan, const float* values, std::span<float> out);
  // scale * x^gamma + e from log2(x), for any gamma. Within 3e-7.
  void (*power)(const Formula& formula, const float* logarithms, std::span<float> out);
  // The formula's upper piece, where suits_floats() holds. Within 6e-7.
  void (*offset_power)(const Formula& formula, const float* positions, std::span<float> out);
  // The formula's lower piece. Within 2e-7.
  void (*line)(const Formula& formula, const float* positions, std::span<float> out);

  // One stage in double precision, in place, for everything else. The size is a multiple of kMaxLanes.
  void (*formula_stage)(const Formula& formula, std::span<double> values);
  void (*table_stage)(const EvenTable& table, std::span<double> values);

  // These two read exactly as many values as they write.
  void (*quantize)(const float* values, std::span<std::uint16_t> out);
  void (*extremes)(std::span<const float> values, float& lowest, float& highest);
};

const Kernels& kernels();

}  // namespace color::detail
