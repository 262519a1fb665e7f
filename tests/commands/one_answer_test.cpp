// One job gets one answer, whichever command is asked. tests/python/test_front_ends.py adds Python.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "color/options.hpp"
#include "recipe/applicability.hpp"
#include "support/expect.hpp"

namespace test {
namespace {

class OneAnswer : public testing::Test {
 protected:
  OneAnswer() {
    expect_exit(0, fmt::format("cp '{}'/simulated-* .", (source_root() / "data").string()), scratch);
  }

  Result expect(int code, const std::string& arguments) {
    return expect_exit(code, "gammalut " + arguments, scratch);
  }
  nlohmann::json json(const std::string& arguments) {
    return nlohmann::json::parse(expect(0, arguments).out);
  }

  Scratch scratch;
};

TEST_F(OneAnswer, ABlackThatWasNotReadGivesNoContrast) {
  expect_exit(
      0, "grep -v '^0,' simulated-photometer.csv >dark.csv && ! cmp -s dark.csv simulated-photometer.csv",
      scratch);
  for (const std::string file : {"dark.csv", "simulated-photometer.csv"}) {
    const bool is_known = file != "dark.csv";
    const auto contrast = json("calibrate " + file + " --target 2.2 -o a.cal --json")["contrast"];
    EXPECT_EQ(contrast.is_number(), is_known);
    EXPECT_EQ(json("fit --json " + file)["contrast"].is_number(), is_known);
    EXPECT_EQ(expect(0, "report -o - " + file).out.find("<td>Contrast</td>") != std::string::npos, is_known);
    expect(0, "batch --target 2.2 --format cal --out-dir o --summary s.json " + file);
    EXPECT_EQ(nlohmann::json::parse(scratch.read("s.json"))["items"][0]["contrast"], contrast);
  }
  EXPECT_NEAR(
      json("calibrate dark.csv --target 2.2 --black 0.2 -o a.cal --json")["black"]["luminance"].get<double>(),
      0.2, 1e-3);
}

TEST_F(OneAnswer, AnOptionThatDoesNotApplyIsAWarningEverywhere) {
  for (const std::string job :
       {"convert simulated-lcd.icc -o a.cal", "check simulated-lcd.icc --format cal --json",
        "batch simulated-lcd.icc --format cal --out-dir o"}) {
    const Result result = expect(0, job + " --bare");
    EXPECT_THAT(result.out + result.err, HasSubstr("--bare is passed over")) << job;
    expect(1, job + " --bare --strict");
  }
  for (const std::string options : {"--target bt1886 --black-offset 0.5", "--target gsdf --black-offset 0.5",
                                    "--target 2.2 --ambient 1"}) {
    for (const std::string command :
         {"calibrate -o a.cal", "verify --max-mean 99 --max-peak 99", "report -o a.html",
          "report --verify -o a.html", "batch --format cal --out-dir o",
          "batch --verify --max-mean 99 --max-peak 99"}) {
      const Result result =
          run(fmt::format("gammalut {} simulated-lcd-calibrated.ti3 {}", command, options), scratch);
      EXPECT_NE(result.code, 2) << command << options;
      EXPECT_THAT(result.err, HasSubstr("is passed over")) << command << options;
    }
  }
}

TEST_F(OneAnswer, EveryRuleIsForAnOptionInTheList) {
  for (const std::string_view name : color::detail::options_with_rules())
    EXPECT_EQ(std::ranges::count(color::all_options(), name, &color::Option::name), 1) << name;
}

TEST_F(OneAnswer, TheManualExplainsEveryFindingsCode) {
  const std::string page = read_bytes(source_root() / "docs/findings.md");
  for (int code = 0; code <= static_cast<int>(color::FindingCode::kGreyError); ++code)
    EXPECT_THAT(page,
                HasSubstr(fmt::format("`{}`", color::code_name(static_cast<color::FindingCode>(code)))));
}

TEST_F(OneAnswer, AFitsFindingsHoldWhatItsWarningsSay) {
  const auto fit = json("fit simulated-lcd.icc --json");
  ASSERT_EQ(fit["findings"].size(), 1U);
  EXPECT_THAT(fit["findings"][0]["message"].get<std::string>(), HasSubstr("simulated"));
  EXPECT_EQ(fit["warnings"][0], fit["findings"][0]["message"]);
}

TEST_F(OneAnswer, ARampKnowsTheChannelsNamesThatReadingsKnow) {
  for (const std::string names : {"rot,grün,blau", "rot,gr\xFCn,blau", "rouge,vert,bleu"}) {
    const color::Ramp ramp = ramp_in("position," + names + "\n0,0,0,0\n1,1,0.9,0.8\n");
    EXPECT_NEAR(ramp[1](1), 0.9, 1e-6);
    EXPECT_NEAR(ramp[2](1), 0.8, 1e-6);
  }
}

TEST_F(OneAnswer, ACheckOfACsvTakesAnyBitsAndAnyPoints) {
  EXPECT_EQ(json("check simulated-lcd.icc --format csv --bits 4 --json")["possible_levels"], 16);
  EXPECT_EQ(json("check simulated-lcd.icc --format csv --bits 8 --caps microsoft-example --json")["points"],
            4);
  EXPECT_THAT(expect(0, "convert simulated-lcd.icc --bits 4 -o a.csv").err,
              HasSubstr("written as fractions"));
}

TEST_F(OneAnswer, ARemedyNamesNoOptionThatItsCallerLacks) {
  // The display is twice as steep from the 61st reading on, which is the second pass.
  int count = 0;
  const auto meter = [&](const color::Rgb& level) {
    const double gamma = ++count > 60 ? 4.4 : 2.2;
    const auto [r, g, b] =
        color::Rgb{std::pow(level[0], gamma), std::pow(level[1], gamma), std::pow(level[2], gamma)};
    return color::Xyz{0.2 + 82 * r + 72 * g + 36 * b, 0.2 + 43 * r + 143 * g + 14 * b,
                      0.2 + 4 * r + 24 * g + 190 * b};
  };
  std::vector<color::Readings> passes;
  EXPECT_THAT(error_of([&] { color::refine(meter, {}, passes); }),
              AllOf(HasSubstr("different displays"), Not(HasSubstr("`loaded`"))));
  EXPECT_THAT(error_of([&] { color::fit_together(passes); }), HasSubstr("`loaded`"));
}

// cmsGetToneCurveParams went in lcms2 2.16, which kept the soname, and cmsGetToneCurveSegment came with it.
TEST_F(OneAnswer, OneBuildRunsUnderEveryLcms2) {
  EXPECT_THAT(
      expect_exit(0, "nm --dynamic --undefined-only \"$BUILD_ROOT/tools/gammalut/gammalut\"", scratch).out,
      AllOf(HasSubstr("cmsReadTag"), Not(HasSubstr("cmsGetToneCurveParams")),
            Not(HasSubstr("cmsGetToneCurveSegment"))));
}

}  // namespace
}  // namespace test
