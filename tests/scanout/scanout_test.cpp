#include "support/expect.hpp"

namespace test {
namespace {

using color::Curve;
using color::Grid;

TEST(Scanout, DrawsStraightLinesThenScalesThenRounds) {
  color::Table table =
      color::make_table(all_three(Curve::power(2)), color::read_capabilities("microsoft-example"));
  EXPECT_NEAR(color::Scanout(table)(0, 0.25), 0.125, 1e-6);
  EXPECT_NEAR(color::Scanout(table, {color::Surface::kXrBias})(0, 0.2505), 128 / 510.0 / 2, 1e-6);
  table.scale.fill(0.5F);
  table.offset.fill(0.25F);
  EXPECT_NEAR(color::Scanout(table)(0, 7), 0.75, 1e-6);

  const color::Table flat = color::make_table(all_three(Curve::power(1, 5350 / 65535.0, 1)), {});
  EXPECT_DOUBLE_EQ(color::Scanout(flat, {.bits = 8})(0, 0), 21 / 255.0);
  EXPECT_DOUBLE_EQ(color::Scanout(flat, {.bits = 8, .truncates = true})(0, 0), 20 / 255.0);
}

double rms_error(const color::Table& table, const Curve& curve) {
  const Curve drawn = color::to_ramp(table)[0];
  double sum = 0;
  for (int i = 0; i <= 20000; ++i) sum += std::pow(drawn(i / 20000.0) - curve(i / 20000.0), 2);
  return std::sqrt(sum / 20001);
}

TEST(Optimize, BeatsSamplingOnSeventeenPoints) {
  const Curve square = Curve::power(2);
  const color::Capabilities output{.grid = Grid::even(17)};
  const color::Optimized best = color::optimize_table(all_three(square), output);
  EXPECT_NEAR(best.rms_before, 1 / 256.0 / std::sqrt(30), 1e-6);
  EXPECT_NEAR(best.rms_after, rms_error(best.table, square), 1e-6);
  EXPECT_LE(rms_error(best.table, square),
            0.6 * rms_error(color::make_table(all_three(square), output), square));
}

TEST(Optimize, KeepsTheRulesWhereTheyBind) {
  const Curve step = Curve::points({0, 0.45, 0.5, 1}, {0, 0, 1, 1});
  const Curve hump = Curve::points({0, 0.3, 0.33, 0.7, 0.72, 1}, {0, 0, 1, 1, 0.2, 0.5});
  for (const Curve& curve :
       {step, step.then(Curve::power(1, 1, 0)), hump, Curve::power(0.3), Curve::power(6)}) {
    for (const Grid& grid :
         {Grid::even(9), Grid(uneven_positions(12)), Grid({-0.1F, 0.1F, 0.3F, 0.47F, 0.6F, 0.9F, 1.2F})}) {
      const color::Table plain = color::make_table(all_three(curve), {.grid = grid});
      const color::Table best = color::optimize_table(all_three(curve), {.grid = grid}).table;
      const std::vector<float>& heights = best.heights[0];
      EXPECT_LT(rms_error(best, curve), rms_error(plain, curve));
      for (const double end : {0.0, 1.0})
        EXPECT_EQ(color::to_ramp(best)[0](end), color::to_ramp(plain)[0](end));
      EXPECT_THAT(heights, testing::Each(AllOf(testing::Ge(0), testing::Le(1))));
      EXPECT_EQ(std::ranges::is_sorted(heights), std::ranges::is_sorted(plain.heights[0]));
    }
  }
}

}  // namespace
}  // namespace test
