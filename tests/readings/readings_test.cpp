#include <fmt/core.h>

#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

color::Readings read(const std::string& bytes, const color::ReadingsOptions& options = {},
                     color::Warnings* warnings = nullptr) {
  return color::read_readings(color::File{"input", bytes}, options, warnings);
}

std::string refusal(const std::string& bytes) {
  return error_of([&] { read(bytes); });
}

void expect_rows(const std::string& bytes, const color::Readings& truth) {
  const color::Readings readings = read(bytes);
  ASSERT_EQ(readings.rows.size(), truth.rows.size()) << bytes.substr(0, 200);
  for (std::size_t i = 0; i < 3 * truth.rows.size(); ++i) {
    ASSERT_NEAR(readings.rows[i / 3].level[i % 3], truth.rows[i / 3].level[i % 3], 1e-6)
        << bytes.substr(0, 200);
    ASSERT_NEAR(readings.rows[i / 3].xyz[i % 3], truth.rows[i / 3].xyz[i % 3], 1e-5) << bytes.substr(0, 200);
  }
}

TEST(Readings, CgatsCxfAndEmbedded) {
  const color::Readings truth = measure(lcd(), usual_chart());
  const std::string ti3 = as_ti3(truth);
  expect_rows(ti3, truth);
  expect_rows(
      replaced(ti3, "NUMBER_OF_FIELDS 7", "BEGIN_ARGYLL_COLPROF_ARGS\n-v \"odd\nEND_ARGYLL_COLPROF_ARGS"),
      truth);
  expect_rows(ti3.substr(ti3.find("BEGIN_DATA_FORMAT")), truth);
  expect_rows(as_cxf(truth), truth);
  expect_rows(profile_with({{"targ", "text" + big_endian(0, 4) + ti3 + '\0'}}), truth);
  expect_rows(profile_with({{"CxF ", compressed_cxf(as_cxf(truth))}}), truth);
  EXPECT_THAT(refusal(ti3.substr(0, ti3.size() / 2)), HasSubstr("cut off"));
  EXPECT_THAT(refusal(replaced(ti3, "\n3 3.92157", "\n3 oops")), HasSubstr("line 18: \"oops\""));
}

TEST(Readings, TheCalibrationThatWasLoadedIsFound) {
  color::Readings readings = measure(lcd(), usual_chart());
  EXPECT_FALSE(read(as_ti3(readings)).loaded);
  readings.loaded = bumpy_ramp();
  EXPECT_EQ(words_of(read(as_ti3(readings)).loaded.value()), bumpy_words());

  const std::pair<std::string, std::string> vcgt{
      "vcgt", vcgt_formula({{{1.2, 0, 0.8}, {1.2, 0, 0.9}, {1.1, 0, 0.85}}})};
  const color::DisplayModel calibrated = color::read_display(color::File{"a", profile_with({vcgt})});
  const auto embedding = [&](const Light& light) {
    return profile_with({vcgt, {"CxF ", compressed_cxf(as_cxf(measure(light, usual_chart())))}});
  };
  EXPECT_TRUE(read(embedding(calibrated.light)).loaded);
  EXPECT_FALSE(read(embedding(color::with_ramp(calibrated, {}).light)).loaded);
}

TEST(Readings, TablesAsSpreadsheetsSaveThem) {
  const color::Readings truth = measure(lcd(), usual_chart());
  const std::string csv = as_csv(truth);
  const std::string german = replaced(replaced(csv, ",", ";"), ".", ",");
  const std::string quoted = "\"" + replaced(replaced(german, ";", "\",\""), "\n", "\"\n\"") + "\"";
  for (const std::string& text :
       {csv, german, quoted, "sep=;\r\n" + replaced(german, "\n", ";;\r\n"), replaced(german, ";", " "),
        replaced(csv, ",", "\t"), replaced(csv, ",", " | "), "\xEF\xBB\xBF" + csv,
        "\xFF\xFE" + utf16(replaced(csv, ",", "\t")),
        "Panel 7, run 2, 12.5 \xB0\x43\n\n" + replaced(csv, "\n", "\n,,,,,\n"), "# " + csv,
        csv + "Mean,,,1,2,3\n", csv + "Total,9000,9000,9000,1,2,3\n",
        replaced(csv, "R,G,B,X,Y,Z", "Red (0-255),Green,Blue,X,Y [cd/m\xB2],Z"),
        replaced(csv, "R,G,B,X,Y,Z", "r,g,b,x,y,z"),
        replaced(csv, "X,Y,Z\n", "X,Y,Z\n,,,cd/m2,cd/m2,cd/m2\n")}) {
    expect_rows(text, truth);
  }
}

