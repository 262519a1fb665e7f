// Panels that must match each other, and panels that come back for rework.
#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

using nlohmann::json;

class Wall : public testing::Test {
 protected:
  Wall() {
    for (const char* name : {"wall-12.csv", "wall-verify-mismatch.csv"})
      scratch.write(name, read_bytes(source_root() / "tests/batch/files" / name));
    scratch.write("m.toml",
                  "format_version = 1\n[[limit]]\nfigure = \"mismatch\"\ngreys = \"32..255\"\nmax = 0.5\n");
  }

  Result batch(const std::string& flags, int code = 0) {
    return expect_exit(code, "gammalut batch --split-by Panel --target 2.2 --summary s.json " + flags,
                       scratch);
  }
  json summary() { return json::parse(scratch.read("s.json")); }
  // Of the panels P1 and up.
  void write_log(const std::string& name, std::uint32_t panels,
                 const std::function<Light(std::uint32_t)>& panel, const std::vector<color::Rgb>& chart) {
    std::string log = "Panel,R,G,B,X,Y,Z\n";
    for (std::uint32_t unit = 1; unit <= panels; ++unit)
      log += as_log(fmt::format("P{}", unit), measure(panel(unit), chart));
    scratch.write(name, log);
  }
  color::Ramp table(const std::string& name) { return ramp_in(scratch.read(name), nullptr, name); }

  Scratch scratch;
};

constexpr const char* kTables = " --format mem --bits 12 --out-dir out";

TEST_F(Wall, TheCommonWhiteIsTheBrightestOrTheGivenOne) {
  EXPECT_THAT(batch(fmt::format("wall-12.csv --match --spec m.toml {}", kTables)).out,
              AllOf(HasSubstr("T10 sets the luminance"), HasSubstr("T03 sets the black")));
  for (const json& item : json(summary()["items"])) {
    EXPECT_NEAR(item["luminance"], 454, 1);
    EXPECT_NEAR(item["white"]["x"], 0.306, 0.002);
    EXPECT_NEAR(item["white"]["y"], 0.322, 0.002);
    EXPECT_LT(item["limits"][0]["value"], 0.5);
  }
  batch(fmt::format("wall-12.csv --match --white D65 {}", kTables));
  for (const json& item : json(summary()["items"])) EXPECT_NEAR(item["luminance"], 438, 1);
}

TEST_F(Wall, MatchedPanelsTrulyMatchAndASpareJoinsThem) {
  const auto bare = [](std::uint32_t unit) { return lcd_unit(unit, {.brightness = unit == 5 ? 0.3 : 1}); };
  write_log("bare.csv", 5, bare, usual_chart());
  // The dim one has no say.
  batch(fmt::format("bare.csv --match --min-luminance 100 {}", kTables), 1);
  EXPECT_THAT(scratch.list("out"), ElementsAre("P1.mem", "P2.mem", "P3.mem", "P4.mem", "matched.target"));
  EXPECT_THAT(batch(fmt::format("bare.csv --match --min-luminance 100 --resume {}", kTables), 1).out,
              HasSubstr("4 up to date"));
  const std::string matched = scratch.read("out/P2.mem");
  scratch.write("spare.csv", "Panel,R,G,B,X,Y,Z\n" + as_log("spare", measure(bare(2), usual_chart())));
  expect_exit(0, "gammalut calibrate spare.csv --target-of out/matched.target --bits 12 -o out/P2.mem",
              scratch);
  EXPECT_LT(steps_between(table("out/P2.mem"), ramp_in(matched, nullptr, "a.mem")), 17);
  write_log(
      "after.csv", 4,
      [&](std::uint32_t unit) { return through(bare(unit), table(fmt::format("out/P{}.mem", unit))); },
      grey_chart(18));
  batch("after.csv --verify --match --out-dir out --spec m.toml");
  write_log("before.csv", 4, bare, grey_chart(18));
  batch("before.csv --verify --match --out-dir out --spec m.toml", 1);
}

TEST_F(Wall, ABlackOutOfReachFails) {
  EXPECT_THAT(
      batch(fmt::format("wall-12.csv --white D65 --luminance 438 --target-black 0.525 --min-luminance 100 {}",
                        kTables),
            1)
          .out,
      HasSubstr("9 of 12 panels pass"));
}

TEST_F(Wall, AMismatchNamesThePair) {
  EXPECT_THAT(batch("wall-verify-mismatch.csv --verify --white D65 --spec m.toml", 1).err,
              HasSubstr("A and B"));
  EXPECT_NEAR(summary()["items"][0]["limits"][0]["value"], 4.8, 0.15);
}

