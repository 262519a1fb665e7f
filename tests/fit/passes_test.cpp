// Charts, several passes over one display, and the measuring loop.
#include "support/expect.hpp"
#include "support/population.hpp"

namespace test {
namespace {

const color::Target kTarget{.white = color::kD65};

TEST(Chart, SpendsNoMoreThanItMayOnWholeCodesWithWhitesThroughout) {
  for (const auto& [tone, top] : {std::pair{color::Tone{}, 255.0}, {color::Tone::pq(), 1023.0}}) {
    for (const std::size_t patches : {12U, 13U, 24U, 40U, 60U, 200U, 5000U}) {
      const std::vector<color::Rgb> chart = color::make_chart({patches, tone});
      EXPECT_EQ(chart.size(), std::min<std::size_t>(patches, 240));
      EXPECT_EQ(chart.front(), (color::Rgb{1, 1, 1}));
      EXPECT_EQ(chart.back(), (color::Rgb{1, 1, 1}));
      EXPECT_THAT(chart, Contains(color::Rgb{}));
      for (const color::Rgb& patch : chart) {
        for (const double level : patch) ASSERT_NEAR(level * top, std::round(level * top), 1e-9);
      }
      EXPECT_TRUE(color::fit(measure(top > 255 ? pq_display(1000) : lcd(), chart)).model.has_primaries);
    }
  }
  EXPECT_THAT(error_of([] { color::make_chart({11}); }), HasSubstr("too few"));
}

TEST(Passes, ASecondPassImprovesThePopulation) {
  const TwoPasses result = two_passes(color::make_chart(), 40);
  EXPECT_LT(result.second.mean, 0.2);
  EXPECT_LT(result.second.mean, 0.85 * result.first.mean);
  EXPECT_LT(result.second.max, 3);
}

TEST(Passes, BrightnessMayChangeButNotTheDisplay) {
  std::vector passes{meter(lcd(), color::make_chart(), 0.002, 1),
                     meter(through(lcd(), earlier_ramp()), color::make_chart(), 0.002, 2)};
  passes[1].loaded = earlier_ramp();
  passes[1].file = "second";
  for (color::Reading& row : passes[1].rows) {
    for (double& value : row.xyz) value *= row.line == 5 ? 8 : 0.8;
  }
  for (const bool reversed : {false, true}) {
    color::Warnings warnings;
    const color::Fit fit = color::fit_together(passes, {}, &warnings);
    EXPECT_NEAR(fit.model.light({1, 1, 1})[1] * fit.model.luminance_scale.value(), reversed ? 200 : 160, 0.5);
    EXPECT_THAT(warnings,
                ElementsAre(HasSubstr("In second: 1 wild reading is left out of the fit: line 5.")));
    EXPECT_EQ(fit.outliers.at(0).pass, reversed ? 0U : 1U);
    EXPECT_LT(true_error(through(lcd(), color::calibrate(fit.model, kTarget)), kTarget).mean, 0.1);
    std::swap(passes[0], passes[1]);
  }
  for (std::uint32_t seed = 0; seed < 20; ++seed) {
    const std::vector two{meter(random_panel(seed).light, color::make_chart(), 0.005, 1),
                          meter(random_panel(seed + 100).light, color::make_chart(), 0.005, 2)};
    EXPECT_THAT(error_of([&] { color::fit_together(two); }), HasSubstr("different displays")) << seed;
  }
}

TEST(Passes, TheWrongCalibrationIsNotTakenForABrighterDisplay) {
  const color::Readings bare = meter(lcd(), color::make_chart(), 0.002, 1);
  const color::DisplayModel model = color::fit(bare).model;
  const auto table_for = [&](double gamma) {
    return color::calibrate(model, {color::Tone::gamma(gamma), color::kD65});
  };
  std::vector passes{bare, meter(through(lcd(), table_for(2.2)), color::make_chart(), 0.002, 2)};
  for (const double gamma : {2.2, 2.1, 2.3, 2.4}) {
    passes[1].loaded = table_for(gamma);
    color::Warnings warnings;
    try {
      color::fit_together(passes, {}, &warnings);
    } catch (const color::Error& error) {
      warnings.emplace_back(error.what());
    }
    EXPECT_EQ(std::ranges::any_of(
                  warnings, [](const std::string& said) { return said.find("differ by") != said.npos; }),
              gamma != 2.2)
        << gamma;
  }
}

TEST(Passes, AWhiteSegmentDoesNotPartHonestPasses) {
  std::vector<color::Rgb> chart = grey_chart(18);
  chart.insert(chart.end(), {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  for (std::uint32_t seed = 1; seed < 6; ++seed) {
    const color::Readings bare = meter(dlp_projector(), chart, 0.002, seed);
    const color::Ramp first = color::calibrate(color::fit(bare).model, {.white = color::kD50});
    std::vector passes{bare, meter(through(dlp_projector(), first), chart, 0.002, seed + 10)};
    passes[1].loaded = first;
    color::Warnings warnings;
    color::fit_together(passes, {}, &warnings);
    EXPECT_THAT(warnings, Not(Contains(HasSubstr("differ by")))) << seed;
  }
}

TEST(Refine, StopsAtTheToleranceOrTheBudget) {
  Random random(1);
  const color::Meter noisy = [&](const color::Rgb& level) {
    const color::Xyz light = lcd()(level);
    const double gain = 1 + 0.005 * random.gaussian();
    return color::Xyz{gain * light[0], gain * light[1], gain * light[2]};
  };
  std::vector<color::Readings> passes;
  std::vector<std::size_t> counts;
  const auto count = [&](const color::Progress& progress) { counts.push_back(progress.readings); };
  const color::Calibration met = color::refine(noisy, kTarget, passes, {.budget = 500, .progress = count});
  EXPECT_THAT(met.findings, IsEmpty());
  EXPECT_EQ(passes.size(), 2U);
  EXPECT_EQ(counts.size(), 120U);
  EXPECT_EQ(counts.back(), 120U);
  EXPECT_LT(true_error(through(lcd(), met.ramp), kTarget).mean, 0.1);

  passes.clear();
  const color::Calibration spent =
      color::refine(noisy, kTarget, passes, {.tolerance = 0.001, .budget = 150, .progress = count});
  EXPECT_EQ(spent.findings.back().code, "tolerance");
  EXPECT_EQ(counts.back(), 150U);
}

TEST(Refine, KeepsItsReadingsWhenTheMeterFailsAndGoesOn) {
  int calls = 0;
  const color::Meter unplugged = [&](const color::Rgb& level) {
    if (++calls == 75) throw std::runtime_error("unplugged");
    return calls == 90 ? color::Xyz{0, NAN, 0} : color::Xyz{0, lcd()(level)[1], 0};
  };
  const color::Target target{color::Tone::linear()};
  const color::RefineOptions options{.has_chromaticity = false};
  std::vector<color::Readings> passes;
  EXPECT_THAT(error_of([&] { color::refine(unplugged, kTarget, passes, options); }), HasSubstr("photometer"));
  EXPECT_THROW(color::refine(unplugged, target, passes, options), std::runtime_error);
  EXPECT_EQ(passes.at(0).rows.size() + passes.at(1).rows.size(), 74U);
  EXPECT_THAT(error_of([&] { color::refine(unplugged, target, passes, options); }),
              HasSubstr("not a number"));
  const Light calibrated = through(lcd(), color::refine(unplugged, target, passes, options).ramp);
  EXPECT_EQ(calls, 122);
  EXPECT_NEAR(calibrated({0.5, 0.5, 0.5})[1], 100.1, 0.1);
}

}  // namespace
}  // namespace test
