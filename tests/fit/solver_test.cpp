// The solver's algebra, against differences and real refits.
#include "fit/solver.hpp"

#include "fit/choice.hpp"
#include "support/expect.hpp"
#include "support/population.hpp"

namespace test {
namespace {

using namespace color::detail;

Screening screened(const color::Readings& readings) {
  Screening screening = screen(readings);
  estimate_initial_model(screening);
  return screening;
}

TEST(Solver, EveryInstructionSetGivesTheSameFit) {
  const color::Readings readings = meter(random_panel(3).light, color::make_chart(), 0.002, 1);
  const color::DisplayModel best = color::fit(readings).model;
  color::use_instruction_set(color::instruction_sets().back());
  const color::DisplayModel baseline = color::fit(readings).model;
  color::use_instruction_set(color::instruction_sets().front());
  for (const color::Rgb& level : random_chart(50, 1))
    EXPECT_LT(color::delta_e(best.light(level), baseline.light(level), best.light(kGreys)), 1e-4);
}

TEST(Solver, ToneGradientsAreThoseOfDifferences) {
  Random random(1);
  const std::vector<std::pair<ToneForm, std::vector<double>>> forms{
      {ToneForm(color::Model::kPower), {2.2}},        {ToneForm(color::Model::kSrgb), {2.4, 0.055}},
      {ToneForm(color::Model::kGog), {2.1, 0.05}},    {ToneForm(8, {Base::Kind::kSrgb, 0.03}), {2.3}},
      {ToneForm(8, {Base::Kind::kGog, 0.03}), {2.3}}, {ToneForm(8, {Base::Kind::kPq}), {0.75}}};
  for (auto [form, parameters] : forms) {
    while (parameters.size() < form.size()) parameters.push_back(random.between(-0.005, 0.005));
    for (const double level : {0.02, 0.1, 0.37, 0.8, 0.97}) {
      const ToneValue tone = form(parameters, level);
      EXPECT_NEAR(ToneCurve(form, parameters).value(level), tone.value, 1e-14);
      std::vector<double> gradient(form.size());
      for (std::size_t k = 0; k < tone.count; ++k) gradient[tone.index[k]] += tone.gradient[k];
      for (std::size_t j = 0; j < form.size(); ++j) {
        std::vector<double> moved = parameters;
        moved[j] += 1e-7;
        const double difference = (form(moved, level).value - tone.value) / 1e-7;
        EXPECT_NEAR(gradient[j], difference, 1e-3 * std::abs(difference) + 1e-4 * tone.value)
            << form.size() << " " << level;
      }
    }
  }
}

TEST(Solver, SlopesOfTheLightAreThoseOfDifferences) {
  Screening screening = screened(measure(random_panel(3).light, usual_chart(), 0.002));
  const Response response = fit_forms(screening).spline().problem.response;
  const color::Rgb tones{0.2, 0.6, 0.45};
  for (std::size_t c = 0; c < 3; ++c) {
    const color::Xyz change =
        minus(response.xyz_for({}, plus(tones, scaled(kChannels[c], 1e-6))), response.xyz_for({}, tones));
    EXPECT_THAT(multiply(response.basis, response.slopes(tones)[c]),
                testing::Pointwise(testing::DoubleNear(1e-5), scaled(change, 1e6)));
  }
}

TEST(Solver, LeftOutPredictionsAreThoseOfRefits) {
  std::vector<color::Rgb> chart = random_chart(12, 3);
  chart.insert(chart.end(), {{0, 0, 0}, {1, 1, 1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  const Light display = display_with([](std::size_t, double x) { return std::pow(x, 2.3); }, 0.001);
  const Screening all = screened(measure(display, chart, 0.0001));
  const Solution fit = solve(power_problem(all), all);
  EXPECT_EQ(fit.termination, Termination::kConverged);
  double error = 0;
  double shift = 0;
  for (std::size_t i = 0; i < all.patches.size(); ++i) {
    if (extremes_of(all.patches)[i]) continue;
    Screening others = all;
    others.patches.erase(others.patches.begin() + static_cast<std::ptrdiff_t>(i));
    const color::Xyz refitted = solve(fit.problem, others).problem.response(all.patches[i].level);
    error += all.metric.difference(refitted, fit.residuals[i].left_out);
    shift += all.metric.difference(refitted, fit.residuals[i].fitted);
  }
  EXPECT_LT(error, 0.1 * shift);
}

TEST(Solver, SaysWhenItsEquationsCannotBeFactorised) {
  const Screening screening = screened(measure(lcd(), usual_chart()));
  Problem problem = power_problem(screening);
  problem.response.parameters.back() = 1e300;
  EXPECT_EQ(solve(problem, screening).termination, Termination::kFailure);
}

TEST(Solver, RoundingTheReadingsMovesNoRamp) {
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    const color::Readings exact = meter(random_panel(seed).light, color::make_chart({30}), 0.005, seed);
    color::Readings rounded = exact;
    for (color::Reading& row : rounded.rows) {
      for (double& value : row.xyz) value = std::round(value * 1e4) / 1e4;
    }
    const color::Ramp first = color::calibrate(color::fit(exact).model, {.white = color::kD65});
    const color::Ramp second = color::calibrate(color::fit(rounded).model, {.white = color::kD65});
    for (std::size_t i = 0; i < 768; ++i) {
      const double signal = static_cast<double>(i % 256) / 255;
      ASSERT_NEAR(255 * first[i / 256](signal), 255 * second[i / 256](signal), 0.1) << seed;
    }
  }
}

}  // namespace
}  // namespace test
