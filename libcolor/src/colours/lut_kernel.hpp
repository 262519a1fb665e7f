// A 3D LUT laid out for vector code. Lut3d::operator() is its reference.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace color::detail {

class LutKernel {
 public:
  // As in Lut3d, whose sizes must match.
  LutKernel(std::size_t side, const std::vector<std::array<float, 3>>& nodes) : side_(side) {
    nodes_.reserve(3 * nodes.size() + 1);
    for (const std::array<float, 3>& node : nodes) nodes_.insert(nodes_.end(), node.begin(), node.end());
    nodes_.push_back(0);  // each node is loaded as four floats
  }

  // Changes `count` values of red, green and blue in place.
  void apply(const std::array<float*, 3>& planes, std::size_t count) const;

 private:
  std::size_t side_;
  std::vector<float> nodes_;
};

}  // namespace color::detail
