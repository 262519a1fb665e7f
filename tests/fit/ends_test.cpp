// Grey ramps whose ends a smooth curve would not predict.
#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

struct Outcome {
  color::Fit fit;
  color::Warnings warnings;
  // The outcome for the true greys, after calibration to gamma 2.2.
  color::ErrorStats error;
};

Outcome calibrated(const Light& display, const color::Readings& readings) {
  Outcome outcome;
  outcome.fit = color::fit(readings, {}, &outcome.warnings);
  const color::Ramp ramp = color::calibrate(outcome.fit.model, {});
  outcome.error = color::verify(measure(through(display, ramp), grey_chart(100)), {}).error;
  return outcome;
}

Light clipping(double black, double white) {
  return display_with(
      [=](std::size_t, double x) {
        return std::pow(std::clamp((x - black) / (white - black), 0.0, 1.0), 2.2);
      },
      0.002);
}

TEST(FitEnds, APlateauAtWhiteIsClippingAndNoOutlier) {
  for (const Light& display : {clipping(0, 0.8), clipping(0, 0.9), clipping(16 / 255.0, 235 / 255.0)}) {
    for (const auto& chart : {grey_chart(17), grey_chart(33), grey_chart(256), usual_chart()}) {
      const Outcome outcome = calibrated(display, measure(display, chart, 0.0005));
      EXPECT_THAT(outcome.fit.outliers, IsEmpty()) << chart.size();
      EXPECT_THAT(outcome.warnings.at(0), HasSubstr("clips"));
      EXPECT_EQ(outcome.warnings.size(), display({0.05, 0.05, 0.05}) == display({}) ? 2U : 1U)
          << chart.size();
      EXPECT_NEAR(outcome.fit.model.light({1, 1, 1})[1], 200, 1);
      EXPECT_LT(outcome.error.mean, 0.15) << chart.size();
    }
  }
}

TEST(FitEnds, OneReadingPastTheKneeStillSetsWhite) {
  for (const int count : {7, 9, 11}) {
    const Light display = clipping(0, 0.92);
    const Outcome outcome = calibrated(display, measure(display, grey_chart(count), 0.0005));
    EXPECT_THAT(outcome.fit.outliers, IsEmpty());
    EXPECT_NEAR(outcome.fit.model.light({1, 1, 1})[1], 200, 1) << count;
  }
  color::Warnings warnings;
  color::fit(measure(clipping(0, 0.9), grey_chart(9)), {color::Model::kPower}, &warnings);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("misses the measured black or white")));
}

TEST(FitEnds, ABlackThatNoPowerLawPredictsIsKept) {
  const Light display =
      display_with([](std::size_t, double x) { return std::expm1(4 * x) / std::expm1(4); }, 0.0025);
  const Outcome outcome = calibrated(display, measure(display, grey_chart(9), 0.0005));
  EXPECT_THAT(outcome.fit.outliers, IsEmpty());
  EXPECT_NEAR(outcome.fit.model.light({})[1], 0.5, 0.01);
}

TEST(FitEnds, AnOutlierCountsAsIfItWereAbsent) {
  color::Readings with_outlier = measure(lcd(), grey_chart(18), 0.0005);
  color::Readings without = with_outlier;
  for (double& value : with_outlier.rows[1].xyz) value *= 10;
  without.rows.erase(without.rows.begin() + 1);
  EXPECT_EQ(color::fit(with_outlier).kind, color::Model::kSpline);
  EXPECT_NEAR(calibrated(lcd(), with_outlier).error.mean, calibrated(lcd(), without).error.mean, 0.02);
}

TEST(FitEnds, FourGreysGiveAModestCurveAndAWarning) {
  color::Readings readings = measure(lcd(), grey_chart(4));
  const Outcome outcome = calibrated(lcd(), readings);
  EXPECT_THAT(outcome.warnings, ElementsAre(HasSubstr("only 4 patches")));
  EXPECT_LT(outcome.error.max, color::Tolerances{}.max);
  // A form that passes through every reading cannot predict one that is left out.
  for (const std::size_t form : {1U, 2U})
    EXPECT_GE(outcome.fit.candidates[form].cross_validated_error,
              0.9 * outcome.fit.candidates[0].cross_validated_error);
}

// White's dE2000 from D65 at the luminance that the calibration claims.
double white_error(const Light& display, const color::Readings& readings, const color::Tone& tone) {
  const color::Calibration made = color::calibration_for(color::fit(readings).model, {tone, color::kD65});
  const color::Xyz claimed = color::to_xyz(color::kD65, made.outcome.value().white[1]);
  return color::delta_e(through(display, made.ramp)({1, 1, 1}), claimed, claimed);
}

TEST(Ends, AnHdrDisplayThatRollsOffGetsTheWhiteThatIsClaimed) {
  const std::vector<color::Rgb> chart = color::make_chart({.tone = color::Tone::pq()});
  for (std::uint32_t seed = 0; seed < 6; ++seed) {
    const double sharpness = std::array{6, 10, 20}[seed % 3];
    const Light rolling = display_with(
        [=](std::size_t c, double level) {
          const double light =
              pq_light(std::pow(level, 1.04 - 0.015 * static_cast<double>(c))) / (600 + 100 * seed);
          return light / std::pow(1 + std::pow(light, sharpness), 1 / sharpness);
        },
        0);
    const Light display = [&](const color::Rgb& level) {
      color::Xyz light = rolling(level);
      for (double& value : light) value *= 3 + 0.5 * seed;
      return light;
    };
    EXPECT_LT(white_error(display, measure(display, chart, 0.001, seed), color::Tone::pq()), 1) << seed;
  }
}

TEST(Ends, ADeadZoneDoesNotHideAKnee) {
  const Light display = display_with(
      [](std::size_t c, double level) {
        const double within = (level - std::array{0.03, 0.02, 0.04}[c]) / std::array{0.97, 0.93, 0.9}[c];
        return std::pow(std::clamp(within, 0.0, 1.0), std::array{2.3, 2.2, 2.05}[c]);
      },
      0.001);
  for (std::uint32_t seed = 0; seed < 8; ++seed)
    EXPECT_LT(white_error(display, measure(display, color::make_chart(), 0.001, seed), color::Tone::srgb()),
              1)
        << seed;
}

}  // namespace
}  // namespace test
