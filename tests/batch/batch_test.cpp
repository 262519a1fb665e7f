#include <fmt/core.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

std::string panel(int number) {
  return profile_with({{"vcgt", vcgt_formula({{{1 + number / 1e4, 0, 1}, {1, 0, 1}, {1, 0, 0.9}}})}});
}

class Batch : public testing::Test {
 protected:
  Result expect(int code, const std::string& command) { return expect_exit(code, command, scratch); }

  void write_panels(const std::string& folder, int count) {
    for (int i = 0; i < count; ++i) scratch.write(fmt::format("{}/{}.icc", folder, i), panel(i));
  }

  Scratch scratch;
};

TEST_F(Batch, MirrorsTheTreeAndEqualsTheSingleCommands) {
  scratch.write("in/a.icc", panel(1));
  scratch.write("in/a.icm", panel(2));
  scratch.write("in/lot 2/b.icc", panel(3));
  scratch.write("in/notes.txt", "Nothing to see");
  const Result result = expect(0, "gammalut batch in --format cube,mhc2 --out-dir out --gamma 1.1");
  EXPECT_EQ(result.err, "");
  EXPECT_THAT(result.out, testing::MatchesRegex(
                              "3 written, 0 up to date, 0 failed, 1 other file ignored, in [0-9.]+ s.\n"));
  EXPECT_THAT(scratch.list("out"), ElementsAre("a.icc.cube", "a.icc.mhc2.icm", "a.icm.cube", "a.icm.mhc2.icm",
                                               "lot 2/b.cube", "lot 2/b.mhc2.icm"));
  EXPECT_EQ(scratch.read("out/a.icm.cube"),
            expect(0, "gammalut convert in/a.icm --gamma 1.1 --format cube -o -").out);

  scratch.write("lcd.ti3", as_ti3(measure(lcd(), usual_chart(), 0.001)));
  expect(0, "gammalut batch lcd.ti3 --target srgb --white D65 --format icc --out-dir out");
  EXPECT_EQ(scratch.read("out/lcd.icc"),
            expect(0, "gammalut calibrate lcd.ti3 --target srgb --white D65 --format icc -o -").out);
}

TEST_F(Batch, NeverOverwritesAnInputNorFeedsOnItsOutputs) {
  scratch.write("in/a.icc", panel(1));
  scratch.write("in/b.cal", color::encode({}, {.format = "cal"}));
  for (int round = 0; round < 2; ++round) {
    expect(0, "gammalut batch in --format icc,cal --out-dir in --gamma 2");
    EXPECT_THAT(scratch.list("in"),
                ElementsAre("a.icc", "a.icc.cal", "a.icc.icc", "b.cal", "b.cal.cal", "b.cal.icc"));
  }
  expect(
      0,
      "mkdir out; ln -s ../in/a.icc out/a.icc; gammalut batch in/a.icc --format icc --out-dir out --gamma 2");
  expect(1, "gammalut batch in/a.icc --format gdi --out-dir out --summary in/a.icc");
  EXPECT_EQ(scratch.read("in/a.icc"), panel(1));
}

TEST_F(Batch, ABadFileIsNamedAndTheRestAreWritten) {
  write_panels("in", 3);
  scratch.write("in/cut.icc", panel(1).substr(0, 200));
  scratch.write("=cmd\",x.icc", profile_with({{"vcgt", vcgt_formula({{{1, 1, 0}, {1, 0, 1}, {1, 0, 1}}})}}));
  const std::string command = "gammalut batch in =cmd* --format gdi,dxgi --out-dir out --summary ";
  EXPECT_THAT(expect(1, command + "run.csv").err,
              AllOf(HasSubstr("in/cut.icc: the profile is cut off"), HasSubstr("x.icc: red entry 0")));
  EXPECT_EQ(scratch.list("out").size(), 7U);
  EXPECT_THAT(scratch.read("run.csv"), AllOf(HasSubstr("\n\"in/0.icc\",,written,pass,"),
                                             HasSubstr("\n\"'=cmd\"\",x.icc\",,failed,fail,")));
  expect(1, command + "run.json");
  EXPECT_EQ(nlohmann::json::parse(scratch.read("run.json"))["items"][3]["status"], "failed");
}

TEST_F(Batch, ReportsFitErrorAndFailsOnlyOnAGivenTolerance) {
  scratch.write("in/lcd.ti3", as_ti3(measure(lcd(), usual_chart(), 0.002)));
  const std::string command =
      "gammalut batch in --target 2.2 --format cal --out-dir out --resume --summary run.json";
  expect(0, command);
  expect(1, command + " --max-mean 0.01");
  const nlohmann::json item = nlohmann::json::parse(scratch.read("run.json"))["items"][0];
  EXPECT_EQ(item["status"], "up-to-date");
  EXPECT_EQ(item["result"], "fail");
  EXPECT_GT(item["fit_delta_e"]["mean"], 0.05);
}

