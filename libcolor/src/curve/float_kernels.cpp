// The kernels in single precision. Highway compiles this file again for every instruction set.
#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "curve/dispatch.hpp"
#include "curve/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "curve/float_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace color::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kMaxLanes>;
using Ints = hn::RebindToSigned<Floats>;
using Vector = hn::Vec<Floats>;

HWY_INLINE Vector splat(double value) { return hn::Set(Floats(), static_cast<float>(value)); }

HWY_INLINE void store_first(std::size_t count, Vector values, float* to) {
  std::array<float, kMaxLanes> all;
  hn::StoreU(values, Floats(), all.data());
  std::copy_n(all.begin(), std::min(count, hn::Lanes(Floats())), to);
}

// Stores make(0), make(lanes), ... and as much of the last vector as fits.
template <class Make>
HWY_INLINE void fill(std::span<float> out, const Make& make) {
  const Floats d;
  const std::size_t lanes = hn::Lanes(d);
  float* HWY_RESTRICT to = out.data();
  std::size_t i = 0;
  for (; i + 2 * lanes <= out.size(); i += 2 * lanes) {
    const Vector first = make(i);
    const Vector second = make(i + lanes);
    hn::StoreU(first, d, to + i);
    hn::StoreU(second, d, to + i + lanes);
  }
  for (; i < out.size(); i += lanes) store_first(out.size() - i, make(i), to + i);
}

// Splits a vector of fixed-point places into index and fraction, and returns the window, as in Places.
HWY_INLINE std::int32_t split(const std::uint64_t* fixed, hn::Vec<Ints>& index, Vector& fraction) {
  static_assert(std::endian::native == std::endian::little);
  const Ints d;
  const hn::RebindToUnsigned<Ints> words;
  const std::size_t lanes = hn::Lanes(d);
  constexpr std::uint32_t kEntry = (1U << kEntryBits) - 1;
  const auto entry = [&](std::size_t i) { return static_cast<std::uint32_t>(fixed[i] >> 32U) & kEntry; };
  hn::Vec<decltype(words)> low;
  hn::Vec<decltype(words)> high;
  hn::LoadInterleaved2(words, reinterpret_cast<const std::uint32_t*>(fixed), low, high);
  fraction = hn::Mul(hn::ConvertTo(Floats(), hn::BitCast(d, hn::ShiftRight<1>(low))), splat(0x1p-31));
  const std::uint32_t start = std::min(entry(0), entry(lanes - 1));
  const auto entries = hn::And(high, hn::Set(words, kEntry));
  const auto within = hn::Sub(entries, hn::Set(words, start));
  const bool fits = hn::AllTrue(words, hn::Lt(within, hn::Set(words, static_cast<std::uint32_t>(lanes))));
  index = hn::BitCast(d, HWY_LIKELY(fits) ? within : entries);
  return HWY_LIKELY(fits) ? static_cast<std::int32_t>(start) : Places::kScattered;
}

// Positions ascend, and still do after a rising curve, so a vector of them mostly falls in one short window
// of the table. A load and a lane permute then replace each gather.
HWY_INLINE Vector look_up(const float* values, std::int32_t window, hn::Vec<Ints> index, Vector fraction) {
  const Floats d;
  Vector low;
  Vector high;
  if (HWY_LIKELY(window != Places::kScattered)) {
    const auto lanes = hn::IndicesFromVec(d, index);
    low = hn::TableLookupLanes(hn::LoadU(d, values + window), lanes);
    high = hn::TableLookupLanes(hn::LoadU(d, values + window + 1), lanes);
  } else {
    low = hn::GatherIndex(d, values, index);
    high = hn::GatherIndex(d, values + 1, index);
  }
  return hn::MulAdd(fraction, hn::Sub(high, low), low);
}

void split_places(std::span<const std::uint64_t> fixed, const Places& places) {
  const std::size_t lanes = hn::Lanes(Floats());
  for (std::size_t i = 0; i < fixed.size(); i += lanes) {
    hn::Vec<Ints> index;
    Vector fraction;
    places.window[i / lanes] = split(&fixed[i], index, fraction);
    hn::StoreU(index, Ints(), places.index + i);
    hn::StoreU(fraction, Floats(), places.fraction + i);
  }
}

