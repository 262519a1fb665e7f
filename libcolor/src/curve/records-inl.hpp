// Loads a short record of floats for each lane of a vector. One plain load of each record, and a
// transposition, beat a gather for each of its floats. Highway includes this file again for every instruction
// set.
#if defined(COLOR_CURVE_RECORDS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef COLOR_CURVE_RECORDS_INL
#undef COLOR_CURVE_RECORDS_INL
#else
#define COLOR_CURVE_RECORDS_INL
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace color::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// whole * stride as integers, for products in 0..2^23. Highway's ConvertTo spends four more instructions on
// overflow.
template <class D, class V>
HWY_INLINE auto as_index(D d, V whole, float stride = 1) {
  const hn::RebindToSigned<D> ints;
  return hn::And(hn::BitCast(ints, hn::MulAdd(whole, hn::Set(d, stride), hn::Set(d, 0x1p23F))),
                 hn::Set(ints, 0x7FFFFF));
}

// In load_records(), lane k's record starts at records[index[k]].
#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE || HWY_TARGET == HWY_SVE_256 || HWY_TARGET == HWY_SVE2_128
template <class D, class... V>
HWY_INLINE void load_records(D d, const float* records, const std::int32_t* index, V&... fields) {
  const auto offsets = hn::LoadU(hn::RebindToSigned<D>(), index);
  ((fields = hn::GatherIndex(d, records++, offsets)), ...);
}
#else
// Each block of four lanes gets the record of its first lane, or for a Size of 2 those of its first and
// third.
template <std::size_t Size, class D>
HWY_INLINE hn::Vec<D> records_in_blocks(D d, const float* records, const std::int32_t* index) {
  if constexpr (hn::MaxLanes(D()) > Size) {
    const hn::Half<D> half;
    return hn::Combine(d, records_in_blocks<Size>(half, records, index + hn::Lanes(half)),
                       records_in_blocks<Size>(half, records, index));
  } else {
    return hn::LoadU(d, records + static_cast<std::uint32_t>(*index));
  }
}

// From a0 a1 b0 b1 and a2 a3 b2 b3, in each block.
template <class D, class V>
HWY_INLINE void join_halves(D d, V low, V high, V& a, V& b) {
  const hn::Repartition<std::uint64_t, D> halves;
  a = hn::BitCast(d, hn::InterleaveLower(halves, hn::BitCast(halves, low), hn::BitCast(halves, high)));
  b = hn::BitCast(d, hn::InterleaveUpper(halves, hn::BitCast(halves, low), hn::BitCast(halves, high)));
}

template <class D, class V>
HWY_INLINE void load_records(D d, const float* records, const std::int32_t* index, V& a, V& b) {
  const V even = records_in_blocks<2>(d, records, index);
  const V odd = records_in_blocks<2>(d, records, index + 1);
  join_halves(d, hn::InterleaveLower(d, even, odd), hn::InterleaveUpper(d, even, odd), a, b);
}

template <class D, class V>
HWY_INLINE void load_records(D d, const float* records, const std::int32_t* index, V& a, V& b, V& c, V& e) {
  const V first = records_in_blocks<4>(d, records, index);
  const V second = records_in_blocks<4>(d, records, index + 1);
  const V third = records_in_blocks<4>(d, records, index + 2);
  const V fourth = records_in_blocks<4>(d, records, index + 3);
  join_halves(d, hn::InterleaveLower(d, first, second), hn::InterleaveLower(d, third, fourth), a, b);
  join_halves(d, hn::InterleaveUpper(d, first, second), hn::InterleaveUpper(d, third, fourth), c, e);
}
#endif

}  // namespace color::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
