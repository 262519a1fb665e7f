// Readings as other programs and people write them. The files beside this are of a simulated display of
// gamma 2.4.
#include <fmt/core.h>

#include "support/expect.hpp"

namespace test {
namespace {

// What brings gamma 2.4 to 2.2 at input 0.5: 0.5^(2.2 / 2.4).
constexpr double kMiddle = 0.52973;

std::string sample(const std::string& name) {
  return read_bytes(source_root() / "tests/readings/files" / name);
}

color::Readings readings_in(const std::string& bytes, const std::string& columns = "",
                            color::Warnings* warnings = nullptr) {
  color::ReadingsOptions options;
  if (!columns.empty()) options.columns = color::parse_columns(columns);
  return color::read_readings(color::File{"input", bytes}, options, warnings);
}

std::string complaint(const std::string& bytes, const std::string& columns = "") {
  return error_of([&] { readings_in(bytes, columns); });
}

double middle_of(const std::string& bytes, const color::Target& target = {.tone = color::parse_tone("2.2")}) {
  return color::make_calibration({"input", bytes}, {.target = target}).ramp[1](0.5);
}

// Of a table whose second row has 20 cd/m2 at level 51 of 255.
void expect_second_row(const std::string& text, const std::string& columns = "") {
  const color::Reading row = readings_in(text, columns).rows.at(1);
  EXPECT_DOUBLE_EQ(row.level[1], 0.2) << text;
  EXPECT_NEAR(row.xyz[1], 20, 1e-9) << text;
}

TEST(Makers, EachFileGivesTheRampOfItsDisplay) {
  for (const char* name :
       {"greys.csv", "lab.ti3", "lab.csv", "colour-spelling.cxf", "level-below-zero.ti3", "repeat-number.csv",
        "pacsdisplay.txt", "hex-levels.csv", "hrl-lut.csv", "labelled.log", "french.csv", "thousands.ti3"}) {
    EXPECT_NEAR(middle_of(sample(name)), kMiddle, 3e-4) << name;
  }
  EXPECT_NEAR(ramp_in(sample("hrl-lut.csv"))[0](0.25), 0.561231, 1e-6);
}

TEST(Makers, ArgyllsKeywords) {
  const std::string ti3 = sample("no-normalized-keyword.ti3");
  EXPECT_EQ(readings_in(ti3).luminance_scale, std::nullopt);
  EXPECT_EQ(readings_in(replaced(ti3, "COLOR_REP", "NORMALIZED_TO_Y_100 \"no\"\nCOLOR_REP")).luminance_scale,
            1);
  EXPECT_EQ(readings_in(replaced(ti3, "COLOR_REP", "LUMINANCE_XYZ_CDM2 \"1,140 1,200 1,307\"\nCOLOR_REP"))
                .luminance_scale,
            12);
  EXPECT_THAT(complaint(sample("camera.ti3")), HasSubstr("a camera"));
  EXPECT_THAT(complaint(replaced(ti3, "CTI3", "CTI1")), HasSubstr("has not been measured yet"));
}

TEST(Makers, LabIsColourOnlyWhereItsWhiteIsKnown) {
  const color::Xyz white = readings_in(sample("lab.ti3")).rows.at(5).xyz;
  EXPECT_NEAR(white[0], 95.05, 0.01);
  EXPECT_NEAR(white[2], 108.9, 0.01);
  for (const std::string& text : {sample("lab.csv"), replaced(sample("lab.csv"), "*", ""),
                                  replaced(sample("lab.ti3"), "CTI3", "CGATS.17")}) {
    color::Warnings warnings;
    const color::Readings readings = readings_in(text, "", &warnings);
    EXPECT_FALSE(readings.has_chromaticity);
    EXPECT_NEAR(readings.rows.at(3).xyz[1], 29.4412, 1e-3);
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("Lab does not tell the white")));
  }
}

TEST(Makers, OtherValuesSettleTheDecimalMark) {
  EXPECT_EQ(readings_in(sample("thousands.ti3")).rows.at(5).xyz[1], 1234);
  EXPECT_EQ(readings_in(replaced(sample("thousands.ti3"), ".", ",")).rows.at(5).xyz[1], 1.234);
  EXPECT_EQ(readings_in(replaced(sample("colour-spelling.cxf"), "150.0000", "1,500")).rows.at(5).xyz[1],
            1500);
  EXPECT_THAT(refusal_of("LUT: 1 2 1024\n0\n1,023\n"), HasSubstr("\"1,023\" is ambiguous"));
}

TEST(Makers, DcmtksAmbientLightIsAdded) {
  const std::string file = sample("dcmtk-ambient.lut");
  EXPECT_NEAR(middle_of(file, {.tone = color::parse_tone("gsdf")}), 0.48399, 3e-4);
  expect_second_row("amb 2 # room\nmax 1000\n0 1\n200 18\n900 99\n");
  EXPECT_THAT(complaint(replaced(file, "amb", "lum")), HasSubstr("optical densities"));
}

TEST(Makers, LevelsComputedFromTheLightAreRefused) {
  const std::string sheet = sample("hcfr-measured-rgb.csv");
  EXPECT_THAT(complaint(sheet), HasSubstr("R, G and B are measured"));
  color::Warnings warnings;
  readings_in(replaced(sheet, "deltaE", "note"), "", &warnings);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("may be measured values")));

  std::string linear = "R,G,B,Y,deltaE\n";
  for (int i = 0; i <= 12; ++i) linear += fmt::format("{0:.6f},{0:.6f},{0:.6f},{1},0\n", i / 12.0, 10 * i);
  EXPECT_NEAR(middle_of(linear), std::pow(0.5, 2.2), 3e-4);
}

