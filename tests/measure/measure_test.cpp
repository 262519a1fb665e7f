// The whole command, against simulated meters and a simulated display.
#include <fmt/core.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

#include "measure/fixture.hpp"
#include "support/windows_model.hpp"

namespace test {
namespace {

TEST_F(Measure, ADisplayThatLagsAndWarmsUpEndsOnTargetAndIsToldTruly) {
  start_server();
  const auto told = nlohmann::json::parse(
      expect_exit(0, command("screen lag warmup", "--white D65 --json --report d.html"), scratch).out);
  EXPECT_LT(truth().mean, 0.15);
  EXPECT_NEAR(told["grey_error"]["after"].get<double>(), truth().mean, 0.1);
  EXPECT_NEAR(told["grey_error"]["before"].get<double>(), true_error(panel_light, kToD65).mean, 1);
  EXPECT_EQ(told["loaded"], true);
  EXPECT_EQ(told["readings"]["count"], readings_taken());
  EXPECT_LE(readings_taken(), 150U);
  EXPECT_THAT(scratch.read("d.html"), AllOf(HasSubstr("Pass."), HasSubstr("in d.check.ti3")));
  EXPECT_THAT(scratch.read("meter.log"), AllOf(HasSubstr(" -e\n"), testing::EndsWith("quit\n")));
  expect_all_tidy();
  // What it kept serves the other commands, and ArgyllCMS.
  expect_exit(
      0, "gammalut verify d.check.ti3 --target 2.2 --white D65 && cp d.ti3 peer.ti3 && colprof -as -ql peer",
      scratch);
  // The profile keeps both passes, which give the same ramp again.
  expect_exit(0, "gammalut calibrate d.icc --embedded --target 2.2 --white D65 -o again.icc", scratch);
  EXPECT_LT(steps_between(color::read_ramp(scratch / "again.icc"), color::read_ramp(scratch / "d.icc")), 2);
  for (const color::Reading& row : color::read_readings(scratch / "d.ti3").rows)
    ASSERT_NEAR(255 * row.level[2], std::round(255 * row.level[2]), 1e-4);
}

TEST_F(Measure, VerifyJudgesTheDisplayAsItStandsByItsProfile) {
  start_server();
  const auto verify = [&](int code, const std::string& options) {
    return expect_exit(code,
                       replaced(command("screen", "--meter-command bin/meter " + options),
                                "--target 2.2 -o d.icc", "--verify"),
                       scratch);
  };
  EXPECT_THAT(verify(1, "").err, HasSubstr("no profile"));
  EXPECT_THAT(verify(2, "-o d.icc").err, HasSubstr("changes nothing"));
  expect_exit(0, command("screen", "--white D65 --luminance 150 --settle 0 --meter-command bin/meter"),
              scratch);
  server->set_root_property("_ICC_PROFILE", scratch.read("d.icc"));
  // The profile is installed, but another ramp is loaded.
  EXPECT_THAT(verify(1, "--settle 0").out, AllOf(HasSubstr("150 cd/m2"), HasSubstr("FAIL")));
  EXPECT_EQ(server->table(), found);

  expect_exit(0, "gammalut load d.icc --display " + server->name(), scratch);
  found = server->table();
  scratch.write("meter.log", "");
  const auto told = nlohmann::json::parse(verify(0, "--json --readings now.ti3 --report now.html").out);
  EXPECT_LT(told["delta_e"]["mean"].get<double>(), 0.3);
  EXPECT_EQ(told["readings"]["count"], readings_taken());
  EXPECT_LE(readings_taken(), 35U);
  const color::Readings kept = color::read_readings(scratch / "now.ti3");
  EXPECT_THAT(verify(1, "--readings now.ti3 --resume").err, HasSubstr("this run is finished"));
  EXPECT_EQ(kept.meter, "meter");
  EXPECT_LT(steps_between(kept.loaded.value(), color::read_ramp(scratch / "d.icc")), 2);
  EXPECT_THAT(kept.date, testing::MatchesRegex("20[0-9-]+ [0-9:]+ UTC"));
  EXPECT_THAT(scratch.read("now.html"),
              AllOf(HasSubstr(kept.date), HasSubstr("<dt>Display</dt><dd>" + kept.display)));
  expect_all_tidy();
}

TEST_F(Measure, ASpecificationDecidesTheCheckAndGetsItsGreys) {
  for (const int most : {20, 1}) {
    scratch.write("s.toml",
                  fmt::format("format_version = 1\n[[limit]]\nfigure = \"xy\"\ngreys = [77]\nmax = 0.003\n"
                              "[[limit]]\nfigure = \"light_given_up\"\nmax = {}\n",
                              most));
    const auto told = nlohmann::json::parse(
        expect_exit(most > 1 ? 0 : 1,
                    command("", "--white D65 --show none --meter-command bin/meter --spec s.toml --json"),
                    scratch)
            .out);
    EXPECT_EQ(told["limits"][0]["result"], "pass");
    const double kept =
        through(panel_light, color::read_ramp(scratch / "d.icc"))({1, 1, 1})[1] / panel_light({1, 1, 1})[1];
    EXPECT_NEAR(told["limits"][1]["value"].get<double>(), 100 * (1 - kept), 0.5);
  }
}

TEST_F(Measure, SpotreadsPromptsAndFaultsAreSeenTo) {
  start_server();
  scratch.write("a.ccmx", kCorrection);
  const std::string options =
      "--white D65 --settle 0 --meter-number 2 --display-type n --correction a.ccmx --window 10";
  EXPECT_THAT(expect_exit(1, command("screen calibrate", options), scratch).err,
              AllOf(HasSubstr("Place cap on"), HasSubstr("nobody answers")));
  const Result done = expect_exit(
      0, command("screen calibrate zeros@1 misread@9 dial@20 wild@33", options, "\\n\\n\\n"), scratch);
  EXPECT_THAT(done.err, AllOf(HasSubstr("wrong position"), Not(HasSubstr("warning"))));
  EXPECT_THAT(scratch.read("meter.log"),
              AllOf(HasSubstr(" -e -c 2 -y n -X /"), HasSubstr("white patch 204")));
  // The stand-in applies no correction, so neither did anything else.
  EXPECT_LT(truth().max, 0.5);
  EXPECT_THAT(expect_exit(1, "gammalut fit d.ti3 --correction a.ccmx", scratch).err,
              HasSubstr("corrected already"));
  // Each start hangs at its 60th reading, and is started again.
  expect_exit(0, command("screen hang@60", "--white D65 --settle 0 --meter-timeout 3 --budget 100"), scratch);
  EXPECT_LT(truth().max, 0.5);
  expect_all_tidy();
}

TEST_F(Measure, NothingIsLostHoweverItEnds) {
  start_server();
  const std::string options = "--white D65 --settle 0 --meter-command bin/meter";
  for (const auto& [fault, said] :
       {std::pair{"die@31", "has ended"}, {"nonsense@31", "ER02"}, {"hang@31", "no answer"}}) {
    EXPECT_THAT(
        expect_exit(1, command(std::string("screen ") + fault, options + " --meter-timeout 1"), scratch).err,
        AllOf(HasSubstr(said), HasSubstr("d.ti3 holds 30 readings: add --resume")));
    expect_all_tidy();
  }
  EXPECT_THAT(scratch.list(), AllOf(Contains("d.old.ti3"), Not(Contains("d.icc"))));
  scratch.write("meter.log", "");
  Process stopped(command("screen hang@51", options + " --resume"), scratch.path());
  for (int i = 0; i < 3000 && readings_taken() < 51; ++i)
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  stopped.signal(SIGINT);
  EXPECT_THAT(stopped.finish().err, AllOf(HasSubstr("interrupted"), HasSubstr("add --resume")));
  EXPECT_EQ(readings_kept(), 30U + 30 + 80);  // with the two earlier starts
  expect_all_tidy();
  scratch.write("meter.log", "");
  expect_exit(0, command("screen", options + " --resume"), scratch);
  // What was left of 150, and a few that check the display first.
  EXPECT_LE(readings_taken(), 70U + 10);
  EXPECT_LT(truth().mean, 0.15);
}

TEST_F(Measure, AWindowOfTenBitsShowsItsOwnCodes) {
  start_server(XServer::Kind::kDummy);
  expect_exit(0, command("screen", "--white D65 --settle 0 --meter-command bin/meter --insert-grey 0.05"),
              scratch);
  EXPECT_LT(truth().mean, 0.1);
  for (const color::Reading& row : color::read_readings(scratch / "d.ti3").rows)
    ASSERT_NEAR(1023 * row.level[2], std::round(1023 * row.level[2]), 1e-4);
  expect_all_tidy();
}

TEST_F(Measure, VideoLevelsAreNoticedAndCanBeUsed) {
  const std::string options = "--white D65 --show none --meter-command bin/meter";
  EXPECT_THAT(run(command("video", options), scratch).err, HasSubstr("expects video levels"));
  EXPECT_THAT(expect_exit(0, command("video", options + " --video-levels"), scratch).err,
              Not(HasSubstr("warning")));
  const color::Ramp to_panel = all_three(color::Curve::points({16.0 / 255, 235.0 / 255}, {0, 1}));
  EXPECT_LT(
      true_error(through(through(panel_light, to_panel), color::read_ramp(scratch / "d.icc")), kToD65).mean,
      0.3);
}

TEST_F(Measure, ACorrectionIsAppliedOnceAndAPhotometerIsKnown) {
  scratch.write("a.ccmx", kCorrection);
  const std::string options = "--show none --meter-command bin/meter";
  expect_exit(0, command("", options + " --correction a.ccmx --readings corrected.ti3"), scratch);
  expect_exit(0, command("", options), scratch);
  const color::Xyz plain = color::read_readings(scratch / "d.ti3").rows[0].xyz;
  const auto right = testing::Pointwise(testing::DoubleNear(1e-5),
                                        color::Xyz{plain[0] + 0.1 * plain[1], plain[1], 0.9 * plain[2]});
  EXPECT_THAT(color::read_readings(scratch / "corrected.ti3").rows[0].xyz, right);
  EXPECT_THAT(
      color::read_readings(scratch / "d.ti3", {.correction = color::File{"a.ccmx", kCorrection}}).rows[0].xyz,
      right);
  EXPECT_THAT(
      expect_exit(1, "echo CCSS > a.ccss; " + command("", options + " --correction a.ccss"), scratch).err,
      HasSubstr("only spotread"));

  EXPECT_THAT(expect_exit(1, command("photometer", options + " --white D65"), scratch).err,
              HasSubstr("photometer"));
  expect_exit(0, command("photometer", options), scratch);
  EXPECT_FALSE(color::read_readings(scratch / "d.ti3").has_chromaticity);
}

TEST_F(Measure, APersonTypesReadingsAndTakesOneBack) {
  // Reads each question, and answers with a gamma of 2.4; but first with a word, and the fifth time with a
  // slip.
  scratch.write("person.sh", R"(mkfifo typed
gammalut measure --target linear --meter manual --show none --budget 45 -o d.csv <typed 2>&1 | {
  exec 3>typed
  while IFS= read -r -d : asked; do
    [[ $asked =~ Patch\ ([0-9]+)\ ([0-9]+)\ ([0-9]+) ]] || continue
    case $((++count)) in
      1) echo dim ;; 5) echo 9999 ;; 6) echo back ;;
      *) awk '{ print 0.2 + 40 * ($1 / 255) ^ 2.4 + 140 * ($2 / 255) ^ 2.4 + 20 * ($3 / 255) ^ 2.4 }' <<<"${BASH_REMATCH[*]:1}" | tr . , | sed 's/,...$/&0/' ;;
    esac >&3
  done
})");
  expect_exit(0, "bash person.sh", scratch);
  EXPECT_THAT(scratch.read("d.ti3"), Not(HasSubstr("9999")));
  EXPECT_NEAR(color::read_ramp(scratch / "d.csv")[1](0.5), std::pow(0.5, 1 / 2.4), 0.002);
}

