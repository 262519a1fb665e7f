// Limits that are judged before a table is loaded, against what the display then shows.
#include <map>

#include "support/expect.hpp"
#include "support/population.hpp"
#include "support/real_greys.hpp"

namespace test {
namespace {

color::Prepared prepared_for(const color::Readings& readings, const color::Target& target,
                             const color::Specification& specification, int bits) {
  const color::Result result =
      color::run_on_readings({readings}, std::nullopt, {.target = target, .specification = specification});
  return color::prepare(result.calibration, {.output = {.format = "csv", .points = 256, .bits = bits}});
}

TEST(Foreseen, TheContrastResponseOfRealDisplaysSeldomPassesFalsely) {
  SKIP_WITHOUT_CORPUS("greys");
  for (const auto& [step, bits] : {std::pair{15U, 8}, {1U, 12}}) {
    int passes = 0;
    int false_passes = 0;
    for (const auto& path : corpus("greys")) {
      color::Readings readings = color::read_readings(path);
      std::erase_if(readings.rows, [each = step](const color::Reading& row) {
        return std::lround(255 * row.level[1]) % each != 0;
      });
      const color::Prepared prepared =
          prepared_for(readings, {color::Tone::gsdf()}, {{{color::Figure::kContrastResponse, {}, 10}}}, bits);
      if (prepared.limits().at(0).result != color::Verdict::kPass) continue;
      ++passes;
      false_passes += contrast_error(greys_in(path), color::to_ramp(prepared.table()), 0) > 0.1 ? 1 : 0;
    }
    EXPECT_LE(false_passes, 2) << step;
    EXPECT_GE(passes, step == 1 ? 40 : 0);
  }
}

TEST(Foreseen, ASimulatedLotIsSeldomJudgedWronglyAndNotAllUnsure) {
  using color::Figure;
  const color::Target target{.white = color::kD65};
  const color::Specification specification{{{Figure::kXy, {}, 0.004, {{64, 255}}},
                                            {Figure::kGamma, 2.12, 2.28, {{32, 224}}},
                                            {Figure::kDeltaEMax, {}, 1.5},
                                            {Figure::kLightGivenUp, {}, 10}}};
  std::vector<color::Rgb> chart = grey_chart(18);
  chart.insert(chart.end(), {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  std::map<std::pair<color::Verdict, bool>, int> counts;
  for (std::uint32_t seed = 8000; seed < 8100; ++seed) {
    const Light display = random_panel(seed).light;
    const color::Prepared prepared =
        prepared_for(meter(display, chart, 0.002, seed), target, specification, 12);
    const Light shown = through(display, color::to_ramp(prepared.table()));
    const color::Verification truth =
        color::verify(measure(shown, grey_chart(256)), target, {.specification = specification});
    for (std::size_t i = 0; i < 3; ++i)
      ++counts[{prepared.limits().at(i).result, truth.limits[i].result == color::Verdict::kPass}];
    ++counts[{prepared.limits().at(3).result, shown({1, 1, 1})[1] >= 0.9 * display({1, 1, 1})[1]}];
  }
  // Of 400 verdicts.
  EXPECT_LE((counts[{color::Verdict::kPass, false}]), 4);
  EXPECT_LE((counts[{color::Verdict::kFail, true}]), 4);
  EXPECT_GE((counts[{color::Verdict::kPass, true}] + counts[{color::Verdict::kFail, false}]), 200);
}

TEST(Foreseen, TheOutputsBitsCount) {
  const color::Readings readings = measure(lcd(), color::make_chart());
  const color::Specification tight{{{color::Figure::kLightError, {}, 3, {{8, 255}}}}};
  const auto result_at = [&](int bits) {
    return prepared_for(readings, {color::Tone::linear()}, tight, bits).limits().at(0).result;
  };
  EXPECT_EQ(result_at(12), color::Verdict::kPass);
  EXPECT_EQ(result_at(6), color::Verdict::kFail);
}

}  // namespace
}  // namespace test
