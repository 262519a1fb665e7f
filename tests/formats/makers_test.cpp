// LUT files as their makers read and write them. The expected values are OpenColorIO's and ArgyllCMS's.
#include <fmt/core.h>

#include <sstream>

#include "support/expect.hpp"

namespace test {
namespace {

std::filesystem::path lut_file(const std::string& name) {
  return source_root() / "tests/formats/files" / name;
}

std::string converted(const color::File& file, const color::WriteOptions& options, bool video_levels,
                      color::Warnings* warnings = nullptr) {
  return color::encode(
      color::make_calibration(file, {.adjustments = {.video_levels = video_levels}}, warnings), options,
      warnings);
}

TEST(LutMakers, EachFileGivesItsValue) {
  const std::vector<std::tuple<std::string, double, double>> values{
      {"exponent.clf", 0.5, 0.43528},  {"log.clf", 0.5, 0.74036},
      {"index-map.clf", 0.5, 0.41301}, {"dim_8to10.lut", 1, 0.24927},
      {"full_8to12.lut", 0.5, 0.5},    {"full_8to12.lut", 1, 1},
      {"old-form.lut", 0.5, 0.43529},  {"no-headings-lut.csv", 0.5, 0.43528}};
  for (const auto& [name, x, y] : values)
    EXPECT_NEAR(color::read_ramp(lut_file(name))[0](x), y, 1e-5) << name;
  const color::Ramp halves = ramp_in(run("gzip -dc half-domain.clf.gz", lut_file("")).out);
  EXPECT_NEAR(halves[0](0), 0, 1e-4);
  EXPECT_NEAR(halves[0](0.25), 0.25, 1e-4);
}

TEST(Clf, AnInvalidFileIsReported) {
  for (const auto& [name, why] : {std::pair{"depths", "10i goes into inBitDepth 12i"},
                                  {"no-depth", "no inBitDepth"},
                                  {"one-limit", "one limit"},
                                  {"version", "version \"9\""}}) {
    EXPECT_THAT(refusal_of(read_bytes(lut_file(fmt::format("illegal-{}.clf", name)))), HasSubstr(why));
  }
  const std::string log = read_bytes(lut_file("log.clf"));
  EXPECT_THAT(refusal_of(replaced(log, "linToLog", "cameraLinToLog")), HasSubstr("linSideBreak"));
  EXPECT_THAT(refusal_of(replaced(log, "linToLog", "other")), HasSubstr("not a style"));
  EXPECT_THAT(refusal_of(replaced(log, "base=\"10\"", "base=\"1\"")), HasSubstr("base"));
  color::Warnings warnings;
  ramp_in(replaced(log, "version=\"3\"", "version=\"2\""), &warnings);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("needs version 3")));
}

TEST(Autodesk, TheHeadersDepthComesBeforeTheNames) {
  EXPECT_DOUBLE_EQ(ramp_in("LUT: 1 2 256\n0\n255\n", nullptr, "a_8to10.lut")[0](1), 1);
  EXPECT_DOUBLE_EQ(ramp_in("LUT: 1 2\n0\n1023\n", nullptr, "to12/monitor_8TO10log.lut")[0](1), 1);
  EXPECT_THAT(refusal_of("LUT: 1 2\n0\n15360\n", "8to16f.lut"), HasSubstr("half-float"));
}

TEST(Gdi, AnyBytesOfItsSizeAndNameAreARamp) {
  for (const char byte : {'\0', ' ', '\n', 'A', '\x80'})
    EXPECT_EQ(words_of(ramp_in(std::string(1536, byte), nullptr, "a.gdi"))[2][9],
              static_cast<std::uint8_t>(byte) * 257);
  const color::Ramp flat = color::adjust({}, {.contrast = 0});
  for (const color::FormatInfo& format : color::formats()) {
    if (!format.reads) continue;
    const std::string bytes = color::encode({.ramp = flat}, {.format = format.name, .peak_luminance = 100});
    EXPECT_LT(steps_between(ramp_in(bytes, nullptr, "a." + format.extension), flat), 1.1) << format.name;
  }
}

TEST(Csv, WithoutHeadings) {
  color::Warnings warnings;
  EXPECT_NEAR(color::read_ramp(lut_file("no-headings-lut.csv"), {}, &warnings)[1](0.5), 0.46652, 1e-5);
  EXPECT_THAT(warnings, Contains(HasSubstr("no headings")));
  EXPECT_NEAR(ramp_in("0 0 0 0\n51 102 102 102\n255 255 255 255\n")[0](0.2), 0.4, 1e-6);
  EXPECT_THAT(refusal_of("0,0.1,0.1\n50,20.5,20.7\n100,99.5,99.1\n"), HasSubstr("readings"));
}

