#include "support/expect.hpp"

namespace test {
namespace {

using color::Curve;
using color::Grid;
using testing::FloatNear;
using testing::Pointwise;

auto near(const std::vector<float>& values) { return Pointwise(FloatNear(1e-6F), values); }

color::Ramp tinted() { return {Curve::power(1, 0, 1), Curve::power(1, 0, 0.9), Curve::power(1, 0, 0.8)}; }

TEST(Table, OverBrightValuesKeepWhitesBalanceUpToTheMaximum) {
  const color::Table table =
      color::make_table(tinted(), {.grid = Grid({-0.5F, 0, 1, 1.2F, 2}), .max = 1.25F});
  EXPECT_THAT(table.heights[0], near({0, 0, 1, 1.2F, 1.25F}));
  EXPECT_THAT(table.heights[2], near({0, 0, 0.8F, 0.96F, 1}));
  EXPECT_THAT(table.scale, ElementsAre(1, 1, 1));
}

TEST(Table, UsesScaleAndOffsetOnlyWhereTheRampCannotFitOtherwise) {
  color::Capabilities output{.grid = Grid::even(3), .scale_and_offset = true};
  EXPECT_THAT(color::make_table(tinted(), output).scale, ElementsAre(1, 1, 1));
  const color::Table bright = color::make_table(all_three(Curve::power(1, 0, 2)), output);
  EXPECT_THAT(bright.scale, ElementsAre(2, 2, 2));
  EXPECT_THAT(bright.offset, ElementsAre(0, 0, 0));
  const color::Ramp wide = all_three(Curve::power(1, -0.5, 1.5));
  EXPECT_THAT(color::make_table(wide, output).heights[1], near({0, 0.5F, 1}));
  EXPECT_LT(steps_between(color::to_ramp(color::make_table(wide, output)), wide), 0.05);

  output.scale_and_offset = false;
  color::Warnings warnings;
  EXPECT_THAT(color::make_table(wide, output, &warnings).heights[1], near({0, 0.5F, 1}));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("clipped")));
}

TEST(Table, ATableThatLeavesTheOutputsRangeIsClippedToo) {
  const auto heights = [](std::array<float, 3> values, float min, float max) {
    color::Warnings warnings;
    const color::Table table = color::make_table(all_three(Curve::table(values)),
                                                 {.grid = Grid::even(3), .min = min, .max = max}, &warnings);
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("clipped")));
    return table.heights[2];
  };
  EXPECT_THAT(heights({0, 1.5F, 1}, 0, 1), ElementsAre(0, 1, 1));
  EXPECT_THAT(heights({0, -0.5F, 1}, 0, 1), ElementsAre(0, 0, 1));
  EXPECT_THAT(heights({0, 0.5F, 1}, 0, 0.75F), ElementsAre(0, 0.5F, 0.75F));
  EXPECT_THAT(heights({0, 0.5F, 1}, 0.25F, 1), ElementsAre(0.25F, 0.5F, 1));
}

TEST(Table, AnOutputThatNeverFallsGetsNoDips) {
  color::Warnings warnings;
  const color::Capabilities output = color::read_capabilities("i915-icelake");
  EXPECT_TRUE(std::ranges::is_sorted(color::make_table(bumpy_ramp(), output, &warnings).heights[0]));
  EXPECT_THAT(warnings, Contains(HasSubstr("levelled")));
  EXPECT_THAT(error_of([&] { color::make_table(all_three(Curve::power(1, 1, 0)), output); }),
              HasSubstr("never fall"));
}

TEST(Gdi, TheIdentityIsTimes257) {
  const color::GdiRamp words = color::make_gdi_ramp({});
  for (std::size_t i = 0; i < 256; ++i) ASSERT_EQ(words[1][i], i * 257);
}

TEST(Gdi, TheLimitIsRefusedClampedOrIgnored) {
  const color::Ramp dark_blue{Curve(), Curve(), Curve::power(1, 0, 0)};
  EXPECT_THAT(error_of([&] { color::make_gdi_ramp(dark_blue); }),
              AllOf(HasSubstr("blue entry 128"), HasSubstr("32768")));
  EXPECT_EQ(color::make_gdi_ramp(dark_blue, color::OnLimit::kIgnore)[2][255], 0);
  const color::GdiRamp held = color::make_gdi_ramp(all_three(Curve::power(1, 1, 0)), color::OnLimit::kClamp);
  EXPECT_EQ(held[0][1], 256 + 32768);
  EXPECT_EQ(held[0][255], 65535 - 32768);
}

