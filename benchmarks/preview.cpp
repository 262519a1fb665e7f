// A table and a 3D LUT applied to a 4K float frame of random values, beside OpenColorIO; and preview's
// memory.
#include "image/preview.hpp"

#include <fmt/core.h>

#include <random>
#include <thread>

#include "colours/lut3d.hpp"
#include "colours/lut_kernel.hpp"
#include "commands.hpp"
#include "peers.hpp"
#include "support/fixtures.hpp"
#include "support/images.hpp"
#include "timing.hpp"

namespace {

constexpr int kWidth = 3840;
constexpr std::size_t kPixels = std::size_t{kWidth} * 2160;

void memory() {
  const test::Scratch scratch;
  scratch.write("a.icc", test::profile_with({{"vcgt", test::vcgt_of(test::bumpy_words())}}));
  fmt::print("| Image | As floats, MB | preview's peak memory, MB |\n|---|---|---|\n");
  for (const int height : {540, 2160, 8640}) {
    const auto value = [](const std::string&, std::size_t i) { return static_cast<float>(i % 999) / 999; };
    test::write_image(scratch / "in.exr",
                      test::header_with({{0, 0}, {kWidth - 1, height - 1}}, {"R", "G", "B"}, Imf::HALF),
                      value);
    fmt::print("| {} x {} | {:.0f} | {:.0f} |\n", kWidth, height, 12e-6 * kWidth * height,
               bench::peak_megabytes("gammalut preview a.icc in.exr -o out.exr", scratch));
  }
}

}  // namespace

int main() {
  bench::print_versions();
  std::mt19937 random(1);
  std::vector<float> packed(4 * kPixels);
  for (float& value : packed) value = std::uniform_real_distribution(0.0F, 1.0F)(random);
  // In place, a table that permutes 0..1 keeps the values spread out however often it is applied.
  const color::Curve flip = color::Curve::power(1, 1, 0);
  const color::Table table = color::make_table({flip, flip, flip}, {.grid = color::Grid::even(1025)});
  const color::Scanout even(table);
  const color::Scanout uneven(
      color::make_table({flip, flip, flip}, {.grid = color::Grid(test::uneven_positions())}));
  std::array<std::vector<float>, 3> planes;
  for (std::size_t i = 0; i < 3 * kPixels; ++i) planes[i % 3].push_back(packed[i / 3 * 4 + i % 3]);
  const auto one_core = [&](const color::Scanout& scanout) {
    for (std::size_t c = 0; c < 3; ++c) scanout.apply(c, planes[c]);
  };
  const auto peer = bench::table_processor(table.heights[0]);
  // This one also turns the channels round.
  constexpr std::size_t kSide = 65;
  const color::Lut3d lut = color::detail::sample_lut(
      [](const color::Rgb& level) {
        return color::Rgb{1 - level[1], level[2], level[0]};
      },
      kSide);
  const color::detail::LutKernel kernel(kSide, lut.nodes);
  const auto cube = bench::ocio::Lut3DTransform::Create(kSide);
  cube->setInterpolation(bench::ocio::INTERP_TETRAHEDRAL);
  for (std::size_t i = 0; i < lut.nodes.size(); ++i)
    cube->setValue(i % kSide, i / kSide % kSide, i / kSide / kSide, lut.nodes[i][0], lut.nodes[i][1],
                   lut.nodes[i][2]);
  const auto cube_peer = bench::processor_for(cube);
  const std::vector<bench::Case> cases{
      {"OpenColorIO, one core", 3 * kPixels, [&] { bench::apply(peer, packed, packed, kWidth); }},
      {"Even points, one core", 3 * kPixels, [&] { one_core(even); }},
      {"Uneven points, one core", 3 * kPixels, [&] { one_core(uneven); }},
      {fmt::format("Even points, {} cores", std::thread::hardware_concurrency()), 3 * kPixels,
       [&] { color::detail::scan_out_planes(even, planes); }},
      {"3D LUT of 65: OpenColorIO, one core", 3 * kPixels,
       [&] { bench::apply(cube_peer, packed, packed, kWidth); }},
      {"3D LUT of 65: one core", 3 * kPixels, [&] {
         kernel.apply({planes[0].data(), planes[1].data(), planes[2].data()}, kPixels);
       }}};
  const auto ns = bench::time_all(cases, 0.1);
  fmt::print("| 1025 points on a 4K frame | ns a value | x OpenColorIO |\n|---|---|---|\n");
  for (const bench::Case& each : cases)
    fmt::print("| {} | {:.2f} | {:.1f} |\n", each.name, ns.at(each.name),
               ns.at(cases[each.name.starts_with("3D") ? 4 : 0].name) / ns.at(each.name));
  fmt::print("\n");
  memory();
  fmt::print("\n");
}
