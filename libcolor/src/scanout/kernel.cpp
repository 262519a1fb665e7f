// The scan-out model in vector code. Highway compiles this file again for every instruction set.
#include <algorithm>
#include <array>
#include <cmath>

#include "curve/dispatch.hpp"
#include "scanout/data.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "scanout/kernel.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace color::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Pixels = hn::CappedTag<float, 16>;
using Whole = hn::RebindToSigned<Pixels>;
using Values = hn::Vec<Pixels>;

// Each step passes over a block that stays in the first cache, so a step that is not wanted costs nothing.
constexpr std::size_t kBlock = 1024;

HWY_INLINE Values all(float value) { return hn::Set(Pixels(), value); }

// NaN becomes 0.
HWY_INLINE Values held(Values x, float low, float high) {
  return hn::Min(hn::Max(hn::IfThenElseZero(hn::Eq(x, x), x), all(low)), all(high));
}

template <class Step>
HWY_INLINE void transform(float* block, const Step& step) {
  const Pixels d;
  for (std::size_t i = 0; i < kBlock; i += hn::Lanes(d))
    hn::StoreU(step(hn::LoadU(d, block + i)), d, block + i);
}

void encode_srgb(float* block) {
  transform(block, [](Values value) HWY_ATTR {
    const Values x = held(value, -1e30F, 1e30F);
    const Values root = hn::Exp(Pixels(), hn::Mul(hn::Log(Pixels(), hn::Max(x, all(0.003F))), all(1 / 2.4F)));
    return hn::IfThenElse(hn::Le(x, all(0.0031308F)), hn::Mul(x, all(12.92F)),
                          hn::MulSub(root, all(1.055F), all(0.055F)));
  });
}

void round_to_surface(float* block, Surface surface) {
  if (surface == Surface::kFloat16) {
    // Adding 1.5 * 2^13 times the value's power of two rounds away all but a half's 11 bits.
    transform(block, [](Values value) HWY_ATTR {
      const Values x = held(value, -65504, 65504);
      const Values power = hn::And(x, hn::BitCast(Pixels(), hn::Set(Whole(), 0x7F800000)));
      const Values magic = hn::Mul(hn::Max(power, all(0x1p-14F)), all(12288));
      return hn::Sub(hn::Add(x, magic), magic);
    });
    return;
  }
  const SurfaceCodes codes = codes_of(surface);
  transform(block, [codes](Values x) HWY_ATTR {
    const Values code = hn::Round(held(hn::Mul(x, all(codes.steps)), -codes.zero, codes.top - codes.zero));
    return hn::Div(code, all(codes.steps));
  });
}

// From buckets to segments, and from values to distances along them. A bucket seldom holds more than one
// control point, so the first step is taken without a branch.
void find_segments(const ScanoutData& data, std::int32_t* HWY_RESTRICT index, float* HWY_RESTRICT block) {
  const float* positions = data.positions.data();
  const std::int32_t* buckets = data.buckets.data();
  for (std::size_t i = 0; i < kBlock; ++i) {
    std::ptrdiff_t segment = buckets[index[i]];
    segment += static_cast<std::ptrdiff_t>(block[i] >= positions[segment + 1]);
    while (HWY_UNLIKELY(block[i] >= positions[segment + 1])) ++segment;
    index[i] = static_cast<std::int32_t>(segment);
    block[i] -= positions[segment];
  }
}

// Pixels come in no order, so here there is no way round loading each one's segment. One plain load of
// both its floats beats two gathers.
void draw_lines(const ScanoutData& data, const float* segments, float* block) {
  const Pixels d;
  const std::size_t last = data.positions.size() - 2;
  const float low = data.positions[0];
  const float high = data.positions[last];
  std::array<std::int32_t, kBlock> index;
  for (std::size_t i = 0; data.even && i < kBlock; i += hn::Lanes(d)) {
    const Values scaled = hn::Mul(held(hn::LoadU(d, block + i), 0, 1), all(static_cast<float>(last)));
    const auto segment = hn::ConvertTo(Whole(), scaled);
    hn::StoreU(segment, Whole(), &index[i]);
    hn::StoreU(hn::Sub(scaled, hn::ConvertTo(d, segment)), d, block + i);
  }
  for (std::size_t i = 0; !data.even && i < kBlock; i += hn::Lanes(d)) {
    const Values x = held(hn::LoadU(d, block + i), low, high);
    const auto bucket = hn::ConvertTo(Whole(), hn::Mul(hn::Sub(x, all(low)), all(data.buckets_per_unit)));
    hn::StoreU(bucket, Whole(), &index[i]);
    hn::StoreU(x, d, block + i);
  }
  if (!data.even) find_segments(data, index.data(), block);
  std::array<float, 2 * kBlock> pairs;
  for (std::size_t i = 0; i < kBlock; i += 4) {
    for (std::size_t k = i; k < i + 4; ++k)
      hwy::CopyBytes<8>(segments + 2 * std::ptrdiff_t{index[k]}, &pairs[2 * k]);
  }
  for (std::size_t i = 0; i < kBlock; i += hn::Lanes(d)) {
    Values height;
    Values rise;
    hn::LoadInterleaved2(d, &pairs[2 * i], height, rise);
    hn::StoreU(hn::MulAdd(hn::LoadU(d, block + i), rise, height), d, block + i);
  }
}

void round_to_bits(float* block, int bits, bool truncates) {
  const float top = std::ldexp(1.0F, bits) - 1;
  const float before = truncates ? 65535 : top;
  const float after = truncates ? std::ldexp(1.0F, bits - 16) : 1;
  transform(block, [=](Values x) HWY_ATTR {
    return hn::Div(hn::Floor(hn::Mul(hn::Round(hn::Mul(held(x, 0, 1), all(before))), all(after))), all(top));
  });
}

void scan_out_blocks(const ScanoutData& data, std::size_t channel, std::span<float> values) {
  const ScanoutOptions& options = data.options;
  const auto pass = [&](float* block) HWY_ATTR {
    if (options.linear) encode_srgb(block);
    if (options.surface) round_to_surface(block, *options.surface);
    draw_lines(data, data.segments.at(channel).data(), block);
    if (options.bits > 0) round_to_bits(block, options.bits, options.truncates);
  };
  for (; values.size() >= kBlock; values = values.subspan(kBlock)) pass(values.data());
  if (values.empty()) return;
  std::array<float, kBlock> rest{};
  std::copy(values.begin(), values.end(), rest.begin());
  pass(rest.data());
  std::copy_n(rest.begin(), values.size(), values.begin());
}

}  // namespace color::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace color::detail {

void scan_out(const ScanoutData& data, std::size_t channel, std::span<float> values) {
  static constexpr auto kCopies = COLOR_COPIES_OF(scan_out_blocks);
  kCopies[instruction_set_in_use()](data, channel, values);
}

}  // namespace color::detail
#endif
