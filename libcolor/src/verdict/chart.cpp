#include "verdict/chart.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "model/statistics.hpp"
#include "verdict/limits.hpp"

namespace color::detail {
namespace {

// In 8-bit codes, the most telling first. A matrix that is lost shows at the corners, and one that is applied
// with the wrong curve between them. The last three are ColorChecker's light skin, blue sky and foliage.
constexpr std::array<Rgb, kMostColours> kColourCodes{{{0, 255, 255},
                                                      {255, 0, 255},
                                                      {255, 255, 0},
                                                      {204, 102, 102},
                                                      {102, 204, 102},
                                                      {102, 102, 204},
                                                      {128, 0, 0},
                                                      {0, 128, 0},
                                                      {0, 0, 128},
                                                      {102, 204, 204},
                                                      {204, 102, 204},
                                                      {204, 204, 102},
                                                      {255, 128, 0},
                                                      {0, 255, 128},
                                                      {128, 0, 255},
                                                      {194, 150, 130},
                                                      {98, 122, 157},
                                                      {87, 108, 67}}};

}  // namespace

std::vector<Rgb> gamut_colours(std::size_t count) {
  std::vector<Rgb> colours;
  for (std::size_t i = 0; i < count; ++i)
    colours.push_back(
        {kColourCodes.at(i)[0] / 255, kColourCodes.at(i)[1] / 255, kColourCodes.at(i)[2] / 255});
  return colours;
}

std::vector<Rgb> interleaved(const std::vector<Rgb>& patches) {
  std::vector<std::pair<double, Rgb>> timed;
  timed.reserve(patches.size());
  for (const Rgb& level : patches)
    timed.emplace_back(std::fmod(static_cast<double>(timed.size() + 1) * std::numbers::phi, 1), level);
  std::ranges::sort(timed);
  std::vector<Rgb> order;
  order.reserve(timed.size());
  for (const auto& entry : timed) order.push_back(entry.second);
  return order;
}

std::vector<Rgb> verification_chart(std::span<const Limit> limits, std::size_t colours, int top) {
  const auto is_on_colours = [](Figure figure) {
    return figure == Figure::kColourDeltaEMean || figure == Figure::kColourDeltaEMax;
  };
  std::vector<Rgb> patches =
      gamut_colours(std::ranges::any_of(limits, is_on_colours, &Limit::figure) ? kMostColours : colours);
  patches.insert(patches.end(), kChannels.begin(), kChannels.end());
  for (const int code : greys_for(limits)) {
    if (code < 255) patches.push_back(scaled(kGreys, code / 255.0));
  }
  patches = interleaved(patches);
  patches.insert(patches.begin(), kGreys);
  patches.push_back(kGreys);
  for (Rgb& patch : patches) {
    for (double& level : patch) level = std::round(level * top) / top;
  }
  return patches;
}

}  // namespace color::detail
