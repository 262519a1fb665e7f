#include "support/expect.hpp"
#include "support/real_greys.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

std::shared_ptr<const color::Fit> known_lcd() {
  static const auto known = std::make_shared<const color::Fit>(color::fit(measure(lcd(), usual_chart())));
  return known;
}

// The greys' error after calibration, on the true display.
double error_after(const Light& display, const color::Fit& fit) {
  const color::Target target{.white = color::kD65};
  return color::verify(measure(through(display, color::calibrate(fit.model, target)), grey_chart(52)), target)
      .error.mean;
}

TEST(Like, NinePatchesCalibrateAnotherUnit) {
  const std::vector<color::Rgb> chart = color::make_chart({.patches = 9, .like = known_lcd()});
  ASSERT_EQ(chart.size(), 9U);
  const Light unit = lcd_unit(3, {.brightness = 0.7});
  const color::Readings readings = measure(unit, chart);
  const color::Fit fit = color::fit(readings, {.like = known_lcd()});
  EXPECT_THAT(color::warnings_of(fit.findings), IsEmpty());
  EXPECT_LT(error_after(unit, fit), 0.1);
}

TEST(Like, TheKnownUnitTellsWhatLiesBetweenTheGreys) {
  const color::Curve uneven =
      color::Curve::points({0, 0.1, 0.3, 0.45, 0.7, 0.85, 1}, {0, 0.11, 0.29, 0.465, 0.69, 0.86, 1});
  const color::Ramp driver{uneven, uneven, uneven};
  const auto known =
      std::make_shared<const color::Fit>(color::fit(measure(through(lcd(), driver), usual_chart())));
  const Light unit = through(lcd_unit(3, {.brightness = 0.7}), driver);
  const color::Readings readings = measure(unit, color::make_chart({.patches = 9, .like = known}));
  EXPECT_LT(error_after(unit, color::fit(readings, {.like = known})),
            error_after(unit, color::fit(readings)) / 2);
}

TEST(Like, AnotherKindOfDisplayIsNamedAndNotForcedIntoTheShape) {
  const std::vector<color::Rgb> chart = color::make_chart({.patches = 9, .like = known_lcd()});
  const color::Fit of_oled = color::fit(measure(oled(), chart), {.like = known_lcd()});
  EXPECT_THAT(of_oled.findings, Contains(testing::Field(&color::Finding::code, "unlike")));
  EXPECT_LT(error_after(oled(), of_oled), 0.1);
}

TEST(Like, TheKnownUnitMustBeFullyMeasured) {
  const color::Readings few = measure(lcd(), grey_chart(6));
  EXPECT_THAT(error_of([&] { color::fit(few, {.like = std::make_shared<color::Fit>(color::fit(few))}); }),
              HasSubstr("not fully measured"));
}

TEST(Like, HalvesTheErrorOfStraightLinesOnRealUnits) {
  SKIP_WITHOUT_CORPUS("greys");
  std::vector<double> like;
  std::vector<double> lines;
  for (const LikeTrial& trial : try_likes(corpus("greys"), true, 11)) {
    like.push_back(trial.like);
    lines.push_back(trial.lines);
    EXPECT_TRUE(trial.is_called_unlike || trial.like < trial.lines) << trial.unit << " like " << trial.known;
  }
  ASSERT_THAT(like, Not(IsEmpty()));
  std::ranges::sort(like);
  std::ranges::sort(lines);
  EXPECT_LT(like[like.size() / 2], lines[lines.size() / 2] / 2);
}

}  // namespace
}  // namespace test
