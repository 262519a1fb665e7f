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

#include "curve/records-inl.hpp"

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

// Whether the entries lie in the window of one vector's length that starts at the first lane's.
HWY_INLINE bool fit_window(hn::Vec<Ints> entries, hn::Vec<Ints>& within) {
  const hn::RebindToUnsigned<Ints> words;
  within = hn::Sub(entries, hn::Set(Ints(), hn::GetLane(entries)));
  return hn::AllTrue(words, hn::Lt(hn::BitCast(words, within),
                                   hn::Set(words, static_cast<std::uint32_t>(hn::Lanes(words)))));
}

HWY_INLINE void store_places(hn::Vec<Ints> entries, Vector fraction, const Places& places, std::size_t i) {
  hn::Vec<Ints> within;
  const bool fits = fit_window(entries, within);
  places.window[i / hn::Lanes(Ints())] = fits ? hn::GetLane(entries) : Places::kScattered;
  hn::StoreU(fits ? within : entries, Ints(), places.index + i);
  hn::StoreU(fraction, Floats(), places.fraction + i);
}

HWY_INLINE Vector between(Vector low, Vector high, Vector fraction) {
  return hn::MulAdd(fraction, hn::Sub(high, low), low);
}

// Positions ascend, and still do after a rising curve, so a vector of them mostly falls in one short window
// of the table. A load and a lane permute then replace each gather.
HWY_INLINE Vector pick(const float* window, hn::Vec<Ints> index) {
  return hn::TableLookupLanes(hn::LoadU(Floats(), window), hn::IndicesFromVec(Floats(), index));
}

HWY_INLINE Vector in_window(const float* window, hn::Vec<Ints> index, Vector fraction) {
  return between(pick(window, index), pick(window + 1, index), fraction);
}

// Both ends of the segments at the vector of places that starts at i.
HWY_INLINE void ends_at(const float* values, const Places& places, std::size_t i, Vector& low, Vector& high) {
  const std::int32_t window = places.window[i / hn::Lanes(Floats())];
  if (window == Places::kScattered) return load_records(Floats(), values, places.index + i, low, high);
  low = pick(values + window, hn::LoadU(Ints(), places.index + i));
  high = pick(values + window + 1, hn::LoadU(Ints(), places.index + i));
}

HWY_INLINE Vector look_up(const float* values, const Places& places, std::size_t i) {
  Vector low;
  Vector high;
  ends_at(values, places, i, low, high);
  return between(low, high, hn::LoadU(Floats(), places.fraction + i));
}

void split_places(std::span<const std::uint64_t> fixed, const Places& places) {
  static_assert(std::endian::native == std::endian::little);
  const hn::RebindToUnsigned<Ints> words;
  const Places to = places;
  for (std::size_t i = 0; i < fixed.size(); i += hn::Lanes(words)) {
    hn::Vec<decltype(words)> low;
    hn::Vec<decltype(words)> high;
    hn::LoadInterleaved2(words, reinterpret_cast<const std::uint32_t*>(&fixed[i]), low, high);
    store_places(
        hn::BitCast(Ints(), hn::And(high, hn::Set(words, (1U << kEntryBits) - 1))),
        hn::Mul(hn::ConvertTo(Floats(), hn::BitCast(Ints(), hn::ShiftRight<1>(low))), splat(0x1p-31)), to, i);
  }
}

// Scaling by a power of two is exact, and the entry's whole part is kept out of the sum that rounds.
void next_places(const Places& places, std::size_t count, const float* values, std::size_t size,
                 const Places& next) {
  const Floats d;
  const Places from = places;
  const Places to = next;
  const Vector last = splat(static_cast<double>(size - 1));
  for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
    Vector low;
    Vector high;
    ends_at(values, from, i, low, high);
    const Vector whole = hn::Floor(hn::Mul(hn::Min(low, high), last));
    const Vector rest = hn::Max(
        between(hn::MulSub(low, last, whole), hn::MulSub(high, last, whole), hn::LoadU(d, from.fraction + i)),
        splat(0));
    const Vector steps = hn::Floor(rest);
    store_places(as_index(d, hn::Add(whole, steps)), hn::Sub(rest, steps), to, i);
  }
}

// A parameter pack fixes the number of tables, so their addresses stay in registers.
template <class... Drawings>
HWY_INLINE void draw_tables(const Places places, std::size_t count, const Drawings... drawings) {
  const Floats d;
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
    const Vector fraction = hn::LoadU(d, places.fraction + i);
    if (const std::int32_t window = places.window[i / hn::Lanes(d)];
        HWY_LIKELY(window != Places::kScattered)) {
      const auto index = hn::LoadU(Ints(), places.index + i);
      (hn::StoreU(in_window(drawings.values + window, index, fraction), d, drawings.out + i), ...);
    } else {
      (hn::StoreU(look_up(drawings.values, places, i), d, drawings.out + i), ...);
    }
  }
  if (i == count) return;
  for (const TableDrawing& drawing : {drawings...})
    store_first(count - i, look_up(drawing.values, places, i), drawing.out + i);
}

void tables(const Places& places, std::size_t count, std::span<const TableDrawing> drawings) {
  if (drawings.size() == 3) return draw_tables(places, count, drawings[0], drawings[1], drawings[2]);
  for (const TableDrawing& drawing : drawings) draw_tables(places, count, drawing);
}

void next_table(const EvenTable& table, const float* in, std::span<float> out) {
  const float* values = table.values.data();
  const auto last = static_cast<float>(table.size - 1);
  fill(out, [=](std::size_t i) HWY_ATTR {
    const Floats d;
    const Vector x = hn::LoadU(d, in + i);
    const Vector whole = hn::Floor(hn::Mul(x, splat(last)));
    const Vector fraction = hn::MulSub(x, splat(last), whole);
    const auto index = as_index(d, whole);
    if (hn::Vec<Ints> within; HWY_LIKELY(fit_window(index, within)))
      return in_window(values + hn::GetLane(index), within, fraction);
    return between(hn::GatherIndex(d, values, index), hn::GatherIndex(d, values + 1, index), fraction);
  });
}

float largest_step(const EvenTable& table) {
  const Floats d;
  const float* values = table.values.data();
  Vector most = hn::Zero(d);
  for (std::size_t i = 0; i < table.size; i += hn::Lanes(d))
    most = hn::Max(most, hn::Abs(hn::Sub(hn::LoadU(d, values + i + 1), hn::LoadU(d, values + i))));
  return hn::GetLane(hn::MaxOfLanes(d, most));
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

void interleave(const std::array<const float*, 3>& channels, std::size_t count, float* out) {
  const Floats d;
  const auto [red, green, blue] = channels;
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d))
    hn::StoreInterleaved3(hn::LoadU(d, red + i), hn::LoadU(d, green + i), hn::LoadU(d, blue + i), d,
                          out + 3 * i);
  for (i *= 3; i < 3 * count; ++i) out[i] = channels[i % 3][i / 3];
}

const FloatKernels* float_set() {
  static const FloatKernels all{
      hn::Lanes(Floats()), split_places, next_places,     tables,   next_table, largest_step, power,
      offset_power,        line,         from_big_endian, quantize, extremes,   interleave};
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
