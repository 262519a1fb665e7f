// Files as they really come. Those beside this are simulated; the corpus has other people's of the same
// kinds.
#include "support/expect.hpp"

namespace test {
namespace {

std::filesystem::path odd_file(const std::string& name) {
  return source_root() / "tests/readings/odd" / name;
}

struct Calibrated {
  explicit Calibrated(const std::filesystem::path& path, const color::Target& target = {},
                      const std::string& columns = "") {
    color::Recipe recipe{.target = target};
    if (!columns.empty()) recipe.readings.columns = color::parse_columns(columns);
    refusal =
        error_of([&] { calibration = color::make_calibration(color::read_file(path), recipe, &warnings); });
  }

  color::Calibration calibration;
  color::Warnings warnings;
  std::string refusal;
};

const color::Target kDicom{.tone = color::Tone::gsdf(), .ambient = 0.05};

TEST(RealFiles, TablesAreRead) {
  // What brings gamma 2.4 to 2.2 at 0.5.
  for (const char* name : {"pacsdisplay-three-columns.txt", "pacsdisplay-xy.txt", "padded-with-nul.csv",
                           "cell-of-two-lines.csv"}) {
    const Calibrated read(odd_file(name));
    EXPECT_NEAR(read.calibration.ramp[1](0.5), 0.52973, 0.001) << name << read.refusal;
  }
  const color::Chromaticity white =
      color::chromaticity(Calibrated(odd_file("pacsdisplay-xy.txt")).calibration.outcome.value().white);
  EXPECT_NEAR(white.y, 0.329, 3e-4);
  const Scratch scratch;
  for (const char* headings : {"level,volts", "Stimulus,Response", "value,output"}) {
    const Calibrated read(scratch.write(
        "a.csv", replaced(read_bytes(odd_file("level-and-volts.csv")), "level,volts", headings)));
    EXPECT_NEAR(read.calibration.ramp[1](0.5), 0.5153, 3e-4) << read.refusal;
    EXPECT_THAT(read.warnings, Contains(HasSubstr("is taken as the light")));
  }
}

TEST(RealFiles, UnitsAreWholeWords) {
  EXPECT_THAT(Calibrated(odd_file("arbitrary-units.csv"), kDicom).refusal, HasSubstr("relative"));
  EXPECT_EQ(Calibrated(odd_file("white-of-100.csv"), kDicom).refusal, "(no error)");
  const auto scale_under = [](const std::string& heading) {
    return color::read_readings(color::File{"a", "level," + heading + "\n0,0.002\n128,0.2\n255,1\n"})
        .luminance_scale;
  };
  for (const char* heading : {"Monitor luminance", "LCD luminance", "Luminance (mV)"})
    EXPECT_EQ(scale_under(heading), std::nullopt) << heading;
  for (const char* heading : {"LuminanceNits", "Y_cd_m2", "Lv [cd/m\u00B2]", "lum (nit)"})
    EXPECT_EQ(scale_under(heading), 1.0) << heading;
  EXPECT_NEAR(scale_under("Luminance (fL)").value(), 3.426, 1e-3);
}

TEST(RealFiles, AUnitMayFollowEachValue) {
  const auto read = [](const std::string& text) { return color::read_readings(color::File{"a", text}); };
  const std::string typed = "Level Luminance\n0 0.06 fL\n128 9.5 fL\n255 43.8 fL\n";
  EXPECT_NEAR(read(typed).luminance_scale.value(), 3.426, 1e-3);
  EXPECT_NEAR(read("level,Y,unit\n0,0.06,fL\n128,9.5,fL\n255,43.8,fL\n").luminance_scale.value(), 3.426,
              1e-3);
  for (const char* text :
       {"level,Y\n0,0.06 fL\n128,9.5 fL\n255,43.8 fL\n", "Y,level\n0.06 fL,0\n9.5 fL,128\n43.8 fL,255\n",
        "level;Y\n0;0,06 fL\n128;9,5 fL\n255;43,8 fL\n"})
    EXPECT_NEAR(read(text).rows.back().xyz[1] * read(text).luminance_scale.value(), 150.07, 0.01);
  EXPECT_THAT(error_of([&] { read(replaced(typed, "9.5 fL", "32.5 nit")); }), HasSubstr("unit is ambiguous"));
}

TEST(RealFiles, AFirstRowWithoutItsReadingDoesNotHideTheHeadings) {
  const color::Readings readings =
      color::read_readings(color::File{"a", "level,volts\n0,n/a\n64,7\n128,31\n255,150\n"});
  EXPECT_EQ(readings.rows.size(), 3U);
  EXPECT_FALSE(readings.luminance_scale);
  EXPECT_THAT(error_of([] {
                color::read_readings(color::File{"a", "level,Y\n0,0.2\n64,7\n128,9.5 fL\n255,150\n"});
              }),
              HasSubstr("line 4: the unit is ambiguous"));
}

TEST(RealFiles, AnEdidIsReadFromEachKindOfDump) {
  const Scratch scratch;
  scratch.write("edid", read_bytes(odd_file("displayid-hdr.edid")));
  for (const std::string dump : {"od", "od -b", "od -tu1", "od -v -tu1", "od -tx4", "od -Ax -tx4z"})
    EXPECT_EQ(color::read_edid({dump, expect_exit(0, dump + " edid", scratch).out}).peak, 600) << dump;
}

TEST(RealFiles, BinaryEdidsInOneFileStayApart) {
  const std::string sdr = read_bytes(odd_file("red-past-the-edge.edid"));
  const color::File two{"a", sdr + read_bytes(odd_file("displayid-hdr.edid"))};
  EXPECT_THAT(error_of([&] { color::read_edid(two); }), testing::ContainsRegex("one of 1.*, 2"));
  EXPECT_FALSE(color::read_edid(color::edid_in(two, "1")).takes_pq);
  EXPECT_EQ(color::read_edid(color::edid_in(two, "2")).peak, 600);
  EXPECT_TRUE(color::read_edid(color::File{"a", sdr + sdr}).primaries);
}

TEST(RealFiles, ARefusalSaysWhatIsMissing) {
  for (const auto& [name, said] : {std::pair{"spectra.csv", "spectra are not read"},
                                   {"greys.mat", "MATLAB"},
                                   {"sentences.txt", "headings"},
                                   {"one-column.txt", "levels are missing"},
                                   {"chart-filled-as-Yxy.csv", "R,G,B,Y,x,y"}})
    EXPECT_THAT(Calibrated(odd_file(name)).refusal, HasSubstr(said));
  const color::DisplayModel magenta{.light = [](const color::Rgb& level) {
    return color::to_xyz({0.327, 0.153}, level[1]);
  }};
  EXPECT_THAT(error_of([&] { color::calibrate(magenta, {}); }), HasSubstr("magenta"));
  std::string noise;
  for (int i = 0; i < 256; ++i) noise += std::to_string(i * i * 37 % 256) + "\n";
  EXPECT_THAT(refusal_of(noise), HasSubstr("noise"));
}

TEST(RealFiles, OtherPeoplesTablesAreRead) {
  SKIP_WITHOUT_CORPUS("odd");
  const std::filesystem::path folder = corpus("odd").front().parent_path();
  for (const auto& [name, columns] : {std::pair{"pacs-ea234wmi-xy.txt", "-,Y,level,-,-,-,x,y"},
                                      {"pacs-1900fp-three-columns.txt", "-,Y,level"}}) {
    const Calibrated read(folder / name, kDicom);
    EXPECT_EQ(read.refusal, "(no error)");
    EXPECT_EQ(
        steps_between(read.calibration.ramp, Calibrated(folder / name, kDicom, columns).calibration.ramp), 0);
  }
  EXPECT_EQ(Calibrated(folder / "panel-maker-nul.csv").refusal, "(no error)");
  EXPECT_EQ(Calibrated(folder / "vr-headset-cells-of-many-lines.csv", {}, "-,-,-,-,level,-,Y,-,-,-,-,-,-,-,-")
                .refusal,
            "(no error)");
  EXPECT_NEAR(color::read_edid(color::read_file(folder / "edid-displayid-oled.txt")).peak.value(), 616, 1);
}

TEST(RealFiles, EdidsAreFoundInAnyDump) {
  const auto edid = [](const char* name) { return color::read_edid(color::read_file(odd_file(name))); };
  for (const char* name : {"ioreg.txt", "autorandr-setup.txt", "override.inf"})
    EXPECT_EQ(edid(name).name, "EXAMPLE") << name;
  for (const char* name :
       {"edid-decimal.txt", "edid-reg-query.txt", "edid-format-hex.txt", "edid-od-z.txt", "edid-od.txt"})
    EXPECT_EQ(edid(name).peak, 800) << name;
  const Scratch scratch;
  const std::string two = "gammalut inspect '" + odd_file("edid-two-monitors.txt").string() + "'";
  EXPECT_THAT(expect_exit(1, two, scratch).err,
              HasSubstr("--display one of eDP-1 (SIM OFFICE), DP-1 (SIM HDR27)"));
  EXPECT_THAT(expect_exit(0, two + " --display DP-1", scratch).out, HasSubstr("800"));
}

TEST(RealFiles, AnEdidIsBelievedOnlyWhereADisplayCouldBeSo) {
  color::Warnings warnings;
  const auto edid = [&](const char* name) {
    warnings.clear();
    return color::read_edid(color::read_file(odd_file(name)), &warnings);
  };
  EXPECT_FALSE(edid("gamma-byte-zero.edid").gamma);
  EXPECT_FALSE(edid("green-and-blue-swapped.edid").primaries);
  EXPECT_THAT(warnings, Contains(HasSubstr("not red, green and blue")));
  EXPECT_TRUE(edid("red-past-the-edge.edid").primaries);
  const color::Edid laptop = edid("displayid-hdr.edid");
  EXPECT_TRUE(laptop.takes_pq);
  EXPECT_EQ(laptop.peak, 600);
  EXPECT_EQ(laptop.full_frame, 400);
  edid("edid-vendor-block-overruns.bin");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("nominal")));
  EXPECT_EQ(edid("edid-cta-offset-short.bin").peak, 400);
}

TEST(RealFiles, TheHdrCalibrationAppsProfileGivesItsChromaticities) {
  const color::ProfileInfo info =
      color::inspect_profile(color::read_file(odd_file("hdr-calibration-app.icc")));
  EXPECT_NEAR(info.white.value().x, 0.3127, 2e-4);
  EXPECT_NEAR(info.primaries.value()[1].x, 0.265, 2e-4);
  EXPECT_NEAR(info.primaries.value()[1].y, 0.690, 2e-4);
  EXPECT_TRUE(info.signal.is_pq());
}

}  // namespace
}  // namespace test