TEST_F(Measure, AGeneratorIsServedOnLoopbackAndShowsHdr) {
  // The generator and the meter in one: a PQ display with a peak of 600 cd/m2, read by a photometer.
  scratch.write("tv.py", R"py(#!/usr/bin/env python3
import re, socket, struct, sys, time
while not (found := re.search(r"connect to 127.0.0.1:(\d+)", open("said").read())):
    time.sleep(0.02)
patches = socket.create_connection(("127.0.0.1", int(found[1]))).makefile("rb")
for line in sys.stdin:
    wanted = 'color red="%d" green="%d" blue="%d" bits="10"' % tuple(round(1023 * float(word)) for word in line.split())
    while wanted not in (xml := patches.read(struct.unpack(">I", patches.read(4))[0]).decode()):
        pass
    assert '<geometry x="0.3419" y="0.3419" cx="0.3162" cy="0.3162"/>' in xml
    roots = [float(word) ** (1 / 78.84375) for word in line.split()]
    light = [min(8000 * (max(p - 0.8359375, 0) / (18.8515625 - 18.6875 * p)) ** (1 / 0.1593017578125), 600) for p in roots]
    print(0.2627 * light[0] + 0.678 * light[1] + 0.0593 * light[2], flush=True)
)py");
  expect_exit(0,
              "chmod +x tv.py; gammalut measure --target pq --show resolve --listen 0 --settle 0 "
              "--meter-command ./tv.py -o tv.mhc2.icm 2>said || { cat said; false; }",
              scratch);
  // The display gives 0.8 of what is asked.
  EXPECT_NEAR(pq_light(color::read_ramp(scratch / "tv.mhc2.icm")[1](0.5)), pq_light(0.5) / 0.8, 1);
}

