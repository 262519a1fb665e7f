// The commands as a user runs them.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

class Commands : public testing::Test {
 protected:
  Commands() {
    scratch.write("a.icc", profile_with({{"vcgt", vcgt_of(bumpy_words())}}));
    scratch.write("lcd.ti3", as_ti3(measure(lcd(), usual_chart(), 0.001)));
  }

  Result expect(int code, const std::string& command) { return expect_exit(code, command, scratch); }
  nlohmann::json json(int code, const std::string& command) {
    return nlohmann::json::parse(expect(code, command + " --json").out);
  }

  Scratch scratch;
};

TEST_F(Commands, ConvertFollowsTheExtensionAndPipes) {
  const Result quiet = expect(0, "gammalut convert a.icc -o a.gdi");
  EXPECT_EQ(quiet.out + quiet.err, "");
  EXPECT_EQ(words_of(color::read_ramp(scratch / "a.gdi")), bumpy_words());
  EXPECT_EQ(expect(0, "gammalut convert - -o - --format gdi < a.icc").out, scratch.read("a.gdi"));
  EXPECT_EQ(
      expect(0, "gammalut convert a.icc -o - --format gdi --gamma 1 --gain 1,1,1 --temperature 6500K").out,
      scratch.read("a.gdi"));
  EXPECT_THAT(expect(0, "gammalut convert a.icc -o a.dxgi --caps mesa --optimize").err,
              HasSubstr("RMS error from"));
}

TEST_F(Commands, WrongUsageIsExit2) {
  for (const std::string arguments : {"",
                                      "frobnicate",
                                      "convert",
                                      "convert a.icc",
                                      "convert a.icc -o a.xyz",
                                      "convert a.icc -o -",
                                      "convert a.icc -o b --format xyz",
                                      "convert a.icc -o b.dxgi --points 1",
                                      "convert a.icc -o b.dxgi --points 5 --caps wine",
                                      "convert a.icc -o b.gdi --on-limit no",
                                      "convert a.icc -o b.gdi --gamma nan",
                                      "calibrate lcd.ti3 -o b.cal",
                                      "calibrate lcd.ti3 -o b.cal --target warm",
                                      "calibrate lcd.ti3 -o b.cal --target 2.2 --white 9K",
                                      "convert a.icc -o b.mhc2.icm --bare",
                                      "report a.icc -o b.html --white D65",
                                      "fit lcd.ti3 -o b.cal",
                                      "preview a.icc -o b.jpg",
                                      "load",
                                      "batch . --out-dir b"}) {
    EXPECT_THAT(expect(2, "gammalut " + arguments).err, HasSubstr("--help"));
  }
  EXPECT_THAT(scratch.list(), ElementsAre("a.icc", "lcd.ti3"));
}

TEST_F(Commands, EveryHelpHasExamples) {
  EXPECT_EQ(expect(0, "gammalut --version").out, "gammalut " COLOR_VERSION "\n");
  for (const std::string name : {"", "convert", "inspect", "formats", "fit", "calibrate", "verify", "batch",
                                 "check", "preview", "report", "outputs", "load", "save"}) {
    EXPECT_THAT(expect(0, "gammalut " + name + " --help").out, HasSubstr("Examples:\n  gammalut " + name));
  }
  EXPECT_EQ(expect(0,
                   "source <(gammalut --completion); COMP_WORDS=(gammalut fit --model s) COMP_CWORD=3; "
                   "_gammalut gammalut s --model; echo \"${COMPREPLY[*]}\"")
                .out,
            "srgb spline\n");
}

TEST_F(Commands, BadInputIsExit1AndLosesNothing) {
  scratch.write("empty.icc", "");
  scratch.write("cut.icc", scratch.read("a.icc").substr(0, 700));
  scratch.write("foreign.icc", "\x89PNG\r\n\x1A\n and so on");
  scratch.write("old.dxgi", "old");
  for (const std::string input : {"empty.icc", "cut.icc", "foreign.icc", "absent.icc", "/tmp"}) {
    for (const std::string command : {"convert -o old.dxgi", "calibrate --target 2.2 -o old.dxgi", "inspect",
                                      "fit", "check", "report -o old.dxgi"}) {
      EXPECT_THAT(expect(1, fmt::format("gammalut {} {}", command, input)).err,
                  testing::StartsWith("error: " + input + ": "));
    }
  }
  EXPECT_THAT(expect(1, "gammalut convert a.icc -o old.dxgi --format gdi --invert").err,
              HasSubstr("a.icc: red entry 0"));
  EXPECT_THAT(expect(1, "gammalut convert a.icc -o old.dxgi --caps nvidia").err, HasSubstr("nvidia-drm"));
  EXPECT_THAT(expect(1, "gammalut convert a.icc -o ./a.icc").err, HasSubstr("is an input"));
  EXPECT_EQ(scratch.read("old.dxgi"), "old");
}

