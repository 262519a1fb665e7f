#include "curve/dispatch.hpp"

#include <fmt/format.h>
#include <hwy/targets.h>

#include <atomic>

#include "base/text.hpp"
#include "color/curve.hpp"
#include "color/error.hpp"

namespace color {
namespace detail {
namespace {

constexpr std::array<std::int64_t, kInstructionSets> kTargets{HWY_AVX3, HWY_AVX2, HWY_SSE4, HWY_SSSE3,
                                                              HWY_STATIC_TARGET};

// Whether the CPU has a Highway target's features. The builtin also checks that the OS saves the registers.
bool cpu_has([[maybe_unused]] std::int64_t target) {
#ifdef HWY_COMPILE_ONLY_STATIC
  return false;
#else
  __builtin_cpu_init();
  const bool ssse3 = __builtin_cpu_supports("ssse3");
  const bool sse4 = ssse3 && __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") &&
                    __builtin_cpu_supports("aes");
  const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool avx3 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                    __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  return (target == HWY_SSSE3 && ssse3) || (target == HWY_SSE4 && sse4) || (target == HWY_AVX2 && avx2) ||
         (target == HWY_AVX3 && avx3);
#endif
}

bool is_usable(std::size_t index) {
  const std::int64_t target = kTargets[index];
  return index + 1 == kTargets.size() ||
         (target != HWY_STATIC_TARGET && (HWY_TARGETS & target) != 0 && cpu_has(target));
}

std::atomic<std::size_t>& in_use() {
  static std::atomic<std::size_t> index = [] {
    std::size_t best = 0;
    while (!is_usable(best)) ++best;
    return best;
  }();
  return index;
}

}  // namespace

std::size_t instruction_set_in_use() { return in_use().load(std::memory_order_relaxed); }

}  // namespace detail

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < detail::kTargets.size(); ++i) {
    if (detail::is_usable(i)) names.emplace_back(hwy::TargetName(detail::kTargets[i]));
  }
  return names;
}

void use_instruction_set(std::string_view name) {
  for (std::size_t i = 0; i < detail::kTargets.size(); ++i) {
    if (detail::is_usable(i) && detail::same_word(name, hwy::TargetName(detail::kTargets[i])))
      return detail::in_use().store(i);
  }
  throw Error(detail::quoted_value(name) + " is not an instruction set of this CPU",
              fmt::format("Use one of {}", fmt::join(instruction_sets(), ", ")));
}

}  // namespace color
