// Each figure of a specification against its definition, on simulated readings.
#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

using color::Figure;
using color::Verdict;

// 18 greys of D65 from 0.5 to 200.5 cd/m2, and the primaries.
color::Readings srgb_readings(double gamma = 2.2) {
  std::vector<color::Rgb> chart = grey_chart(18);
  chart.insert(chart.end(), {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  const auto light = [=](color::Rgb level) {
    for (double& value : level) value = 0.5 + 200 * std::pow(value, gamma);
    const auto [r, g, b] = level;
    return color::Xyz{0.412391 * r + 0.357584 * g + 0.180481 * b, 0.212639 * r + 0.715169 * g + 0.072192 * b,
                      0.019331 * r + 0.119195 * g + 0.950532 * b};
  };
  return measure(light, chart);
}

color::LimitResult result_of(const color::Limit& limit, const color::Readings& readings,
                             const color::Target& target = {}) {
  return color::verify(readings, target, {.specification = color::Specification{{limit}}}).limits.at(0);
}

double value_of(Figure figure, const color::Readings& readings, const color::Target& target = {},
                std::vector<color::GreyRange> greys = {}) {
  return result_of({figure, 0, {}, std::move(greys)}, readings, target).value.value_or(NAN);
}

TEST(SpecifiedFigures, OfLightIncludeTheAmbientLightWhateverTheTarget) {
  const color::Target lit{.ambient = 1.5};
  EXPECT_NEAR(value_of(Figure::kLuminance, srgb_readings(), lit), 202, 1e-6);
  EXPECT_NEAR(value_of(Figure::kBlack, srgb_readings(), lit), 2, 1e-6);
  EXPECT_NEAR(value_of(Figure::kContrast, srgb_readings(), lit), 101, 1e-6);
  EXPECT_NEAR(value_of(Figure::kContrast, srgb_readings()), 401, 1e-6);
}

TEST(SpecifiedFigures, OfColourAreThoseOfTheWorstGreyThatCounts) {
  color::Readings readings = srgb_readings();
  readings.rows[0].xyz = color::to_xyz({0.25, 0.25}, 0.5);
  readings.rows[4].xyz = color::to_xyz({0.3167, 0.3220}, readings.rows[4].xyz[1]);
  const color::Target target{.white = color::Chromaticity{0.3137, 0.329}};
  EXPECT_NEAR(value_of(Figure::kXy, readings, target), 0.007, 1e-5);
  EXPECT_EQ(result_of({Figure::kXy, {}, 0.005}, readings, target).grey, 60);
  EXPECT_NEAR(value_of(Figure::kXy, readings, target, {{61, 255}}), 0.001, 1e-5);
  EXPECT_NEAR(value_of(Figure::kXy, readings, target, {{0, 0}}), 0.079, 1e-5);
  // u' = 4x / (12y - 2x + 3) and v' = 9y / (12y - 2x + 3): 0.20332, 0.46512 against D65's 0.19783, 0.46832.
  EXPECT_NEAR(value_of(Figure::kUv, readings, target), std::hypot(0.00549, 0.00320), 2e-5);
}

TEST(SpecifiedFigures, OfToneFollowTheirFormulas) {
  const color::Readings steep = srgb_readings(2.35);
  EXPECT_NEAR(value_of(Figure::kGamma, steep), 2.35, 1e-6);
  const auto light = [](int code, double gamma) { return 0.5 + 200 * std::pow(code / 255.0, gamma); };
  const auto contrast = [&](int code, double gamma) {
    return (light(code, gamma) - light(code - 15, gamma)) / (light(code, gamma) + light(code - 15, gamma));
  };
  EXPECT_NEAR(value_of(Figure::kLightError, steep, {}, {{120, 255}}),
              100 * (1 - light(120, 2.35) / light(120, 2.2)), 1e-4);
  EXPECT_NEAR(value_of(Figure::kContrastResponse, steep, {}, {{120, 120}}),
              100 * (contrast(120, 2.35) / contrast(120, 2.2) - 1), 1e-4);
  // Between neutral greys, dE2000 is the difference in L* over its weight S_L.
  const auto lightness = [&](double gamma) { return 116 * std::cbrt(light(120, gamma) / 200.5) - 16; };
  const double square = std::pow((lightness(2.2) + lightness(2.35)) / 2 - 50, 2);
  const double error = (lightness(2.2) - lightness(2.35)) / (1 + 0.015 * square / std::sqrt(20 + square));
  EXPECT_NEAR(value_of(Figure::kDeltaEMax, steep, {}, {{120, 120}, {255, 255}}), error, 1e-3);
  EXPECT_NEAR(value_of(Figure::kDeltaEMean, steep, {}, {{120, 120}, {255, 255}}), error / 2, 1e-3);
}

TEST(SpecifiedFigures, OfTheGamutAreAgainstTheTargets) {
  const color::Target p3{.gamut = color::gamut_primaries(color::Gamut::kP3)};
  // sRGB's triangle lies within P3's, and their areas are 0.11205 and 0.1520.
  EXPECT_NEAR(value_of(Figure::kCoverage, srgb_readings(), p3), 100 * 0.11205 / 0.1520, 0.01);
  EXPECT_LT(value_of(Figure::kColourDeltaEMax, srgb_readings(),
                     {.gamut = color::gamut_primaries(color::Gamut::kSrgb)}),
            0.01);
  EXPECT_GT(value_of(Figure::kColourDeltaEMax, srgb_readings(), p3),
            value_of(Figure::kColourDeltaEMean, srgb_readings(), p3));
}

TEST(SpecifiedFigures, ABoundIsNotRoundedAndATwoSidedLimitTakesTheNearer) {
  EXPECT_EQ(result_of({Figure::kGamma, 2.1, 2.3}, srgb_readings(2.3)).result, Verdict::kPass);
  const color::LimitResult past = result_of({Figure::kGamma, 2.1, 2.3}, srgb_readings(2.3001));
  EXPECT_EQ(past.result, Verdict::kFail);
  EXPECT_THAT(past.message, HasSubstr("2.3001"));
  EXPECT_NEAR(result_of({Figure::kGamma, 2.1, 2.3}, srgb_readings(2.12)).margin.value(), 0.02, 1e-6);
}

TEST(SpecifiedFigures, WhatTheReadingsCannotGiveFailsAndSaysWhatToMeasure) {
  color::Readings photometer = measure(lcd(), grey_chart(18));
  photometer.has_chromaticity = false;
  photometer.luminance_scale.reset();
  const color::Target target{.white = color::kD65, .gamut = color::gamut_primaries(color::Gamut::kSrgb)};
  for (const auto& [limit, remedy] : std::vector<std::pair<color::Limit, std::string>>{
           {{Figure::kXy, {}, 1}, "colorimeter"},
           {{Figure::kDeltaEMean, {}, 99}, "colorimeter"},
           {{Figure::kLuminance, 0}, "cd/m2"},
           {{Figure::kGamma, 1, 3, {{64, 64}}}, "the grey 64"},
           {{Figure::kCoverage, 0}, "red, green and blue"},
           {{Figure::kColourDeltaEMax, {}, 99}, "measure XYZ"},
           {{Figure::kLightGivenUp, {}, 100}, "without the table"}}) {
    const color::LimitResult result = result_of(limit, photometer, target);
    EXPECT_EQ(result.result, Verdict::kFail) << remedy;
    EXPECT_FALSE(result.value) << remedy;
    EXPECT_THAT(result.remedy, HasSubstr(remedy));
  }
}

TEST(SpecifiedFigures, ACrushedGreyIsNotPassedOver) {
  color::Readings readings = srgb_readings();
  readings.rows[2].xyz = readings.rows[0].xyz;
  EXPECT_EQ(result_of({Figure::kGamma, 2.1, 2.3}, readings).result, Verdict::kFail);
}

TEST(SpecifiedFigures, RepeatsThatDisagreeMakeNoPassButOneOutlierAmongThreeIsIgnored) {
  color::Readings readings = srgb_readings(2.05);
  std::ranges::copy(srgb_readings(2.35).rows, std::back_inserter(readings.rows));
  const color::LimitResult averaged = result_of({Figure::kGamma, 2.1, 2.3}, readings);
  EXPECT_EQ(averaged.result, Verdict::kFail);
  EXPECT_THAT(averaged.remedy, HasSubstr("Repeats disagree"));

  readings = srgb_readings();
  for (const double gamma : {2.2, 2.35})
    std::ranges::copy(srgb_readings(gamma).rows, std::back_inserter(readings.rows));
  EXPECT_EQ(result_of({Figure::kGamma, 2.1, 2.3}, readings).result, Verdict::kFail);

  readings = srgb_readings();
  readings.rows.insert(readings.rows.end(), {readings.rows[8], srgb_readings(2.6).rows[8]});
  color::Warnings warnings;
  EXPECT_THAT(color::verify(readings, {},
                            {.specification = color::Specification{{{Figure::kGamma, 2.1, 2.3}}}}, &warnings)
                  .failures,
              IsEmpty());
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("One reading disagrees")));
}

