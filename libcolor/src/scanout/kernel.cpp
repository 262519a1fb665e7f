// The scan-out model in vector code. Highway compiles this file again for every instruction set.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "curve/dispatch.hpp"
#include "scanout/data.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "scanout/kernel.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include <hwy/cache_control.h>
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include "curve/records-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace color::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Pixels = hn::CappedTag<float, 16>;
using Whole = hn::RebindToSigned<Pixels>;
using Values = hn::Vec<Pixels>;

// Each step passes over a block that stays in the L1 cache, so a step that is not wanted costs nothing.
constexpr std::size_t kBlock = 256;

HWY_INLINE Values all(float value) { return hn::Set(Pixels(), value); }

// Clamps to low..high. NaN counts as 0.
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

using Indices = std::array<std::int32_t, kBlock>;

// The look-ups leave the memory bus idle, so they fetch the block after their own. A prefetch cannot fault.
HWY_INLINE void prefetch_next(const float* place) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the address may lie past the array
  hwy::Prefetch(reinterpret_cast<const float*>(reinterpret_cast<std::uintptr_t>(place) + 8 * kBlock));
}

void draw_even_lines(const ScanoutData& data, std::size_t channel, float* block) {
  const Pixels d;
  const auto last = static_cast<float>(data.positions.size() - 2);
  const float* segments = data.segments.at(channel).data();
  alignas(64) Indices index;
  alignas(64) std::array<float, kBlock> fractions;
  for (std::size_t i = 0; i < kBlock; i += hn::Lanes(d)) {
    const Values scaled = hn::Mul(held(hn::LoadU(d, block + i), 0, 1), all(last));
    const Values segment = hn::Floor(scaled);
    hn::StoreU(as_index(d, segment, 2), Whole(), &index[i]);
    hn::StoreU(hn::Sub(scaled, segment), d, &fractions[i]);
  }
  for (std::size_t i = 0; i < kBlock; i += hn::Lanes(d)) {
    prefetch_next(block + i);
    Values height;
    Values rise;
    load_records(d, segments, &index[i], height, rise);
    hn::StoreU(hn::MulAdd(hn::LoadU(d, &fractions[i]), rise, height), d, block + i);
  }
}

float in_crowded_bucket(const ScanoutData& data, std::size_t channel, std::int32_t bucket, float x) {
  std::size_t segment = data.first_segments[static_cast<std::size_t>(bucket)];
  while (x >= data.positions[segment + 1]) ++segment;
  const float* line = &data.segments[channel][2 * segment];
  return line[0] + (x - data.positions[segment]) * line[1];
}

void draw_uneven_lines(const ScanoutData& data, std::size_t channel, float* block) {
  const Pixels d;
  const float low = data.positions.front();
  const float high = data.positions.end()[-2];
  const Buckets buckets = data.buckets;
  alignas(64) Indices index;
  alignas(64) std::array<float, kBlock> inputs;
  for (std::size_t i = 0; i < kBlock; i += hn::Lanes(d)) {
    const Values x = held(hn::LoadU(d, block + i), low, high);
    const auto bits =
        hn::Sub(hn::BitCast(Whole(), hn::Add(x, all(buckets.bias))), hn::Set(Whole(), buckets.first));
    hn::StoreU(hn::ShiftLeft<2>(hn::ShiftRightSame(bits, buckets.shift)), Whole(), &index[i]);
    hn::StoreU(x, d, &inputs[i]);
  }
  const float* corners = data.corners.at(channel).data();
  // One bit for every four values, set where a vector met a crowded bucket. A branch would be mispredicted.
  static_assert(kBlock == 4 * 64);
  std::uint64_t crowded = 0;
  for (std::size_t i = 0; i < kBlock; i += hn::Lanes(d)) {
    prefetch_next(block + i);
    Values position;
    Values height;
    Values before;
    Values after;
    load_records(d, corners, &index[i], position, height, before, after);
    const Values past = hn::Sub(hn::LoadU(d, &inputs[i]), position);
    hn::StoreU(hn::MulAdd(past, hn::IfThenElse(hn::Lt(past, hn::Zero(d)), before, after), height), d,
               block + i);
    crowded |= std::uint64_t{hn::AllTrue(d, hn::Eq(past, past)) ? 0U : 1U} << (i / 4);
  }
  for (; crowded != 0; crowded &= crowded - 1) {
    const auto i = static_cast<std::size_t>(4 * std::countr_zero(crowded));
    for (std::size_t k = i; k < i + std::max<std::size_t>(hn::Lanes(d), 4); ++k) {
      if (std::isnan(block[k])) block[k] = in_crowded_bucket(data, channel, index[k] / 4, inputs[k]);
    }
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
    (data.even ? draw_even_lines : draw_uneven_lines)(data, channel, block);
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
