// What one part says is what the next one does. The readings in files/ are simulated.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "support/expect.hpp"
#include "support/simulated.hpp"
#include "support/x_server.hpp"

namespace test {
namespace {

class Seams : public testing::Test {
 protected:
  Seams() {
    std::filesystem::copy(source_root() / "tests/pipeline/files", scratch.path());
    std::filesystem::copy(source_root() / "data", scratch / "data");
  }

  Result expect(int code, const std::string& arguments) {
    return expect_exit(code, (server ? "DISPLAY=" + server->name() : "") + " gammalut " + arguments, scratch);
  }
  nlohmann::json json(int code, const std::string& arguments) {
    return nlohmann::json::parse(expect(code, arguments + " --json").out);
  }
  // The codes of its warnings and failures.
  std::vector<std::string> grave(int code, const std::string& arguments) {
    std::vector<std::string> codes;
    for (const nlohmann::json& finding : nlohmann::json(json(code, arguments)["findings"])) {
      if (finding["severity"] != "note") codes.push_back(finding["code"]);
    }
    return codes;
  }
  [[nodiscard]] color::Calibration stored(const std::string& name) const {
    return color::make_calibration(color::read_file(scratch / name));
  }
  [[nodiscard]] bool exists(const std::string& name) const { return std::filesystem::exists(scratch / name); }

