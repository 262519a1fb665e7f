// A meter's correction, from a simulated colorimeter whose filters are off by a known matrix.
#include <nlohmann/json.hpp>

#include "support/expect.hpp"
#include "support/windows_model.hpp"

namespace test {
namespace {

constexpr Rows kTrueCorrection{{{1.03, -0.02, 0.005}, {0.012, 0.97, 0.003}, {-0.004, 0.02, 1.06}}};

color::Xyz colorimeter(const color::Rgb& level) { return solved(kTrueCorrection, oled()(level)); }

TEST(MetersCorrection, IsTheTrueMatrixAndArgyllAgrees) {
  const Scratch scratch;
  scratch.write("meter.ti3", as_ti3(measure(colorimeter, usual_chart())));
  scratch.write("reference.ti3", as_ti3(measure(oled(), usual_chart())));
  const auto told = nlohmann::json::parse(
      expect_exit(0, "gammalut correction meter.ti3 reference.ti3 -o a.ccmx --strict --json", scratch).out);
  for (std::size_t i = 0; i < 9; ++i)
    EXPECT_NEAR(told["matrix"][i / 3][i % 3].get<double>(), kTrueCorrection[i / 3][i % 3], 1e-4);
  const color::Xyz white = oled()({1, 1, 1});
  EXPECT_NEAR(told["white_before"].get<double>(), color::delta_e(colorimeter({1, 1, 1}), white, white), 0.01);
  EXPECT_LT(told["after"]["max"], 0.01);
  const auto peak_by_argyll = [&](const std::string& option) {
    const std::string said =
        expect_exit(0, "colverify -k " + option + " reference.ti3 meter.ti3", scratch).out;
    return std::stod(said.substr(said.find("peak = ") + 7));
  };
  EXPECT_GT(peak_by_argyll(""), 2);
  EXPECT_LT(peak_by_argyll("-X a.ccmx"), 0.02);
  const auto corrected =
      color::read_readings(scratch / "meter.ti3", {.correction = color::read_file(scratch / "a.ccmx")});
  for (color::Reading row : corrected.rows) {
    for (double& value : row.xyz) value *= corrected.luminance_scale.value();
    ASSERT_LT(color::delta_e(row.xyz, oled()(row.level), white), 0.02);
  }
}

TEST(MetersCorrection, NeedsTheSamePatchesOfOneDisplay) {
  const std::vector<color::Rgb> four{{1, 1, 1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const auto refusal = [](const color::Readings& meter, const color::Readings& reference) {
    return error_of([&] { color::make_correction(meter, reference); });
  };
  EXPECT_EQ(color::make_correction(measure(colorimeter, four),
                                   measure(oled(), {four[2], four[0], four[3], four[1], four[0]}))
                .patches,
            4U);
  EXPECT_THAT(refusal(measure(colorimeter, four), measure(oled(), usual_chart())),
              HasSubstr("different patches"));
  EXPECT_THAT(refusal(measure(colorimeter, grey_chart(5)), measure(oled(), grey_chart(5))),
              HasSubstr("full red"));
  color::Readings swapped = measure(colorimeter, four);
  std::swap(swapped.rows[1].xyz, swapped.rows[2].xyz);
  EXPECT_THAT(refusal(swapped, measure(oled(), four)), HasSubstr("order of the patches"));
  color::Warnings warnings;
  color::make_correction(measure(lcd(), usual_chart()), measure(oled(), usual_chart()), &warnings);
  EXPECT_THAT(warnings, Contains(HasSubstr("still differ")));
}

}  // namespace
}  // namespace test