TEST(SpecifiedFigures, ARangeDoesNotPassOnOneOfItsEnds) {
  color::Readings readings = srgb_readings();
  readings.rows.erase(readings.rows.begin() + 4, readings.rows.begin() + 17);
  EXPECT_THAT(result_of({Figure::kGamma, 2.1, 2.3, {{32, 224}}}, readings).remedy,
              HasSubstr("from 32 to 224"));
  EXPECT_FALSE(result_of({Figure::kUv, {}, 0.01, {{200, 255}}}, readings).value);
  EXPECT_EQ(result_of({Figure::kGamma, 2.1, 2.3, {{15, 60}}}, readings).result, Verdict::kPass);
}

color::Specification specification_in(const std::string& limits) {
  return color::read_specification({"s.toml", "format_version = 1\n" + limits});
}

// Format version 1, which every later release must read.
TEST(SpecificationFile, IsReadWhole) {
  EXPECT_THAT(specification_in("[[limit]]\nfigure = \"gamma\"\ngreys = \"32..224\"\nmin = 2.1\nmax = 2.3\n"
                               "[[limit]]\nfigure = \"xy\"\ngreys = [64, 128]\nmax = 1\n")
                  .limits,
              ElementsAre(color::Limit{Figure::kGamma, 2.1, 2.3, {{32, 224}}},
                          color::Limit{Figure::kXy, {}, 1, {{64, 64}, {128, 128}}}));
}

