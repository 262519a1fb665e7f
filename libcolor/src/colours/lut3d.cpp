#include "colours/lut3d.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>

namespace color {
namespace detail {
namespace {

// The cell of a 3D LUT that holds a colour.
struct LutCell {
  LutCell(const Lut3d& lut, const Rgb& level) : strides{1, lut.side, lut.side * lut.side} {
    if (lut.side < 2 || lut.nodes.size() != lut.side * strides[2])
      throw Error("the 3D LUT's points do not match its side",
                  "Give side^3 points, with a side of 2 or more");
    for (std::size_t c = 0; c < 3; ++c) {
      const double place = (level[c] > 0 ? std::min(level[c], 1.0) : 0) * static_cast<double>(lut.side - 1);
      const std::size_t below = std::min(static_cast<std::size_t>(place), lut.side - 2);
      first += below * strides[c];
      within[c] = place - static_cast<double>(below);
    }
  }

  std::array<std::size_t, 3> strides;
  std::size_t first = 0;
  Rgb within{};
};

Rgb node_of(const Lut3d& lut, std::size_t index) {
  const auto [red, green, blue] = lut.nodes[index];
  return {red, green, blue};
}

}  // namespace

void on_all_cores(std::size_t count, const std::function<void(std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  const auto take_turns = [&] {
    for (std::size_t index = next++; index < count; index = next++) work(index);
  };
  std::vector<std::future<void>> helpers;
  while (helpers.size() + 1 < std::min<std::size_t>(std::thread::hardware_concurrency(), count))
    helpers.push_back(std::async(std::launch::async, take_turns));
  take_turns();
  for (std::future<void>& helper : helpers) helper.get();
}

Lut3d sample_lut(const ColourMap& map, std::size_t side) {
  Lut3d lut{side, std::vector<std::array<float, 3>>(side * side * side)};
  const auto at = [side](std::size_t index) {
    return static_cast<double>(index) / static_cast<double>(side - 1);
  };
  on_all_cores(side, [&](std::size_t blue) {
    for (std::size_t i = 0; i < side * side; ++i) {
      std::ranges::transform(map({at(i % side), at(i / side), at(blue)}),
                             lut.nodes[blue * side * side + i].begin(),
                             [](double value) { return static_cast<float>(value); });
    }
  });
  return lut;
}

Rgb trilinear(const Lut3d& lut, const Rgb& level) {
  const LutCell cell(lut, level);
  Rgb sum{};
  for (std::size_t corner = 0; corner < 8; ++corner) {
    std::size_t index = cell.first;
    double weight = 1;
    for (std::size_t c = 0; c < 3; ++c) {
      const bool is_above = (corner >> c & 1U) != 0;
      index += is_above ? cell.strides[c] : 0;
      weight *= is_above ? cell.within[c] : 1 - cell.within[c];
    }
    sum = plus(sum, scaled(node_of(lut, index), weight));
  }
  return sum;
}

}  // namespace detail

// Along the cell's edges to its far corner, the channel with the largest fraction first.
Rgb Lut3d::operator()(const Rgb& level) const {
  using namespace detail;
  const LutCell cell(*this, level);
  std::array<std::size_t, 3> order{0, 1, 2};
  std::ranges::sort(order, std::greater{}, [&](std::size_t c) { return cell.within[c]; });
  std::size_t index = cell.first;
  Rgb sum = node_of(*this, index);
  for (const std::size_t c : order) {
    sum = plus(sum,
               scaled(minus(node_of(*this, index + cell.strides[c]), node_of(*this, index)), cell.within[c]));
    index += cell.strides[c];
  }
  return sum;
}

}  // namespace color
