#include <random>

#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

using color::Model;

// The largest dE2000 from the truth, on colours that were not measured.
double worst_error(const color::DisplayModel& model, const Light& truth,
                   const std::vector<color::Rgb>& chart = random_chart(300, 9)) {
  return color::validate(model, measure(truth, chart)).error.max;
}

void expect_parameter(const color::Parameter& parameter, double truth, double most_error) {
  const double error = parameter.standard_error.value();
  EXPECT_GT(error, 0) << parameter.name;
  EXPECT_LT(error, most_error) << parameter.name;
  EXPECT_NEAR(parameter.value, truth, 4 * error) << parameter.name;
}

TEST(Fit, RecoversAPowerLaw) {
  const color::Fit fit = color::fit(measure(oled(), usual_chart(), 0.002));
  EXPECT_EQ(fit.kind, Model::kPower);
  for (std::size_t c = 0; c < 3; ++c)
    expect_parameter(fit.parameters[c][0], 2.35 - 0.1 * static_cast<double>(c), 0.005);
  EXPECT_EQ(fit.model.light({}), color::Xyz{});
  EXPECT_THAT(fit.outliers, IsEmpty());
}

TEST(Fit, RecoversSrgbAndGainOffsetGamma) {
  const color::Fit srgb =
      color::fit(measure(display_with([](std::size_t, double x) { return color::Curve::srgb()(x); }, 0.001),
                         usual_chart(), 0.0005));
  ASSERT_EQ(srgb.kind, Model::kSrgb);
  expect_parameter(srgb.parameters[1][0], 2.4, 0.01);
  expect_parameter(srgb.parameters[1][1], 0.055, 0.003);
  EXPECT_NEAR(srgb.model.light({})[1], 0.2, 0.005);

  const auto cut_off = [](std::size_t, double x) { return std::pow(std::max(1.08 * x - 0.08, 0.0), 2.1); };
  const color::Fit gog = color::fit(measure(display_with(cut_off, 0.001), usual_chart(), 0.0005));
  ASSERT_EQ(gog.kind, Model::kGog);
  expect_parameter(gog.parameters[0][0], 2.1, 0.01);
  expect_parameter(gog.parameters[0][1], 1.08, 0.003);
}

TEST(Fit, FollowsAnSShapeAndChannelsThatDoNotAddUp) {
  const Light truth = [](const color::Rgb& level) {
    color::Xyz light = lcd()(level);
    light[0] += 6 * std::pow(level[0] * level[2], 2);
    return light;
  };
  const color::Fit fit = color::fit(measure(truth, usual_chart()));
  EXPECT_EQ(fit.kind, Model::kSpline);
  EXPECT_LT(worst_error(fit.model, truth), 0.3);
  EXPECT_GT(worst_error(color::fit(measure(truth, usual_chart()), {Model::kPower}).model, truth), 1);
}

TEST(Fit, AWhiteSegmentMeasuredByRampsAloneIsCalibrated) {
  const Light projector = [](const color::Rgb& level) {
    const double extra = 150 * std::pow(std::max(std::ranges::min(level) - 0.5, 0.0) * 2, 2);
    const color::Xyz light = oled()(level);
    return color::Xyz{light[0] + 0.95 * extra, light[1] + extra, light[2] + 1.05 * extra};
  };
  std::vector<color::Rgb> ramps = grey_chart(33);
  for (const color::Rgb& grey : grey_chart(17))
    ramps.insert(ramps.end(), {{grey[0], 0, 0}, {0, grey[0], 0}, {0, 0, grey[0]}});
  const color::Fit fit = color::fit(measure(projector, ramps, 0.0005));
  EXPECT_THAT(fit.outliers, IsEmpty());
  const color::Ramp ramp = color::calibrate(fit.model, {});
  EXPECT_LT(color::verify(measure(through(projector, ramp), grey_chart(52)), {}).error.max, 1);
  EXPECT_LT(color::validate(fit.model, measure(projector, random_chart(300, 9))).error.mean, 1);
}

TEST(Fit, NeedsNoGreyRamp) {
  EXPECT_LT(
      worst_error(color::fit(measure(lcd(), random_chart(200, 4), 0.0005)).model, lcd(), grey_chart(30)),
      0.3);
}

TEST(Fit, GreysAloneAndLuminanceAlone) {
  color::Readings readings = measure(lcd(), grey_chart(17));
  const color::Fit greys = color::fit(readings);
  EXPECT_FALSE(greys.model.has_primaries);
  EXPECT_LT(worst_error(greys.model, lcd(), grey_chart(100)), 0.1);
  readings.has_chromaticity = false;
  for (color::Reading& row : readings.rows) row.xyz = color::to_xyz(color::kD65, row.xyz[1]);
  EXPECT_LT(worst_error(color::fit(readings).model, lcd(), grey_chart(100)), 0.1);
}