  Scratch scratch;
  std::optional<XServer> server;
};

TEST_F(Seams, ReadingsOfHdrModeAreNotTakenForSdr) {
  EXPECT_THAT(grave(1, "calibrate data/simulated-hdr.ti3 --target 2.2 --strict -o x.icc"),
              Contains("signal"));
  EXPECT_FALSE(exists("x.icc"));
  EXPECT_THAT(expect(0, "batch data/simulated-hdr.ti3 --target bt1886 --format cube --out-dir out").err,
              HasSubstr("of HDR mode"));
}

TEST_F(Seams, SteepRealLcdsAreNotTakenForHdr) {
  SKIP_WITHOUT_CORPUS("greys");
  for (const auto& [folder, is_pq] : {std::pair{"greys", false}, {"hdr", true}}) {
    for (const std::filesystem::path& path : corpus(folder))
      EXPECT_EQ(color::fit(color::read_readings(path)).model.signal.is_pq(), is_pq) << path;
  }
}

TEST_F(Seams, WhatReadingsWereTakenThroughHasASignalToo) {
  expect(0, "calibrate pq-400.csv --target pq -o pq.icm");
  EXPECT_THAT(grave(0, "check pq.icm"), ElementsAre("signal"));
  EXPECT_THAT(grave(0, "check panel-good.csv --target 2.2 --loaded pq.icm"), Contains("signal"));
  EXPECT_THAT(grave(0, "check pq-400.csv --target pq --loaded data/simulated-lcd.icc"), Contains("signal"));
  expect(0, "calibrate data/simulated-oled.ti3 --target srgb --gamut srgb -o clamp.mhc2.icm");
  EXPECT_THAT(grave(1, "calibrate panel-good.csv --target srgb --loaded clamp.mhc2.icm --strict -o x.cal"),
              Contains("matrix"));
  EXPECT_TRUE(json(0, "calibrate clamp.mhc2.icm --target srgb -o x.cal")["gamut"].is_null());
}

TEST_F(Seams, APqRampStaysKnownAsOneAndIsNeverLoaded) {
  server.emplace(XServer::Kind::kXvfb);
  const Words before = server->table();
  expect(0, "calibrate pq-400.csv --target pq --white D50 -o hdr.mhc2.icm");
  EXPECT_THAT(expect(0, "preview hdr.mhc2.icm -o p.png").err, HasSubstr("PQ"));
  // Each file is made from the last, so that the signal must survive them all.
  std::string last = "hdr.mhc2.icm";
  for (const std::string extension :
       {"icc", "cal", "cube", "json", "spi1d", "csp", "clf", "lut", "exr", "mhc2.icm"}) {
    expect(0, fmt::format("convert {} -o h2.{}", last, extension));
    last = "h2." + extension;
    EXPECT_THAT(expect(1, "load " + last).err, HasSubstr("PQ")) << last;
    // The brightest D50 of a 400 cd/m2 display with BT.2020's primaries.
    EXPECT_NEAR(stored(last).signal.white.value_or(0), 340, 1) << last;
  }
  EXPECT_EQ(server->table(), before);
  for (const std::string extension : {"csv", "1dlut", "gdi", "dxgi"})
    EXPECT_THAT(expect(0, "convert hdr.mhc2.icm -o h3." + extension).err, HasSubstr("PQ signal"))
        << extension;
}

TEST_F(Seams, AReleasedHdrProfileIsStillKnownByItsName) {
  expect(0, "sdr-in-hdr hdr.edid --slider 30 -o new.mhc2.icm");
  scratch.write("old.icm", replaced(scratch.read("new.mhc2.icm"), "sgnl", "none"));
  expect(0, "convert old.icm -o old.cube");
  EXPECT_TRUE(stored("old.cube").signal.is_pq());
}

TEST_F(Seams, AFilesNameCannotPassForItsSignal) {
  scratch.write("Signal: pq. Made by libcolor.icc", scratch.read("data/simulated-lcd.icc"));
  expect(0, "convert Signal*.icc -o a.cube");
  EXPECT_FALSE(stored("a.cube").signal.is_pq());
}

TEST_F(Seams, AdjustmentsFollowPq) {
  expect(0, "calibrate pq-perfect.csv --target pq --temperature 4000 -o night.json");
  const color::Ramp night = stored("night.json").ramp;
  const color::Rgb codes{593, 567.3, 515.9};
  for (std::size_t c = 0; c < 3; ++c) EXPECT_NEAR(1023 * night[c](593 / 1023.0), codes[c], 0.2);
  // BT.2020's primaries, clipped at 1000 cd/m2.
  const auto light = [](const color::Ramp& ramp, double signal) {
    color::Rgb rgb{};
    for (std::size_t c = 0; c < 3; ++c) rgb[c] = std::min(pq_light(ramp[c](signal)), 1000.0);
    return color::Xyz{0.6370 * rgb[0] + 0.1446 * rgb[1] + 0.1689 * rgb[2],
                      0.2627 * rgb[0] + 0.6780 * rgb[1] + 0.0593 * rgb[2], 0.0281 * rgb[1] + 1.0610 * rgb[2]};
  };
  for (int code = 32; code <= 1023; code += 31) {
    const color::Chromaticity seen = color::chromaticity(light(night, code / 1023.0));
    EXPECT_LT(std::hypot(seen.x - 0.3805, seen.y - 0.3768), 0.005) << code;
  }
  expect(0, "calibrate pq-perfect.csv --target pq --brightness 0.8 -o dim.json");
  for (const double signal : {0.2, 0.58, 1.0})
    EXPECT_NEAR(light(stored("dim.json").ramp, signal)[1] / light({}, signal)[1], std::pow(0.8, 2.2), 0.01);
}

TEST_F(Seams, TheNightLightFollowsAnySdrCurveThroughAFile) {
  scratch.write("srgb.csv",
                as_csv(measure(display_with([](std::size_t, double x) { return std::pow(x, 2.2); }, 1e-3),
                               usual_chart())));
  for (const std::string target : {"linear", "2.2", "2.6", "srgb", "lstar", "bt1886", "gsdf"}) {
    const std::string calibrate = "calibrate srgb.csv --white D65 --target " + target;
    EXPECT_NEAR(json(0, calibrate + " --temperature 4000 -o direct.json")["white"]["temperature"], 4000, 100)
        << target;
    expect(0, calibrate + " -o plain.json && gammalut convert plain.json --temperature 4000 -o later.json");
    for (std::size_t c = 0; c < 3; ++c)
      EXPECT_NEAR(stored("later.json").ramp[c](0.5), stored("direct.json").ramp[c](0.5), 1e-4) << target;
  }
}

TEST_F(Seams, SdrInHdrIsAnMhc2ProfileThatChecksClean) {
  for (const std::string name : {"fix.icm", "fix.icc", "fix.mhc2.icm"}) {
    expect(0, "sdr-in-hdr hdr.edid --slider 30 -o " + name);
    EXPECT_EQ(json(0, "inspect " + name)["conversion_uses"], "MHC2");
    const nlohmann::json check = json(0, "check --strict " + name);
    EXPECT_EQ(check["possible_levels"], 1024);
    EXPECT_THAT(check["warnings"], IsEmpty());
  }
  expect(0, "check hdr.edid --slider 30 --peak-luminance 800");
  expect(0, "report hdr.edid --slider 30 --peak-luminance 800 -o r.html");
}

TEST_F(Seams, AMatrixIsNeverDroppedSilently) {
  server.emplace(XServer::Kind::kXvfb);
  expect(0, "calibrate data/simulated-oled.ti3 --target srgb --gamut srgb -o clamp.mhc2.icm");
  for (const std::string command :
       {"load clamp.mhc2.icm --target 2.2", "load clamp.mhc2.icm", "convert clamp.mhc2.icm -o a.cal"})
    EXPECT_THAT(expect(0, command).err, HasSubstr("matrix cannot carry over")) << command;
  EXPECT_THAT(expect(0, "convert clamp.mhc2.icm -o copy.mhc2.icm").err, IsEmpty());
  EXPECT_THAT(expect(1, "load data/simulated-oled.ti3 --target srgb --gamut srgb").err,
              HasSubstr("needs a matrix"));
}

TEST_F(Seams, TheFiguresAreThoseOfTheFile) {
  scratch.write("lcd.ti3", as_ti3(measure(lcd(), usual_chart())));
  for (const std::string options :
       {"--gamma 2.2", "--temperature 5000", "--brightness 0.7", "--points 3", "--gain 1,0.9,1"}) {
    const nlohmann::json told = json(0, "calibrate lcd.ti3 --target 2.2 --white D65 -o x.cal " + options);
    const Light shown = through(lcd(), stored("x.cal").ramp);
    const double error = color::verify(measure(shown, grey_chart(86)), {.white = color::kD65}).error.mean;
    EXPECT_NEAR(told["grey_error"]["after"], error, 0.06) << options;
    EXPECT_NEAR(told["white"]["x"], color::chromaticity(shown({1, 1, 1})).x, 2e-4) << options;
    EXPECT_NEAR(told["light_given_up"], 1 - shown({1, 1, 1})[1] / lcd()({1, 1, 1})[1], 2e-3) << options;
  }
  const std::string calibrate = "calibrate panel-good.csv --target 2.2 -o y.cal ";
  EXPECT_THAT(grave(1, calibrate + "--gamma 2.2 --strict"), Contains("adjusted"));
  EXPECT_THAT(expect(0, calibrate + "--temperature 5000").err, HasSubstr("--white 5000K"));
  EXPECT_NEAR(json(0, calibrate + "--video-levels")["grey_error"]["after"],
              json(0, calibrate)["grey_error"]["after"], 0.01);
}

TEST_F(Seams, LevelsThatCountFromOneAreNotVideoLevels) {
  scratch.write("one.csv", "level,Y\n1,0.1\n65,5\n129,22\n193,53\n256,100\n");
  scratch.write("video.csv", "level,Y\n16,0.1\n71,5\n126,22\n181,53\n235,100\n");
  EXPECT_THAT(grave(0, "calibrate one.csv --levels 1..256 --target 2.2 -o x.cal"), Not(Contains("signal")));
  EXPECT_THAT(grave(0, "calibrate video.csv --levels 16..235 --target 2.2 -o x.cal"), Contains("signal"));
}

TEST_F(Seams, AProfileThatMayDescribeHdrModeIsNotCalibratedToSdrInSilence) {
  expect(0, "calibrate data/simulated-lcd.ti3 --target srgb --peak-luminance 600 -o ours.mhc2.icm");
  // Without our tag for the signal, it is like a maker's.
  scratch.write("theirs.icm", replaced(scratch.read("ours.mhc2.icm"), "sgnl", "zzzz"));
  EXPECT_THAT(grave(0, "calibrate ours.mhc2.icm --target 2.2 -o x.cal"), Not(Contains("signal")));
  EXPECT_THAT(grave(0, "calibrate theirs.icm --target 2.2 -o x.cal"), Contains("signal"));
}

TEST_F(Seams, ASlidersNumberDoesNotPassForSdrsWhite) {
  const std::string job = "sdr-in-hdr --peak-luminance 800 --primaries p3 -o x.mhc2.icm ";
  EXPECT_THAT(expect(0, job + "--sdr-white 30").err, HasSubstr("--slider"));
  EXPECT_THAT(expect(0, job + "--slider 0").err, Not(HasSubstr("--slider")));
}

TEST_F(Seams, ATableReplacesAnEarlierTableButNeverReadings) {
  const std::string job = "calibrate data/simulated-lcd.ti3 --target 2.2 -o ";
  const std::string readings = scratch.read("panel-good.csv");
  EXPECT_THAT(expect(1, job + "panel-good.csv").err, HasSubstr("would be lost"));
  EXPECT_EQ(scratch.read("panel-good.csv"), readings);
  for (const char* options : {"", " --bits 8", " --bits 12 --points 3", " --points 2", ""})
    expect(0, job + "table.csv" + options);
}

TEST_F(Seams, ACoarseTableIsNotBlamedOnTheReadings) {
  const std::string job = "calibrate data/simulated-lcd.ti3 --target linear --points 3 -o x.dxgi";
  EXPECT_THAT(expect(0, job).err,
              AllOf(HasSubstr("more points"), HasSubstr("Try --optimize"), Not(HasSubstr("Measure again"))));
  EXPECT_THAT(expect(0, job + " --optimize").err, Not(HasSubstr("Try --optimize")));
}

TEST_F(Seams, TheReportHasTheFiguresOfCalibrate) {
  for (const std::string options : {"", " --bits 8", " --temperature 5000"}) {
    const std::string job = " data/simulated-lcd.ti3 --target 2.2 --white D65" + options;
    const nlohmann::json error = json(0, "calibrate -o x.cal" + job)["grey_error"];
    EXPECT_THAT(expect(0, "report -o -" + job).out,
                AllOf(HasSubstr(fmt::format("Greys are {:.2f} ", error["before"].get<double>())),
                      HasSubstr(fmt::format(" {:.2f} is predicted", error["after"].get<double>()))));
  }
}

TEST_F(Seams, AModelKeepsItsReadingsUntilItsLightIsReplaced) {
  const color::DisplayModel model =
      color::fit(measure(lcd(), usual_chart(), 1e-3), {color::Model::kPower}).model;
  const color::Target target{.white = color::kD65};
  const color::Calibration direct = color::calibration_for(model, target);
  const color::Calibration again = color::calibration_for(color::with_ramp(model, model.loaded), target);
  EXPECT_GT(direct.outcome.value().error_after, 0.3);
  EXPECT_NEAR(again.outcome.value().error_after, direct.outcome.value().error_after, 1e-6);
  EXPECT_LT(steps_between(again.ramp, direct.ramp), 0.1);

  color::DisplayModel other = model;
  other.light = oled();
  EXPECT_LT(steps_between(color::calibrate(other, target), color::calibrate({.light = oled()}, target)), 0.1);
}

TEST_F(Seams, StrictIsAskedOnceTheTableIsMade) {
  EXPECT_THAT(grave(1, "calibrate pq-400.csv --target pq --strict -o x.cal"), ElementsAre("signal"));
  expect(1, "batch pq-400.csv --target pq --strict --format mhc2,cal --out-dir out");
  EXPECT_FALSE(exists("x.cal"));
  EXPECT_THAT(scratch.list("out"), IsEmpty());
  EXPECT_THAT(grave(0, "check unstable.csv --target 2.2 --bits 16"), Contains("drift"));
  expect(1, "check unstable.csv --target 2.2 --strict");
  expect(0, "calibrate panel-good.csv --target linear --luminance 60 --strict --optimize -o x.cal");
}

TEST_F(Seams, PreviewHasTheRulesOfItsOutput) {
  expect(0, "convert --brightness 0.3 -o dim.cal");
  for (const auto& [caps, code] : {std::pair{"dxvk-d3d9", 0}, {"gdi", 1}}) {
    expect(code, fmt::format("check dim.cal --caps {}", caps));
    expect(code, fmt::format("preview dim.cal --caps {} -o p.png", caps));
  }
}

TEST_F(Seams, AnOptionWithoutEffectIsNamed) {
  const std::string profile = "calibrate data/simulated-lcd.icc -o x.cal --target bt1886 ";
  for (const auto& [command, option] : std::vector<std::pair<std::string, std::string>>{
           {"batch data/simulated-lcd.icc --format cube --out-dir out ", "--bare"},
           {profile, "--black-offset 0.5"},
           {profile, "--model gog"},
           {profile, "--levels 255"},
           {profile, "--columns level,Y"},
           {profile, "--loaded none"},
           {profile, "--input-caps mesa"},
           {profile, "--symbol lut"},
           {profile, "--peak-luminance 100"},
           {profile, "--icc-version 4"},
           {profile, "--on-limit clamp"},
           {"calibrate panel-good.csv -o x.cal --target 2.2 ", "--source vcgt"},
           {"check data/simulated-lcd.icc --json ", "--white-luminance 100"}}) {
    EXPECT_THAT(expect(0, command + option).err,
                HasSubstr(option.substr(0, option.find(' ')) + " is passed over"));
  }
  expect(0, profile + "--black-offset 0.5");
  EXPECT_THAT(scratch.read("x.cal"), Not(HasSubstr("offset")));
  EXPECT_THAT(expect(0, "batch data/simulated-lcd.icc --format cube,header --symbol lut --out-dir out").err,
              IsEmpty());
}

TEST_F(Seams, TheLibraryChecksARecipe) {
  const color::File file = color::read_file(scratch / "data/simulated-lcd.icc");
  const auto refusal = [&](const color::Recipe& recipe) {
    return error_of([&] { color::make_calibration(file, recipe); });
  };
  EXPECT_EQ(refusal({.gamut = color::Gamut::kSrgb}), "`gamut` needs `target`.");
  EXPECT_EQ(refusal({.black = 0.1}), "`Recipe::black` needs `target`.");
  EXPECT_THAT(refusal({.target = color::Target{}, .sdr_in_hdr = color::SdrInHdr{}}),
              HasSubstr("not for SDR in HDR"));
  std::vector<color::Finding> findings;
  color::make_calibration(file, {.target = color::Target{.ambient = 1}}, &findings);
  EXPECT_THAT(findings, ElementsAre(testing::Field(&color::Finding::code, "unused")));
}

TEST_F(Seams, AnUnusableScreenComesWithItsUndoing) {
  server.emplace(XServer::Kind::kXvfb);
  std::string table = "position,red,green,blue\n";
  for (int i = 0; i <= 255; ++i)
    table += fmt::format("{0},{1},{1},{1}\n", i / 255.0, i == 255 ? 0.04 : i * 0.1 * (i % 3) / 255);
  scratch.write("dips.csv", table);
  for (const std::string ramp : {"--brightness 0", "--contrast 0", "dips.csv"})
    EXPECT_THAT(expect(0, "load " + ramp).err, AllOf(HasSubstr("unusable"), HasSubstr("load --reset")))
        << ramp;
  for (const std::string ramp : {"--gain 1,0,0", "--invert", "--temperature 1900", "--brightness 0.7"})
    EXPECT_THAT(expect(0, "load " + ramp).err, IsEmpty()) << ramp;
}

TEST_F(Seams, OnATerminalAnUnusableRampStaysOnlyIfConfirmed) {
  server.emplace(XServer::Kind::kXvfb);
  expect(0, "load --gamma 1.2");
  const Words before = server->table();
  const std::string load =
      "script -qec 'gammalut load --brightness 0.02 --display " + server->name() + "' /dev/null";
  // The input stays open, and nothing is typed.
  EXPECT_THAT(expect_exit(1, "mkfifo keys; " + load + " <>keys", scratch).out, HasSubstr("not confirmed"));
  EXPECT_EQ(server->table(), before);
  expect_exit(0, "echo | " + load, scratch);
  EXPECT_NEAR(server->table()[1].back(), 0.02 * 65535, 1);
}

TEST_F(Seams, SqueezingTwiceIsSaid) {
  for (const std::string name : {"tv.cal", "tv.gdi", "tv.icc", "tv.1dlut"}) {
    EXPECT_THAT(expect(0, "convert data/simulated-lcd.icc --video-levels -o " + name).err,
                Not(HasSubstr("squeezed")));
    EXPECT_THAT(expect(0, "convert --video-levels -o twice.cal " + name).err,
                HasSubstr("squeezed a second time"))
        << name;
  }
}

TEST_F(Seams, MostRealDisplaysGetNoWarning) {
  SKIP_WITHOUT_CORPUS("displays");
  for (const std::filesystem::path& path : corpus("displays")) {
    const std::string name = path.filename().string();
    const bool is_faulty =
        name.find("drifting") != std::string::npos || name.find("wild") != std::string::npos;
    EXPECT_EQ(grave(0, "check --target 2.2 --white D65 " + path.string()).empty(), !is_faulty) << name;
  }
  for (const std::filesystem::path& path : corpus("profiles")) {
    // A profile without a calibration is told so.
    if (color::inspect_profile(color::read_file(path)).calibrations.empty()) continue;
    EXPECT_THAT(grave(0, "check " + path.string()), IsEmpty()) << path;
  }
}

}  // namespace
}  // namespace test
