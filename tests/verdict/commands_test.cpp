// Verdicts as the commands give them. The readings in files/ are simulated, and each once passed falsely.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "support/expect.hpp"
#include "support/population.hpp"

namespace test {
namespace {

using nlohmann::json;

class Verdicts : public testing::Test {
 protected:
  Verdicts() {
    expect_exit(0, fmt::format("cp '{0}'/tests/verdict/files/* '{0}'/data/s[ip]* .", source_root().string()),
                scratch);
  }

  // Each of `limits` is a figure and its keys, such as {"gamma", "max = 2.3"}.
  void specify(const std::vector<std::pair<std::string, std::string>>& limits) const {
    std::string text = "format_version = 1\n";
    for (const auto& [figure, keys] : limits)
      text += fmt::format("[[limit]]\nfigure = \"{}\"\n{}\n", figure, keys);
    scratch.write("s.toml", text);
  }

  [[nodiscard]] Result exits(int code, const std::string& arguments) const {
    return expect_exit(code, "gammalut " + arguments, scratch);
  }
  [[nodiscard]] json limits_of(int code, const std::string& arguments) const {
    return json::parse(exits(code, arguments + " --spec s.toml --json").out)["limits"];
  }

  Scratch scratch;
};

TEST_F(Verdicts, AmbientLightCountsInTheContrast) {
  EXPECT_THAT(
      exits(1, "batch gsdf-ambient-ratio.csv --verify --target gsdf --ambient 1.5 --min-contrast 250").err,
      testing::ContainsRegex("Contrast is 17[56]:1 with 1.5 cd/m2 of ambient light"));
  // Also for a target that has no use for it.
  EXPECT_THAT(
      exits(1, "batch simulated-lcd-calibrated.ti3 --verify --target 2.2 --ambient 1.5 --min-contrast 250")
          .err,
      AllOf(HasSubstr("Contrast is 115:1"), Not(HasSubstr("no effect"))));
}

TEST_F(Verdicts, EightBitsMayMissTheGsdf) {
  const std::string target = " --target gsdf --white D65 --ambient 0.2 --luminance 400 --target-black 1.2";
  EXPECT_THAT(exits(0, "check gsdf-8-bits.csv --bits 8 --format csv --points 256" + target).out,
              AllOf(Not(HasSubstr("Ready to load")), HasSubstr("may fail"), HasSubstr("measure the greys")));
  EXPECT_THAT(
      exits(0, "batch gsdf-8-bits.csv --bits 8 --format mem --out-dir out --min-luminance 10" + target).err,
      HasSubstr("may fail"));
  EXPECT_THAT(exits(1, "verify gsdf-8-bits.after.csv" + target).out,
              HasSubstr("Contrast response error is 11.2%"));
}

TEST_F(Verdicts, TheLastAttemptCounts) {
  const std::string options = " --split-by Serial --verify --target 2.2 --white D65 --max-grey-error 0.5";
  EXPECT_THAT(exits(1, "batch retest-verify.csv" + options).err, HasSubstr("Grey error is 0.72"));
  // By its number, and not by its place.
  expect_exit(0,
              "sed 's/^SN1,1,/SN1,10,/' retest-verify.csv > ten.csv && cut -d, -f1,3- retest-verify.csv > "
              "unnamed.csv",
              scratch);
  EXPECT_THAT(exits(1, "batch ten.csv" + options).err, HasSubstr("Grey error is 0.70"));
  EXPECT_THAT(exits(1, "batch unnamed.csv" + options).err, HasSubstr("Repeats disagree"));
  expect_exit(0,
              "sed 's/^SN1,2,/SN1,,/' retest-verify.csv > blank.csv && sed 's/^SN1,1,/SN1,retest,/' "
              "retest-verify.csv > named.csv",
              scratch);
  EXPECT_THAT(exits(1, "batch blank.csv" + options).err, HasSubstr("line 19: the attempt is ambiguous"));
  EXPECT_THAT(exits(1, "batch named.csv" + options).err, HasSubstr("Grey error is 0.72"));
  // One panel's further attempt does not hide that there are two panels.
  expect_exit(0, "(cat retest-verify.csv; sed -n 's/^SN1,1,/SN2,1,/p' retest-verify.csv) > two.csv", scratch);
  EXPECT_THAT(exits(1, "verify two.csv --target 2.2").err, HasSubstr("2 displays"));
}

TEST_F(Verdicts, EachDisplayHasItsOwnAmbientLight) {
  const color::Readings readings =
      measure(display_with([](std::size_t, double x) { return std::pow(x, 2.2); }, 0.001), grey_chart(18));
  scratch.write("log.csv",
                "Serial,Ambient,R,G,B,X,Y,Z\n" + as_log("dark,0.2", readings) + as_log("lit,1.8", readings));
  specify({{"contrast", "min = 250"}});
  const std::string batch = "batch log.csv --split-by Serial --target 2.2 --spec s.toml --summary - ";
  for (const std::string job : {"--verify", "--format cal --out-dir out"}) {
    static_cast<void>(exits(1, replaced(batch, "--summary -", "--summary lot.json") + job));
    const json items = json::parse(scratch.read("lot.json"))["items"];
    EXPECT_NEAR(items[0]["limits"][0]["value"].get<double>(), 200.2 / 0.4, 2);
    EXPECT_NEAR(items[1]["limits"][0]["value"].get<double>(), 201.8 / 2, 0.2);
  }
  static_cast<void>(exits(0, batch + "--verify --ambient 0"));
  static_cast<void>(exits(0, "calibrate simulated-lcd.ti3 --target gsdf --ambient 0.01 -o dark.icc"));
  static_cast<void>(exits(1, replaced(batch, "--target 2.2", "--target-of dark.icc") + "--verify"));
  expect_exit(0, "grep -v ^dark log.csv > lit.csv && gammalut fit lit.csv -o lit.icc", scratch);
  EXPECT_NEAR(limits_of(1, "check lit.icc --embedded --target 2.2")[0]["value"].get<double>(), 201.8 / 2,
              0.2);
  // Lux on the wall are not the light that the screen reflects.
  expect_exit(0, "sed -i '1s/Ambient/Ambient (lux)/' log.csv", scratch);
  EXPECT_THAT(exits(0, batch + "--verify").err, HasSubstr("not used as the ambient light"));
}

TEST_F(Verdicts, ABlackThatIsLighterThanTheTargetsFails) {
  const auto with_black = [&](double black) {
    scratch.write("r.csv", as_csv(measure(
                               [=](const color::Rgb& level) {
                                 return color::to_xyz(color::kD65,
                                                      black + (120 - black) * std::pow(level[1], 2.2));
                               },
                               grey_chart(18))));
  };
  with_black(0.5);
  static_cast<void>(exits(0, "calibrate r.csv --target 2.2 --target-black 0.5 -o p.icc"));
  static_cast<void>(exits(0, "verify r.csv --target-of p.icc"));
  with_black(3);
  static_cast<void>(exits(1, "verify r.csv --target-of p.icc"));
  static_cast<void>(exits(1, "verify r.csv --target 2.2 --target-black 0.5"));
  static_cast<void>(exits(0, "verify r.csv --target 2.2"));
  // A profile records no black that it could not reach.
  static_cast<void>(exits(0, "calibrate r.csv --target 2.2 --target-black 0.5 -o p.icc"));
  static_cast<void>(exits(0, "verify r.csv --target-of p.icc"));
}

TEST_F(Verdicts, AnAdjustedProfileIsCalibratedAnewFromItsPlainTable) {
  scratch.write("r.csv", as_csv(measure(lcd(), color::make_chart())));
  const color::Target target{.white = color::kD65, .luminance = 120};
  static_cast<void>(exits(0, "calibrate r.csv --target 2.4 --white D65 -o plain.icc"));
  for (const std::string made :
       {"calibrate r.csv --target 2.4 --brightness 0.8 -o a.icc",
        "convert plain.icc --temperature 4000 -o a.icc",
        "convert a.icc --gamma 1.2 -o b.mhc2.icm && gammalut convert b.mhc2.icm -o a.icc"}) {
    static_cast<void>(exits(0, made));
    static_cast<void>(exits(0, "calibrate a.icc --target 2.2 --white D65 --luminance 120 -o new.icc"));
    const Light shown = through(lcd(), color::read_ramp(scratch / "new.icc"));
    EXPECT_NEAR(shown({1, 1, 1})[1], 120, 1) << made;
    EXPECT_LT(true_error(shown, target).mean, 0.3) << made;
  }
  static_cast<void>(exits(0, "convert a.icc --bare -o bare.icc"));
  const color::Chromaticity white =
      color::chromaticity(color::read_display(scratch / "bare.icc").light({1, 1, 1}));
  EXPECT_NEAR(white.x, color::chromaticity(lcd()({1, 1, 1})).x, 0.002);
}

TEST_F(Verdicts, AProfileDoesNotVouchForColoursThatWereNotMeasured) {
  scratch.write("y.csv", "level,luminance\n0,0.2\n64,9.8\n128,44.1\n192,107.2\n255,200\n");
  scratch.write("greys.csv", as_csv(measure(lcd(), grey_chart(18))));
  specify({{"uv", "max = 0.01"}});
  static_cast<void>(exits(0, "fit y.csv -o y.icc && gammalut calibrate greys.csv --target 2.2 -o greys.icc"));
  EXPECT_THAT(exits(1, "check y.icc --target 2.2 --spec s.toml").out, HasSubstr("not known"));
  static_cast<void>(exits(1, "calibrate y.icc --target 2.2 --white D50 -o a.cal"));
  static_cast<void>(exits(0, "calibrate y.icc --target 2.4 -o a.cal && gammalut convert a.cal -o ramp.icc"));
  static_cast<void>(exits(1, "calibrate ramp.icc --target 2.2 --white D50 -o a.cal"));
  EXPECT_THAT(exits(1, "calibrate greys.icc --target 2.2 --gamut p3 -o a.mhc2.icm").err,
              HasSubstr("not measured"));
  static_cast<void>(exits(0, "calibrate greys.icc --target 2.2 --white D65 -o a.cal"));
}

TEST_F(Verdicts, APredictionCountsWhatAnEarlierTableGaveUp) {
  scratch.write("r.csv", as_csv(measure(lcd(), color::make_chart())));
  specify({{"light_given_up", "max = 5"}});
  static_cast<void>(exits(0, "calibrate r.csv --target 2.2 --white D50 -o warm.icc"));
  const Light warm = through(lcd(), color::read_ramp(scratch / "warm.icc"));
  const double lost = 100 * (1 - warm({1, 1, 1})[1] / lcd()({1, 1, 1})[1]);
  scratch.write("warm.csv", as_csv(measure(warm, color::make_chart())));
  for (const std::string input : {"r.csv", "warm.icc", "warm.csv --loaded warm.icc"})
    EXPECT_NEAR(limits_of(1, "check --target 2.2 --white D50 " + input)[0]["value"].get<double>(), lost,
                0.15 * lost)
        << input;
}

TEST_F(Verdicts, PredictedColoursAllowForAdjustmentsAndBits) {
  scratch.write("r.csv", as_csv(measure(lcd(), color::make_chart({.patches = 120, .colours = true}))));
  specify({{"colour_delta_e_max", "max = 1"}});
  const std::string job =
      "calibrate r.csv --target srgb --gamut 0.58,0.33,0.31,0.53,0.18,0.12 -o a.mhc2.icm ";
  EXPECT_EQ(limits_of(0, job)[0]["result"], "pass");
  EXPECT_EQ(limits_of(0, job + "--bits 6")[0]["result"], "unsure");
  EXPECT_THAT(limits_of(1, job + "--gamma 1.3")[0]["remedy"].get<std::string>(), HasSubstr("adjustments"));
}

TEST_F(Verdicts, AnotherCurveLeavesBehindWhatWasForTheFilesOwn) {
  const std::string calibrate = "calibrate simulated-lcd.ti3 ";
  static_cast<void>(exits(0, calibrate + "--target 2.2 --absolute -o a.icc"));
  static_cast<void>(exits(0, calibrate + "--target gsdf --ambient 1 -o g.icc"));
  EXPECT_THAT(exits(0, calibrate + "--target-of a.icc --target gsdf -o x.cal").err,
              Not(HasSubstr("--absolute")));
  EXPECT_THAT(exits(0, calibrate + "--target-of g.icc --target 2.2 -o x.cal").err,
              Not(HasSubstr("--ambient")));
}

TEST_F(Verdicts, ARaisedBlackAndADimWhiteAreNotVideoLevels) {
  const std::string target = " --target 2.2 --luminance 120 --target-black 1 ";
  static_cast<void>(exits(0, "calibrate simulated-lcd.ti3 -o p.icc" + target));
  static_cast<void>(exits(0, "calibrate p.icc --video-levels -o again.cal" + target));
  const color::Curve full = color::read_ramp(scratch / "p.icc")[1];
  ASSERT_GT(full(0), 16.0 / 255);
  for (const double x : {0.0, 1.0})
    EXPECT_NEAR(color::read_ramp(scratch / "again.cal")[1](x), (16 + 219 * full(x)) / 255, 0.002);
}

TEST_F(Verdicts, ACorrectionThatTheTargetsReadingsLackIsNamed) {
  scratch.write("m.ccmx",
                "CCMX\nBEGIN_DATA_FORMAT\nXYZ_X XYZ_Y XYZ_Z\nEND_DATA_FORMAT\nBEGIN_DATA\n1 0 0\n0 1 0\n0 0 "
                "0.9\nEND_DATA\n");
  const std::string calibrate = "calibrate simulated-lcd.ti3 --correction m.ccmx -o a.cal --target-of ";
  EXPECT_THAT(exits(0, calibrate + "simulated-lcd.ti3").err, HasSubstr("is not applied"));
  static_cast<void>(exits(0, "fit simulated-lcd.ti3 --correction m.ccmx -o first.icc"));
  EXPECT_THAT(exits(0, calibrate + "first.icc").err, Not(HasSubstr("is not applied")));
  EXPECT_NEAR(color::read_ramp(scratch / "a.cal")[2](1), 1, 0.005);
}

TEST_F(Verdicts, AProfileRemembersItsTarget) {
  static_cast<void>(exits(0, "verify month-later.ti3 --target 2.2 --white D65"));
  static_cast<void>(
      exits(0, "calibrate simulated-lcd.ti3 --target 2.2 --white D65 --luminance 120 -o p.icc"));
  EXPECT_THAT(exits(1, "verify month-later.ti3 --target-of p.icc").out,
              HasSubstr("gamma 2.2, white 0.3127,0.3290, 120 cd/m2"));
  EXPECT_THAT(exits(0, "inspect p.icc").out, HasSubstr("(gamma 2.2, white D65, 120 cd/m2"));
  static_cast<void>(exits(0, "verify month-later.ti3 --target-of p.icc --luminance 102"));

  const color::Target whole{color::Tone::gamma(2.4),
                            color::kD50,
                            90,
                            0.5,
                            0,
                            0.4,
                            false,
                            color::gamut_primaries(color::Gamut::kSrgb)};
  const color::Calibration made =
      color::calibration_for(color::fit(measure(lcd(), usual_chart())).model, whole);
  EXPECT_EQ(color::describe(color::read_target({"p.icm", color::encode(made, {.format = "mhc2"})})),
            color::describe(whole));
}

TEST_F(Verdicts, ASecondMonitorIsMatchedToTheFirst) {
  const Light first = lcd_unit(1, {.brightness = 0.6});
  const Light second = display_with(
      [](std::size_t c, double x) { return std::pow(x, 2.1 + 0.1 * static_cast<double>(c)); }, 0.0006);
  scratch.write("first.csv", as_csv(measure(first, color::make_chart())));
  scratch.write("second.csv", as_csv(measure(second, color::make_chart())));
  static_cast<void>(exits(0, "fit first.csv -o first.icc"));
  for (const std::string model : {"first.csv", "first.icc"}) {
    static_cast<void>(exits(0, "calibrate second.csv -o second.icc --target-of " + model));
    const Light matched = through(second, color::read_ramp(scratch / "second.icc"));
    // No gamma gives these S-shaped, tinted greys.
    for (const color::Rgb& grey : grey_chart(18))
      EXPECT_LT(color::delta_e(matched(grey), first(grey), first({1, 1, 1})), 0.2) << model << grey[1];
  }
  EXPECT_EQ(color::read_target(color::read_file(scratch / "second.icc")).greys.size(), 3U);
}

TEST_F(Verdicts, LimitsCatchWhatTheMeanErrorLetsPass) {
  for (const auto& [arguments, figure, keys, value] :
       std::vector<std::tuple<std::string, std::string, std::string, double>>{
           {"gamma-2.35.csv --target 2.2 --white D65", "gamma", "greys = \"32..224\"\nmin = 2.1\nmax = 2.3",
            2.35},
           {"linear-gamma-1.06.csv --target linear", "light_error", "max = 2", 15.4},
           {"gsdf-tinted.csv --target gsdf", "uv", "max = 0.01", 0.02},
           {"gsdf-dim-60cd.csv --target gsdf", "luminance", "min = 350", 60},
           {"gsdf-dim-60cd.csv --target gsdf", "contrast", "min = 250", 40}}) {
    static_cast<void>(exits(0, "verify " + arguments));
    specify({{figure, keys}});
    const json limit = limits_of(1, "verify " + arguments).at(0);
    EXPECT_EQ(limit["figure"], figure);
    EXPECT_EQ(limit["result"], "fail");
    EXPECT_NEAR(limit["value"].get<double>(), value, 0.01 * value) << figure;
  }
}

TEST_F(Verdicts, ThreeGreysGiveNoContrastResponse) {
  EXPECT_THAT(exits(1, "verify gsdf-3-greys.csv --target gsdf").out, HasSubstr("Measure 18 greys"));
}

TEST_F(Verdicts, OnlyASpecificationsOwnLimitsCountAndFlagsAddToThem) {
  const std::string arguments = "verify gsdf-8-bits.after.csv --target gsdf --white D50";
  EXPECT_THAT(exits(1, arguments + " --max-contrast 20").out, HasSubstr("Grey error is"));
  specify({{"contrast_response", "max = 20"}});
  EXPECT_EQ(limits_of(0, arguments).size(), 1U);
  EXPECT_EQ(limits_of(1, arguments + " --max-mean 1").at(1)["figure"], "delta_e_mean");
  EXPECT_THAT(exits(2, "check simulated-lcd.icc --spec s.toml").err, HasSubstr("--spec needs --target"));
}

TEST_F(Verdicts, EveryCommandPredictsAlike) {
  // The display reaches 193.6 cd/m2.
  for (const auto& [least, result] : {std::pair{180.0, "pass"}, {193.5, "unsure"}, {210.0, "fail"}}) {
    specify({{"luminance", fmt::format("min = {}", least)}});
    const int code = least > 200 ? 1 : 0;
    const std::string job = " simulated-lcd.ti3 --target 2.2 --white D65 --format mem --bits 12";
    const json limits = limits_of(code, "calibrate -o a.mem" + job);
    EXPECT_EQ(limits.at(0)["result"], result);
    EXPECT_EQ(limits_of(code, "check" + job), limits);
    scratch.write(
        "job.toml",
        "format_version = 1\nspec = \"s.toml\"\ninputs = [\"simulated-lcd.ti3\"]\n[[target]]\ntarget = "
        "2.2\nwhite = \"D65\"\n[[output]]\nformat = \"mem\"\nbits = 12\n");
    for (const std::string& batch :
         {"--spec s.toml" + job, "--resume --spec s.toml" + job, std::string("--job job.toml")}) {
      static_cast<void>(exits(code, "batch --out-dir out --summary lot.json " + batch));
      const json summary = json::parse(scratch.read("lot.json"));
      EXPECT_EQ(summary["items"][0]["limits"], limits) << batch;
      EXPECT_EQ(summary["items"][0]["result"], result);
      EXPECT_EQ(summary["lots"][0]["passed"], least < 190 ? 1 : 0);
      EXPECT_EQ(summary["lots"][0]["unsure"], least == 193.5 ? 1 : 0);
      EXPECT_EQ(scratch.list("out").size(), code == 0 ? 1U : 0U);
    }
    EXPECT_THAT(exits(0, "report -o - --spec s.toml" + job).out,
                HasSubstr(fmt::format("<td>{}</td>", result)));
  }
}

TEST_F(Verdicts, ALotGetsItsStatisticsAndItsWorstByMargin) {
  std::string log = "Serial,R,G,B,X,Y,Z\n";
  for (const double brightness : {1.0, 0.8, 1.1, 0.9}) {
    color::Readings readings = measure(lcd(), grey_chart(9));
    for (color::Reading& row : readings.rows) {
      for (double& value : row.xyz) value *= brightness;
    }
    log += as_log(fmt::format("SN{}", 10 * brightness), readings);
  }
  scratch.write("log.csv", log);
  specify({{"luminance", "min = 170"}, {"contrast", "min = 100"}});
  const std::string batch = "batch log.csv --split-by Serial --verify --target 2.2 --spec s.toml ";
  static_cast<void>(exits(1, batch + "--summary lot.json --report one.html --jobs 1"));
  const json lot = json::parse(scratch.read("lot.json"))["lots"][0];
  // Of 200, 160, 220 and 180 cd/m2.
  const double deviation = std::sqrt(2000 / 3.0);
  EXPECT_NEAR(lot["limits"][0]["mean"].get<double>(), 190, 1e-3);
  EXPECT_NEAR(lot["limits"][0]["deviation"].get<double>(), deviation, 1e-3);
  EXPECT_NEAR(lot["limits"][0]["cpk"].get<double>(), 20 / (3 * deviation), 1e-4);
  EXPECT_EQ(lot["worst"][0]["panel"], "SN8");
  EXPECT_EQ(lot["worst"][1]["panel"], "SN9");
  static_cast<void>(exits(1, batch + "--summary lot.csv --report two.html --jobs 3"));
  EXPECT_THAT(scratch.read("lot.csv"),
              AllOf(HasSubstr("reason,spec_luminance,spec_contrast,margin_percent,checksums\n"),
                    HasSubstr(",160.000,"), HasSubstr(",-5.88,")));
  EXPECT_THAT(scratch.read("one.html"), AllOf(HasSubstr("<td>0.26</td>"), scratch.read("two.html")));
}

TEST_F(Verdicts, AReportLeadsWithTheLimitsAndKeepsTheUsersTextAsText) {
  expect_exit(0, "sed 's/^D045,/<b>D45,/' gsdf-8-bits.after.csv > a.csv", scratch);
  const std::string page = exits(0, "report --verify a.csv --target gsdf --spec spec-medical.toml -o -").out;
  EXPECT_LT(page.find("<th>Margin</th>"), page.find("<figure"));
  EXPECT_THAT(page, AllOf(HasSubstr("<dt>Display</dt><dd>&lt;b&gt;D45</dd>"),
                          HasSubstr("<dt>Meter</dt><dd>not recorded"), HasSubstr("Contrast response"),
                          HasSubstr("limit</span>")));
}

}  // namespace
}  // namespace test
