// Ordinary files that were once refused. Those in odd/ are simulated: gamma 2.3, from 0.2 to 200 cd/m2.
#include <fmt/core.h>

#include <numbers>

#include "support/expect.hpp"

namespace test {
namespace {

class Ordinary : public testing::Test {
 protected:
  Ordinary() { expect_exit(0, "cp '" + (source_root() / "tests/readings/odd").string() + "'/* .", scratch); }

  // The ramp's green, with what the command said in `said`.
  color::Curve calibrate(const std::string& arguments) {
    said = expect_exit(0, "gammalut calibrate -q -o out.json " + arguments, scratch).err;
    return color::read_ramp(scratch / "out.json")[1];
  }
  std::string refusal(const std::string& arguments, int code = 1) {
    return expect_exit(code, "gammalut " + arguments, scratch).err;
  }

  const double to_gamma_22 = std::pow(0.5, 2.2 / 2.3);
  Scratch scratch;
  std::string said;
};

TEST_F(Ordinary, ACommentOfSettingsIsNoHeading) {
  EXPECT_NEAR(calibrate("pacsdisplay-shares.txt --target gsdf --ambient 0.25")(0.5), 0.3833, 0.001);
}

TEST_F(Ordinary, AColumnMayBePrintedTwice) {
  for (const std::string columns : {"", " --columns level,X,Y,Z,Y,x,y"})
    EXPECT_NEAR(calibrate("xyz-and-yxy.csv --target 2.2" + columns)(0.5), to_gamma_22, 0.001);
  expect_exit(0, "sed -i 's/27.4982,24.4847/27.4982,25.1/' xyz-and-yxy.csv", scratch);
  EXPECT_THAT(refusal("inspect xyz-and-yxy.csv"), HasSubstr(R"(column 3 ("Y") and column 5 ("Y"))"));
}

TEST_F(Ordinary, HcfrsNamedColoursJoinItsGreys) {
  EXPECT_NEAR(calibrate("hcfr-greys.csv hcfr-primaries.csv --target 2.2")(0.5), to_gamma_22, 0.001);
  const color::Readings colours = color::read_readings(scratch / "hcfr-primaries.csv");
  EXPECT_EQ(colours.rows.at(4).level, (color::Rgb{0, 1, 1}));
  const std::array passes{color::read_readings(scratch / "hcfr-greys.csv"), colours};
  const color::DisplayModel model = color::fit_together(passes).model;
  EXPECT_NEAR(model.light({1, 0, 0})[0] / model.light({1, 1, 1})[1], 77.6773 / 200, 0.001);
}

TEST_F(Ordinary, TheLevelOfNamedColoursIsAskedFor) {
  const std::string sheet = scratch.read("hcfr-primaries.csv");
  calibrate("hcfr-greys.csv hcfr-primaries.csv --target 2.2");
  EXPECT_THAT(said, HasSubstr("taken as 100%"));
  scratch.write("dim.csv", "Primaries of the television\n75%" + sheet.substr(sheet.find(',')));
  color::Warnings warnings;
  EXPECT_EQ(color::read_readings(scratch / "dim.csv", {}, &warnings).rows.at(4).level,
            (color::Rgb{0, 0.75, 0.75}));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Ordinary, ALabelMayStandForThreeValues) {
  for (const std::string start : {"{0}", "{0} {0} {0}", "level={0}", "RGB: {0} {0} {0},"}) {
    for (const std::string end : {"", ", Yxy: {2} 0.3 0.33", ", D50 Lab: 50 -1.5 2"}) {
      std::string log;
      for (const int level : {0, 51, 255}) {
        log += fmt::format(fmt::runtime(fmt::format("{} Result is XYZ: {{1}} {{2}} {{3}}{}\n", start, end)),
                           level, level + 1, level + 2, level + 3);
      }
      const color::Reading read = color::read_readings(color::File{"spot.log", log}).rows.at(1);
      EXPECT_EQ(read.level, (color::Rgb{0.2, 0.2, 0.2})) << log;
      EXPECT_EQ(read.xyz, (color::Xyz{52, 53, 54})) << log;
    }
  }
}

TEST_F(Ordinary, AResultWithoutItsLevelIsNotLost) {
  scratch.write("spot.log", "Result is XYZ: 1 1 1\n51 Result is XYZ: 9 9 9\n255 Result is XYZ: 99 99 99\n");
  EXPECT_THAT(refusal("inspect spot.log"), HasSubstr("line 1: the line has no level"));
}

TEST_F(Ordinary, BrightnessIsTheLevelBesideRepeatsOfTheLight) {
  const color::Readings read =
      color::read_readings(color::File{"a.csv", "Brightness,Lux 1,Lux 2\n0,1,1\n51,9,9.1\n255,300,301\n"});
  EXPECT_EQ(read.rows.at(3).level[0], 0.2);
  EXPECT_DOUBLE_EQ(read.rows.at(3).xyz[1], 9.1);
}

TEST_F(Ordinary, LevelsMayEndOnePastTheLastCode) {
  EXPECT_NEAR(calibrate("levels-to-256.csv --target 2.2")(0.5), to_gamma_22, 0.0005);
  EXPECT_THAT(said, AllOf(HasSubstr("warning"), HasSubstr("--levels 0..256")));
}

TEST_F(Ordinary, AReportGivesWhatWasMeasuredAndNotWhatWasExpected) {
  EXPECT_NEAR(calibrate("report.html --target 2.2")(0.5), to_gamma_22, 0.001);
  EXPECT_EQ(color::read_readings(scratch / "report.html").luminance_scale, 2);
  expect_exit(0,
              "sed -i 's/FF_data_in/FF_data_old/; s/FF_data_ref/FF_data_in/; 38s/12.2424/12.5/' report.html",
              scratch);
  const color::Reading third = color::read_readings(scratch / "report.html").rows.at(2);
  EXPECT_EQ(third.xyz[1], 12.5);
  EXPECT_EQ(third.line, 38U);
}

TEST_F(Ordinary, OneKnownHeadingOfTwoIsEnough) {
  const color::Curve linear = calibrate("brightness-and-lux.csv --target linear");
  for (const auto& [x, y] : {std::pair{0.25, 0.089}, {0.5, 0.247}, {0.75, 0.520}})
    EXPECT_NEAR(linear(x), y, 0.001);
  EXPECT_NEAR(calibrate("short-heading.csv --target 2.2")(0.5), to_gamma_22, 0.001);
  EXPECT_THAT(said, HasSubstr(R"("v_k" is taken as the level)"));
  // Beside a luminance, lux is the room's.
  scratch.write("room.csv", "level,Lux,luminance\n0,300,0.2\n128,301,40\n255,299,200\n");
  EXPECT_EQ(color::read_readings(scratch / "room.csv").rows.size(), 3U);
}

TEST_F(Ordinary, AUnitMayHaveAColumnOrATitle) {
  const auto scale_of = [](const std::string& title, const std::string& heading, const std::string& cell) {
    const std::string text = fmt::format("{0}level,X,Y,Z{1}\n0,1,1,1{2}\n128,15,16,17{2}\n255,67,70,76{2}\n",
                                         title, heading, cell);
    return color::read_readings(color::File{"a.csv", text}).luminance_scale.value();
  };
  // A foot-lambert is 1 / pi candela per square foot.
  const double foot_lambert = 1 / (std::numbers::pi * 0.3048 * 0.3048);
  EXPECT_NEAR(scale_of("", ",Unit", ",fL"), foot_lambert, 1e-6);
  EXPECT_NEAR(scale_of("", ",Unit\n-,-,-,-,", ",fL"), foot_lambert, 1e-6);
  EXPECT_NEAR(scale_of("", ",Units", ",mcd/m2"), 0.001, 1e-9);
  EXPECT_NEAR(scale_of("Unit: fL\n", "", ""), foot_lambert, 1e-6);
  EXPECT_NEAR(scale_of("Units,fL\n\n", "", ""), foot_lambert, 1e-6);
  // There a unit is a panel.
  EXPECT_EQ(scale_of("Unit: 7\n", ",Unit", ",A7"), 1);
}

TEST_F(Ordinary, OtherProgramsOwnFilesAreNamed) {
  scratch.write("tv.chc", std::string("COLORHCF\3\0\0\0", 12));
  for (const std::string command : {"inspect ", "fit ", "convert -o a.cal "}) {
    EXPECT_THAT(refusal(command + "colourspace.bcs"), AllOf(HasSubstr("ColourSpace"), HasSubstr("CSV")));
    EXPECT_THAT(refusal(command + "tv.chc"), AllOf(HasSubstr("HCFR"), HasSubstr("CSV")));
  }
}

TEST_F(Ordinary, AdjustmentsFollowTheCurveForSdrInHdr) {
  expect_exit(0,
              "gammalut sdr-in-hdr --sdr-white 200 --peak-luminance 800 --primaries p3 --hard --temperature "
              "4000 -o a.mhc2.icm",
              scratch);
  const color::Ramp ramp = color::read_ramp(scratch / "a.mhc2.icm");
  for (std::size_t c = 0; c < 3; ++c)
    EXPECT_NEAR(1023 * ramp[c](155.3 / 1023), (std::array{115.9, 105.8, 87.6}[c]), 0.2);
}

TEST_F(Ordinary, TheLargestMemIsReadBack) {
  expect_exit(0, "gammalut convert --gamma 2 --points 524289 --bits 16 -o a.mem", scratch);
  EXPECT_NEAR(color::read_ramp(scratch / "a.mem")[2](0.25), 0.5, kStep);
}

TEST_F(Ordinary, ALogThatEndsInZerosIsRefusedWithoutReadingThem) {
  // With 8 GB of them, a reader that took the whole line would not get to say so.
  expect_exit(0,
              "(echo Serial,level,luminance; for i in $(seq 9000); do echo A$i,0,0.25; done) > log.csv; "
              "truncate -s 8G log.csv",
              scratch);
  EXPECT_THAT(refusal("batch log.csv --split-by Serial --target 2.2 --format cal --out-dir out"),
              HasSubstr("bytes on a line"));
}

TEST_F(Ordinary, AReportIsAWebPageOfBoundedSize) {
  std::string table = "level,luminance\n";
  for (int i = 0; i < 60'000; ++i)
    table += fmt::format("{},{}\n", i / 59'999.0, 0.2 + 200 * std::pow(i / 59'999.0, 2.2));
  scratch.write("many.csv", table);
  expect_exit(0, "gammalut report --verify many.csv --target 2.2 -o many.html", scratch);
  EXPECT_LT(scratch.read("many.html").size(), 500'000U);
  for (const std::string command :
       {"report short-heading.csv -o",
        "batch short-heading.csv --target 2.2 --format cal --out-dir out --report"})
    EXPECT_THAT(refusal(command + " a.pdf", 2), HasSubstr("web page"));
}

TEST_F(Ordinary, AllMissingCapabilitiesAreNamedWithValues) {
  scratch.write("caps.json", R"({"Bits": 10})");
  EXPECT_THAT(error_of([&] { color::read_capabilities(scratch / "caps.json"); }),
              HasSubstr(R"("EvenPoints": 1025, "MinConvertedValue": 0, "MaxConvertedValue": 1)"));
}

}  // namespace
}  // namespace test
