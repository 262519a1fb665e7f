// Faults that users report of displays and meters. Simulated without noise, so the right ramp is known.
#include "support/expect.hpp"
#include "support/population.hpp"

namespace test {
namespace {

struct Found {
  color::Fit fit;
  color::Ramp ramp;
  std::vector<std::string> codes;
  color::Warnings warnings;
};

Found found_in(const color::Readings& readings, const color::Target& target = {}, color::Model model = {}) {
  Found found;
  found.fit = color::fit(readings, {model}, &found.warnings);
  const color::Calibration calibration = color::calibration_for(found.fit.model, target, &found.warnings);
  found.ramp = calibration.ramp;
  for (const auto& findings : {found.fit.findings, calibration.findings}) {
    for (const color::Finding& finding : findings) found.codes.push_back(finding.code);
  }
  return found;
}

void expect_maps(const Found& found, double code, const color::Rgb& wanted, double top = 255) {
  for (std::size_t c = 0; c < 3; ++c)
    EXPECT_NEAR(top * found.ramp[c](code / top), wanted[c], 0.1) << code << " in " << c;
}

Light between(const color::Rgb& feet, const color::Rgb& knees, double black = 0.001) {
  return display_with(
      [=](std::size_t c, double x) {
        return std::pow(std::clamp((x - feet[c]) / (knees[c] - feet[c]), 0.0, 1.0), 2.2);
      },
      black);
}

std::vector<color::Rgb> with_primaries(int greys, const std::vector<double>& levels = {1}) {
  std::vector<color::Rgb> chart = grey_chart(greys);
  for (const double on : levels) chart.insert(chart.end(), {{on, 0, 0}, {0, on, 0}, {0, 0, on}});
  return chart;
}

TEST(Findings, APqDisplayKeepsItsShadowsAndStaysNeutralPastItsKnee) {
  const Found exact = found_in(measure(pq_display(10000), grey_chart(21)), {color::Tone::pq()});
  for (const double code : {20, 64, 128, 1000}) expect_maps(exact, code, {code, code, code}, 1023);
  EXPECT_THAT(exact.warnings, IsEmpty());

  const Found clipped = found_in(measure(pq_display(1000), grey_chart(21)), {color::Tone::pq()});
  // Past the knee any three equal levels give the same light, and the identity is the least surprise.
  for (const double code : {20, 64, 760, 800, 1023}) expect_maps(clipped, code, {code, code, code}, 1023);
  EXPECT_THAT(clipped.warnings, IsEmpty());
  EXPECT_THAT(clipped.codes, ElementsAre("clipping"));

  const Found reddish =
      found_in(measure(pq_display(1000, {0.320, 0.329}), with_primaries(41, {0.25, 0.5, 0.58, 0.75, 1})),
               {color::Tone::pq(), color::kD65});
  expect_maps(reddish, 20, {19.2, 20.2, 20.2}, 1023);
  for (const double code : {800, 1023}) expect_maps(reddish, code, {757.7, 769.1, 769.1}, 1023);
  EXPECT_THAT(reddish.warnings, IsEmpty());
}

TEST(Findings, AMisreadBlackIsLeftOutOnAnyChart) {
  for (const int greys : {17, 33, 52}) {
    for (const double stray : {0.003, 0.01, 0.02}) {
      color::Readings readings = measure(between({}, {1, 1, 1}), with_primaries(greys, {0.25, 0.5, 0.75, 1}));
      for (double& value : readings.rows[0].xyz) value *= 1 + stray / 0.001;
      const Found found = found_in(readings);
      EXPECT_THAT(found.warnings,
                  ElementsAre(AllOf(HasSubstr("line 1."), HasSubstr("black is extrapolated"))));
      EXPECT_NEAR(found.fit.model.light({})[1], 0.2, 0.002);
      expect_maps(found, 16, {16, 16, 16});
    }
  }
}

TEST(Findings, AnOutlierGoesOnASmallChartAndAGoodPrimaryStays) {
  const Light sagging = [](const color::Rgb& level) {
    color::Xyz light = lcd()(level);
    for (double& value : light) value *= 1 - 0.05 * (level[0] + level[1] + level[2]);
    return light;
  };
  const color::Readings clean = measure(sagging, with_primaries(11), 0.0005);
  EXPECT_THAT(color::fit(clean).outliers, IsEmpty());
  for (std::size_t row = 2; row < clean.rows.size(); ++row) {
    for (const double factor : {0.1, 10.0}) {
      color::Readings slipped = clean;
      for (double& value : slipped.rows[row].xyz) value *= factor;
      EXPECT_THAT(color::fit(slipped).outliers, ElementsAre(testing::Field(&color::Outlier::row, row)))
          << factor;
    }
  }
}

TEST(Findings, TheOnlyBlueGoesIfItHasNoBluesColour) {
  std::vector<color::Rgb> chart = grey_chart(17);
  chart.insert(chart.end(), {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  color::Readings readings = measure(lcd(), chart);
  for (double& value : readings.rows.back().xyz) value += 40;  // stray light
  EXPECT_THAT(color::fit(readings).outliers, ElementsAre(testing::Field(&color::Outlier::row, 19)));
}

TEST(Findings, ATrendIsTakenOutAndAnyOtherChangeIsCalledUnstable) {
  std::vector<color::Rgb> chart = grey_chart(33);
  for (const int row : {0, 9, 18, 27}) chart.insert(chart.begin() + row, {1, 1, 1});
  const color::Readings steady = measure(between({}, {1, 1, 1}, 0), chart);
  const auto changed = [&](const auto& gain_at) {
    color::Readings readings = steady;
    for (color::Reading& row : readings.rows) {
      for (double& value : row.xyz) value *= gain_at(static_cast<double>(row.line - 1));
    }
    return found_in(readings);
  };
  EXPECT_THAT(found_in(steady).codes, IsEmpty());

  const Found falling = changed([](double row) { return 1.1 - 0.1 * row / 36; });
  EXPECT_THAT(falling.warnings, ElementsAre(HasSubstr("white moved by 10%")));
  EXPECT_NEAR(falling.fit.model.light({1, 1, 1})[1], 200, 0.01);
  for (const double code : {224, 235}) expect_maps(falling, code, {code, code, code});

  const Found jumpy = changed([](double row) { return row == 9 || row == 27 ? 1.1 : 1.0; });
  EXPECT_EQ(jumpy.codes.at(0), "drift");
  EXPECT_THAT(jumpy.warnings.at(0),
              AllOf(HasSubstr("unstable"), HasSubstr("warm up"), HasSubstr("adaptive brightness")));
}

TEST(Findings, ARampRunsFromEachChannelsFootToItsKnee) {
  constexpr double kLow = 16 / 255.0;
  constexpr double kHigh = 235 / 255.0;
  const Found video = found_in(
      measure(between({kLow, kLow, kLow}, {kHigh, kHigh, kHigh}), with_primaries(52, {0.25, 0.5, 0.75, 1})));
  EXPECT_THAT(video.codes, ElementsAre("clipping", "dead_zone"));
  for (const double code : {1, 4, 254, 255}) {
    const double level = 16 + 219 * code / 255;
    expect_maps(video, code, {level, level, level});
  }

  const Found apart =
      found_in(measure(between({0, 0.06, 0}, {0.78, 0.88, 1}), with_primaries(33, {0.05, 1})));
  EXPECT_THAT(apart.warnings,
              ElementsAre(HasSubstr("78% in red, 88% in green give"), HasSubstr("6% in green show")));
  expect_maps(apart, 255, {0.78 * 255, 0.88 * 255, 255});
  expect_maps(apart, 254, {0.78 * 254, 0.06 * 255 + 0.82 * 254, 254});
}

TEST(Findings, MeasuredGreysAreNotOutvotedByColumnsOfLuminance) {
  const Light crowded = [](const color::Rgb& level) {
    const double together = (level[0] * level[1] + level[1] * level[2] + level[2] * level[0]) / 3;
    return color::to_xyz(color::kD65, lcd()(level)[1] * (1 - 0.15 * together));
  };
  color::Readings readings =
      measure(crowded, with_primaries(9, {0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1}), 0.002);
  readings.has_chromaticity = false;
  const Found found = found_in(readings, {color::Tone::linear()});
  EXPECT_THAT(found.codes, IsEmpty());
  EXPECT_LT(
      color::verify(measure(through(crowded, found.ramp), grey_chart(33)), {color::Tone::linear()}).error.max,
      0.3);
}

TEST(Findings, TheGreysDecideWhereTheFormIsWrong) {
  const color::Target target{.white = color::kD65};
  const color::Readings readings = measure(lcd(), with_primaries(17), 0.0005);
  const Found found = found_in(readings, target, color::Model::kPower);

  EXPECT_LT(true_error(through(lcd(), found.ramp), target).max, 1);

  // A light that the caller replaced is no longer that of the readings.
  color::DisplayModel unaudited = found.fit.model;
  unaudited.evidence.reset();
  EXPECT_GT(true_error(through(lcd(), color::calibrate(unaudited, target)), target).max, 2);

  EXPECT_THAT(found_in(measure(lcd(), random_chart(80, 2))).warnings,
              Contains(HasSubstr("could not be checked")));
}

TEST(Findings, TheErrorThatIsToldAllowsForWideGaps) {
  for (const std::vector<double>& greys : {std::vector{0.0, 0.08, 0.16, 1.0}, {0.0, 0.12, 0.25, 0.37, 0.5}}) {
    std::vector<color::Rgb> chart{{greys.back(), 0, 0}, {0, greys.back(), 0}, {0, 0, greys.back()}};
    for (const double grey : greys) chart.push_back({grey, grey, grey});
    const color::Target target{.white = color::kD65};
    const color::Calibration made = color::calibration_for(color::fit(measure(lcd(), chart)).model, target);
    const double truth = true_error(through(lcd(), made.ramp), target).mean;
    ASSERT_GT(truth, 0.5);
    EXPECT_GT(made.outcome.value().error_after, truth / 2) << greys.back();
  }
}

TEST(Findings, SwappedColumnsDoNotPassForADisplay) {
  color::Readings readings = measure(lcd(), with_primaries(17));
  for (color::Reading& row : readings.rows) std::swap(row.xyz[0], row.xyz[2]);
  EXPECT_THAT(found_in(readings).warnings, Contains(HasSubstr("order of the columns")));
}

TEST(Findings, OnRealDisplays) {
  SKIP_WITHOUT_CORPUS("displays");
  const auto files = corpus("displays");
  for (const auto& path : files) {
    const std::string name = path.filename().string();
    const color::Readings readings = color::read_readings(path);
    const Found found = found_in(readings, {.white = color::kD65});
    const auto has = [&](const char* code) { return std::ranges::count(found.codes, code) > 0; };
    const auto is = [&](const char* trait) { return name.find(trait) != std::string::npos; };
    EXPECT_EQ(has("drift"), is("drifting")) << name;
    if (is("drifting")) continue;
    EXPECT_EQ(found.fit.outliers.size(), is("one-wild") ? 1U : 0U) << name;
    EXPECT_EQ(has("clipping"), is("clipping")) << name;
    EXPECT_FALSE(has("audit") || has("dead_zone")) << name;
    const double black = std::ranges::find(readings.rows, color::Rgb{}, &color::Reading::level)->xyz[1];
    EXPECT_NEAR(found.fit.model.light({})[1], black, 0.1 * black) << name;
    for (const color::Curve& curve : found.ramp) EXPECT_LT(curve(1) - curve(254 / 255.0), 0.02) << name;
  }
}

}  // namespace
}  // namespace test
