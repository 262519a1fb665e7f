// A bench that is disturbed, logs that belong to one run, and displays that are not bare.
#include <csignal>
#include <nlohmann/json.hpp>

#include "measure/fixture.hpp"

namespace test {
namespace {

constexpr const char* kOnProgram = "--white D65 --show none --meter-command bin/meter ";

TEST_F(Measure, APassingDisturbanceLeavesTheTableOfAnUndisturbedRun) {
  for (const char* fault :
       {"dim@1", "dim@7", "stuck@30", "slow stray@40", "chatter@50", "late@70", "dim@125"}) {
    expect_exit(0, command(fault, std::string(kOnProgram) + "--meter-timeout 0.5 --strict"), scratch);
    EXPECT_LT(truth().mean, 0.12) << fault;
    EXPECT_LT(truth().max, 0.5) << fault;
  }
}

TEST_F(Measure, ALineThatIsNoReadingGetsThePatchReadAgain) {
  // In the second, the true answer comes long after the stray line.
  for (const char* fault : {"nonsense@20", "chatter@20 late@20"}) {
    expect_exit(0, "export FOR=1 LATE=1300; " + command(fault, std::string(kOnProgram) + "--strict"),
                scratch);
    EXPECT_LT(truth().max, 0.5) << fault;
  }
}

TEST_F(Measure, TheMetersButtonDoesNotPutTheDialogueOutOfStep) {
  start_server();
  for (const char* fault : {"screen slow stray@1", "screen slow stray@20"}) {
    expect_exit(0, command(fault, "--white D65 --settle 0"), scratch);
    EXPECT_LT(truth().max, 0.5) << fault;
  }
}

TEST_F(Measure, ALastingDisturbanceStopsTheRunEarlyWithItsCause) {
  for (const auto& [fault, cause] :
       {std::pair{"dim@36", "has dimmed"}, {"stuck@36", "dimmed or changed|no longer follows"}}) {
    EXPECT_THAT(expect_exit(1, "export FOR=999; " + command(fault, kOnProgram), scratch).err,
                AllOf(testing::ContainsRegex(cause), HasSubstr("add --resume")));
    EXPECT_LT(color::read_readings(scratch / "d.ti3").rows.size(), 50U);
    EXPECT_THAT(
        expect_exit(1, "export FOR=999; " + command("dim@1", std::string(kOnProgram) + "--resume"), scratch)
            .err,
        AllOf(HasSubstr("another display"), Not(HasSubstr("add --resume"))));
    expect_exit(0, command("", std::string(kOnProgram) + "--resume"), scratch);
    EXPECT_LT(truth().max, 0.5) << fault;
  }
}

TEST_F(Measure, ALogBelongsToOneRun) {
  expect_exit(0, command("", kOnProgram), scratch);
  const std::string finished = scratch.read("d.ti3");
  EXPECT_THAT(
      expect_exit(1, "export POWER=0.85; " + command("", std::string(kOnProgram) + "--resume"), scratch).err,
      HasSubstr("another display"));
  // A finished run that is resumed is checked anew.
  scratch.write("meter.log", "");
  expect_exit(0, command("", std::string(kOnProgram) + "--resume"), scratch);
  EXPECT_GT(readings_taken(), 25U);
  EXPECT_THAT(expect_exit(1, replaced(command("", kOnProgram), "d.icc", "d.cube"), scratch).err,
              HasSubstr("holds the readings of d.icc"));
  EXPECT_THAT(
      expect_exit(1, "mkdir e.icc; " + replaced(command("", kOnProgram), "d.icc", "e.icc"), scratch).err,
      HasSubstr("is a folder"));
  for (const char* start : {"die@1", "die@3", "die@1"}) expect_exit(1, command(start, kOnProgram), scratch);
  EXPECT_THAT(expect_exit(1, command("", std::string(kOnProgram) + "--resume"), scratch).err,
              HasSubstr("no readings to go on from"));
  EXPECT_THAT(scratch.read("d.old.ti3"), testing::EndsWith(finished.substr(finished.find("BEGIN_DATA"))));
  EXPECT_THAT(scratch.list(), AllOf(Contains("d.old-2.ti3"), Not(Contains("d.check.ti3"))));

  Process first(command("hang@21", std::string(kOnProgram) + "2>&1"), scratch.path());
  ASSERT_TRUE(first.wait_for_output("Reading 20"));
  EXPECT_THAT(expect_exit(1, command("", kOnProgram), scratch).err, HasSubstr("another run"));
  first.signal(SIGINT);
  first.finish();
  EXPECT_THAT(scratch.list(), Not(Contains("d.ti3.lock")));
}

TEST_F(Measure, ACorrectionsNameStaysText) {
  scratch.write("a\u2013\u201Cb\"\nEND_DATA.ccmx", kCorrection);
  const std::string options = std::string(kOnProgram) + "--correction a*.ccmx";
  expect_exit(1, command("die@20", options), scratch);
  expect_exit(0, command("", options + " --resume"), scratch);
  EXPECT_THAT(scratch.read("d.ti3"), Not(HasSubstr("\nEND_DATA.ccmx")));
}

TEST_F(Measure, SpotreadIsHeardAndLeftCleanly) {
  start_server();
  EXPECT_THAT(expect_exit(1, command("usage", "--display-type z"), scratch).err,
              AllOf(HasSubstr("Failed to locate display type 'z'"), Not(HasSubstr("-----"))));
  EXPECT_THAT(
      expect_exit(1, "export ARGYLL_COLMTER_COR_MATRIX=a.ccmx; " + command("calibrate", ""), scratch).err,
      HasSubstr("ARGYLL_COLMTER_COR_MATRIX is passed over"));
  Process asked(replaced(command("calibrate", "2>&1"), "printf ''", "sleep 20"), scratch.path());
  ASSERT_TRUE(asked.wait_for_output("Place cap"));
  asked.signal(SIGINT);
  EXPECT_THAT(asked.finish().out, HasSubstr("interrupted"));
  EXPECT_THAT(scratch.read("meter.log"),
              AllOf(Not(HasSubstr("calibrated")), Not(HasSubstr("ARGYLL_COLMTER"))));
}

TEST_F(Measure, AGeneratorOnThisComputerIsMeasuredWithoutTheLoadedRamp) {
  start_server();
  // The generator draws through the gamma table, which it learns from `save`.
  scratch.write("generator.py", R"py(#!/usr/bin/env python3
import re, socket, subprocess, sys, time
while not (found := re.search(r"connect to 127.0.0.1:(\d+)", open("said").read())):
    time.sleep(0.02)
patches = socket.create_connection(("127.0.0.1", int(found[1])))
sys.stdin.readline()
subprocess.run("gammalut save -o during.cal".split(), stdout=sys.stderr)
)py");
  expect_exit(1,
              "chmod +x generator.py; " +
                  command("", "--show resolve --listen 0 --settle 0 --meter-command ./generator.py 2>said"),
              scratch);
  EXPECT_LT(steps_between(color::read_ramp(scratch / "during.cal"), {}), 2);
  EXPECT_EQ(server->table(), found);
}

class MeasureOnKde : public Measure {
 protected:
  // KDE lists its monitors by name, and this Xwayland in another order and by other names. The meter lies in
  // the middle of the X screen, which is on the right one.
  MeasureOnKde() {
    server.emplace(XServer::Kind::kXvfb);
    server->set_monitors({{"XWAYLAND0", 100}, {"XWAYLAND1", 0}});
    scratch.write("bin/kscreen-doctor", R"sh(#!/bin/bash
[ "$1" = -o ] || { IFS=. read -r _ name _ value <<<"$1"; echo "$value" >$name.profile; exit; }
for output in "eDP-1 0" "DP-1 200"; do
  set -- $output
  printf 'Output: 1 %s 0a1b\n\tenabled\n\tconnected\n\tGeometry: %s,0 100x100\n' $1 $2
  printf '\tWide Color Gamut: %s\n\tICC profile: %s\n' ${WIDE:-disabled} "$(cat $1.profile || echo none)"
  printf '\tColor profile source: %s\n' "$([ -e $1.profile ] && echo ICC || echo ${SOURCE:-sRGB})"
done 2>/dev/null
)sh");
    scratch.write("bin/plasmashell", "#!/bin/sh\necho plasmashell 6.3.6\n");
    expect_exit(0, "chmod +x bin/k* bin/p*; gammalut load --reset --display " + server->name(), scratch);
  }

