// The ramp keeps to readings that no usual display would give. Those in files/ are simulated, each after a
// real display of the corpus.
#include <nlohmann/json.hpp>

#include "support/expect.hpp"
#include "support/population.hpp"

namespace test {
namespace {

using testing::Field;

color::Readings simulated(const std::string& name) {
  return color::read_readings(source_root() / "tests/fit/files" / (name + ".csv"));
}

color::Readings real(const std::string& folder, const std::string& name) {
  return color::read_readings(corpus(folder).front().parent_path() / (name + ".csv"));
}

struct Job {
  explicit Job(const color::Readings& readings, const color::Target& target = {})
      : result(color::run_on_readings({readings}, std::nullopt, {.target = target})),
        fit(result.fit.value()) {
    for (const color::Finding& finding : result.calibration.findings) {
      if (finding.severity != color::Finding::Severity::kNote) warned.push_back(finding.code);
    }
  }

  [[nodiscard]] color::Rgb at(double code, double top = 255) const {
    const color::Ramp& ramp = result.calibration.ramp;
    return {top * ramp[0](code / top), top * ramp[1](code / top), top * ramp[2](code / top)};
  }

  color::Result result;
  color::Fit fit;
  std::vector<std::string> warned;
};

const color::Target kPqD65{color::Tone::pq(), color::kD65};

// The largest distance between a model and its readings, as a fraction of white.
double worst_miss(const color::DisplayModel& model, const color::Readings& readings) {
  double worst = 0;
  for (const color::Reading& row : readings.rows)
    worst = std::max(worst, std::abs(model.light(row.level)[1] - row.xyz[1]) / readings.rows.back().xyz[1]);
  return worst;
}

TEST(ReadingsDecide, ASharpShoulderIsNoNoise) {
  const color::Readings readings = simulated("shoulder");
  const Job job(readings, {color::Tone::linear()});
  // Between the readings of 427.3 at 0.9375 and 483.6 at 0.96875.
  EXPECT_NEAR(job.at(234)[1] / 255, 0.956, 0.002);
  EXPECT_NEAR(job.result.calibration.outcome.value().white[1], 500, 0.3);
  EXPECT_LT(worst_miss(job.fit.model, readings), 0.002);
  EXPECT_THAT(job.warned, IsEmpty());
}

TEST(ReadingsDecide, ASharpTurnAnywhereIsFollowed) {
  for (const double turn : {0.3, 0.6, 0.9}) {
    const Light display = display_with(
        [=](std::size_t, double x) {
          return std::pow((x + 0.03 * std::max(1 - 20 * std::abs(x - turn), 0.0)), 2.2);
        },
        0.001);
    const color::Readings readings = meter(display, grey_chart(33), 0.001, 3);
    EXPECT_LT(worst_miss(color::fit(readings).model, readings), 0.004) << turn;
  }
}

TEST(ReadingsDecide, ARealProjectorsShoulderIsFollowed) {
  SKIP_WITHOUT_CORPUS("pairs");
  const color::Readings readings = real("pairs", "projector-a.before");
  EXPECT_LT(worst_miss(color::fit(readings).model, readings), 0.005);
}

TEST(ReadingsDecide, NineReadingsShowNoKnee) {
  const Job job(simulated("nine-patches"), {.white = color::kD65});
  ASSERT_THAT(job.fit.shapes, ElementsAre(AllOf(Field(&color::TriedShape::name, "smooth"),
                                                Field(&color::TriedShape::is_chosen, true)),
                                          Field(&color::TriedShape::name, "knee")));
  EXPECT_THAT(job.fit.choice, AllOf(HasSubstr("\"smooth\""), HasSubstr("below that of \"knee\"")));
  // The second file was measured through a ramp that took green and red to 234 and 240, and shows 13% less
  // light there.
  for (std::size_t c = 0; c < 3; ++c) {
    EXPECT_GT(job.at(255)[c], 243);
    EXPECT_LT(job.at(255)[c] - job.at(254)[c], 2.5);
  }
}

void expect_bt2020s_move(const Job& job) {
  EXPECT_TRUE(job.fit.model.signal.is_pq());
  EXPECT_THAT(job.warned, AllOf(Not(Contains("signal")), Not(Contains("clipping"))));
  const color::Rgb levels = job.at(520, 1023);
  EXPECT_NEAR(levels[0] - levels[1], -1.5, 1.6);
  EXPECT_NEAR(levels[2] - levels[1], 6.5, 1.2);
}

TEST(ReadingsDecide, AnOledThatLimitsItsPowerIsHdr) {
  expect_bt2020s_move(Job(simulated("pq-power-limited"), kPqD65));
  EXPECT_TRUE(color::fit(simulated("pq-power-limited")).model.signal.is_pq());
}

TEST(ReadingsDecide, ARealOledThatLimitsItsPowerIsHdr) {
  SKIP_WITHOUT_CORPUS("pq");
  for (const char* name : {"qdoled-hdr-peak-1000-100", "qdoled-colours-100"})
    expect_bt2020s_move(Job(real("pq", name), kPqD65));
}

TEST(ReadingsDecide, ATargetTellsTheSignalUnlessTheGreysAreAGamma) {
  const Light limited =
      display_with([](std::size_t, double x) { return std::pow(pq_light(x) / 10000, 0.75); }, 0);
  const color::Readings readings = measure(limited, grey_chart(33));
  EXPECT_FALSE(color::fit(readings).model.signal.is_pq());
  EXPECT_TRUE(Job(readings, {color::Tone::pq()}).fit.model.signal.is_pq());
  EXPECT_THAT(Job(measure(lcd(), grey_chart(33)), {color::Tone::pq()}).warned, Contains("signal"));
}

TEST(ReadingsDecide, GreysAloneRaiseNoChannelsBlack) {
  const Job job(simulated("slow-green"));
  EXPECT_EQ(job.at(0), color::Rgb{});
  EXPECT_THAT(job.warned, Not(Contains("dead_zone")));
}

TEST(ReadingsDecide, AFirstGreyThatIsAlmostBlackIsKeptAndWarnedOf) {
  const Job job(simulated("oled-first-grey"));
  EXPECT_THAT(job.fit.outliers, IsEmpty());
  EXPECT_THAT(job.warned, ElementsAre("dead_zone"));
  // Straight lines give 19.4 in light, and 23.2 in its root.
  EXPECT_THAT(job.at(16)[1], AllOf(testing::Ge(19.4), testing::Le(23.2)));
}

TEST(ReadingsDecide, AChannelThatIsTurnedDownIsNoOutlier) {
  const Job job(simulated("blue-gain-down"));
  EXPECT_THAT(job.warned, IsEmpty());
  EXPECT_NEAR(color::figures_of(job.fit.model).primaries.value()[2].x, 0.155, 0.003);
}

TEST(ReadingsDecide, TwoFirstReadingsThatAreTooBrightAreLeftOut) {
  const color::Fit fit = color::fit(simulated("afterglow"));
  EXPECT_THAT(fit.outliers, ElementsAre(Field(&color::Outlier::row, 0), Field(&color::Outlier::row, 1)));
  EXPECT_NEAR(fit.model.light({})[1], 1.5, 0.03);
}

TEST(ReadingsDecide, RealDisplaysOfThoseKinds) {
  SKIP_WITHOUT_CORPUS("more");
  const Job phone(real("more", "greys-galaxy-s3"));
  EXPECT_THAT(phone.warned, ElementsAre("dead_zone"));
  EXPECT_THAT(Job(real("more", "ramps16-dell-p2212h-red-gain-0")).warned, IsEmpty());
  EXPECT_NEAR(color::fit(real("more", "greys-bright-first-readings")).model.light({})[1], 1.58, 0.05);
}

TEST(ReadingsDecide, EachRuleNamesItself) {
  std::vector<color::Rgb> chart = grey_chart(17);
  chart.insert(chart.end(), {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  const auto rule_for = [](const std::vector<color::Rgb>& patches, std::size_t row,
                           const color::Xyz& factors) {
    color::Readings readings = measure(lcd(), patches);
    for (std::size_t k = 0; k < 3; ++k) readings.rows[row].xyz[k] *= factors[k];
    const color::Fit fit = color::fit(readings);
    return fit.outliers.size() == 1 && fit.outliers[0].row == row ? fit.outliers[0].rule : "none";
  };
  EXPECT_EQ(rule_for(chart, 0, {1, 1, 10}), "tinted_black");
  EXPECT_EQ(rule_for(chart, 8, {0.1, 0.1, 0.1}), "falls");
  EXPECT_EQ(rule_for(chart, 16, {10, 10, 10}), "leaps");
  EXPECT_EQ(rule_for(chart, 2, {1.8, 1.8, 1.8}), "out_of_line");
  EXPECT_EQ(rule_for(chart, 17, {0.1, 0.1, 0.1}), "odd_primary");
  const std::vector<color::Rgb> cube = usual_chart();
  const auto colour =
      static_cast<std::size_t>(std::ranges::find(cube, color::Rgb{0.5, 0.75, 0.25}) - cube.begin());
  EXPECT_EQ(rule_for(cube, colour, {1.3, 1, 1}), "far_from_fit");
}

TEST(ReadingsDecide, TheCommandTellsTheShapesAndTheRules) {
  const Scratch scratch;
  const auto told = [&](const std::string& name) {
    const auto path = source_root() / "tests/fit/files" / name;
    return nlohmann::json::parse(expect_exit(0, "gammalut fit --json '" + path.string() + "'", scratch).out);
  };
  EXPECT_EQ(told("afterglow.csv")["outliers"][1]["rule"], "falls");
  const auto nine = told("nine-patches.csv");
  EXPECT_EQ(nine["shapes"][0]["chosen"], true);
  EXPECT_LT(nine["shapes"][0]["score"], nine["shapes"][1]["score"]);
  EXPECT_THAT(nine["choice"].get<std::string>(), HasSubstr("smooth"));
}

// In codes of 255.
double move_by_rounding(const color::Readings& exact, const color::Target& target) {
  color::Readings rounded = exact;
  for (color::Reading& row : rounded.rows) {
    for (double& value : row.xyz) value = std::round(value * 1e4) / 1e4;
    for (double& value : row.level) value = std::round(value * 1e4) / 1e4;
  }
  return steps_between(Job(exact, target).result.calibration.ramp,
                       Job(rounded, target).result.calibration.ramp) /
         257;
}

TEST(ReadingsDecide, RoundingRealReadingsMovesNoRamp) {
  SKIP_WITHOUT_CORPUS("hdr");
  EXPECT_LT(move_by_rounding(real("hdr", "oled-fc5b42"), kPqD65), 1);
  EXPECT_LT(move_by_rounding(real("greys", "dell-1905fp-18ade5"), {}), 1);
}

}  // namespace
}  // namespace test