TEST(Readings, ColumnsInAnyOrderAndAsChromaticity) {
  const color::Readings truth = measure(oled(), usual_chart());
  for (const std::string headings :
       {"Y,name,B,y,G,x,R", "Lv,Note,Blue,CIE y,Green,CIE x,Red", "xyY_Y,id,rgb_b,xyY_y,rgb_g,xyY_x,rgb_r"}) {
    std::string text = headings + "\n";
    for (const color::Reading& row : truth.rows) {
      const color::Chromaticity colour = color::chromaticity(row.xyz);
      text += fmt::format("{},patch,{},{},{},{},{}\n", row.xyz[1], row.level[2], colour.y, row.level[1],
                          colour.x, row.level[0]);
    }
    expect_rows(text, truth);
  }
}

TEST(Readings, LuminanceWithRepeatsGapsAndChannels) {
  color::Warnings warnings;
  const color::Readings repeats =
      read("Level Luminance1 Luminance2\n-1 0.5 0.52\n0 20 NA\n0.5 NA NA\n1 99 98\n", {}, &warnings);
  EXPECT_FALSE(repeats.has_chromaticity);
  EXPECT_EQ(repeats.rows.size(), 5U);
  EXPECT_EQ(repeats.chart.size(), 4U);
  EXPECT_EQ(repeats.rows[2].level[0], 0.5);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("line 4")));

  const color::Readings guns =
      read("Level,Red,Green,Blue,Grey\n0,0.1,0.1,0.1,0.1\n128,4,15,2,21\n255,21,70,8,99\n");
  EXPECT_EQ(guns.rows.at(9).level, (color::Rgb{0, 1, 0}));
  EXPECT_EQ(guns.rows.at(9).xyz[1], 70);
  EXPECT_THAT(refusal("Level,Luminance before,Luminance after\n0,1,2\n128,20,40\n255,90,200\n"),
              HasSubstr("ambiguous"));
}

TEST(Readings, PatchNamesAreNotHeadings) {
  const color::Readings named =
      read("Name,R,G,B,X,Y,Z\nY,255,255,0,77,93,14\nRed \x1B[0m,255,0,0,41,21,2\nB,0,0,255,18,7,95\n");
  ASSERT_EQ(named.rows.size(), 3U);
  EXPECT_EQ(named.rows[0].xyz, (color::Xyz{77, 93, 14}));
  EXPECT_THAT(refusal("Level,Y\n#DIV/0!,1\n128,20\n255,99\n"), HasSubstr("line 2: \"#DIV/0!\""));
}

TEST(Readings, HcfrsTransposedTable) {
  const std::string text =
      "\"Measure\";\"0\";\"1\";\"2\";\"3\"\n\"% "
      "White\";\"0\";\"25\";\"50\";\"75\"\n\"X\";\"0\";\"-99999.99\";\"19\";\"50\"\n"
      "\"Y\";\"0\";\"-99999.99\";\"20\";\"53\"\n\"Z\";\"0\";\"-99999.99\";\"22\";\"57\"\n\"R\";0;1;2;"
      "3\n\"G\";0;1;2;3\n\"B\";0;1;2;3\n";
  expect_rows(text, {.rows = {{{0, 0, 0}, {0, 0, 0}},
                              {{0.5, 0.5, 0.5}, {19, 20, 22}},
                              {{0.75, 0.75, 0.75}, {50, 53, 57}}}});
}

TEST(Readings, TheScaleOfLevelsIsWorkedOutOrAskedFor) {
  const auto with_top = [](int top) { return fmt::format("Level,Y\n0,0.1\n{},20\n{},90\n", top / 2.0, top); };
  for (const int top : {1, 100, 255, 1023, 4095, 65535}) EXPECT_EQ(read(with_top(top)).rows[1].level[0], 0.5);
  for (const int top : {64, 95, 200, 235, 257, 940})
    EXPECT_THAT(refusal(with_top(top)), AllOf(HasSubstr("ambiguous"), HasSubstr("`levels`")));
  color::Warnings warnings;
  EXPECT_EQ(read(with_top(250), {}, &warnings).levels.white, 255);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("read as 0..255")));
  EXPECT_EQ(read(with_top(200), {.levels = color::parse_levels("-200..200")}).rows[0].level[0], 0.5);
  EXPECT_EQ(read(with_top(64), {.likely_levels = color::LevelRange{0, 256}}).rows[2].level[0], 0.25);
}