  Result on_kde(int code, const std::string& variables, const std::string& options) {
    return expect_exit(
        code,
        "unset XDG_DATA_HOME; export HOME=$PWD XDG_SESSION_TYPE=wayland XDG_CURRENT_DESKTOP=KDE " +
            variables + "; " +
            command("screen", "--white D65 --settle 0 --window 50 --meter-command bin/meter " + options),
        scratch);
  }
};

TEST_F(MeasureOnKde, WhatConvertsThePatchesIsRefused) {
  EXPECT_THAT(on_kde(1, "SOURCE=EDID", "--display DP-1").err, HasSubstr("source EDID"));
  EXPECT_THAT(on_kde(1, "WIDE=enabled", "--display DP-1").err, HasSubstr("wide colour gamut"));
}

TEST_F(MeasureOnKde, TheMonitorThatIsMeasuredIsTheOneInstalledOn) {
  on_kde(1, "", "--display eDP-1");
  on_kde(0, "", "--display 1 --install");
  EXPECT_THAT(scratch.list(), AllOf(Contains("DP-1.profile"), Not(Contains("eDP-1.profile"))));
  EXPECT_LT(truth().mean, 0.15);
}

TEST_F(Measure, AnyChartIsReadIntoATi3) {
  const auto read = [&](int code, const std::string& fault, const std::string& options) {
    return expect_exit(code,
                       replaced(command(fault, "--show none --meter-command bin/meter " + options),
                                "--target 2.2 -o d.icc", ""),
                       scratch);
  };
  expect_exit(0, "targen -d3 -f90 peer && gammalut chart -o own.csv && gammalut convert --gamma 1.2 -o a.cal",
              scratch);
  scratch.write("two.csv", "name;Blue;Green;Red\ndark;0;10;20\nblue;255;0;0\n");
  read(1, "die@40", "--chart peer.ti1");
  EXPECT_THAT(read(1, "", "--chart own.csv -o peer.ti3 --resume").err, HasSubstr("another chart"));
  read(0, "dim@30", "--chart peer.ti1 --resume");
  read(0, "stuck@9", "--chart own.csv --loaded a.cal");
  read(0, "", "--chart two.csv -o out.ti3");
  scratch.write("four.csv", "255,255,255\n255,0,0\n0,255,0\n0,0,255\n");
  EXPECT_THAT(read(1, "dim@3 dim@9 dim@15 dim@21 dim@27 dim@33", "--chart four.csv").err,
              HasSubstr("has dimmed"));
  for (const auto& [name, count] : {std::pair{"peer.ti3", 90U}, {"own.ti3", 60U}, {"out.ti3", 2U}}) {
    const color::Readings readings =
        color::read_readings(scratch / name, {.levels = color::LevelRange{0, 100}});
    EXPECT_EQ(readings.rows.size(), count);
    const Light display = through(panel_light, readings.loaded.value_or(color::Ramp{}));
    for (const color::Reading& row : readings.rows)
      ASSERT_LT(color::delta_e(row.xyz, display(row.level), display({1, 1, 1})), 0.3) << name << row.line;
  }
  EXPECT_EQ(color::read_readings(scratch / "out.ti3").rows[1].level, (color::Rgb{0, 0, 1}));
  EXPECT_NEAR(color::read_readings(scratch / "own.ti3").loaded.value()[0](0.5), std::pow(0.5, 1 / 1.2),
              0.003);
  expect_exit(0, "colprof -as -ql peer", scratch);
  scratch.write("bad.csv", "R,G,B\n255,255,255\n0,x,0\n9,9,9\n");
  EXPECT_THAT(read(1, "", "--chart bad.csv").err, AllOf(HasSubstr("bad.csv"), HasSubstr("line 3")));
  read(2, "", "--chart own.csv -o a.icc");
}

TEST_F(Measure, ReadingsThroughA3dLutAskForThatLut) {
  const auto gammalut = [&](int code, const std::string& arguments) {
    return expect_exit(code, "gammalut " + arguments, scratch).err;
  };
  const std::string read = "measure --show none --meter-command bin/meter --chart c.ti1 ";
  const std::string target = " --target 2.2 --white D65 --gamut 0.6,0.33,0.31,0.55,0.17,0.1 ";
  gammalut(0, "chart --gamut srgb -o c.ti1");
  gammalut(0, read + "-o bare.ti3");
  gammalut(0, "calibrate bare.ti3 --points 17 -o a.3d.cube" + target);
  gammalut(0, "calibrate bare.ti3 --points 17 -o b.3d.cube" + replaced(target, "2.2", "2.3"));
  gammalut(0, read + "--loaded a.3d.cube -o through.ti3");
  const std::string calibrate = "calibrate --target 2.2 --white D65 -o d.icc through.ti3 ";
  for (const char* rest : {"", "--loaded none", "--loaded b.3d.cube", "bare.ti3"})
    EXPECT_THAT(gammalut(1, calibrate + rest), AllOf(HasSubstr("through.ti3"), HasSubstr("3D LUT"))) << rest;
  // Without a bare pass, the rounding to 8 bits stays in the greys that were not read: about 0.3 dE2000.
  for (const auto& [rest, most] :
       {std::pair{"--loaded a.3d.cube", 0.5}, {"bare.ti3 --loaded a.3d.cube", 0.15}}) {
    gammalut(0, calibrate + rest);
    EXPECT_LT(truth().mean, most) << rest;
  }
  gammalut(0, "verify through.ti3" + target);
  EXPECT_THAT(gammalut(0, "fit through.ti3 -o f.icc"), HasSubstr("with that applied"));
  // A run through another LUT takes over none of them.
  const std::string first = scratch.read("through.ti3");
  gammalut(0, read + "--loaded b.3d.cube -o through.ti3 --resume");
  EXPECT_EQ(scratch.read("through.old.ti3"), first);
}

TEST_F(Measure, VideoLevelsAreAppliedOnceByEveryRoute) {
  const auto gammalut = [&](const std::string& arguments) {
    return expect_exit(0, "METER=video gammalut " + arguments, scratch).err;
  };
  const std::string read = "measure --show none --meter-command bin/meter ";
  const std::string target = " --target 2.2 --white D65 ";
  const std::string gamut = " --gamut 0.6,0.33,0.31,0.55,0.17,0.1 ";
  gammalut(read + target + "--video-levels -o tv.icc");
  gammalut("chart --gamut srgb -o c.ti1");
  gammalut("calibrate tv.ti3 --video-levels -o a.cube" + target);
  gammalut("calibrate tv.ti3 --video-levels --points 17 -o a.3d.cube" + target + gamut);
  gammalut("fit tv.ti3 -o fitted.icc && gammalut convert tv.icc --bare -o bare.icc");
  gammalut(read + "--chart c.ti1 -o bare.ti3");
  for (const auto& [flags, name] : {std::pair{"", "full"}, {"--video-levels", "video"}}) {
    gammalut(read + fmt::format("--chart c.ti1 {} --loaded a.cube -o {}.ti3", flags, name));
    gammalut(read + fmt::format("--chart c.ti1 {} --loaded a.3d.cube -o {}-3d.ti3", flags, name));
    gammalut(fmt::format("verify {}.ti3", name) + target);
    gammalut(fmt::format("verify {}-3d.ti3{}{}", name, target, gamut));
  }
  const Light television = [](color::Rgb level) {
    for (double& value : level) value = std::clamp((255 * value - 16) / 219, 0.0, 1.0);
    return panel_light(level);
  };
  for (const std::string inputs :
       {"bare.icc", "bare.ti3", "bare.ti3 full.ti3", "tv.icc", "tv.icc --embedded", "fitted.icc",
        "tv.check.ti3", "tv.ti3 tv.check.ti3", "full.ti3", "video.ti3", "tv.ti3 full.ti3", "full.ti3 tv.ti3",
        "tv.ti3 video.ti3", "full-3d.ti3 --loaded a.3d.cube", "tv.ti3 full-3d.ti3 --loaded a.3d.cube",
        "tv.ti3 video-3d.ti3 --loaded a.3d.cube"}) {
    gammalut(fmt::format("calibrate --video-levels -o new.json {}{}", inputs, target));
    const Light shown = through(television, color::read_ramp(scratch / "new.json"));
    // The rounding to 219 codes is about 0.35 dE2000, and a second squeeze 2.5.
    EXPECT_LT(true_error(shown, kToD65).mean, 0.5) << inputs;
    EXPECT_GT(shown({1, 1, 1})[1],
              0.98 * through(television, color::read_ramp(scratch / "a.cube"))({1, 1, 1})[1])
        << inputs;
  }
  for (const std::string inputs : {"tv.icc --embedded", "fitted.icc"})
    EXPECT_THAT(gammalut(fmt::format("calibrate -o new.json {}{}", inputs, target)),
                HasSubstr("add --video-levels"))
        << inputs;
}

TEST_F(Measure, AProfileKnowsThatItsReadingsAreCorrected) {
  scratch.write("m.ccmx", kCorrection);
  expect_exit(0, command("", std::string(kOnProgram) + "--correction m.ccmx"), scratch);
  for (const std::string job : {"fit d.icc", "calibrate d.icc --embedded --target 2.2 -o a.cal"})
    EXPECT_THAT(expect_exit(1, "gammalut " + job + " --correction m.ccmx", scratch).err,
                HasSubstr("already"));
}

}  // namespace
}  // namespace test
