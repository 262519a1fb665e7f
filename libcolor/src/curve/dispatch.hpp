// Choosing among the copies of a kernel that Highway compiled for each instruction set.
//
// Highway's own dispatch lives in libhwy, which in 1.0.3 spends over 4 ms calibrating a timer as it is
// loaded: more than a whole conversion takes. So only its headers are used.
#pragma once

#include <array>
#include <cstddef>

// Only x86-64 dispatches at run time: ARM's baseline (NEON) is its best, and MSVC lacks the CPU builtins.
#if !defined(__x86_64__) || defined(_MSC_VER)
#define HWY_COMPILE_ONLY_STATIC
#elif defined(_WIN32) && !defined(__clang__) && !defined(COLOR_UNALIGNED_VECTOR_MOVES)
// GCC misaligns wide vectors on Windows' stack, which is safe only if the assembler emits unaligned moves.
#define HWY_DISABLED_TARGETS (HWY_AVX2 | HWY_AVX3 | HWY_AVX3_DL)
#endif
#define HWY_IS_DEBUG_BUILD 0  // its assertions need libhwy

// The copies of a function, best first, with null for those that were not compiled.
#define COLOR_COPIES_OF(function)                                                         \
  std::array<decltype(&HWY_STATIC_DISPATCH(function)), color::detail::kInstructionSets> { \
    HWY_CHOOSE_AVX3(function), HWY_CHOOSE_AVX2(function), HWY_CHOOSE_SSE4(function),      \
        HWY_CHOOSE_SSSE3(function), &HWY_STATIC_DISPATCH(function)                        \
  }

namespace color::detail {

inline constexpr std::size_t kInstructionSets = 5;

// The index in COLOR_COPIES_OF of a copy that was compiled and that this CPU supports.
std::size_t instruction_set_in_use();

// Whether that copy is AVX2's or better.
inline bool uses_avx2() { return instruction_set_in_use() <= 1; }

}  // namespace color::detail