TEST(Readings, AmbiguitiesAreNamed) {
  EXPECT_THAT(refusal("Level;Y\n0;1,001\n128;20,500\n255;99,250\n"),
              HasSubstr("line 2: \"1,001\" is ambiguous"));
  EXPECT_EQ(read("Level,Y\n0,0.5\n128,\"1,020\"\n255,\"4,100.5\"\n").rows[1].xyz[1], 1020);
  EXPECT_THAT(refusal("0,1,1,1\n128,20,20,20\n255,90,90,90\n"), HasSubstr("no row names the columns"));
  EXPECT_THAT(refusal("Level,Y\n0,0,5\n128,20,5\n255,99,5\n"), HasSubstr("3 values under 2 headings"));
  EXPECT_THAT(refusal("Level,Y\n0,1\n128,2O\n255,99\n"), HasSubstr("line 3: \"2O\""));
}

TEST(Readings, ChannelsNamedInAColumnOrBesideLuminance) {
  const std::string by_gun = "Gun,Level,Luminance\nW,0,0.1\nR,255,21\ngreen,255,70\nW,255,99\n";
  const color::Readings rows = read(by_gun);
  EXPECT_EQ(rows.rows.at(2).level, (color::Rgb{0, 1, 0}));
  EXPECT_EQ(rows.rows.at(3).level, (color::Rgb{1, 1, 1}));
  EXPECT_EQ(rows.chart.at(1), (color::Rgb{1, 0, 0}));
  EXPECT_THAT(refusal("Channel,Level,Luminance\n0,0,0.1\n1,255,21\n2,255,70\n"),
              HasSubstr("names no channel"));
  EXPECT_EQ(read("Channel,Level,Luminance\n1,0,0.1\n1,255,99\n").rows.at(1).level, (color::Rgb{1, 1, 1}));
  const color::Readings wide = read("Level,Lum,R,G,B\n0,0.1,0.1,0.1,0.1\n255,99,21,70,8\n");
  EXPECT_EQ(wide.rows.at(7).level, (color::Rgb{0, 0, 1}));
  EXPECT_EQ(wide.rows.at(7).xyz[1], 8);
}

TEST(Readings, OtherChromaticitiesLanguagesAndUnits) {
  // Illuminant E, where X = Y = Z, is at u' = 4/19 and v' = 9/19.
  const color::Readings equal_energy{.rows = {{{0, 0, 0}, {1, 1, 1}}, {{1, 1, 1}, {90, 90, 90}}}};
  for (const std::string& text :
       {fmt::format("Level,Lv,u',v'\n0,1,{0},{1}\n255,90,{0},{1}\n", 4 / 19.0, 9 / 19.0),
        fmt::format("Level,Lv,x,y,z\n0,1,{0},{0},{0}\n255,90,{0},{0},{0}\n", 1 / 3.0),
        std::string("Rot;Gr\xFCn;Blau;X;Y;Z\n0;0;0;1;1 cd/m2;1\n255;255;255;90;90 cd/m\xB2;90\n")}) {
    expect_rows(text, equal_energy);
  }
  const auto scale = [](const std::string& unit) {
    return read("Level,Y (" + unit + ")\n0,1\n255,90\n").luminance_scale;
  };
  EXPECT_NEAR(scale("ftL").value_or(0), 3.426, 1e-3);
  EXPECT_EQ(scale("mcd/m2"), 1e-3);
  EXPECT_EQ(scale("lux"), std::nullopt);
  EXPECT_THAT(refusal("Level,Red,Target Y\n0,NA,1\n128,NA,54\n255,NA,100\n"),
              HasSubstr("no column holds XYZ"));
}

TEST(Readings, ColumnsHeadedUnlikeAreRepeatsOnlyIfTheyAgreeClosely) {
  const std::string text = "Level,Before (cd/m2),After (cd/m2)\n0,1,1\n128,20,20.1\n192,50,50.1\n255,90,90\n";
  color::Warnings warnings;
  EXPECT_EQ(read(text, {}, &warnings).rows.size(), 8U);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("taken as repeats")));
  EXPECT_THAT(refusal(replaced(replaced(text, "20.1", "22"), "50.1", "53")), HasSubstr("ambiguous"));
}

}  // namespace
}  // namespace test