TEST(Makers, HeadingsLabelsAndHexColours) {
  for (const char* text :
       {"level,value\n0,1\n51,20\n255,99\n", "trial,value,reading\n1,0,1\n2,51,20\n3,255,99\n",
        "Stufe;Messwert\n0;1\n51;20\n255;99\n", "R,V,A,Y\n0,0,0,1\n51,51,51,20\n255,255,255,99\n",
        "level,V,luminance\n0,7,1\n51,8,20\n255,9,99\n", "Color,Y\n#000000,1\n#003300,20\n#CCcccc,99\n",
        "#000000 1\n#333333 20\n#ffffff 99\n",
        "#facade test\nRGB,Y\n #000000 , 1\n #333333 , 20\n #ffffff , 99\n",
        "level,rep,value\n0,1,\n0,2,1\n51,1,20\n255,1,99\n",
        "level,rep 1,rep 2\n0,1,NA\n51,20,20\n255,99,99\n"}) {
    expect_second_row(text);
  }
  expect_second_row(
      "Started\n10:00:01 INFO: R: 0, G: 0, B: 0, Y: 1 cd/m2\n10:00:02 INFO: R: 51, G: 51, B: 51, Y: 20 "
      "cd/m2\n"
      "10:00:03 INFO: R: 255, G: 255, B: 255, Y: 99 cd/m2\n");
  EXPECT_THAT(complaint("level=0 Y=1\nlevel=51 Y=20\nlevel=80 Y=x\nlevel=255 Y=99\n"), HasSubstr("line 3"));
}

TEST(Columns, AnUnknownOneIsAQuestion) {
  for (const std::string headings :
       {"foo,bar,luminance", "index,foo,luminance", "level,reading,foo", "level,bar,foo", "a,b2,c"}) {
    const std::string text = headings + "\n0,0,1\n1,51,20\n2,255,99\n";
    EXPECT_THAT(complaint(text), HasSubstr("`columns`")) << headings;
    expect_second_row(text, "-,level,Y");
  }
  EXPECT_THAT(complaint("volts,amps,luminance\n0,3,1\n51,4,20\n255,5,99\n"),
              HasSubstr("\"amps\" are not known"));
  expect_second_row("level,foo,luminance\n0,5,1\n51,6,20\n255,7,99\n");
}

TEST(Columns, NamedInOrder) {
  expect_second_row("Run 7, panel 2\n1,0.3,0.3,0\n20,0.3,0.3,51\n99,0.3,0.3,255\n", "Y,x,y,level");
  expect_second_row("position,a,b,c,d,e,note\n0,0,0,1,1,1,dark\n51,51,51,19,20,21,\n255,255,255,9,99,9,\n",
                    "R,G,B,X,Y,Z");
  EXPECT_EQ(readings_in("0,1,1\n255,99,98\n", "level,Y,Y").rows.size(), 4U);
  EXPECT_EQ(readings_in("a (%),b (mcd/m2)\n0,1\n20,20\n80,99\n", "level,Y").luminance_scale, 1e-3);
  EXPECT_THAT(complaint("0,0,5\n255,99,5\n", "level,Y"), HasSubstr("3 columns, and `columns` names 2"));
  EXPECT_THAT(complaint("0,1\n255,99\n", "level,-,Y"), HasSubstr("2 columns, and `columns` names 3"));
  for (const char* names : {"level", "Y", "level,R,Y", "level,X,Y", "level,x,Y,Z", "level,,Y", "level,light"})
    EXPECT_THROW(color::parse_columns(names), color::Error) << names;
}

TEST(Columns, OnTheCommandLineAndInAJob) {
  const Scratch scratch;
  scratch.write("a.csv", replaced(sample("repeat-number.csv"), "level,rep,value", "p,q,s"));
  scratch.write("job.toml",
                "format_version = 1\ninputs = ['a.csv']\nout_dir = 'out'\n[[target]]\ntarget = 2.2\n"
                "columns = ['level', '-', 'Y']\n[[output]]\nformat = 'cal'\n");
  expect_exit(0, "gammalut batch --job job.toml", scratch);
  EXPECT_NEAR(ramp_in(scratch.read("out/a.cal"))[0](0.5), kMiddle, 3e-4);
  EXPECT_THAT(expect_exit(0, "gammalut inspect a.csv --columns -,level,Y --levels 0..3", scratch).out,
              HasSubstr("level from \"q\""));
  expect_exit(2, "gammalut inspect a.csv --columns level,light", scratch);
}

TEST(Charts, FilledInWhollyPartlyOrNotAtAll) {
  const std::string chart = "R,G,B,X,Y,Z\n0,0,0,,@1,\n51,51,51,,@20,\n255,255,255,,@99,\n";
  expect_second_row(replaced(chart, "@", ""));
  EXPECT_FALSE(readings_in(replaced(chart, "@", "")).has_chromaticity);
  for (const char* empty : {"R,G,B,X,Y,Z\n0,0,0,,,\n255,255,255,,,\n", "level;Y\n0;\n255;\n"})
    EXPECT_THAT(complaint(empty), HasSubstr("nothing is measured yet"));
  EXPECT_EQ(color::content_of({"a.csv", sample("headings-only.csv")}), color::Content::kReadings);
  EXPECT_THAT(complaint(sample("headings-only.csv")), HasSubstr("no rows follow the headings"));
  EXPECT_THAT(refusal_of("position,red,green,blue\n"), HasSubstr("no rows follow the headings"));
  EXPECT_THAT(complaint(sample("greys.xlsx")), AllOf(HasSubstr("Excel workbook"), HasSubstr("as CSV")));
}

}  // namespace
}  // namespace test