TEST_F(Measure, WhatCannotWorkIsRefusedBeforeAReading) {
  start_server();
  for (const char* options : {"--target pq -o a.mhc2.icm", "--target 2.2 -o a.cal --install",
                              "--target 2.2 -o none/a.icc", "--target 2.2 -o a.icc --show none",
                              "--target 2.2 -o a.icc --readings a.icc", "--target 2.2 -o a.icc --budget 20"})
    expect_exit(2, std::string("gammalut measure ") + options, scratch);
  expect_exit(1, command("screen", "--gamut srgb"), scratch);
  EXPECT_THAT(expect_exit(1, command("screen", "--resume"), scratch).err,
              HasSubstr("no readings to go on from"));
  EXPECT_THAT(expect_exit(1, command("screen", "--meter-command absent"), scratch).err,
              HasSubstr("absent: cannot be started"));
  EXPECT_THAT(scratch.list(), Not(Contains("meter.log")));
  scratch.write("aside.sh", "while read -r; do echo 50 50 50; done");
  EXPECT_THAT(expect_exit(1, command("", "--meter-command bash --meter-argument aside.sh"), scratch).err,
              HasSubstr("does not see the patches"));
  EXPECT_EQ(server->table(), found);
}

TEST_F(Measure, AMeterThatSeesNoPatchesIsStoppedEarlyAndNotResumed) {
  scratch.write("xyy.sh", "while read -r red _; do echo 0.31 0.33 $red; done");
  for (const char* resume : {"", " --resume"}) {
    const std::string options = "--show none --meter-command bash --meter-argument xyy.sh";
    EXPECT_THAT(expect_exit(1, command("", options + resume), scratch).err,
                AllOf(HasSubstr("does not see the patches"), Not(HasSubstr("add --resume"))));
    EXPECT_LT(color::read_readings(scratch / "d.ti3").rows.size(), 10U);
  }
}