TEST(Adjust, NeutralValuesChangeNothing) {
  EXPECT_EQ(color::encode({.ramp = color::adjust(bumpy_ramp(), {})}, {}),
            color::encode({.ramp = bumpy_ramp()}, {}));
}

TEST(Adjust, ActsOnThePictureBeforeTheCalibration) {
  const color::Ramp calibration = bumpy_ramp();
  const auto at = [&](const color::Adjustments& adjustments, double x) {
    return color::adjust(calibration, adjustments)[2](x);
  };
  EXPECT_NEAR(at({.gamma = 2}, 0.25), calibration[2](0.5), 1e-12);
  EXPECT_NEAR(at({.brightness = 0.5}, 1), calibration[2](0.5), 1e-12);
  EXPECT_NEAR(at({.brightness = 2}, 0.9), calibration[2](1), 1e-12);
  EXPECT_NEAR(at({.contrast = 2}, 0.6), calibration[2](0.7), 1e-12);
  EXPECT_NEAR(at({.invert = true}, 0.1), calibration[2](0.9), 1e-12);
  EXPECT_NEAR(at({.gain = {1, 0, 0}}, 1), calibration[2](0), 1e-12);
  EXPECT_NEAR(at({.video_levels = true}, 0.5), (16 + 219 * calibration[2](0.5)) / 255, 1e-12);
  EXPECT_EQ(color::adjust({}, {.contrast = 3})[0](1), 1);
  EXPECT_THAT(error_of([] { color::adjust({}, {.gamma = 0}); }), HasSubstr("gamma 0 is out of range"));
}

TEST(Adjust, EachChannelMayHaveItsOwnValue) {
  const auto at = [](const color::Adjustments& adjustments, double x) {
    const color::Ramp ramp = color::adjust({}, adjustments);
    return std::vector{static_cast<float>(ramp[0](x)), static_cast<float>(ramp[1](x)),
                       static_cast<float>(ramp[2](x))};
  };
  EXPECT_THAT(at({.channel_gamma = {2, 1, 0.5}}, 0.25), near({0.5F, 0.25F, 0.0625F}));
  EXPECT_THAT(at({.channel_gamma = {2, 1, 2}}, 0.25), near({0.5F, 0.25F, 0.5F}));
  EXPECT_THAT(at({.gamma = 2, .channel_gamma = {0.5, 1, 1}}, 0.25), near({0.25F, 0.5F, 0.5F}));
  EXPECT_THAT(at({.channel_contrast = {0, 2, 10}}, 0.6), near({0.5F, 0.7F, 1}));
  EXPECT_THAT(at({.brightness = 0.5, .channel_brightness = {1, 0.5, 4}}, 0.8), near({0.4F, 0.2F, 1}));
  EXPECT_THAT(error_of([] {
                color::adjust({}, {.channel_gamma = {1, 1, 11}});
              }),
              HasSubstr("gamma 11 is out of range"));
  EXPECT_THAT(error_of([] {
                color::adjust({}, {.channel_contrast = {-1, 1, 1}});
              }),
              HasSubstr("contrast -1 is out of range"));
  const color::Recipe recipe{
      .adjustments = {.gamma = 2, .channel_gamma = {1, 1, 0.6}, .channel_contrast = {2, 2, 2}}};
  EXPECT_EQ(color::make_calibration({"a", profile_with({})}, recipe).settings,
            "gamma adjustment 2,2,1.2, contrast 2");
}

TEST(Adjust, NightLightReachesItsTemperatureOnAnSrgbDisplay) {
  const color::DisplayModel display = color::read_display(color::File{"a", profile_with({})});
  for (const double kelvin : {2500.0, 4000.0, 9000.0}) {
    const color::Xyz white =
        color::with_ramp(display, color::adjust({}, {.temperature = kelvin})).light({1, 1, 1});
    EXPECT_NEAR(color::temperature_of(color::chromaticity(white)).value(), kelvin, 0.03 * kelvin);
  }
}

}  // namespace
}  // namespace test
