// The kernels in double precision. Highway compiles this file again for every instruction set.
#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>

#include "base/limits.hpp"
#include "curve/dispatch.hpp"
#include "curve/kernels.hpp"

#if defined(__arm__) && !defined(HWY_COMPILE_ONLY_SCALAR)  // 32-bit ARM has no vectors of doubles
#undef HWY_COMPILE_ONLY_STATIC
#define HWY_COMPILE_ONLY_SCALAR
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "curve/double_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace color::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace {

using Doubles = hn::CappedTag<double, kMaxLanes / 2>;
using Bits = hn::RebindToUnsigned<Doubles>;
using Narrow = hn::Rebind<float, Doubles>;
using Indices = hn::Rebind<std::int32_t, Doubles>;
using Vector = hn::Vec<Doubles>;

HWY_INLINE std::size_t lanes() { return hn::Lanes(Doubles()); }
HWY_INLINE Vector splat(double value) { return hn::Set(Doubles(), value); }
HWY_INLINE Vector load(const double* from) { return hn::LoadU(Doubles(), from); }
HWY_INLINE void store(Vector value, double* to) { hn::StoreU(value, Doubles(), to); }
HWY_INLINE void store(Vector value, float* to) { hn::StoreU(hn::DemoteTo(Narrow(), value), Narrow(), to); }
// NaN becomes `low`, so an index made from the result is always safe.
HWY_INLINE Vector held(Vector x, double low, double high) {
  return hn::Min(hn::Max(x, splat(low)), splat(high));
}

// Horner's rule, with the coefficients from the highest power down.
template <class... Rest>
HWY_INLINE Vector polynomial(Vector x, double first, Rest... rest) {
  Vector sum = splat(first);
  ((sum = hn::MulAdd(sum, x, splat(rest))), ...);
  return sum;
}

// log2(x) for normal x or 0, through the series of atanh. Chebyshev's fit is within 3e-16, and exact at 1.
HWY_INLINE Vector log2(Vector x) {
  const Bits d;
  constexpr std::uint64_t kOne = 0x3FF0000000000000;
  constexpr std::uint64_t kRootHalf = 0x3FE6A09E667F3BCD;
  const auto bits = hn::Add(hn::BitCast(d, x), hn::Set(d, kOne - kRootHalf));
  // AVX2 cannot convert 64-bit integers, but under 2^52's exponent they are doubles already.
  const Vector biased =
      hn::BitCast(Doubles(), hn::Or(hn::ShiftRight<52>(bits), hn::BitCast(d, splat(0x1p52))));
  const Vector m =
      hn::BitCast(Doubles(), hn::Add(hn::And(bits, hn::Set(d, (1ULL << 52U) - 1)), hn::Set(d, kRootHalf)));
  const Vector s = hn::Div(hn::Sub(m, splat(1)), hn::Add(m, splat(1)));
  const Vector p = polynomial(hn::Mul(s, s), 0.24291815437461847, 0.26144408195618823, 0.3206163931685336,
                              0.4121984019791472, 0.5770780172467521, 0.9617966939243336, 2.885390081777927);
  const Vector sum = hn::MulAdd(p, s, hn::Sub(biased, splat(0x1p52 + 1023)));
  return hn::IfThenElse(hn::Gt(x, splat(0)), sum, splat(-HUGE_VAL));
}

// 2^t, and 0 below 2^-1020. Chebyshev's fit is within 5e-16 of 2^r on -0.5..0.5, and exact at 0.
HWY_INLINE Vector exp2(Vector t) {
  // Adding 1.5 * 2^52 rounds to an integer, and leaves that integer in the low bits.
  const Vector magic = splat(0x1.8p52);
  const Vector capped = hn::Min(t, splat(1020));
  const Vector shifted = hn::Add(capped, magic);
  const Vector p = polynomial(hn::Sub(capped, hn::Sub(shifted, magic)), 7.070977866508139e-09,
                              1.0205905413765595e-07, 1.3215451633221434e-06, 1.5252672924850737e-05,
                              0.00015403530424776529, 0.0013333558200794592, 0.009618129107618665,
                              0.05550410866465167, 0.24022650695910075, 0.6931471805599462, 1.0);
  const auto bits = hn::Add(hn::BitCast(Bits(), p), hn::ShiftLeft<52>(hn::BitCast(Bits(), shifted)));
  return hn::IfThenElseZero(hn::Gt(t, splat(-1020)), hn::BitCast(Doubles(), bits));
}

