#include <limits>
#include <thread>

#include "curve/sampled.hpp"
#include "support/expect.hpp"

namespace test {
namespace {

using color::Curve;
using color::Grid;

TEST(Curve, GoesOnPastBlackAndWhite) {
  const Curve curve = Curve::power(2.2, 0.1, 0.8);
  EXPECT_DOUBLE_EQ(curve(1.25), 1.0);
  EXPECT_NEAR(curve(-0.5), 0.1 - 0.35, 1e-15);
  EXPECT_DOUBLE_EQ(Curve::power(1, 1, 0)(1.25), -0.25);
  EXPECT_DOUBLE_EQ(Curve::points({-1, 2}, {-2, 4})(1.5), 3);
  EXPECT_DOUBLE_EQ(Curve::points({0.25, 0.5}, {0.2, 0.6})(0.9), 0.6);
}

TEST(Curve, RefusesWhatIsNoCurve) {
  const float nan = std::numeric_limits<float>::quiet_NaN();
  EXPECT_THAT(error_of([&] {
                Curve::table(std::array{0.0F, nan, 1.0F});
              }),
              AllOf(HasSubstr("NaN"), HasSubstr("entry 1")));
  EXPECT_THAT(error_of([] { Curve::table(std::array{0.0F, HUGE_VALF}); }), HasSubstr("infinity"));
  EXPECT_THAT(error_of([] { Curve::table(std::array{0.5F}); }), HasSubstr("at least 2"));
  EXPECT_THAT(error_of([] { Curve::power(0); }), HasSubstr("not positive"));
  EXPECT_THAT(error_of([] { Curve::points({0, 0.5, 0.5}, {0, 1, 2}); }), HasSubstr("entry 2"));
  EXPECT_THAT(error_of([] { return Curve::power(1, 0.5, 0.5).inverse(); }), HasSubstr("no inverse"));
}

TEST(Grid, RefusesWhatDoesNotAscend) {
  EXPECT_THAT(error_of([] { return Grid({0, 0.6F, 0.5F}); }), HasSubstr("position 2"));
  EXPECT_THAT(error_of([] { return Grid({0, HUGE_VALF}); }), HasSubstr("position 1"));
  EXPECT_THAT(error_of([] { return Grid(std::vector<float>{}); }), HasSubstr("no positions"));
  std::vector<float> out(3);
  EXPECT_THAT(error_of([&] { color::resample({}, Grid::even(4), out); }), HasSubstr("room for 3"));
}

TEST(Inverse, FollowsTheRuleForFlatsAndDips) {
  const Curve inverse =
      Curve::table(std::array{0.0F, 0.0F, 0.25F, 0.5F, 0.5F, 0.375F, 0.75F, 1.0F, 1.0F}).inverse();
  EXPECT_DOUBLE_EQ(inverse(0), 1 / 8.0);
  EXPECT_DOUBLE_EQ(inverse(0.5), 3 / 8.0);
  EXPECT_DOUBLE_EQ(inverse(0.625), 5.5 / 8);
  EXPECT_DOUBLE_EQ(inverse(1), 7 / 8.0);
}

TEST(Inverse, OfSrgbIsTheStandardsEncoding) {
  const Curve inverse = Curve::srgb().inverse();
  for (const double light : {0.0, 0.001, 0.01, 0.18, 1.0}) {
    EXPECT_NEAR(inverse(light), light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055,
                1e-12);
  }
}

TEST(Threads, ShareCurvesAndGrids) {
  const Grid grid(uneven_positions());
  const std::string profile = profile_with({{"vcgt", vcgt_of(bumpy_words())}});
  const auto work = [&] {
    std::string all;
    for (const color::Ramp& ramp : {ramp_in(profile), all_three(Curve::srgb()), all_three(Curve::power(2))}) {
      all += color::encode({.ramp = ramp}, {.capabilities = color::Capabilities{.grid = grid}});
    }
    const color::Calibration calibration =
        color::make_calibration({"a", profile}, {.target = color::Target{.white = color::kD50}});
    for (const color::FormatInfo& format : color::formats())
      all += color::encode(calibration, {.format = format.name});
    return all;
  };
  std::array<std::string, 6> results;
  {
    std::vector<std::jthread> threads;
    threads.reserve(results.size());
    for (std::string& result : results) threads.emplace_back([&] { result = work(); });
  }
  EXPECT_EQ(std::ranges::count(results, work()), 6);
}

TEST(Curve, ASampledRampFollowsItsFunctionAndIsExactAtEachCode) {
  // Steep at black, bent all along, and with a corner between two codes.
  const auto levels_at = [](double x) {
    return color::detail::Levels{std::pow(x, 0.7), x * x, std::min(1.05 * x, 0.1 + 0.893 * x)};
  };
  const color::Ramp ramp = color::detail::sampled(levels_at(0), levels_at);
  // Halving a parabola's chord leaves a quarter of its gap. Of any curve that bends one way, it leaves no
  // more than the whole.
  const std::array steps{1.0, 0.25, 1.0};
  for (int i = 0; i <= 255 * 101; ++i) {
    const double x = i / (255 * 101.0);
    for (std::size_t c = 0; c < 3; ++c) {
      ASSERT_NEAR(ramp[c](x), levels_at(x)[c], i % 101 == 0 ? 3e-8 : steps[c] / 65535) << c << " at " << x;
      ASSERT_LE(ramp[c](x - 1e-6), ramp[c](x));
    }
  }
}

}  // namespace
}  // namespace test