TEST_F(Commands, AFailedWriteIsAnErrorAndLosesNothing) {
  for (const std::string name : {"old.dxgi", "old.exr", "old.png"}) scratch.write(name, "old");
  for (const std::string command :
       {"convert a.icc -o old.dxgi", "preview a.icc -o old.exr", "preview a.icc -o old.png"}) {
    EXPECT_THAT(expect(1, "ulimit -f 2; gammalut " + command).err, HasSubstr("cannot be written"));
  }
  EXPECT_THAT(scratch.list(), ElementsAre("a.icc", "lcd.ti3", "old.dxgi", "old.exr", "old.png"));
  EXPECT_EQ(scratch.read("old.dxgi") + scratch.read("old.exr") + scratch.read("old.png"), "oldoldold");
  EXPECT_THAT(expect(1, "gammalut inspect a.icc > /dev/full").err, HasSubstr("No space"));
  EXPECT_THAT(expect(1, "gammalut convert a.icc -o no/folder.gdi").err, HasSubstr("Create the folder"));
}

TEST_F(Commands, AnOutputKeepsItsLinkAndPermissions) {
  expect(0,
         "echo old > real.gdi; chmod 640 real.gdi; ln -s real.gdi link.gdi; gammalut convert a.icc -o "
         "link.gdi; test -L link.gdi");
  EXPECT_EQ(expect(0, "stat -c '%a %s' real.gdi").out, "640 1536\n");
}

TEST_F(Commands, InspectTellsWhatAConversionUses) {
  EXPECT_THAT(expect(0, "gammalut inspect a.icc").out,
              AllOf(HasSubstr("256 entries of 16 bits"), testing::ContainsRegex("[0-9] dips?\n"),
                    HasSubstr("Output minus input")));
  const nlohmann::json profile = json(0, "gammalut inspect a.icc");
  EXPECT_EQ(profile["conversion_uses"], "vcgt");
  EXPECT_EQ(profile["luminance"], 120);
  EXPECT_EQ(profile["calibrations"][0]["dips"][0], 6);
  EXPECT_EQ(json(0, "gammalut inspect lcd.ti3")["readings"]["rows"], 177);
}

TEST_F(Commands, FitPredictsEachRowOfOtherReadings) {
  scratch.write("other.csv", "R,G,B,X,Y,Z\n51,102,204,NA,NA,NA\n10,20,30,1,1,1\n204,0,0,55,28,2\n");
  const nlohmann::json fit = json(0, "gammalut fit lcd.ti3");
  EXPECT_EQ(fit["model"], "spline");
  EXPECT_NEAR(fit["contrast"].get<double>(), 1000, 10);
  scratch.write("lcd.csv", as_csv(measure(lcd(), usual_chart())));
  const nlohmann::json predicted =
      json(0, "gammalut fit lcd.csv --validate other.csv -o display.icc")["validation"]["predicted"];
  ASSERT_EQ(predicted.size(), 3U);
  EXPECT_NEAR(predicted[0][2].get<double>(), lcd()({0.2, 0.4, 0.8})[2], 0.1);
  EXPECT_NEAR(color::read_display(scratch / "display.icc").light({0.5, 0.5, 0.5})[1],
              lcd()({0.5, 0.5, 0.5})[1] / 200, 1e-3);
  EXPECT_NEAR(json(0, "gammalut fit a.icc")["channels"]["red"]["gamma"]["value"].get<double>(), 2.2, 1e-3);
}

TEST_F(Commands, VerifyAndCheckFailByExitCode) {
  EXPECT_EQ(json(1, "gammalut verify lcd.ti3 --target 2.2 --white D65")["passed"], false);
  expect(0, "gammalut verify lcd.ti3 --target 2.2 --white D65 --max-mean 20 --max-peak 20");
  expect(0, "gammalut calibrate lcd.ti3 --target 2.2 --white D65 -o lcd.cal");
  scratch.write("after.csv",
                as_csv(measure(through(lcd(), color::read_ramp(scratch / "lcd.cal")), grey_chart(18))));
  EXPECT_THAT(expect(0, "gammalut verify after.csv --target 2.2 --white D65").out, HasSubstr("PASS"));

  EXPECT_LT(json(0, "gammalut check lcd.cal --format gdi --bits 8")["channels"]["blue"]["levels"], 256);
  expect(1, "gammalut check lcd.cal --bits 8 --max-error 10");
  EXPECT_EQ(json(1, "gammalut check lcd.cal --format gdi --invert")["accepted"], false);
}

TEST_F(Commands, CheckLeadsWithItsVerdict) {
  using testing::StartsWith;
  const std::string check =
      "gammalut check " + (source_root() / "data/simulated-lcd.icc").string() + " --format gdi";
  const std::string brief = expect(0, check + " --contrast 1.2").out;
  EXPECT_THAT(brief, AllOf(StartsWith("Loads, with "), HasSubstr("\nwarning: Blacks are crushed"),
                           testing::Not(HasSubstr("note:"))));
  EXPECT_THAT(expect(0, check + " --verbose").out, HasSubstr("note:    A GDI ramp holds"));
  EXPECT_THAT(expect(0, check).out, testing::MatchesRegex("Ready to load[^\n]*\n--verbose[^\n]*\n"));
  EXPECT_THAT(expect(1, check + " --max-error 1").out, StartsWith("Fails a tolerance"));
  EXPECT_THAT(expect(1, check + " --invert").out, StartsWith("Refused"));
}

TEST_F(Commands, WithNoArgumentsTheHelpIsPrinted) {
  EXPECT_THAT(expect(2, "gammalut").out, HasSubstr(expect(0, "gammalut --help").out));
}

}  // namespace
}  // namespace test