void table(const Places& places, const float* values, std::span<float> out) {
  const Places at = places;
  fill(out, [=](std::size_t i) HWY_ATTR {
    return look_up(values, at.window[i / hn::Lanes(Floats())], hn::LoadU(Ints(), at.index + i),
                   hn::LoadU(Floats(), at.fraction + i));
  });
}

// A parameter pack fixes the number of tables, so their addresses stay in registers.
template <class... Drawings>
HWY_INLINE void draw_tables(const std::uint64_t* fixed, std::size_t count, const Drawings... drawings) {
  const std::size_t lanes = hn::Lanes(Floats());
  hn::Vec<Ints> index;
  Vector fraction;
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    const std::int32_t window = split(fixed + i, index, fraction);
    (hn::StoreU(look_up(drawings.values, window, index, fraction), Floats(), drawings.out + i), ...);
  }
  if (i == count) return;
  const std::int32_t window = split(fixed + i, index, fraction);
  for (const TableDrawing& drawing : {drawings...})
    store_first(count - i, look_up(drawing.values, window, index, fraction), drawing.out + i);
}

void tables(const std::uint64_t* fixed, std::size_t count, std::span<const TableDrawing> drawings) {
  if (drawings.size() == 3) return draw_tables(fixed, count, drawings[0], drawings[1], drawings[2]);
  for (const TableDrawing& drawing : drawings) draw_tables(fixed, count, drawing);
}

// 2^t for t in -125..127. The minimax polynomial is within 9.2e-8 of 2^r on -0.5..0.5, and exact at 0.
HWY_INLINE Vector exp2(Vector t) {
  // Adding 1.5 * 2^23 rounds to an integer, and leaves that integer in the low bits.
  const Vector magic = splat(12582912.0);
  const Vector shifted = hn::Add(t, magic);
  const Vector r = hn::Sub(t, hn::Sub(shifted, magic));
  Vector p = hn::MulAdd(splat(0.00132647239), r, splat(0.00967151287));
  p = hn::MulAdd(p, r, splat(0.0555073375));
  p = hn::MulAdd(p, r, splat(0.240222421));
  p = hn::MulAdd(p, r, splat(0.693146978));
  p = hn::MulAdd(p, r, splat(1));
  const auto exponent = hn::ShiftLeft<23>(hn::BitCast(Ints(), shifted));
  return hn::BitCast(Floats(), hn::Add(hn::BitCast(Ints(), p), exponent));
}

// log2(x) for normal x. The minimax polynomial is within 4.9e-8 on sqrt(1/2)..sqrt(2).
HWY_INLINE Vector log2(Vector x) {
  const auto bits = hn::BitCast(Ints(), x);
  const auto exponent = hn::ShiftRight<23>(hn::Sub(bits, hn::Set(Ints(), 0x3F3504F3)));  // sqrt(1/2)
  const Vector f = hn::Sub(hn::BitCast(Floats(), hn::Sub(bits, hn::ShiftLeft<23>(exponent))), splat(1));
  Vector p = hn::MulAdd(splat(-0.145742951), f, splat(0.236889782));
  p = hn::MulAdd(p, f, splat(-0.250069306));
  p = hn::MulAdd(p, f, splat(0.286707547));
  p = hn::MulAdd(p, f, splat(-0.3600872));
  p = hn::MulAdd(p, f, splat(0.480939441));
  p = hn::MulAdd(p, f, splat(-0.721357149));
  p = hn::MulAdd(p, f, splat(1.44269477));
  return hn::MulAdd(p, f, hn::ConvertTo(Floats(), exponent));
}

void power(const Formula& formula, const float* logarithms, std::span<float> out) {
  const auto gamma = static_cast<float>(formula.gamma);
  const auto scale = static_cast<float>(formula.scale);
  const auto offset = static_cast<float>(formula.e);
  fill(out, [=](std::size_t i) HWY_ATTR {
    const Vector t = hn::Mul(hn::LoadU(Floats(), logarithms + i), splat(gamma));
    return hn::MulAdd(exp2(hn::Max(t, splat(-125))), splat(scale), splat(offset));
  });
}

