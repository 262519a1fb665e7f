// Ramps stay within what was measured. The readings in files/ are simulated, and each test has the true
// light.

#include "support/expect.hpp"
#include "support/population.hpp"
#include "support/real_greys.hpp"
#include "support/windows_model.hpp"

namespace test {
namespace {

const color::Target kPq{color::Tone::pq()};
const color::Target kPqD65{color::Tone::pq(), color::kD65};

std::filesystem::path ramp_file(const std::string& name) {
  return source_root() / "tests/display/files" / (name + ".csv");
}

struct Made {
  Made(const std::vector<color::Readings>& passes, const color::Target& target)
      : fit(color::fit_together(passes, {}, &findings)),
        calibration(color::calibration_for(fit.model, target, &findings)) {
    for (const color::Finding& finding : findings) {
      if (finding.severity != color::Finding::Severity::kNote) warned.push_back(finding.code);
    }
  }
  Made(const std::string& name, const color::Target& target)
      : Made({color::read_readings(ramp_file(name))}, target) {}

  [[nodiscard]] Triple at(double code, double top = 255) const {
    const color::Ramp& ramp = calibration.ramp;
    return {top * ramp[0](code / top), top * ramp[1](code / top), top * ramp[2](code / top)};
  }

  std::vector<color::Finding> findings;
  color::Fit fit;
  color::Calibration calibration;
  std::vector<std::string> warned;
};

auto near(const Triple& wanted, double most) { return testing::Pointwise(testing::DoubleNear(most), wanted); }

double limited(double light, double most, double hardness) {
  return light / std::pow(1 + std::pow(light / most, hardness), 1 / hardness);
}

enum class Television { kByChannel, kByBrightest, kByLuminance, kWhiteOled };

Light rolling_off(Television kind, color::Chromaticity white, double hardness) {
  return [=, gains = solved(kP3, color::to_xyz(white))](Triple light) {
    for (double& value : light) value = pq_light(value) + 1e-12;
    const double all = kind == Television::kByLuminance ? times(kBt2020, light)[1] : std::ranges::max(light);
    for (double& value : light) {
      const double lead = kind == Television::kByBrightest || kind == Television::kByLuminance ? all : value;
      value *= limited(lead, 800, hardness) / lead;
    }
    const double grey = std::ranges::min(light);
    for (std::size_t c = 0; c < 3; ++c)
      light[c] =
          gains[c] * (kind == Television::kWhiteOled ? grey + limited(light[c] - grey, 400, 8) : light[c]);
    return times(kP3, light);
  };
}

// The greys' largest dE ITP. Luminance must never fall, and must keep 85% of the peak.
double worst_itp(const Light& display, const Made& made) {
  const Light shown = through(display, made.calibration.ramp);
  const double peak = shown({1, 1, 1})[1];
  EXPECT_GT(peak, 0.85 * display({1, 1, 1})[1]);
  double worst = 0;
  double last = 0;
  for (const color::Rgb& grey : grey_chart(256)) {
    EXPECT_GE(shown(grey)[1], last * (1 - 1e-4));
    last = shown(grey)[1];
    if (grey[0] > 0.05)
      worst = std::max(
          worst, itp_between(shown(grey), color::to_xyz(color::kD65, std::min(pq_light(grey[0]), peak))));
  }
  return worst;
}

TEST(Ramps, HighlightsKeepTheRatioThatWasLastSeenToWork) {
  constexpr color::Chromaticity kBluish{0.305, 0.320};
  EXPECT_LT(worst_itp(rolling_off(Television::kByBrightest, kBluish, 3), {"pq-keeps-hue", kPqD65}), 1);

  const Made native("pq-native-splits", kPq);
  EXPECT_LT(worst_itp(rolling_off(Television::kByBrightest, color::kD65, 3), native), 3.9);
  for (int code = 186; code <= 255; ++code) EXPECT_THAT(native.at(code), testing::Each(native.at(code)[0]));

  const Made rolled("pq-rolls-off", kPqD65);
  EXPECT_THAT(rolled.at(593, 1023), near({594.1, 593.3, 585.3}, 0.2));
  EXPECT_THAT(rolled.at(744, 1023), near({797.7, 796.8, 788.4}, 0.2));
  EXPECT_THAT(rolled.at(770, 1023), near({1023, 1022.2, 1014.1}, 0.2));
  EXPECT_NEAR(rolled.calibration.hdr.value().peak.value(), 965, 1);

  const Made split("hdr-plateau-split", kPqD65);
  EXPECT_THAT(split.at(1023, 1023),
              near({666, 666, 666}, 12));  // the knee lies between readings at 654 and 677
}

TEST(Ramps, TheChartTellsHowATelevisionRollsOff) {
  for (const Television kind :
       {Television::kByChannel, Television::kByBrightest, Television::kByLuminance, Television::kWhiteOled}) {
    const Light display = rolling_off(kind, {0.295, 0.305}, 3);
    for (const std::size_t patches : {30U, 60U}) {
      const Made made({measure(display, color::make_chart({patches, color::Tone::pq()}))}, kPqD65);
      EXPECT_LT(worst_itp(display, made), 3) << patches;
      EXPECT_THAT(made.warned, IsEmpty()) << patches;
    }
    // No real display gives the primaries that this one would at full drive.
    if (kind == Television::kByLuminance) continue;
    std::vector<color::Rgb> blind = grey_chart(31);
    blind.insert(blind.end(), {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
    EXPECT_THAT(Made({measure(display, blind)}, kPqD65).warned, ElementsAre("accuracy"));
  }
}

TEST(Ramps, APqDisplayIsNoBrighterThanItWasReadAndHasBt2020sPrimaries) {
  color::Readings readings =
      color::read_readings(ramp_file("pq-stops-short"), {.levels = color::parse_levels("0..1023")});
  EXPECT_NEAR(Made({readings}, kPq).calibration.hdr.value().peak.value(), 287.9, 0.1);
  EXPECT_THAT(Made("pq-greys-only", kPqD65).at(520, 1023), near({528.1, 517.5, 514.9}, 0.2));
}

TEST(Ramps, AnHdrPlateauAndAWhiteOledAreFitted) {
  const Made plateau("hdr-plateau-fit", kPq);
  EXPECT_LT(plateau.fit.error.mean, 1);
  EXPECT_THAT(plateau.warned, IsEmpty());
  const color::Verification before = color::verify(color::read_readings(ramp_file("hdr-plateau-fit")), kPq);
  EXPECT_NEAR(plateau.calibration.outcome.value().error_before, before.error_itp.value().mean, 1);

  const Made cube("pq-woled-cube", kPqD65);
  EXPECT_LT(worst_itp(rolling_off(Television::kWhiteOled, {0.305, 0.320}, 4), cube), 0.9);
  EXPECT_THAT(cube.warned, IsEmpty());
  const std::vector twice{color::read_readings(ramp_file("pq-woled")),
                          color::read_readings(ramp_file("pq-woled-again"))};
  EXPECT_THAT(Made(twice, kPqD65).warned, IsEmpty());
}

TEST(Ramps, APhotometerLeavesTheChannelsTied) {
  for (const char* name : {"photometer-tints", "photometer-tints-silently"}) {
    const Made made(name, {});
    for (int code = 0; code <= 255; ++code)
      ASSERT_THAT(made.at(code), near({made.at(code)[1], made.at(code)[1], made.at(code)[1]}, 1e-3));
  }
  // x (1 - exp(-x / 0.06)) is 28 / 255 at this code.
  EXPECT_NEAR(Made("photometer-tints", {}).at(28)[1], 31.96, 0.2);
}

// The right levels were solved for on the displays' true light.
TEST(Ramps, WhiteSegmentsAndSubpixelsAreAllowedFor) {
  const Made segment("white-segment", {color::Tone::bt1886(), color::kD65});
  EXPECT_THAT(segment.at(32), near({44.2, 46.2, 45.7}, 0.4));
  EXPECT_THAT(segment.at(192), near({189.6, 196.8, 198.0}, 0.4));
  const Made subpixel("white-subpixel-d50", {color::Tone::bt1886(), color::kD50});
  EXPECT_THAT(subpixel.at(96), near({92.1, 83.0, 73.5}, 0.7));
  EXPECT_THAT(subpixel.at(192), near({189.1, 169.5, 150.2}, 0.7));
}

TEST(Ramps, ASegmentMayRiseSmoothly) {
  const color::Target target{.white = color::kD65};
  for (const auto& [fraction, power] : {std::pair{0.6, 4.0}, {1.2, 3.0}}) {
    const Light projector = [fraction = fraction, power = power](const color::Rgb& level) {
      const color::Xyz white =
          color::to_xyz({0.305, 0.345}, 200 * fraction * std::pow(std::ranges::min(level), power));
      const color::Xyz light = oled()(level);
      return color::Xyz{light[0] + white[0], light[1] + white[1], light[2] + white[2]};
    };
    const Made made({meter(projector, color::make_chart(), 0.001, 1)}, target);
    EXPECT_LT(true_error(through(projector, made.calibration.ramp), target).max, 1) << fraction;
  }
}

TEST(Ramps, NothingIsGivenUpWithoutTwoReadings) {
  const Made toe("slow-toe-256", {});
  EXPECT_EQ(toe.at(0)[1], 0);
  const Made few("slow-toe-18", {});
  EXPECT_NEAR(few.at(15)[1], 13.2, 0.5);
  const Made shoulder("soft-shoulder-18", {});
  EXPECT_EQ(shoulder.at(255)[1], 255);
  const Made red("red-below-black", {color::Tone::bt1886(), color::kD65});
  const Made nine("knee-9-decimals", {});
  const Made four("knee-4-decimals", {});
  for (const Made* made : {&toe, &few, &shoulder, &red, &nine, &four}) EXPECT_THAT(made->warned, IsEmpty());
  for (int code = 0; code <= 255; ++code) ASSERT_THAT(nine.at(code), near(four.at(code), 0.1));
}

TEST(Ramps, RepeatsThatAgreeAreDriftAndNeverOutliers) {
  std::vector<color::Rgb> chart = grey_chart(17);
  for (const int row : {0, 6, 12}) chart.insert(chart.begin() + row, {1, 1, 1});
  color::Readings readings = measure(lcd(), chart);
  for (const std::size_t row : {12U, 19U}) {
    for (double& value : readings.rows[row].xyz) value *= 1.24;
  }
  const Made made({readings}, {});
  EXPECT_THAT(made.warned, AllOf(Contains("drift"), Not(Contains("wild"))));
}

TEST(Ramps, ARealHeadsetsRepeatsThatAgreeAreKept) {
  SKIP_WITHOUT_CORPUS("odd");
  const color::Readings readings =
      color::read_readings(corpus("odd").front().parent_path() / "vr-headset-cells-of-many-lines.csv",
                           {.columns = color::parse_columns("-,-,-,-,level,-,Y,-,-,-,-,-,-,-,-")});
  EXPECT_EQ(readings.rows.size(), 55U);
  EXPECT_THAT(color::fit(readings).outliers, IsEmpty());
}

TEST(Ramps, TheGsdfFollowsEveryStepOrSaysThatItCannot) {
  const Made kink("gsdf-kink-256", {color::Tone::gsdf()});
  EXPECT_LT(contrast_error(greys_in(ramp_file("gsdf-kink-256")), kink.calibration.ramp, 0), 0.1);
  EXPECT_THAT(
      Made("gsdf-11-greys", {.tone = color::Tone::gsdf(), .white = color::kD50, .ambient = 0.2}).warned,
      ElementsAre("sparse"));
}

TEST(Ramps, AChartWithoutGreysKeepsTheModelsRamp) {
  const Light display = [](const color::Rgb& level) {
    constexpr Triple kPull{0.15, 0.25, 0.35};
    Triple light{};
    for (std::size_t c = 0; c < 3; ++c)
      light[c] = 0.1 + 200 * std::pow(level[c], 2.2) *
                           (1 + kPull[c] * ((level[0] + level[1] + level[2]) / 3 - level[c]));
    return times(kSrgb, light);
  };
  const color::Target target{.white = color::kD65};
  const Made made("no-greys", target);
  EXPECT_LT(true_error(through(display, made.calibration.ramp), target).max, 0.3);
  EXPECT_THAT(made.at(255), near({255, 255, 255}, 0.1));
  EXPECT_THAT(made.findings,
              ElementsAre(testing::Field(&color::Finding::message, HasSubstr("could not be checked"))));
}

TEST(Ramps, RealLcdsAreFollowedAsWellAsByStraightLines) {
  SKIP_WITHOUT_CORPUS("greys");
  const GreySurvey survey = survey_greys(corpus("greys"));
  EXPECT_EQ(survey.faulty, 0) << survey.faults;
  EXPECT_LE(survey.from_18, 1.1);
  EXPECT_LE(survey.from_52, 1.1);
}

TEST(Ramps, RealHdrGreysKeepTheirChannelsTogether) {
  SKIP_WITHOUT_CORPUS("hdr");
  for (const auto& path : corpus("hdr")) {
    const Made made({color::read_readings(path)}, kPqD65);
    EXPECT_THAT(made.warned, Not(Contains("fit"))) << path;
    for (int code = 0; code <= 1023; code += 11)
      ASSERT_LT(std::ranges::max(made.at(code, 1023)) - std::ranges::min(made.at(code, 1023)), 40) << path;
  }
}

}  // namespace
}  // namespace test