TEST_F(Measure, TheExampleMeterWorksAndGivesAReadout) {
  const Result done =
      expect_exit(0,
                  "(sleep 1; echo) | gammalut measure --meter-command $BUILD_ROOT/tools/example-meter --show "
                  "none --target 2.2 --white D65 --readout -o "
                  "d.icc --strict 2>&1 | tail -n 40",
                  scratch);
  EXPECT_THAT(done.out, AllOf(testing::ContainsRegex("cd/m2, x 0.30.*blue \\+"), HasSubstr("Wrote")));
}

TEST(Refine, RecordsTheCodesThatWereShown) {
  const color::Meter window = [](const color::Rgb& level) {
    for (const double value : level) EXPECT_NEAR(255 * value, std::round(255 * value), 1e-9);
    return panel_light(level);
  };
  std::vector<color::Readings> passes;
  const color::Calibration refined = color::refine(window, kToD65, passes, {.tolerance = 0.1});
  EXPECT_THAT(refined.findings, IsEmpty());
  EXPECT_LT(true_error(through(panel_light, refined.ramp), kToD65).mean, 0.03);
}

TEST_F(Measure, WhatACoarseTableLosesIsInTheCheck) {
  const auto told = nlohmann::json::parse(run("PATH=$PWD/bin:$PATH gammalut measure --target 2.2 --white D65 "
                                              "--show none --meter-command meter --points 3 --json -o d.icc",
                                              scratch)
                                              .out);
  EXPECT_GT(truth().mean, 1);
  EXPECT_NEAR(told["grey_error"]["after"].get<double>(), truth().mean, 0.2 * truth().mean);
}