void offset_power(const Formula& formula, const float* positions, std::span<float> out) {
  // Two short loops keep their constants in registers, and overlap better than one long chain.
  constexpr std::size_t kBlock = 512;
  std::array<float, kBlock + kMaxLanes> logarithms;
  const auto a = static_cast<float>(formula.a);
  const auto b = static_cast<float>(formula.b);
  for (std::size_t start = 0; start < out.size(); start += kBlock) {
    const std::size_t count = std::min(kBlock, out.size() - start);
    for (std::size_t i = 0; i < count; i += hn::Lanes(Floats())) {
      const Vector base = hn::MulAdd(hn::LoadU(Floats(), positions + start + i), splat(a), splat(b));
      hn::StoreU(log2(base), Floats(), &logarithms[i]);
    }
    power(formula, logarithms.data(), out.subspan(start, count));
  }
}

void line(const Formula& formula, const float* positions, std::span<float> out) {
  const auto slope = static_cast<float>(formula.c);
  const auto offset = static_cast<float>(formula.f);
  fill(out, [=](std::size_t i) HWY_ATTR {
    return hn::MulAdd(hn::LoadU(Floats(), positions + i), splat(slope), splat(offset));
  });
}

// A plain loop, which the compiler vectorises for each instruction set.
void from_big_endian(const char* HWY_RESTRICT words, std::span<float> out) {
  float* HWY_RESTRICT to = out.data();
  for (std::size_t i = 0; i < out.size(); ++i) {
    std::uint16_t word = 0;
    std::memcpy(&word, words + 2 * i, 2);
    to[i] = static_cast<float>(static_cast<std::uint16_t>(word << 8U | word >> 8U)) / 65535;
  }
}

void quantize(const float* values, std::span<std::uint16_t> out) {
  const Floats d;
  const hn::Rebind<std::uint16_t, Floats> words;
  const auto convert = [&](const float* from, std::uint16_t* to) HWY_ATTR {
    const Vector value = hn::LoadU(d, from);
    // The comparison also turns NaN into 0.
    const Vector held = hn::IfThenElseZero(hn::Gt(value, hn::Zero(d)), hn::Min(value, splat(1)));
    // The float product may round across a tie, so its exact remainder corrects the result.
    const Vector rounded = hn::Round(hn::Mul(held, splat(65535)));
    const Vector rest = hn::Sub(hn::Sub(hn::Mul(held, splat(65536)), rounded), held);
    hn::StoreU(hn::DemoteTo(words, hn::NearestInt(hn::Add(rounded, hn::Round(rest)))), words, to);
  };
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= out.size(); i += hn::Lanes(d)) convert(values + i, &out[i]);
  if (i == out.size()) return;
  std::array<float, kMaxLanes> from{};
  std::array<std::uint16_t, kMaxLanes> to{};
  std::copy(values + i, values + out.size(), from.begin());
  convert(from.data(), to.data());
  std::copy_n(to.begin(), out.size() - i, &out[i]);
}

void extremes(std::span<const float> values, float& lowest, float& highest) {
  const Floats d;
  const std::size_t lanes = hn::Lanes(d);
  Vector low = hn::Set(d, lowest);
  Vector high = hn::Set(d, highest);
  std::size_t i = 0;
  for (; i + 2 * lanes <= values.size(); i += 2 * lanes) {
    const Vector first = hn::LoadU(d, &values[i]);
    const Vector second = hn::LoadU(d, &values[i + lanes]);
    low = hn::Min(low, hn::Min(first, second));
    high = hn::Max(high, hn::Max(first, second));
  }
  lowest = hn::GetLane(hn::MinOfLanes(d, low));
  highest = hn::GetLane(hn::MaxOfLanes(d, high));
  for (const float value : values.subspan(i)) {
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
}

const FloatKernels* float_set() {
  static const FloatKernels all{hn::Lanes(Floats()), split_places, table,           tables,   power,
                                offset_power,        line,         from_big_endian, quantize, extremes};
  return &all;
}

}  // namespace color::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace color::detail {

const FloatKernels& float_kernels() {
  static constexpr auto kCopies = COLOR_COPIES_OF(float_set);
  return *kCopies[instruction_set_in_use()]();
}

}  // namespace color::detail
#endif
