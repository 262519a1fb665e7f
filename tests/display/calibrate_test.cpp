#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

using color::Tone;

// Worked out here, apart from the library's targets.
double wanted_share(Tone tone, double x, double black_over_white) {
  if (tone.kind == Tone::Kind::kSrgb) return x <= 0.04045 ? x / 12.92 : std::pow((x + 0.055) / 1.055, 2.4);
  if (tone.kind == Tone::Kind::kGamma) return std::pow(x, tone.exponent);
  return (std::pow(std::lerp(std::pow(black_over_white, 1 / 2.4), 1, x), 2.4) - black_over_white) /
         (1 - black_over_white);
}

color::ErrorStats true_grey_error(const Light& calibrated, Tone tone) {
  const color::Xyz black = calibrated({});
  const color::Xyz white = color::to_xyz(color::kD65, calibrated({1, 1, 1})[1]);
  color::ErrorStats error;
  for (const color::Rgb& level : grey_chart(256)) {
    color::Xyz wanted{};
    for (std::size_t k = 0; k < 3; ++k)
      wanted[k] = std::lerp(black[k], white[k], wanted_share(tone, level[0], black[1] / white[1]));
    const double delta = color::delta_e(calibrated(level), wanted, white);
    error.mean += delta / 256;
    error.max = std::max(error.max, delta);
  }
  return error;
}

void expect_calibrates(const Light& display, const std::optional<color::Ramp>& loaded) {
  for (std::uint32_t seed = 1; seed <= 8; ++seed) {
    color::Readings readings =
        measure(through(display, loaded.value_or(color::Ramp{})), usual_chart(), 0.002, seed);
    readings.loaded = loaded;
    const color::DisplayModel model =
        color::fit(color::read_readings(color::File{"a.ti3", as_ti3(readings)})).model;
    for (const Tone tone : {Tone::gamma(2.2), Tone::srgb(), Tone::bt1886()}) {
      const color::ErrorStats error =
          true_grey_error(through(display, color::calibrate(model, {tone, color::kD65})), tone);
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
  EXPECT_LT(true_grey_error(through(crowded, ramp), Tone::gamma(2.2)).max, 0.01);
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
              HasSubstr("--white-luminance"));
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

TEST(Verify, PassesTheCalibratedDisplayAndFailsTheBareOne) {
  for (const color::Target& target :
       {color::Target{.white = color::kD65}, color::Target{.tone = Tone::gsdf(), .ambient = 1}}) {
    const color::Ramp ramp = color::calibrate({.light = lcd(), .luminance_scale = 1}, target);
    const color::Verification after = color::verify(measure(through(lcd(), ramp), grey_chart(18)), target);
    EXPECT_THAT(after.failures, IsEmpty());
    EXPECT_LT(after.error.max, 0.01);
    EXPECT_LT(after.max_contrast_error.value_or(0), 0.001);
    EXPECT_THAT(color::verify(measure(lcd(), grey_chart(18)), target).failures, Not(IsEmpty()));
  }
  const color::Readings power =
      measure(display_with([](std::size_t, double x) { return std::pow(x, 2.5); }, 0.001), grey_chart(9));
  EXPECT_NEAR(color::verify(power, {}).greys[3].gamma.value(), 2.5, 1e-9);
  EXPECT_THAT(color::verify(power, {Tone::gsdf()}, {100, 100, 0.1}).failures,
              ElementsAre(HasSubstr("Contrast response")));
}

}  // namespace
}  // namespace test