TEST_F(Measure, ALargerBudgetIsSpentOnColours) {
  expect_exit(0, command("", "--white D65 --show none --meter-command bin/meter --budget 400"), scratch);
  const auto is_colour = [](const color::Rgb& level) {
    return std::ranges::max(level) > std::ranges::min(level) + 0.2;
  };
  EXPECT_GT(
      std::ranges::count_if(color::read_readings(scratch / "d.ti3").rows, is_colour, &color::Reading::level),
      180);
  EXPECT_LE(readings_taken(), 400U);
}

TEST_F(Measure, AGamutIsCheckedOnColours) {
  start_server();
  const std::string gamut = " --gamut 0.6,0.33,0.3,0.55,0.16,0.08";
  for (const std::string how :
       {"--show none --meter-command meter -o d.mhc2.icm", "--settle 0 -o d.3d.cube"}) {
    const auto told = nlohmann::json::parse(
        expect_exit(0,
                    fmt::format("PATH=$PWD/bin:$PATH DISPLAY={} METER={} gammalut measure --target srgb "
                                "--white D65 --json {}{}",
                                server->name(), how.starts_with("--show") ? "" : "screen", how, gamut),
                    scratch)
            .out);
    EXPECT_GT(told["before"]["colour_error"]["max"], 4);
    EXPECT_LT(told["after"]["colour_error"]["max"], 0.7);
    EXPECT_LE(told["readings"]["count"], 150);
  }
  // The check's file knows of the matrix, and of how the patches were rounded.
  expect_exit(0, "gammalut calibrate d.mhc2.ti3 d.mhc2.check.ti3 --target srgb --white D65 -o d.mhc2.icm",
              scratch);
  EXPECT_LT(true_error(through(panel_light, color::read_ramp(scratch / "d.mhc2.icm")),
                       {color::Tone::srgb(), color::kD65})
                .mean,
            0.1);
  const WindowsPipeline windows(scratch.read("d.mhc2.icm"));
  EXPECT_NEAR(color::chromaticity(panel_light(windows.sdr({0, 1, 0}))).y, 0.55, 0.002);
  expect_exit(1, command("screen", gamut), scratch);
  EXPECT_THAT(
      expect_exit(1, command("screen photometer", "--format mhc2 --show none --meter-command meter" + gamut),
                  scratch)
          .err,
      AllOf(HasSubstr("photometer cannot set a gamut"), HasSubstr("holds 1 reading")));
  expect_all_tidy();
}

}  // namespace
}  // namespace test
