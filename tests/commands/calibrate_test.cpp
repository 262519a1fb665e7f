// What `calibrate`, `fit`, `batch` and `report` tell of their findings; black; charts; and several passes.
#include <nlohmann/json.hpp>

#include "support/expect.hpp"
#include "support/population.hpp"

namespace test {
namespace {

using nlohmann::json;

std::vector<std::string> codes_in(const json& findings) {
  std::vector<std::string> codes;
  for (const json& finding : findings) {
    EXPECT_TRUE(finding.contains("severity") && finding.contains("message") && finding.contains("remedy"));
    codes.push_back(finding.at("code"));
  }
  return codes;
}

void write_good_and_wild(const Scratch& scratch) {
  color::Readings readings = measure(lcd(), usual_chart(), 0.001);
  scratch.write("in/good.ti3", as_ti3(readings));
  for (double& value : readings.rows[20].xyz) value *= 10;
  scratch.write("in/wild.ti3", as_ti3(readings));
}

TEST(Calibrating, TellsWhatItDidInFourLines) {
  const Scratch scratch;
  write_good_and_wild(scratch);
  const std::string command =
      "gammalut calibrate in/good.ti3 --target 2.2 --white D65 --luminance 150 -o a.cal";
  const Result result = expect_exit(0, command, scratch);
  EXPECT_EQ(result.out, "");
  EXPECT_EQ(std::ranges::count(result.err, '\n'), 4);
  EXPECT_THAT(result.err, AllOf(HasSubstr("x 0.3127, y 0.3290"), HasSubstr("150.0 cd/m2; 25.0% of the light"),
                                HasSubstr("a.cal")));
  const Result quiet = expect_exit(0, command + " --quiet --json --strict", scratch);
  EXPECT_EQ(quiet.err, "");
  const json told = json::parse(quiet.out);
  EXPECT_NEAR(told.at("contrast"), 750, 5);
  EXPECT_GT(told.at("grey_error").at("before"), 10 * told.at("grey_error").at("after").get<double>());
  EXPECT_EQ(told.at("findings"), json::array());
  expect_exit(2, "gammalut calibrate in/good.ti3 --target 2.2 --json --format cal -o -", scratch);
  EXPECT_THAT(expect_exit(0, command + " --embedded", scratch).err, HasSubstr("--embedded is passed over"));
}

TEST(Calibrating, FindingsShowEverywhereAndStrictWritesNothing) {
  const Scratch scratch;
  write_good_and_wild(scratch);
  EXPECT_THAT(
      codes_in(json::parse(expect_exit(0, "gammalut fit in/wild.ti3 --json", scratch).out).at("findings")),
      ElementsAre("wild"));
  const Result strict =
      expect_exit(1, "gammalut calibrate in/wild.ti3 --target 2.2 --strict --json -o a.cal", scratch);
  EXPECT_THAT(codes_in(json::parse(strict.out).at("findings")), ElementsAre("wild"));
  EXPECT_THAT(scratch.list(), Not(Contains("a.cal")));
  expect_exit(0, "gammalut report in/wild.ti3 --target 2.2 -o a.html", scratch);
  EXPECT_THAT(scratch.read("a.html"),
              AllOf(HasSubstr("Loads, with warnings"), HasSubstr("Warning:</strong> 1 wild reading")));

  const std::string batch =
      "gammalut batch in --target 2.2 --format cal,cube --out-dir out --resume --summary ";
  expect_exit(1, batch + "a.csv --strict", scratch);
  EXPECT_THAT(scratch.list("out"), ElementsAre("good.cal", "good.cube"));
  EXPECT_THAT(scratch.read("a.csv"), AllOf(HasSubstr(",findings,"), HasSubstr(",wild,")));
  expect_exit(0, batch + "a.csv", scratch);
  // Now from the journal alone.
  expect_exit(0, batch + "a.json", scratch);
  const json item = json::parse(scratch.read("a.json")).at("items").at(1);
  EXPECT_EQ(item.at("status"), "up-to-date");
  EXPECT_THAT(codes_in(item.at("findings")), ElementsAre("wild"));
  expect_exit(1, batch + "a.json --strict", scratch);
}

TEST(Calibrating, AHiddenBlackComesFromBkptFromReadingsOrFromTheFlag) {
  const Scratch scratch;
  const auto bkpt = [](double y) {
    return Tags{{"bkpt", "XYZ " + big_endian(0, 4) + fixed(y) + fixed(y) + fixed(y)}};
  };
  const auto shadow = [&](const Tags& tags, const std::string& flags, bool warns) {
    scratch.write("a.icc", profile_with(tags));
    const Result result =
        expect_exit(0, "gammalut calibrate a.icc --target bt1886 --json -o a.cal " + flags, scratch);
    EXPECT_EQ(codes_in(json::parse(result.out).at("findings")),
              std::vector<std::string>(warns ? 1 : 0, "hidden_black"));
    return 255 * ramp_in(scratch.read("a.cal"))[1](16 / 255.0);
  };
  // Code 16 of a gamma 2.2 display: BT.1886 at 1000:1 wants 22.1, and with no black 12.4.
  EXPECT_NEAR(shadow(bkpt(0.001), "", false), 22.1, 0.1);
  EXPECT_NEAR(shadow({}, "--black 0.12", false), 22.1, 0.1);
  EXPECT_NEAR(shadow({}, "--black 0", false), 12.4, 0.1);
  const Light display = display_with([](std::size_t, double x) { return std::pow(x, 2.2); }, 0.001);
  EXPECT_NEAR(shadow({{"targ", "text" + big_endian(0, 4) + as_ti3(measure(display, usual_chart())) + '\0'}},
                     "", false),
              22.1, 0.1);
  for (const Tags& tags : {Tags{}, bkpt(0), bkpt(-0.0017), bkpt(0.5)})
    EXPECT_NEAR(shadow(tags, "", true), 12.4, 0.1);
  EXPECT_THAT(expect_exit(0, "gammalut calibrate a.icc --target 2.2 --quiet --strict -o a.cal", scratch).err,
              Not(HasSubstr("black")));
  expect_exit(2, "gammalut calibrate a.icc --target bt1886 --absolute -o a.cal", scratch);
}

// The manual's recipe, with ArgyllCMS's fakeread on a profile in place of dispread on a display.
TEST(Calibrating, FromAChartToAVerifiedCalibration) {
  const Scratch scratch;
  const color::DisplayModel display{.light = lcd(), .luminance_scale = 1};
  scratch.write("panel.icc", color::encode({.display = display}, {.format = "icc"}));
  expect_exit(0,
              "set -e; gammalut chart -o first.ti1; fakeread panel.icc first\n"
              "gammalut calibrate first.ti3 --target 2.2 --white D65 --strict -o first.cal\n"
              "gammalut chart -o second.ti1; fakeread -k first.cal panel.icc second\n"
              "gammalut verify second.ti3 --target 2.2 --white D65 --max-mean 0.2 --max-peak 0.5\n"
              "gammalut calibrate first.ti3 second.ti3 --target 2.2 --white D65 --strict -o final.icc",
              scratch);
  EXPECT_EQ(color::read_readings(scratch / "second.ti3").rows.size(), 60U);
  EXPECT_LT(true_error(through(lcd(), ramp_in(scratch.read("final.icc"))), {.white = color::kD65}).mean, 0.1);
  expect_exit(1, "gammalut verify first.ti3 --target 2.2 --white D65", scratch);
}

TEST(Calibrating, ACsvChartIsFilledInAndLoadedNamesWhatItLacks) {
  const Scratch scratch;
  expect_exit(0, "gammalut chart --patches 40 -o chart.csv", scratch);
  const std::vector<color::Rgb> chart = color::make_chart({40});
  const auto filled = [&](const Light& display) {
    std::string text = scratch.read("chart.csv");
    for (const color::Reading& row : measure(display, chart, 0.001).rows) {
      text.replace(text.find(",,,"), 3,
                   "," + std::to_string(row.xyz[0]) + "," + std::to_string(row.xyz[1]) + "," +
                       std::to_string(row.xyz[2]));
    }
    return text;
  };
  scratch.write("bare.csv", filled(lcd()));
  scratch.write("check.csv", filled(through(lcd(), earlier_ramp())));
  scratch.write("old.cal", color::encode({.ramp = earlier_ramp()}, {.format = "cal"}));
  const auto calibrate = [&](const std::string& inputs) {
    const Result result = expect_exit(
        0, "gammalut calibrate " + inputs + " --target 2.2 --white D65 --strict -q -o a.cal", scratch);
    EXPECT_LT(true_error(through(lcd(), ramp_in(scratch.read("a.cal"))), {.white = color::kD65}).mean, 0.15)
        << inputs;
    return result.err;
  };
  EXPECT_EQ(calibrate("--loaded old.cal check.csv"), "");
  EXPECT_EQ(calibrate("bare.csv check.csv --loaded none --loaded old.cal"), "");
  EXPECT_THAT(calibrate("bare.csv check.csv --loaded old.cal"), HasSubstr("for check.csv only"));
  EXPECT_THAT(calibrate("check.csv bare.csv --loaded old.cal"), HasSubstr("for check.csv only"));
  EXPECT_THAT(expect_exit(1, "gammalut fit bare.csv check.csv", scratch).err, HasSubstr("--loaded"));
  EXPECT_THAT(expect_exit(1, "gammalut chart -o bare.csv", scratch).err, HasSubstr("would be lost"));
  EXPECT_THAT(expect_exit(1, "cp bare.csv bare.txt && gammalut chart --format csv -o bare.txt", scratch).err,
              HasSubstr("would be lost"));
}

}  // namespace
}  // namespace test