TEST(Fit, AnOutlierAnywhereIsListedAndDoesNotMoveTheCurve) {
  for (const auto& chart : {usual_chart(), grey_chart(17)}) {
    const color::Readings clean = measure(lcd(), chart, 0.001);
    const color::DisplayModel reference = color::fit(clean).model;
    for (const std::size_t row :
         {std::size_t{0}, std::size_t{3}, chart.size() / 2, chart.size() - 2, chart.size() - 1}) {
      for (const auto& [factor, stray] : {std::pair{10.0, 2.0}, {0.1, 0.0}, {1.25, 4.0}, {100.0, 0.0}}) {
        if (row == 0 && factor < 1) continue;  // a black that is too dark cannot be seen
        color::Readings with_outlier = clean;
        for (double& value : with_outlier.rows[row].xyz) value = value * factor + stray;
        const color::Fit fit = color::fit(with_outlier);
        ASSERT_EQ(fit.outliers.size(), 1U) << chart.size() << " patches, row " << row << " times " << factor;
        EXPECT_EQ(fit.outliers[0].row, row);
        std::vector<color::Rgb> others = chart;
        others.erase(others.begin() + static_cast<std::ptrdiff_t>(row));
        EXPECT_LT(worst_error(fit.model, reference.light, others), 0.6)
            << chart.size() << " patches, row " << row << " times " << factor;
      }
    }
  }
}

TEST(Fit, RowOrderDoesNotChangeABit) {
  color::Readings readings = measure(lcd(), usual_chart(), 0.002);
  const color::Fit first = color::fit(readings);
  std::shuffle(readings.rows.begin(), readings.rows.end(), std::mt19937(2));
  const color::Fit second = color::fit(readings);
  EXPECT_EQ(first.model.light({0.3, 0.6, 0.1}), second.model.light({0.3, 0.6, 0.1}));
  EXPECT_EQ(first.error.mean, second.error.mean);
}

TEST(Fit, NeverFallsNorGivesNanOnHardReadings) {
  const std::vector<test::Tone> tones{
      [](std::size_t, double x) { return std::min(std::pow(x / 0.7, 4), 1.0); },
      [](std::size_t, double x) { return x < 0.3 ? 0 : (x - 0.3) / 0.7; },
      [](std::size_t, double x) { return x * x + 0.1 * x * std::sin(25 * x); },
      [](std::size_t, double x) { return std::sqrt(x); }};
  for (const test::Tone& tone : tones) {
    for (const auto& chart : {grey_chart(4), grey_chart(9), grey_chart(64), usual_chart()}) {
      const color::Fit fit = color::fit(measure(display_with(tone, 0.001), chart, 0.02));
      for (const color::Candidate& candidate : fit.candidates) {
        EXPECT_TRUE(std::isfinite(candidate.cross_validated_error));
        for (const color::Rgb& towards : {color::Rgb{1, 1, 1}, color::Rgb{0, 1, 0}}) {
          const auto luminance = [&](int i) {
            return candidate.model.light(
                {towards[0] * i / 255, towards[1] * i / 255, towards[2] * i / 255})[1];
          };
          for (int i = 1; i <= 255; ++i)
            ASSERT_GE(luminance(i), luminance(i - 1))
                << color::name_of(candidate.kind) << " " << chart.size();
        }
      }
    }
  }
}

TEST(Fit, RefusesForTheTrueReason) {
  EXPECT_THAT(error_of([] { color::fit(measure(lcd(), grey_chart(3))); }), HasSubstr("too few patches"));
  EXPECT_THAT(
      error_of([] { color::fit(measure([](const color::Rgb&) { return color::Xyz{}; }, grey_chart(9))); }),
      HasSubstr("no light"));
  const Light falling = through(lcd(), all_three(color::Curve::power(1, 1, 0.3)));
  EXPECT_THAT(error_of([&] { color::fit(measure(falling, grey_chart(17))); }), HasSubstr("does not rise"));
}

TEST(Validate, AllowsForOtherUnitsAndAnotherCalibration) {
  const color::DisplayModel model{.light = lcd()};
  color::Readings other = measure(through(lcd(), earlier_ramp()), usual_chart());
  other.loaded = earlier_ramp();
  for (color::Reading& row : other.rows) row.xyz = {row.xyz[0] / 7, row.xyz[1] / 7, row.xyz[2] / 7};
  const color::Validation validation = color::validate(model, other);
  EXPECT_LT(validation.error.max, 1e-6);
  EXPECT_NEAR(validation.predicted.at(20)[1], 7 * other.rows[20].xyz[1], 1e-9);
}

}  // namespace
}  // namespace test