TEST(Csv, ABadCellIsNamedWithoutHeadingsToo) {
  for (const std::string row : {"0.5,O.5,0.5", "0.5,,0.5", "0.5,#N/A,0.5", "0.5,nan,0.5"}) {
    EXPECT_THAT(refusal_of("0,0,0\n0.25,0.25,0.25\n" + row + "\n1,1,1\n"),
                AllOf(HasSubstr("line 3"), HasSubstr("column 2")));
  }
  EXPECT_THAT(refusal_of("0,0,0\n0.5,0.5,0.5\n1,1"), AllOf(HasSubstr("line 3"), HasSubstr("column 3")));
}

TEST(Cube, SuitsObsAndAdobe) {
  const color::Calibration curve{.ramp = all_three(color::Curve::power(2)), .source = std::string(500, 'n')};
  color::Warnings warnings;
  std::istringstream cube(color::encode(curve, {.format = "cube"}, &warnings));
  EXPECT_THAT(cube.str(), HasSubstr("LUT_1D_SIZE 1025\n"));
  for (std::string line; std::getline(cube, line);) ASSERT_LE(line.size(), 250U);
  const std::string asked = color::encode(curve, {.format = "cube", .points = 1024}, &warnings);
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT(color::encode({.ramp = ramp_in(asked)}, {.format = "cube"}, &warnings),
              HasSubstr("LUT_1D_SIZE 1024\n"));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("OBS Studio")));
}

TEST(VideoLevels, AreShiftedAboveEightBits) {
  const auto expect_ends = [](const color::WriteOptions& options, double black, double white, double top) {
    const color::Ramp ramp = ramp_in(converted(color::read_file(lut_file("plain.cube")), options, true));
    EXPECT_NEAR(ramp[0](0) * top, black, 0.02) << options.format;
    EXPECT_NEAR(ramp[2](1) * top, white, 0.02) << options.format;
  };
  expect_ends({.format = "1dlut"}, 2050, 30108, 32767);
  expect_ends({.format = "drm", .capabilities = color::read_capabilities("amdgpu")}, 4096, 60160, 65535);
  expect_ends({.format = "icc"}, 4096, 60160, 65535);
  expect_ends({.format = "csv", .capabilities = color::Capabilities{.bits = 10}}, 64, 940, 1023);
  expect_ends({.format = "drm", .capabilities = color::Capabilities{.bits = 8}}, 16, 235, 255);
  expect_ends({.format = "gdi"}, 16, 235, 255);
}

TEST(Cal, MarksAreKeptOrWarnedOf) {
  EXPECT_THAT(refusal_of(read_bytes(lut_file("printer.cal"))), HasSubstr("DEVICE_CLASS is \"OUTPUT\""));
  for (const char* name : {"tv-levels.cal", "tv-levels-lower-case.cal"}) {
    const color::File file = color::read_file(lut_file(name));
    for (const bool flag : {false, true}) {
      color::Warnings warnings;
      const std::string copy = converted(file, {.format = "cal", .points = 3}, flag, &warnings);
      EXPECT_THAT(copy, HasSubstr("\nTV_OUTPUT_ENCODING \"YES\"\n"));
      EXPECT_LT(steps_between(ramp_in(copy), ramp_in(file.bytes)), 0.05);
      EXPECT_EQ(warnings.size(), flag ? 0U : 1U);
    }
    EXPECT_NEAR(ramp_in(converted(file, {.format = "csv"}, true))[0](1), 235 / 255.0, 1e-6);
  }
  const color::File no_lut = color::read_file(lut_file("no-video-lut.cal"));
  EXPECT_THAT(converted(no_lut, {.format = "cal"}, false),
              HasSubstr("\nVIDEO_LUT_CALIBRATION_POSSIBLE \"NO\"\n"));
  color::Warnings warnings;
  converted(no_lut, {.format = "icc"}, false, &warnings);
  EXPECT_THAT(warnings, Contains(HasSubstr("cannot load a video LUT")));
}

TEST(Messages, BlameWhatIsAtFault) {
  const Scratch scratch;
  for (const char* name : {"plain.cube", "quoted-version.toml"})
    scratch.write(name, read_bytes(lut_file(name)));
  EXPECT_THAT(expect_exit(1, "gammalut batch --job quoted-version.toml --out-dir out", scratch).err,
              HasSubstr("a whole number, without quotes"));
  for (const std::string command :
       {"convert --points 100 -o a.gdi", "convert --caps amdgpu -o a.dxgi", "check --points 100 --format gdi",
        "batch --points 200 --format cube3d --out-dir out"}) {
    EXPECT_THAT(expect_exit(2, "gammalut " + command + " plain.cube", scratch).err,
                Not(HasSubstr("plain.cube")));
  }
}

}  // namespace
}  // namespace test