TEST_F(Wall, ALargeLotStillFindsItsFarthestPair) {
  const auto panel = [](std::uint32_t unit) {
    return lcd_unit(1, {.brightness = unit == 77 ? 0.9 : (unit == 431 ? 1.1 : 1 + 0.05 * std::sin(unit)),
                        .blue = 1 + 0.002 * std::cos(7 * unit)});
  };
  write_log("lot.csv", 450, panel, grey_chart(9));
  batch("lot.csv --verify --spec m.toml", 1);
  EXPECT_THAT(summary()["items"][76]["reasons"][0]["message"].get<std::string>(), HasSubstr("P77 and P431"));
}

TEST_F(Wall, ReworkTakesEachPanelThroughItsOwnTable) {
  const auto bare = [](std::uint32_t unit) { return lcd_unit(unit); };
  write_log("bare.csv", 2, bare, usual_chart());
  batch(fmt::format("bare.csv --white D65 {}", kTables));
  for (const int unit : {1, 2}) {
    scratch.write(fmt::format("flash/P{}.mem", unit),
                  color::encode({.ramp = all_three(color::Curve::power(0.8 + 0.1 * unit * unit))},
                                {.format = "mem", .bits = 12}));
  }
  write_log(
      "again.csv", 3,
      [&](std::uint32_t unit) {
        return through(bare(unit), table(fmt::format("flash/P{}.mem", std::min(unit, 2U))));
      },
      usual_chart());
  EXPECT_THAT(
      batch("again.csv --white D65 --loaded 'flash/{stem}.mem' --format mem --bits 12 --out-dir new", 1).err,
      HasSubstr("flash/P3.mem"));
  EXPECT_THAT(scratch.list("new"), ElementsAre("P1.mem", "P2.mem"));
  for (const std::string name : {"P1.mem", "P2.mem"})
    EXPECT_LT(steps_between(table("new/" + name), table("out/" + name)), 257) << name;
}

TEST_F(Wall, AnUnevenBinIsLoadedAsItsTextTwinIs) {
  const std::string caps = "'" + (source_root() / "data/controller.json").string() + "'";
  const auto bare = [](std::uint32_t unit) { return lcd_unit(unit); };
  write_log("bare.csv", 1, bare, usual_chart());
  // So dim that the values do not tell their depth.
  batch("bare.csv --luminance 40 --format mem,bin --bits 12 --out-dir old --caps " + caps);
  write_log(
      "again.csv", 1, [&](std::uint32_t unit) { return through(bare(unit), table("old/P1.mem")); },
      usual_chart());
  const auto reworked = [&](const std::string& loaded) {
    const std::string said =
        batch("again.csv --luminance 41 --format mem --bits 12 --out-dir new --loaded " + loaded).err;
    EXPECT_THAT(said, AllOf(HasSubstr("a calibration that dims it"), Not(HasSubstr("no effect"))));
    return table("new/P1.mem");
  };
  EXPECT_THAT(
      batch("again.csv --loaded old/P1.bin --input-bits 12 --strict --format cal --out-dir new", 1).err,
      HasSubstr("uneven inputs"));
  for (const char* bin : {"old/P1.bin", "'old/{stem}.bin'"}) {
    EXPECT_LT(steps_between(reworked(fmt::format("{} --input-bits 12 --input-caps {}", bin, caps)),
                            reworked("old/P1.mem")),
              17);
    EXPECT_LT(steps_between(reworked(fmt::format("{} --input-bits 12 --caps {}", bin, caps)),
                            reworked("old/P1.mem --caps " + caps)),
              17);
  }
}

TEST_F(Wall, AnEarlierCommonTargetIsKept) {
  const std::string flags = fmt::format("wall-12.csv --match {}", kTables);
  batch(flags);
  const std::string first = scratch.read("out/matched.target");
  EXPECT_THAT(batch(flags).err, Not(HasSubstr("another common target")));
  EXPECT_THAT(batch(flags + " --white D65").err, HasSubstr("--target-of out/matched.old.target"));
  EXPECT_EQ(scratch.read("out/matched.old.target"), first);
}

TEST_F(Wall, WhiteIsNotJudgedAgainstItself) {
  scratch.write("xy.toml", "format_version = 1\n[[limit]]\nfigure = \"xy\"\ngreys = [255]\nmax = 0.1\n");
  EXPECT_THAT(batch("wall-verify-mismatch.csv --verify --spec xy.toml", 1).err, HasSubstr("--white"));
  batch("wall-verify-mismatch.csv --verify --spec xy.toml --white D65");
}