Survey widen(std::span<const float> positions, double* out) {
  constexpr double kEvenWithin = 6e-7;
  const std::size_t last = positions.size() - 1;
  const double step = 1 / static_cast<double>(std::max<std::size_t>(last, 1));
  const Vector ahead = hn::Mul(hn::Iota(Doubles(), 0), splat(step));
  auto rises = hn::FirstN(Narrow(), lanes());
  bool is_even = true;
  std::size_t i = 0;
  const auto copy = [&]() HWY_ATTR {
    const auto narrow = hn::LoadU(Narrow(), &positions[i]);
    rises = hn::And(rises, hn::Lt(narrow, hn::LoadU(Narrow(), &positions[i + 1])));
    store(hn::PromoteTo(Doubles(), narrow), out + i);
  };
  // After the first uneven position, the rest need only be copied.
  for (double count = 0; i + lanes() <= last && is_even;
       i += lanes(), count += static_cast<double>(lanes())) {
    copy();
    const Vector off = hn::Abs(hn::Sub(load(out + i), hn::MulAdd(splat(count), splat(step), ahead)));
    if (!hn::AllTrue(Doubles(), hn::Lt(off, splat(kEvenWithin)))) is_even = false;
  }
  for (; i + lanes() <= last; i += lanes()) copy();
  Survey survey{hn::AllTrue(Narrow(), rises), is_even};
  for (; i <= last; ++i) {
    out[i] = positions[i];
    survey.ascends &= i == last || positions[i] < positions[i + 1];
    survey.is_even &= std::abs(out[i] - static_cast<double>(i) * step) < kEvenWithin;
  }
  return survey;
}

bool equal(std::span<const double> a, std::span<const double> b) {
  if (a.size() != b.size()) return false;
  auto same = hn::FirstN(Doubles(), lanes());
  std::size_t i = 0;
  for (; i + lanes() <= a.size(); i += lanes()) same = hn::And(same, hn::Eq(load(&a[i]), load(&b[i])));
  return hn::AllTrue(Doubles(), same) && std::ranges::equal(a.subspan(i), b.subspan(i));
}

void narrow(std::span<const double> in, float* out) {
  for (std::size_t i = 0; i < in.size(); i += lanes()) store(load(&in[i]), out + i);
}

void logarithms(std::span<const double> in, double* out) {
  for (std::size_t i = 0; i < in.size(); i += lanes()) store(log2(load(&in[i])), out + i);
}

void formula(const Formula& shape, std::span<const double> in, const double* known, double* out) {
  const Formula f = shape;
  const auto base = [&](std::size_t i) HWY_ATTR {
    return hn::Max(hn::MulAdd(held(load(&in[i]), 0, 1), splat(f.a), splat(f.b)), splat(0));
  };
  const auto finish = [&](const auto& power) HWY_ATTR {
    for (std::size_t i = 0; i < in.size(); i += lanes()) {
      Vector y = hn::MulAdd(power(i), splat(f.scale), splat(f.e));
      if (f.d > 0) {
        const Vector x = held(load(&in[i]), 0, 1);
        y = hn::IfThenElse(hn::Lt(x, splat(f.d)), hn::MulAdd(x, splat(f.c), splat(f.f)), y);
      }
      store(y, out + i);
    }
  };
  if (f.gamma == 1) return finish(base);
  // Two short loops keep their constants in registers, and overlap better than one long chain.
  alignas(64) std::array<double, kChainBlock> own;
  for (std::size_t i = 0; known == nullptr && i < in.size(); i += lanes()) store(log2(base(i)), &own[i]);
  const double* logs = known == nullptr ? own.data() : known;
  finish([&](std::size_t i) HWY_ATTR { return exp2(hn::Mul(load(logs + i), splat(f.gamma))); });
}

// Adding 2^20 leaves the fraction in a double's low word. Rounding to 32 bits also snaps i / 255 * 255 back
// to i where it is one ulp off, so that the entry is returned exactly.
void fixed_places(std::size_t table_size, std::span<const double> in, std::uint64_t* out) {
  static_assert(kMaxEntries <= 1U << kEntryBits);
  const Vector last = splat(static_cast<double>(table_size - 1));
  for (std::size_t i = 0; i < in.size(); i += lanes()) {
    const Vector place = hn::MulAdd(held(load(&in[i]), 0, 1), last, splat(1U << kEntryBits));
    hn::StoreU(hn::BitCast(Bits(), place), Bits(), out + i);
  }
}

void find_even(const EvenTable& table, std::span<const double> in, Segments& segments) {
  const Vector last = splat(static_cast<double>(table.size - 1));
  for (std::size_t i = 0; i < in.size(); i += lanes()) {
    const Vector scaled = hn::Mul(held(load(&in[i]), 0, 1), last);
    const auto entry = hn::DemoteTo(Indices(), scaled);
    hn::StoreU(entry, Indices(), &segments.index[i]);
    store(hn::Sub(scaled, hn::PromoteTo(Doubles(), entry)), &segments.fraction[i]);
  }
}

