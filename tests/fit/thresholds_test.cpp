// The rules of the fit that have a threshold, each on a simulated display from either side of it.
#include <numbers>

#include "support/expect.hpp"
#include "support/population.hpp"

namespace test {
namespace {

std::vector<std::string> warned_codes(const std::vector<color::Finding>& findings) {
  std::vector<std::string> codes;
  for (const color::Finding& finding : findings) {
    if (finding.severity != color::Finding::Severity::kNote) codes.push_back(finding.code);
  }
  return codes;
}

Light with_gamma(double gamma) {
  return display_with([=](std::size_t, double x) { return std::pow(x, gamma); }, 0.001);
}

TEST(Thresholds, OnlyADriftBeyondThatOfSteadyDisplaysIsReported) {
  for (const double drift : {0.012, 0.03}) {
    std::vector<color::Rgb> chart = grey_chart(56);
    for (const int row : {0, 15, 30, 45}) chart.insert(chart.begin() + row, {1, 1, 1});
    color::Readings readings = measure(with_gamma(2.2), chart);
    for (color::Reading& row : readings.rows) {
      for (double& value : row.xyz) value *= 1 + drift * static_cast<double>(row.line) / 60;
    }
    EXPECT_EQ(std::ranges::count(warned_codes(color::fit(readings).findings), "drift"), drift > 0.02);
  }
}

TEST(Thresholds, PassesMayDifferALittleButNotVisibly) {
  const auto together = [](const Light& second) {
    return color::fit_together(
        std::vector{measure(with_gamma(2.2), color::make_chart()), measure(second, color::make_chart())});
  };
  // A gamma that is 0.1 higher darkens mid-grey by 1.5 dE2000.
  EXPECT_THAT(warned_codes(together(with_gamma(2.21)).findings), IsEmpty());
  EXPECT_THAT(warned_codes(together(with_gamma(2.28)).findings), Contains("passes"));
  const Light paler = [](color::Rgb level) {
    const double mean = (level[0] + level[1] + level[2]) / 3;
    for (double& value : level) value = std::lerp(value, mean, 0.3);
    return with_gamma(2.2)(level);
  };
  EXPECT_THAT(error_of([&] { together(paler); }), HasSubstr("their primaries differ"));
}

TEST(Thresholds, AColourThatIsAThirdTooBrightIsLeftOut) {
  color::Readings readings = measure(lcd(), usual_chart(), 0.002);
  const auto row = std::ranges::find(readings.rows, color::Rgb{0.5, 0.75, 0.25}, &color::Reading::level);
  ASSERT_NE(row, readings.rows.end());
  for (double& value : row->xyz) value *= 1.3;
  EXPECT_THAT(color::fit(readings).outliers,
              ElementsAre(testing::Field(&color::Outlier::rule, "far_from_fit")));
}

TEST(Thresholds, ARampDoesNotLeapOverATopThatIsNearlyFlat) {
  const color::DisplayModel display{display_with(
      [](std::size_t, double x) { return 0.998 * std::pow(std::min(x / 0.85, 1.0), 2.2) + 0.002 * x; },
      0.001)};
  const color::Curve green = color::calibrate(display, {})[1];
  EXPECT_NEAR(green(1), 0.85, 0.005);
}

TEST(Thresholds, AKneeIsFavouredOnlyWhereTwoReadingsAgreeOnIt) {
  const Light clipping =
      display_with([](std::size_t, double x) { return std::pow(std::min(x / 0.92, 1.0), 2.2); }, 0.001);
  for (const int greys : {9, 33}) {
    const color::Fit fit = color::fit(measure(clipping, grey_chart(greys), 0.001));
    const auto knee = std::ranges::find(fit.shapes, "knee", &color::TriedShape::name);
    ASSERT_NE(knee, fit.shapes.end());
    EXPECT_EQ(knee->penalty < 0, greys == 33);
  }
}

TEST(Thresholds, ABlackThatWasNotMeasuredStaysFaintAndNeutral) {
  std::vector<color::Rgb> chart = grey_chart(17);
  chart.erase(chart.begin(), chart.begin() + 4);
  for (std::uint32_t seed = 1; seed <= 5; ++seed) {
    // The true black is 0.2 cd/m2, and the darkest reading about 10.
    for (const double value : color::fit(measure(lcd(), chart, 0.003, seed)).model.light({}))
      EXPECT_NEAR(value, 0.2, 0.5) << seed;
  }
}

TEST(Thresholds, AWhiteThatHardlyMovesHardlyWidensThePromise) {
  const color::DisplayModel model = color::fit(measure(oled(), color::make_chart(), 0.01)).model;
  const color::Chromaticity own = color::chromaticity(model.light({1, 1, 1}));
  const auto promise = [&](double move) {
    return color::calibration_for(model, {.white = color::Chromaticity{own.x + move, own.y}})
        .outcome.value()
        .intervals.grey_error.value()
        .high;
  };
  EXPECT_GT(promise(0.03), 1.3 * promise(0.0005));
}

std::shared_ptr<const color::Fit> known_unit() {
  return std::make_shared<const color::Fit>(color::fit(measure(lcd(), usual_chart())));
}

TEST(Thresholds, AKnownUnitBridgesNoGapOfHalfTheRange) {
  for (const double middle : {0.3, 0.65}) {
    std::vector<color::Rgb> chart;
    for (const double level : {0.0, 0.1, 0.28, middle, 0.95, 1.0}) chart.push_back({level, level, level});
    const color::Fit fit = color::fit(measure(lcd_unit(3), chart), {.like = known_unit()});
    EXPECT_EQ(std::ranges::count(warned_codes(fit.findings), "sparse") > 0, middle < 0.5);
  }
}

TEST(Thresholds, AKnownUnitsPromiseAllowsForTheMetersScatter) {
  const auto known = known_unit();
  const std::vector<color::Rgb> chart = color::make_chart({.patches = 6, .like = known});
  double promised = 0;
  double found = 0;
  for (std::uint32_t seed = 0; seed < 10; ++seed) {
    const color::Calibration made = color::calibration_for(
        color::fit(measure(lcd_unit(seed), chart, 0.002, seed), {.like = known}).model, {});
    promised += made.outcome.value().error_after;
    const Light shown = through(lcd_unit(seed), made.ramp);
    found += true_error(shown, {.white = color::chromaticity(shown({1, 1, 1}))}).mean;
  }
  EXPECT_THAT(promised / 10, AllOf(testing::Gt(found / 20), testing::Lt(2 * found / 10 + 0.1)));
}

TEST(Thresholds, AKnownShapeThatPredictsFarWorseThanAGammaIsNotUsed) {
  const Light wavy = display_with(
      [](std::size_t, double x) { return std::pow(x + 0.03 * std::sin(4 * std::numbers::pi * x), 2.2); },
      0.001);
  const auto known = std::make_shared<const color::Fit>(color::fit(measure(wavy, usual_chart())));
  const color::Fit fit =
      color::fit(measure(with_gamma(2.2), color::make_chart({.patches = 9, .like = known})), {.like = known});
  EXPECT_THAT(warned_codes(fit.findings), Contains("unlike"));
  EXPECT_FALSE(fit.follows_known_unit);
}

TEST(Thresholds, AUnitOfAnotherGammaButTheSameShapeIsNotUnlike) {
  const auto known = known_unit();
  const color::Curve steeper = color::Curve::power(1.07);
  const Light unit = through(lcd_unit(3), {steeper, steeper, steeper});
  const color::Fit fit =
      color::fit(measure(unit, color::make_chart({.patches = 9, .like = known})), {.like = known});
  const color::Target target{.white = color::kD65};
  EXPECT_LT(true_error(through(unit, color::calibrate(fit.model, target)), target).mean, 0.15);
  EXPECT_THAT(warned_codes(fit.findings), IsEmpty());
}

}  // namespace
}  // namespace test