TEST_F(Wall, WhatIsStatedOverrulesTheRecordedTarget) {
  const auto bare = [](std::uint32_t unit) { return lcd_unit(unit); };
  const auto gammalut = [&](int code, const std::string& arguments) {
    expect_exit(code, "gammalut batch --split-by Panel --out-dir out " + arguments, scratch);
  };
  write_log("bare.csv", 2, bare, usual_chart());
  gammalut(0, "bare.csv --match --target gsdf --ambient 1 --format mem --bits 12");
  write_log(
      "after.csv", 2,
      [&](std::uint32_t unit) { return through(bare(unit), table(fmt::format("out/P{}.mem", unit))); },
      grey_chart(18));
  expect_exit(0, "sed '1s/$/,Ambient/; 2,$s/$/,4/' after.csv > lit.csv", scratch);
  for (const char* same : {"", "--target gsdf", "--target gsdf --ambient 1"})
    gammalut(0, fmt::format("after.csv --verify --match {}", same));
  for (const char* other : {"--target 2.2", "--target gsdf --ambient 4", "--target gsdf --white D50"})
    gammalut(1, fmt::format("after.csv --verify --match {}", other));
  for (const char* target : {"--match", "--match --target gsdf", "--target-of out/matched.target"})
    gammalut(1, fmt::format("lit.csv --verify {}", target));
}

TEST_F(Wall, APanelThatFailsAtTheCommonLuminanceHasNoSayInBlack) {
  const auto panel = [](std::uint32_t unit) { return lcd_unit(1, {.brightness = unit == 3 ? 1.7 : 1}); };
  write_log("bare.csv", 3, panel, usual_chart());
  batch(fmt::format("bare.csv --match --max-light-given-up 25 {}", kTables), 1);
  EXPECT_THAT(scratch.list("out"), ElementsAre("P1.mem", "P2.mem", "matched.target"));
  const double contrast = panel(1)({1, 1, 1})[1] / panel(1)({})[1];
  EXPECT_NEAR(summary()["items"][0]["contrast"], contrast, 0.03 * contrast);
}

TEST_F(Wall, AMismatchIsNotHiddenByOtherChartsOrByRepeats) {
  const Light usual = lcd_unit(1);
  const Light darker = through(usual, all_three(color::Curve::power(1.2)));
  const auto series = [](const char* name, const Light& panel, int greys) {
    return as_log(name, measure(panel, grey_chart(greys)));
  };
  const auto verified = [&](const std::string& others, int code) {
    scratch.write("log.csv", "Panel,R,G,B,X,Y,Z\n" + series("A", usual, 18) + others);
    return batch("log.csv --verify --spec m.toml", code).err;
  };
  verified(series("B", usual, 18), 0);
  verified(series("B", usual, 52), 0);
  EXPECT_THAT(verified(series("B", darker, 20), 1), HasSubstr("not known"));
  EXPECT_THAT(verified(series("B", darker, 20) + series("C", usual, 18) + series("D", darker, 20), 1),
              HasSubstr("not known"));
  EXPECT_THAT(verified(series("B", usual, 18) + series("B", usual, 18) + series("B", darker, 18), 1),
              HasSubstr("A and B"));
}

TEST_F(Wall, AJobsSpecificationHoldsBesideATargetsOwn) {
  scratch.write("bright.toml", "format_version = 1\n[[limit]]\nfigure = 'luminance'\nmin = 9000\n");
  scratch.write("dim.toml", "format_version = 1\n[[limit]]\nfigure = 'luminance'\nmin = 9\n");
  for (const auto& [shared, own, code] :
       {std::tuple{"bright", "dim", 1}, {"dim", "bright", 1}, {"dim", "dim", 0}}) {
    scratch.write("job.toml",
                  fmt::format("format_version = 1\ninputs = 'wall-verify-mismatch.csv'\nsplit_by = 'Panel'\n"
                              "verify = true\nspec = '{}.toml'\n[[target]]\ntarget = 2.2\nspec = '{}.toml'\n",
                              shared, own));
    expect_exit(code, "gammalut batch --job job.toml", scratch);
  }
}