TEST(SpecificationFile, AMistakeIsNamedWithItsLine) {
  for (const auto& [text, said] : std::vector<std::pair<std::string, std::string>>{
           {"[[limit]]\nfigure = \"gama\"\nmax = 1", "line 3.*Did you mean gamma"},
           {"[[limit]]\nfigure = \"xy\"\ngrays = [64]\nmax = 1", "line 4.*Did you mean greys"},
           {"[[limits]]\nfigure = \"xy\"", "line 2.*Did you mean limit"},
           {"[[limit]]\nfigure = \"xy\"", "line 2.*no bound"},
           {"[[limit]]\nmax = 1", "line 2.*no figure"},
           {"[[limit]]\nfigure = \"xy\"\nmax = \"1\"", "line 4.*not a number"},
           {"[[limit]]\nfigure = \"xy\"\nmax = nan", "line 2.*not finite"},
           {"[[limit]]\nfigure = \"gamma\"\nmin = 3\nmax = 2", "line 2.*min above its max"},
           {"[[limit]]\nfigure = \"xy\"\nmax = 1\ngreys = [512]", "line 2.*8-bit codes"},
           {"[[limit]]\nfigure = \"xy\"\nmax = 1\ngreys = \"32-224\"", "line 5.*32..224"},
           {"[[limit]]\nfigure = \"black\"\nmax = 1\ngreys = [0]", "line 2.*Leave out its greys"},
           {"", "no limit"}}) {
    EXPECT_THAT(error_of([&, &limits = text] { specification_in(limits); }),
                testing::ContainsRegex("s.toml.*" + said));
  }
}

TEST(SpecificationChart, GivesEveryFigure) {
  color::Specification all;
  for (int figure = 0; figure < static_cast<int>(Figure::kLightGivenUp); ++figure)
    all.limits.push_back({static_cast<Figure>(figure), 0});
  all.limits.push_back({Figure::kXy, 0, {}, {{64, 64}, {100, 101}}});
  for (const std::size_t patches : {0U, 24U}) {
    const color::Readings readings =
        measure(lcd(), color::make_chart({.patches = patches, .specification = all}));
    EXPECT_THAT(color::verify(readings, {.gamut = color::gamut_primaries(color::Gamut::kSrgb)},
                              {.specification = all})
                    .failures,
                IsEmpty());
  }
}

TEST(Figures, MoreGreysDoNotHideAStepThatTg18Fails) {
  const auto light = [](double code) { return 0.5 + 200 * std::pow(code / 255, 2.2); };
  const auto contrast = [&](double low, double high) {
    return (light(high) - light(low)) / (light(high) + light(low));
  };
  // The display falls two codes behind at 240 alone.
  const auto display = [&](const color::Rgb& level) {
    const double code = std::round(255 * level[1]);
    return color::to_xyz(color::kD65, light(code == 240 ? 238 : code));
  };
  for (const int greys : {18, 256}) {
    EXPECT_NEAR(value_of(Figure::kContrastResponse, measure(display, grey_chart(greys))),
                100 * (contrast(238, 255) / contrast(240, 255) - 1), 0.01)
        << greys;
  }
}

}  // namespace
}  // namespace test
