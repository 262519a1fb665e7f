// Pictures through a 3D LUT, in vector code. Highway compiles this file again for every instruction set.
#include <algorithm>
#include <array>

#include "colours/lut_kernel.hpp"
#include "curve/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colours/lut_kernel.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include <hwy/highway.h>

#include "curve/records-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace color::detail::HWY_NAMESPACE {
namespace {

using Colours = hn::CappedTag<float, 16>;
using Offsets = hn::RebindToSigned<Colours>;
using Channel = hn::Vec<Colours>;

constexpr std::size_t kColourBlock = 64;

// For each pixel, the four corners of its tetrahedron as offsets in floats, and their weights.
struct Tetrahedra {
  alignas(64) std::array<std::array<std::int32_t, kColourBlock>, 4> corners;
  alignas(64) std::array<std::array<float, kColourBlock>, 4> weights;
};

// The path goes along the cell's edges to its far corner, the channel with the largest fraction first.
void find_tetrahedra(std::size_t side, const std::array<float*, 3>& planes, Tetrahedra& found) {
  const Colours d;
  const auto last = static_cast<float>(side - 1);
  const auto stride = [&](std::size_t c) HWY_ATTR {
    return hn::Set(Offsets(), static_cast<std::int32_t>(c == 0 ? 3 : (c == 1 ? 3 * side : 3 * side * side)));
  };
  for (std::size_t i = 0; i < kColourBlock; i += hn::Lanes(d)) {
    auto first = hn::Zero(Offsets());
    const auto fraction_in = [&](std::size_t c) HWY_ATTR {
      const Channel level = hn::LoadU(d, planes[c] + i);
      // The comparison also turns NaN into 0.
      const Channel place = hn::Mul(
          hn::IfThenElseZero(hn::Gt(level, hn::Zero(d)), hn::Min(level, hn::Set(d, 1))), hn::Set(d, last));
      const auto below = hn::ConvertTo(Offsets(), hn::Min(place, hn::Set(d, last - 1)));
      first = hn::Add(first, hn::Mul(below, stride(c)));
      return hn::Sub(place, hn::ConvertTo(d, below));
    };
    const Channel r = fraction_in(0);
    const Channel g = fraction_in(1);
    const Channel b = fraction_in(2);
    const Channel most = hn::Max(r, hn::Max(g, b));
    const Channel least = hn::Min(r, hn::Min(g, b));
    const Channel middle = hn::Max(hn::Min(r, g), hn::Min(hn::Max(r, g), b));
    // In a tie, the corner that is chosen has no weight.
    const auto stride_of = [&](Channel fraction) HWY_ATTR {
      return hn::IfThenElse(
          hn::RebindMask(Offsets(), hn::Eq(fraction, r)), stride(0),
          hn::IfThenElse(hn::RebindMask(Offsets(), hn::Eq(fraction, g)), stride(1), stride(2)));
    };
    const auto opposite = hn::Add(hn::Add(first, stride(0)), hn::Add(stride(1), stride(2)));
    const auto put = [&](std::size_t k, hn::Vec<Offsets> corner, Channel weight) HWY_ATTR {
      hn::Store(corner, Offsets(), &found.corners[k][i]);
      hn::Store(weight, d, &found.weights[k][i]);
    };
    put(0, first, hn::Sub(hn::Set(d, 1), most));
    put(1, hn::Add(first, stride_of(most)), hn::Sub(most, middle));
    put(2, hn::Sub(opposite, stride_of(least)), hn::Sub(middle, least));
    put(3, opposite, least);
  }
}

void blend_corners(const float* nodes, const Tetrahedra& found, const std::array<float*, 3>& planes) {
  const Colours d;
  for (std::size_t i = 0; i < kColourBlock; i += hn::Lanes(d)) {
    Channel r = hn::Zero(d);
    Channel g = r;
    Channel b = r;
    for (std::size_t k = 0; k < 4; ++k) {
      Channel red;
      Channel green;
      Channel blue;
      Channel unused;
      load_records(d, nodes, &found.corners[k][i], red, green, blue, unused);
      const Channel weight = hn::Load(d, &found.weights[k][i]);
      r = hn::MulAdd(weight, red, r);
      g = hn::MulAdd(weight, green, g);
      b = hn::MulAdd(weight, blue, b);
    }
    hn::StoreU(r, d, planes[0] + i);
    hn::StoreU(g, d, planes[1] + i);
    hn::StoreU(b, d, planes[2] + i);
  }
}

}  // namespace

void through_lut(std::size_t side, const float* nodes, std::array<float*, 3> planes, std::size_t count) {
  Tetrahedra found;
  for (; count >= kColourBlock; count -= kColourBlock) {
    find_tetrahedra(side, planes, found);
    blend_corners(nodes, found, planes);
    for (float*& plane : planes) plane += kColourBlock;
  }
  if (count == 0) return;
  std::array<std::array<float, kColourBlock>, 3> rest{};
  for (std::size_t c = 0; c < 3; ++c) std::copy_n(planes[c], count, rest[c].begin());
  const std::array padded{rest[0].data(), rest[1].data(), rest[2].data()};
  find_tetrahedra(side, padded, found);
  blend_corners(nodes, found, padded);
  for (std::size_t c = 0; c < 3; ++c) std::copy_n(rest[c].begin(), count, planes[c]);
}

}  // namespace color::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace color::detail {

void LutKernel::apply(const std::array<float*, 3>& planes, std::size_t count) const {
  static constexpr auto kCopies = COLOR_COPIES_OF(through_lut);
  kCopies[instruction_set_in_use()](side_, nodes_.data(), planes, count);
}

}  // namespace color::detail
#endif
