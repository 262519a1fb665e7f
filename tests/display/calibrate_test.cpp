#include "support/expect.hpp"
#include "support/population.hpp"

namespace test {
namespace {

using color::Tone;

void expect_calibrates(const Light& display, const std::optional<color::Ramp>& loaded) {
  for (std::uint32_t seed = 1; seed <= 8; ++seed) {
    color::Readings readings =
        measure(through(display, loaded.value_or(color::Ramp{})), usual_chart(), 0.002, seed);
    readings.loaded = loaded;
    const color::DisplayModel model =
        color::fit(color::read_readings(color::File{"a.ti3", as_ti3(readings)})).model;
    for (const Tone tone : {Tone::gamma(2.2), Tone::srgb(), Tone::bt1886()}) {
      const color::ErrorStats error =
          true_error(through(display, color::calibrate(model, {tone, color::kD65})), {tone, color::kD65});
      EXPECT_LE(error.mean, 0.15) << "seed " << seed;
      EXPECT_LE(error.max, 0.5) << "seed " << seed;
    }
  }
}

TEST(Calibrate, AnSShapedLcd) { expect_calibrates(lcd(), std::nullopt); }
TEST(Calibrate, ATrueBlackOled) { expect_calibrates(oled(), std::nullopt); }
TEST(Calibrate, ADisplayReadThroughAnEarlierRamp) { expect_calibrates(lcd(), earlier_ramp()); }

TEST(Calibrate, AKnownPowerLawGivesTheKnownRamp) {
  const color::Ramp ramp = color::calibrate({.light = oled()}, {Tone::linear()});
  const color::Ramp truth{color::Curve::power(1 / 2.35), color::Curve::power(1 / 2.25),
                          color::Curve::power(1 / 2.15)};
  EXPECT_LT(steps_between(ramp, truth), 0.3);
}

TEST(Calibrate, KeepsBlackAndEveryLevelAndTheBrightestWhite) {
  for (const Light& display : {lcd(), oled()}) {
    const color::DisplayModel model = color::fit(measure(display, usual_chart(), 0.002)).model;
    for (const char* tone : {"2.2", "srgb", "bt1886", "lstar", "gsdf", "linear"}) {
      const color::GdiRamp words = words_of(color::calibrate(model, {color::parse_tone(tone), color::kD50}));
      EXPECT_EQ(std::max({words[0][255], words[1][255], words[2][255]}), 65535) << tone;
      for (const auto& channel : words) {
        EXPECT_EQ(channel[0], 0) << tone;
        EXPECT_EQ(std::ranges::adjacent_find(channel, std::greater_equal{}), channel.end()) << tone;
      }
    }
  }
}

TEST(Calibrate, FindsWhiteWhereChannelsDoNotAddUp) {
  const Light crowded = [](const color::Rgb& level) {
    color::Xyz light = lcd()(level);
    light[2] *= 1 - 0.1 * level[0] * level[1];
    return light;
  };
  const color::Ramp ramp = color::calibrate({.light = crowded}, {.white = color::kD65});
  EXPECT_NEAR(std::max({ramp[0](1), ramp[1](1), ramp[2](1)}), 1, 1e-6);
  EXPECT_LT(true_error(through(crowded, ramp), {.white = color::kD65}).max, 0.01);
}

TEST(Calibrate, LowersWhiteAndClipsPqAtThePeak) {
  const color::DisplayModel display{.light = oled(), .luminance_scale = 1};
  EXPECT_NEAR(through(oled(), color::calibrate(display, {.luminance = 80}))({1, 1, 1})[1], 80, 1e-3);
  const Light hdr = through(oled(), color::calibrate(display, {Tone::pq()}));
  EXPECT_NEAR(hdr({0.5081, 0.5081, 0.5081})[1], 100, 0.05);
  EXPECT_NEAR(hdr({0.7, 0.7, 0.7})[1], 200, 1e-3);
  color::Warnings warnings;
  color::calibrate(display, {.luminance = 300}, &warnings);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("reaches only 200.0")));
}