#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE || HWY_TARGET == HWY_SVE_256 || HWY_TARGET == HWY_SVE2_128
template <class T>
HWY_INLINE void load_ends(const T* values, const std::int32_t* index, Vector& start, Vector& end) {
  std::array<double, kMaxLanes> ends;
  for (std::size_t k = 0; k < 2 * lanes(); ++k) ends[k] = values[index[k / 2] + static_cast<int>(k % 2)];
  hn::LoadInterleaved2(Doubles(), ends.data(), start, end);
}
#else
// Both ends of segments index[0], index[2] and so on.
template <class D, class T>
HWY_INLINE hn::Vec<D> every_other(D d, const T* values, const std::int32_t* index) {
  if constexpr (hn::MaxLanes(D()) > 2) {
    const hn::Half<D> half;
    return hn::Combine(d, every_other(half, values, index + hn::Lanes(half)),
                       every_other(half, values, index));
  } else if constexpr (std::is_same_v<T, float>) {
    return hn::PromoteTo(d, hn::LoadU(hn::Rebind<float, D>(), values + *index));
  } else {
    return hn::LoadU(d, values + *index);
  }
}

// One plain load for both ends of each segment beats two gathers.
template <class T>
HWY_INLINE void load_ends(const T* values, const std::int32_t* index, Vector& start, Vector& end) {
  const Vector even = every_other(Doubles(), values, index);
  const Vector odd = every_other(Doubles(), values, index + 1);
  start = hn::InterleaveLower(Doubles(), even, odd);
  end = hn::InterleaveUpper(Doubles(), even, odd);
}
#endif

// Writes make(fraction, start, end) for each vector of segments.
template <class T, class Make>
HWY_INLINE void across(const T* values, const Segments& segments, std::span<double> out, const Make& make) {
  for (std::size_t i = 0; i < out.size(); i += lanes()) {
    Vector start;
    Vector end;
    load_ends(values, &segments.index[i], start, end);
    store(make(load(&segments.fraction[i]), start, end), &out[i]);
  }
}

// A value's segment is the count of points below it. Inputs mostly ascend, so each vector counts on from
// where the one before stopped, for all its lanes at once.
void find_points(const PointTable& table, std::span<const double> in, Segments& segments) {
  const Doubles d;
  const double* x = table.x.data();
  const std::size_t last = table.x.size() - 1;
  const double low = x[0];
  const double high = x[last];
  const auto search = [&](double value) {
    return static_cast<std::size_t>(std::lower_bound(x + 1, x + last, value) - x - 1);
  };
  std::size_t from = search(in[0]);
  for (std::size_t i = 0; i < in.size(); i += lanes()) {
    const Vector value = held(load(&in[i]), low, high);
    store(value, &segments.fraction[i]);
    const auto is_below = [&](std::size_t k) HWY_ATTR { return hn::Lt(splat(x[std::min(k, last)]), value); };
    if (HWY_UNLIKELY(from > 0 && !hn::AllTrue(d, is_below(from))))
      from = search(hn::GetLane(hn::MinOfLanes(d, value)));
    if (HWY_UNLIKELY(!hn::AllFalse(d, is_below(from + 32 * lanes())))) {  // searching is then quicker
      for (std::size_t k = i; k < i + lanes(); ++k) {
        from = search(segments.fraction[k]);
        segments.index[k] = static_cast<std::int32_t>(from);
      }
      continue;
    }
    const auto one_if_below = [&](std::size_t k)
                                  HWY_ATTR { return hn::IfThenElseZero(is_below(k), splat(1)); };
    Vector count = splat(static_cast<double>(static_cast<std::int32_t>(from)));
    for (;; from += 4) {
      count = hn::Add(count, hn::Add(hn::Add(one_if_below(from + 1), one_if_below(from + 2)),
                                     hn::Add(one_if_below(from + 3), one_if_below(from + 4))));
      if (hn::AllFalse(d, is_below(from + 4))) break;
    }
    hn::StoreU(hn::DemoteTo(Indices(), count), Indices(), &segments.index[i]);
  }
  across(x, segments, {segments.fraction.data(), in.size()},
         [](Vector value, Vector start, Vector end)
             HWY_ATTR { return hn::Div(hn::Sub(end, value), hn::Sub(end, start)); });
}

void draw_even(const EvenTable& table, const Segments& segments, std::span<double> out) {
  across(table.values.data(), segments, out, [](Vector fraction, Vector start, Vector end) HWY_ATTR {
    return hn::MulAdd(fraction, hn::Sub(end, start), start);
  });
}

void draw_points(const PointTable& table, const Segments& segments, std::span<double> out) {
  across(table.y.data(), segments, out, [](Vector fraction, Vector start, Vector end) HWY_ATTR {
    return hn::MulAdd(fraction, hn::Sub(start, end), end);
  });
}

}  // namespace

const DoubleKernels* double_set() {
  static constexpr DoubleKernels kAll{widen,   equal,     narrow,      logarithms, fixed_places,
                                      formula, find_even, find_points, draw_even,  draw_points};
  return &kAll;
}

}  // namespace color::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace color::detail {

const DoubleKernels& double_kernels() {
  static constexpr auto kCopies = COLOR_COPIES_OF(double_set);
  return *kCopies[instruction_set_in_use()]();
}

}  // namespace color::detail
#endif
