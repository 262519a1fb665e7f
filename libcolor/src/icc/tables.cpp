// A display's whole model as a profile's A2B and B2A tables.
//
// Both tables are spaced by the square root of linear light, and hold square roots. So their points crowd
// toward black, and interpolation is exact along the greys.
#include <algorithm>
#include <cmath>

#include "colours/inverse.hpp"
#include "colours/lut3d.hpp"
#include "icc/display.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kTableSide = 33;
// The XYZ that a table's highest word stands for.
constexpr double kHighestXyz = 65535.0 / 32768;
// ICC.1, 6.3.4.3: the black of version 4's perceptual and saturation tables.
constexpr Xyz kPerceptualBlack{0.00336, 0.0034731, 0.00287};
// B2A spans more than the display's gamut, so that colours outside it keep their hue. This is how far its
// primaries lie outside the display's, and the fraction of its side at which white lies, on a point.
constexpr double kWidening = 0.3;
constexpr double kWhitePlace = 29.0 / 32;

std::uint16_t table_word(double value) {
  return static_cast<std::uint16_t>(std::lround(65535 * std::clamp(value, 0.0, 1.0)));
}

// `curve` takes a channel and an input. Version 2 allows 4096 entries at most.
ColourTable::Curves table_curves(std::size_t entries, const auto& curve) {
  ColourTable::Curves words;
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < entries; ++i)
      words[c].push_back(table_word(curve(c, static_cast<double>(i) / static_cast<double>(entries - 1))));
  }
  return words;
}

// A table's last input changes fastest, and a 3D LUT's first.
Lut3d table_nodes(const ColourMap& map) {
  return sample_lut([&](const Rgb& place) { return map({place[2], place[1], place[0]}); }, kTableSide);
}

Rgb squares_of(const Rgb& roots) { return {roots[0] * roots[0], roots[1] * roots[1], roots[2] * roots[2]}; }

class TableMaker {
 public:
  explicit TableMaker(const DisplayModel& display)
      : inverse_(display),
        to_pcs_(adaptation(inverse_.axis().white(), kPcsWhite)),
        black_(multiply(to_pcs_, inverse_.axis().black())) {
    for (std::size_t c = 0; c < 3; ++c) roots_[c] = inverse_.levels_by_root()[c].inverse();
  }

  // Each gives the colorimetric table, then the one for version 4's perceptual black.
  [[nodiscard]] std::array<ColourTable, 2> a2b() const {
    const Lut3d colours = table_nodes([&](const Rgb& roots) {
      return multiply(to_pcs_, inverse_.display().light(each_of(inverse_.levels_by_root(), roots)));
    });
    Xyz low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    Xyz high{};
    for (std::size_t i = 0; i < 3 * colours.nodes.size(); ++i) {
      const double value = std::clamp<double>(colours.nodes[i / 3][i % 3], 0, kHighestXyz);
      low[i % 3] = std::min(low[i % 3], value);
      high[i % 3] = std::max(high[i % 3], value);
    }
    ColourTable table{
        .input = table_curves(1024, [&](std::size_t c, double level) { return roots_[c](level); }),
        .side = kTableSide};
    for (const std::array<float, 3>& colour : colours.nodes) {
      for (std::size_t k = 0; k < 3; ++k)
        table.nodes.push_back(table_word(std::sqrt(std::max(colour[k] - low[k], 0.0) / (high[k] - low[k]))));
    }
    std::array tables{table, table};
    for (const bool is_perceptual : {false, true}) {
      tables.at(is_perceptual ? 1 : 0).output = table_curves(1024, [&](std::size_t k, double root) {
        const double value = std::lerp(low[k], high[k], root * root);
        return (is_perceptual ? moved(k, value, black_, kPerceptualBlack) : value) / kHighestXyz;
      });
    }
    return tables;
  }

  [[nodiscard]] std::array<ColourTable, 2> b2a(int version) const {
    // From the display's linear RGB to the table's, in which white is 1 too.
    Matrix widen{};
    for (std::size_t c = 0; c < 3; ++c)
      widen[c] = plus(scaled(kChannels[c], 1 - kWidening), scaled(kGreys, kWidening / 3));
    const Matrix to_xyz = multiply(inverse_.axis().primaries(), invert(widen));
    const Matrix from_pcs = invert(multiply(to_pcs_, to_xyz));
    const Rgb black = multiply(from_pcs, black_);
    const double white = kWhitePlace * kWhitePlace;
    const Lut3d solved = table_nodes([&](const Rgb& roots) {
      const Xyz colour =
          plus(inverse_.axis().black(), multiply(to_xyz, scaled(squares_of(roots), 1 / white)));
      return each_of(roots_, inverse_.levels_at(inverse_.nearest(colour).drives));
    });
    // The matrix's result must stay below 1.
    const double room = 1 / white + std::ranges::max(black);
    ColourTable table{.matrix = from_pcs, .side = kTableSide};
    for (Xyz& row : *table.matrix) row = scaled(row, kHighestXyz / room);
    table.input = table_curves(4096, [&](std::size_t c, double value) {
      return std::sqrt(std::max(room * value - black[c], 0.0) * white);
    });
    for (const std::array<float, 3>& node : solved.nodes) {
      for (const float root : node) table.nodes.push_back(table_word(root));
    }
    table.output =
        table_curves(1025, [&](std::size_t c, double root) { return inverse_.levels_by_root()[c](root); });
    std::array tables{table, table};
    if (version < 4) return tables;
    tables[0].before_matrix = table_curves(2, [](std::size_t, double value) { return value; });
    tables[1].before_matrix = table_curves(4096, [&](std::size_t k, double value) {
      return moved(k, value * kHighestXyz, kPerceptualBlack, black_) / kHighestXyz;
    });
    return tables;
  }

 private:
  // Moves X, Y or Z so that one black becomes another, and white stays.
  static double moved(std::size_t k, double value, const Xyz& from, const Xyz& to) {
    return std::lerp(to[k], kPcsWhite[k], (value - from[k]) / (kPcsWhite[k] - from[k]));
  }

  InverseModel inverse_;
  Matrix to_pcs_;
  // In the connection space.
  Xyz black_;
  // From a level to its place in a table.
  Ramp roots_;
};

}  // namespace

void add_tables(Draft& draft, const DisplayModel& display) {
  const TableMaker maker(display);
  const std::array forward = maker.a2b();
  const std::array backward = maker.b2a(draft.version);
  // The tags' digits stand for the perceptual, colorimetric and saturation intents.
  for (const char intent : {'0', '1', '2'}) {
    const std::size_t kind = draft.version >= 4 && intent != '1' ? 1 : 0;
    draft.set(std::string("A2B") + intent, forward[kind]);
    draft.set(std::string("B2A") + intent, backward[kind]);
  }
}

}  // namespace color::detail