TEST(Calibrate, RefusesWhatTheReadingsCannotTell) {
  EXPECT_THAT(error_of([] { color::calibrate({.light = lcd()}, {Tone::gsdf()}); }),
              HasSubstr("`white_luminance`"));
  EXPECT_THAT(
      error_of([] { color::calibrate({.light = lcd(), .has_chromaticity = false}, {.white = color::kD65}); }),
      HasSubstr("only luminance"));
  EXPECT_THAT(error_of([] {
                color::calibrate({.light = lcd()}, {.white = color::Chromaticity{0.1, 0.8}});
              }),
              HasSubstr("gamut"));
}

TEST(Calibrate, AProfilesOwnCalibrationIsComposedIn) {
  const color::DisplayModel display =
      color::read_display(color::File{"a", profile_with({{"vcgt", vcgt_of(bumpy_words())}})});
  const color::Ramp ramp = color::calibrate(display, {Tone::gamma(1.1)});
  for (std::size_t c = 0; c < 3; ++c) EXPECT_NEAR(ramp[c](0.36), bumpy_ramp()[c](0.6), kStep);
}

TEST(Calibrate, BlackCanBeStatedRaisedOrHeld) {
  const color::DisplayModel hidden{
      .light = display_with([](std::size_t, double x) { return std::pow(x, 2.2); }, 0), .luminance_scale = 1};
  const color::DisplayModel display = color::with_black(hidden, 0.2);
  // BT.1886 at 1000:1.
  const color::Ramp ramp = color::calibrate(display, {Tone::bt1886()});
  for (const auto& [code, wanted] : {std::pair{16, 22.1}, {64, 66.3}, {128, 127.3}})
    EXPECT_NEAR(255 * ramp[1](code / 255.0), wanted, 0.1);

  const auto luminance = [&](const color::Target& target, double signal) {
    return through(display.light, color::calibrate(display, target))({signal, signal, signal})[1];
  };
  EXPECT_NEAR(luminance({.black = 1}, 0), 1, 1e-4);
  EXPECT_NEAR(luminance({.black = 1}, 0.5), 1 + 199 * std::pow(0.5, 2.2), 1e-3);
  EXPECT_NEAR(luminance({.absolute = true}, 0.04), 0.2, 1e-4);
  EXPECT_NEAR(luminance({.absolute = true}, 0.1), 200 * std::pow(0.1, 2.2), 1e-3);
  EXPECT_NEAR(luminance({.tone = Tone::linear(), .black = 4, .absolute = true}, 0.01), 4, 1e-3);
  EXPECT_EQ(color::calibration_for(display, {.black = 0.1}).findings.at(0).code, "reach");
  EXPECT_THAT(error_of([&] { luminance({.tone = Tone::bt1886(), .absolute = true}, 0); }),
              HasSubstr("absolute"));
  EXPECT_THAT(error_of([] { color::with_black({.light = lcd()}, 0.2); }), HasSubstr("`white_luminance`"));
}

TEST(Calibrate, TellsWhatItGivesUpAndWhatToExpect) {
  const color::Target target{.white = color::kD50};
  const color::Calibration calibration =
      color::calibration_for(color::fit(meter(lcd(), usual_chart(), 0.005, 1)).model, target);
  const color::Outcome outcome = calibration.outcome.value();
  const Light calibrated = through(lcd(), calibration.ramp);
  EXPECT_NEAR(outcome.light_given_up, 1 - calibrated({1, 1, 1})[1] / 200, 0.005);
  EXPECT_NEAR(outcome.error_before, true_error(lcd(), target).mean, 0.2);
  const double verified = color::verify(meter(calibrated, grey_chart(52), 0.005, 2), target).error.mean;
  EXPECT_NEAR(std::log2(outcome.error_after / verified), 0, 1);
}

// A display from 0.5 to 350 cd/m2 that follows the GSDF, but for `error` at each level.
template <class Error>
color::Readings gsdf_readings(int count, double noise, const Error& error) {
  const Light display = [&](const color::Rgb& level) {
    return color::to_xyz(color::kD65,
                         color::wanted_luminance({Tone::gsdf()}, level[0] + error(level[0]), 0.5, 350));
  };
  color::Readings readings = measure(display, grey_chart(count), noise);
  readings.has_chromaticity = false;
  return readings;
}