TEST_F(Batch, ResumeRedoesOnlyWhatIsMissingOrChanged) {
  write_panels("in", 6);
  const std::string command = "gammalut batch in --format dxgi --out-dir out --resume";
  expect(0, command);
  EXPECT_THAT(expect(0, command).out, HasSubstr("0 written, 6 up to date"));
  scratch.write("in/1.icc", panel(77));
  scratch.write("out/2.dxgi", "spoilt");
  EXPECT_THAT(expect(0, "rm out/3.dxgi; " + command).out, HasSubstr("3 written, 3 up to date"));
  EXPECT_THAT(expect(0, "rm out/.gammalut-journal; " + command).out, HasSubstr("0 written, 6 up to date"));
  EXPECT_THAT(expect(0, command + " --points 17").out, HasSubstr("6 written"));
  EXPECT_THAT(expect(0, command + " --points 17 --brightness 0.5").out, HasSubstr("6 written"));
}

TEST_F(Batch, AKillOrAFullDiskLeavesNoHalfOutput) {
  write_panels("in", 600);
  const std::string command = "gammalut batch in --format cube --out-dir out";
  expect(1, "ulimit -f 30; " + command + " 2>/dev/null");
  EXPECT_THAT(scratch.list("out"), IsEmpty());
  Process run("exec " + command, scratch.path());
  for (int i = 0; i < 60'000 && !std::filesystem::exists(scratch / "out/11.cube"); ++i)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  run.signal(SIGKILL);
  run.finish();
  const std::vector<std::string> before = scratch.list("out");
  EXPECT_THAT(before, Contains("11.cube"));
  for (const std::string& name : before)
    EXPECT_EQ(error_of([&] { color::read_ramp(scratch / ("out/" + name)); }), "(no error)");
  EXPECT_THAT(expect(0, command + " --resume").out,
              HasSubstr(fmt::format("{} written, {} up to date", 600 - before.size(), before.size())));
}

TEST_F(Batch, RunsOverSeparateListsShareAFolder) {
  write_panels("x", 40);
  write_panels("y", 40);
  scratch.write("x/0.icm", panel(99));
  expect(0,
         "for list in 'x/*.icc' 'x/*.icm' 'y/*'; do ls $list | gammalut batch --files-from - --format gdi "
         "--out-dir out & done; wait");
  EXPECT_EQ(scratch.list("out").size(), 81U);
  EXPECT_THAT(scratch.list("out"),
              AllOf(Contains("x/0.icm.gdi"), Contains("x/0.icc.gdi"), Contains("y/0.gdi")));
  expect(0, "for lot in x y; do gammalut batch $lot/1.icc --format gdi --out-dir flat & done; wait");
  EXPECT_THAT(scratch.list("flat"), ElementsAre("1.gdi", "1.icc.gdi"));
  scratch.write("list.txt", "\xFF\xFE" + utf16("\"../x/2.icc\"\r\n\r\n"));
  expect(0, "cd y; gammalut batch --files-from ../list.txt --format gdi --out-dir ../rooted --root ..");
  EXPECT_THAT(scratch.list("rooted"), ElementsAre("x/2.gdi"));
}

TEST_F(Batch, ShowsProgressOnATerminalOnly) {
  write_panels("in", 5);
  EXPECT_THAT(expect(0, "script -qec 'gammalut batch in --format gdi --out-dir out' /dev/null").out,
              testing::ContainsRegex("1/5 +[0-9]+/s +0:[0-9]+ left"));
}

// As format version 1 stored it. This must open in every later release.
TEST_F(Batch, JobFileVersion1) {
  const std::string job = R"(format_version = 1
inputs = ["in"]
out_dir = "out"
[[target]]
name = "own"
[[target]]
name = "warm"
target = 2.4
white = "5000K"
black_offset = 0.5
gain = [1, 1, 0.9]
video_levels = true
[[output]]
format = "dxgi"
caps = "caps.json"
[[output]]
name = "small"
format = "cube"
points = 17
optimize = true
)";
  scratch.write("line/in/a.icc", panel(1));
  scratch.write("line/caps.json",
                R"({"ControlPointPositions": [0, 0.3, 1], "MinConvertedValue": 0, "MaxConvertedValue": 1})");
  scratch.write("line/job.toml", "\xFF\xFE" + utf16(replaced(job, "\n", "\r\n")));
  expect(0, "gammalut batch --job line/job.toml");
  EXPECT_THAT(scratch.list("line/out"),
              ElementsAre("a.own.dxgi", "a.own.small.cube", "a.warm.dxgi", "a.warm.small.cube"));
  EXPECT_EQ(scratch.read("line/out/a.warm.dxgi"),
            expect(0,
                   "gammalut calibrate line/in/a.icc --target 2.4 --white 5000K --black-offset 0.5 --gain "
                   "1,1,0.9 --video-levels "
                   "--caps line/caps.json --format dxgi -o -")
                .out);

  const auto refusal = [&](const std::string& from, const std::string& to) {
    scratch.write("line/job.toml", replaced(job, from, to));
    return expect(1, "gammalut batch --job line/job.toml").err;
  };
  EXPECT_THAT(refusal("version = 1", "version = 2"), HasSubstr("Update libcolor"));
  EXPECT_THAT(refusal("white =", "wite ="), HasSubstr("job.toml: line 9: wite is not a key"));
  EXPECT_THAT(refusal("5000K", "warm"), HasSubstr("line 9"));
  EXPECT_THAT(refusal("\"warm\"", "\"own\""), HasSubstr("own name"));
  EXPECT_THAT(refusal("\"warm\"", "\"../up\""), HasSubstr("file's name"));
}

}  // namespace
}  // namespace test