TEST_F(Wall, VerifyingHeedsAStatedBlackAndNamesOptionsWithNoUse) {
  const auto unseen_black = [](std::uint32_t /*unit*/) -> Light {
    return [](const color::Rgb& level) { return color::to_xyz(color::kD65, 300 * std::pow(level[1], 2.2)); };
  };
  write_log("log.csv", 1, unseen_black, grey_chart(18));
  EXPECT_THAT(batch("log.csv --verify --min-contrast 2000").err, IsEmpty());
  batch("log.csv --verify --min-contrast 2000 --black 0.3", 1);
  EXPECT_NEAR(summary()["items"][0]["contrast"], 1000, 0.01);
  EXPECT_THAT(
      batch("log.csv --verify --gamma 1.2 --bits 12 --model gog --strict").err,
      AllOf(HasSubstr("--gamma is passed"), HasSubstr("--bits is passed"), HasSubstr("--model is passed")));
}

TEST_F(Wall, AMeasuredFigureIsNotRoundedIntoItsLimit) {
  scratch.write("log.csv", "Panel,level,luminance\nA,0,0.2\nA,128,26.4\nA,255,119.56\n");
  batch("log.csv --verify --min-luminance 119.56 --min-contrast 597.8");
  EXPECT_THAT(batch("log.csv --verify --min-luminance 119.6", 1).err, HasSubstr("119.56"));
  batch("log.csv --verify --min-contrast 598", 1);
}

TEST_F(Wall, ARetestMayBeOnAnotherStation) {
  std::string log = "Station,Attempt,Room,Panel,R,G,B,X,Y,Z\n";
  for (const int attempt : {1, 2}) {
    for (const color::Reading& row : measure(lcd_unit(1, {.brightness = 0.5 * attempt}), grey_chart(18)).rows)
      log += fmt::format("ST{0},{0},2 lux,", attempt) + as_log("P1", {.rows = {row}, .luminance_scale = 1});
  }
  scratch.write("log.csv", log);
  batch(fmt::format("log.csv {}", kTables));
  const json item = summary()["items"][0];
  EXPECT_NEAR(item["luminance"], lcd_unit(1)({1, 1, 1})[1], 0.5);
  EXPECT_EQ(item["columns"], json({{"Station", "ST2"}, {"Attempt", "2"}, {"Room", "2 lux"}}));
}

TEST_F(Wall, AStatedWhiteDoesNotHideADimPanel) {
  for (const std::string flags : {"--verify --spec m.toml", "--match --format cal --out-dir out"})
    EXPECT_THAT(batch("wall-12.csv --white-luminance 500 " + flags, 2).err, HasSubstr("equally bright"));
  EXPECT_THAT(batch(fmt::format("wall-12.csv --white-luminance 500 --min-luminance 400 {}", kTables)).err,
              HasSubstr("cannot find a dim one"));
  scratch.write("dim.csv", "Panel,level,luminance (cd/m2)\nA,0,0.1\nA,128,24\nA,255,109\n");
  EXPECT_THAT(batch("dim.csv --verify --white-luminance 250").err, HasSubstr("White reads 109"));
}

TEST_F(Wall, AJobFileNamesItsSummary) {
  scratch.write("job.toml",
                "format_version = 1\ninputs = 'wall-12.csv'\nsplit_by = 'Panel'\nout_dir = 'out'\n"
                "summary = 's.json'\n[[target]]\ntarget = 2.2\n[[output]]\nformat = 'cal'\n");
  expect_exit(0, "gammalut batch --job job.toml", scratch);
  EXPECT_EQ(summary()["items"].size(), 12U);
}

TEST_F(Wall, TheSummaryHasTheLogsOtherColumnsAndAChecksum) {
  std::string log = "Shift,Note,Panel,R,G,B,X,Y,Z\n";
  for (const color::Reading& row : measure(lcd(), usual_chart()).rows)
    log += "007,=1+1," + as_log("P1", {.rows = {row}, .luminance_scale = 1});
  scratch.write("log.csv", log);
  expect_exit(0,
              fmt::format("gammalut batch log.csv --split-by Panel --target 2.2 --summary s.csv {}", kTables),
              scratch);
  const std::string checksum =
      expect_exit(
          0,
          R"sh(python3 -c "import zlib; print('crc32:%08x' % zlib.crc32(open('out/P1.mem', 'rb').read()), end='')")sh",
          scratch)
          .out;
  EXPECT_THAT(scratch.read("s.csv"),
              AllOf(HasSubstr("Shift"), HasSubstr("007\""), HasSubstr("\"'=1+1\""), HasSubstr(checksum)));
}

}  // namespace
}  // namespace test