TEST(Verify, EveryGreyCountsForTheGsdfButNoiseInADenseRampDoesNot) {
  for (int count = 18; count <= 33; ++count) {
    // Every other grey is 31% of a step too high.
    const auto zigzag = [&](double x) {
      return x < 1 ? static_cast<double>(std::lround(x * (count - 1)) % 2) * 0.31 / (count - 1) : 0;
    };
    const color::Verification result = color::verify(gsdf_readings(count, 0, zigzag), {Tone::gsdf()});
    EXPECT_NEAR(result.max_contrast_error.value(), 0.31, 0.04) << count;
    EXPECT_THAT(result.failures, Contains(HasSubstr("Contrast response")));
  }
  EXPECT_THAT(color::verify(gsdf_readings(256, 0.005, [](double) { return 0; }), {Tone::gsdf()}).failures,
              IsEmpty());
  const auto jump = [](double x) { return x > 0.5 ? 0.03 * (1 - x) : 0; };
  EXPECT_THAT(color::verify(gsdf_readings(256, 0, jump), {Tone::gsdf()}).failures,
              Contains(HasSubstr("Contrast response")));
}

TEST(Verify, PqIsJudgedInDeltaEItp) {
  color::Readings readings = measure(pq_display(1000), grey_chart(21));
  EXPECT_LT(color::verify(readings, {Tone::pq()}).error_itp.value().max, 0.01);
  EXPECT_THAT(color::verify(meter(pq_display(1000), grey_chart(21), 0.005, 1), {Tone::pq()}).failures,
              IsEmpty());
  readings.rows[3].xyz = color::to_xyz(color::kD65, 3.0);
  const color::Verification result = color::verify(readings, {Tone::pq()});
  // By BT.2124 a grey's error is 720 times that of its PQ signal, which is 0.2133 for 3 cd/m2.
  EXPECT_NEAR(result.greys[3].delta_e_itp.value(), 45.6, 0.1);
  EXPECT_THAT(result.failures, ElementsAre(HasSubstr("error in dE ITP is 45.")));
}

TEST(Verify, PassesTheCalibratedDisplayAndFailsTheBareOne) {
  for (const color::Target& target :
       {color::Target{.white = color::kD65}, color::Target{.tone = Tone::gsdf(), .ambient = 1}}) {
    const color::Ramp ramp = color::calibrate({.light = lcd(), .luminance_scale = 1}, target);
    const color::Verification after = color::verify(measure(through(lcd(), ramp), grey_chart(18)), target);
    EXPECT_THAT(after.failures, IsEmpty());
    EXPECT_LT(after.error.max, 0.01);
    if (target.tone.kind == Tone::Kind::kGsdf)
      EXPECT_THAT(after.max_contrast_error, testing::Optional(testing::Lt(0.001)));
    else
      EXPECT_EQ(after.max_contrast_error, std::nullopt);
    EXPECT_THAT(color::verify(measure(lcd(), grey_chart(18)), target).failures, Not(IsEmpty()));
  }
  const color::Readings power =
      measure(display_with([](std::size_t, double x) { return std::pow(x, 2.5); }, 0.001), grey_chart(9));
  EXPECT_NEAR(color::verify(power, {}).greys[3].gamma.value(), 2.5, 1e-9);
  EXPECT_THAT(color::verify(power, {Tone::gsdf()}, {100, 100, 0.1}).failures,
              ElementsAre(HasSubstr("Contrast response")));
}

TEST(Verify, ALinearTargetIsAlsoJudgedInPerCentOfTheWantedLight) {
  color::Readings readings{.has_chromaticity = false};
  for (const auto& [level, light] : {std::pair{0.0, 1.0}, {0.25, 27.3}, {0.5, 49.98}, {1.0, 101.0}})
    readings.rows.push_back({{level, level, level}, color::to_xyz(color::kD65, light)});
  const color::Verification result = color::verify(readings, {color::Tone::linear()});
  EXPECT_FALSE(result.greys[0].light_error);
  EXPECT_NEAR(result.greys[1].light_error.value(), 0.05, 1e-9);
  EXPECT_NEAR(result.greys[2].light_error.value(), -0.02, 1e-9);
  EXPECT_NEAR(result.light_error.value().max, 0.05, 1e-9);
  EXPECT_FALSE(color::verify(readings, {}).light_error);
}

}  // namespace
}  // namespace test
