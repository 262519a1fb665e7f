// The test chart: grey and colour ramps, and single 8-bit steps near black and white.
#include <string_view>

#include "image/strips.hpp"

namespace color::detail {
namespace {

constexpr int kChartWidth = 1024;
constexpr int kHeight = 288;
constexpr int kLabelHeight = 32;

// The letters of the two labels, 5 x 5, row after row.
bool is_inked(char letter, int x, int y) {
  constexpr std::string_view kLetters = "ABDEFGHILNOPRSTWY: ";
  constexpr std::array<std::string_view, kLetters.size()> kShapes{
      ".###.#...#######...##...#", "####.#...#####.#...#####.", "####.#...##...##...#####.",
      "######....####.#....#####", "######....####.#....#....", ".#####....#..###...#.###.",
      "#...##...#######...##...#", ".###...#....#....#...###.", "#....#....#....#....#####",
      "#...###..##.#.##..###...#", ".###.#...##...##...#.###.", "####.#...#####.#....#....",
      "####.#...#####.#..#.#...#", ".#####.....###.....#####.", "#####..#....#....#....#..",
      "#...##...##.#.###.###...#", "#...#.#.#...#....#....#..", "......#.........#........",
      "........................."};
  const int cell = 5 * y + x;
  return x < 5 && y < 5 && kShapes[kLetters.find(letter)][static_cast<std::size_t>(cell)] == '#';
}

float label_at(std::string_view label, int x, int y) {
  constexpr int kZoom = 3;
  constexpr int kMargin = 9;
  const int column = (x - kMargin) / kZoom;
  const auto letter = static_cast<std::size_t>(column / 6);
  const bool inked = x >= kMargin && y >= kMargin && letter < label.size() &&
                     is_inked(label[letter], column % 6, (y - kMargin) / kZoom);
  return inked ? 1 : 0.2F;
}

// Below the label: a grey ramp, three colour ramps, 16 steps up from black and 16 up to white.
float pattern_at(std::size_t channel, int x, int y) {
  const float ramp = static_cast<float>(x) / (kChartWidth - 1);
  const int step = x * 16 / kChartWidth;
  if (y < 64) return ramp;
  if (y < 160) return static_cast<std::size_t>((y - 64) / 32) == channel ? ramp : 0;
  // Each step holds a square of black or white, which vanishes where the step is crushed or clipped.
  const bool inner = x % 64 >= 24 && x % 64 < 40 && (y - 160) % 48 >= 16 && (y - 160) % 48 < 32;
  if (y < 208) return inner ? 0 : static_cast<float>(step) / 255;
  return inner ? 1 : static_cast<float>(240 + step) / 255;
}

}  // namespace

Strip chart_half(const PlaneMap& hardware, bool after) {
  Strip strip;
  const int top = after ? kHeight : 0;
  strip.move_to({{0, top}, {kChartWidth - 1, top + kHeight - 1}});
  const auto draw = [&](int first, int end, const auto& value_at) {
    for (std::size_t c = 0; c < 3; ++c) {
      auto pixel = strip.colour[c].begin() + std::ptrdiff_t{first} * kChartWidth;
      for (int y = 0; y < end - first; ++y) {
        for (int x = 0; x < kChartWidth; ++x) *pixel++ = value_at(c, x, y);
      }
    }
  };
  draw(kLabelHeight, kHeight, pattern_at);
  hardware(strip.colour);
  // The label is drawn after scan-out, so that it is legible whatever the table does.
  const std::string_view label = after ? "AFTER: THE SIGNAL THAT THE TABLE SENDS TO THE DISPLAY"
                                       : "BEFORE: THE SIGNAL WITH NO TABLE LOADED";
  draw(0, kLabelHeight, [&](std::size_t, int x, int y) { return label_at(label, x, y); });
  return strip;
}

}  // namespace color::detail
