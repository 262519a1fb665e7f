#include <fmt/core.h>

#include <random>

#include "support/expect.hpp"

namespace test {
namespace {

std::string bumpy_as(const std::string& format) {
  return color::encode({.ramp = bumpy_ramp()}, {.format = format});
}

constexpr std::array kTextFormats{"cal", "cube", "spi1d", "csp", "clf", "lut", "1dlut", "csv", "json"};

TEST(Formats, AreKnownByContent) {
  for (const color::FormatInfo& format : color::formats()) {
    // A cube has too few points a side for this ramp, and its own tests.
    if (!format.reads || format.name == "cube3d") continue;
    // 1024 or 1025 points round off the dips of 256.
    const double bound = format.name == "dxgi" || format.name == "1dlut" ? 160 : 0.51;
    EXPECT_LT(steps_between(ramp_in(bumpy_as(format.name), nullptr, "misnamed.txt"), bumpy_ramp()), bound)
        << format.name;
    EXPECT_EQ(color::format_for("A." + format.extension), format.name);
  }
  EXPECT_EQ(words_of(ramp_in(color::encode({.ramp = bumpy_ramp()}, {.points = 256}))), bumpy_words());
}

TEST(Formats, TextReadsTheSameHoweverItWasSaved) {
  for (const std::string format : kTextFormats) {
    const std::string text = bumpy_as(format);
    const std::string windows = replaced(text, "\n", "\r\n");
    for (const std::string& saved :
         {windows, replaced(text, "\n", "\r"), "\xEF\xBB\xBF" + text, "\xFF\xFE" + utf16(windows),
          "\xFE\xFF" + utf16(text, true), utf16(text), replaced(text, "\n", " \n\n"),
          text.substr(0, text.size() - 1), text + "\x1A", replaced(text, "libcolor", "caf\xE9")}) {
      EXPECT_EQ(steps_between(ramp_in(saved), ramp_in(text)), 0) << format;
    }
  }
}

TEST(Formats, ACutOffFileIsRefused) {
  for (const color::FormatInfo& format : color::formats()) {
    const std::string bytes = bumpy_as(format.name);
    for (const std::size_t size : {std::size_t{13}, bytes.size() / 3 + 1, bytes.size() * 9 / 10}) {
      EXPECT_THAT(refusal_of(bytes.substr(0, size), "cut." + format.extension), HasSubstr("cut."))
          << format.name << " at " << size;
    }
  }
}

TEST(Formats, NanAndInfinityAreRefused) {
  for (const std::string format : {"cal", "cube", "spi1d", "csp", "clf", "csv", "json"}) {
    const std::string text =
        color::encode({.ramp = all_three(color::Curve::power(1, 0, 0.75))}, {.format = format, .points = 3});
    for (const std::string bad : {"nan", "inf", "1e999", "1e39", "0.3x"}) {
      EXPECT_THAT(refusal_of(replaced(text, "0.375", bad)), HasSubstr("input: ")) << format << " " << bad;
    }
  }
  std::string dxgi = bumpy_as("dxgi");
  EXPECT_THAT(refusal_of(dxgi.replace(400, 4, "\xFF\xFF\xFF\x7F"), "a.dxgi"), HasSubstr("NaN"));
}

TEST(Formats, ForeignFilesOfTheRightSizeAreRefused) {
  std::mt19937 random(1);
  for (const std::size_t size : {1536U, 12324U, 2048U}) {
    std::string noise(size, '\0');
    EXPECT_THAT(refusal_of(noise), HasSubstr("not a profile"));
    for (char& byte : noise) byte = static_cast<char>(random());
    EXPECT_THAT(refusal_of(noise), HasSubstr("not a profile"));
    EXPECT_THAT(refusal_of(std::string(size, 'a')), HasSubstr("not a profile"));
  }
}

TEST(Formats, OtherDialectsAreRefusedByName) {
  const std::vector<std::pair<std::string, std::string>> files{
      {"LUT_1D_SIZE 2\nLUT_3D_SIZE 2\n0 0 0\n1 1 1\n", "3D LUT"},
      {"CSPLUTV100\n3D\n", "3D LUT"},
      {"SPILUT 1.0\n3 3\n", "3D LUT"},
      {"<ProcessList><LUT3D/></ProcessList>", "3D LUT"},
      {"<ProcessList><ACES/></ProcessList>", "\"ACES\" node"},
      {"LUT_1D_SIZE 2\nLUT_IN_VIDEO_RANGE\n0 0 0\n1 1 1\n", "LUT_IN_VIDEO_RANGE"},
      {"LUT10\n\n0 0 0 0\n", "Lustre"},
      {"Version 1\nFormat any\nLUT:\n", "Houdini"},
      {"LUT: 1 65536 65536f\n0\n", "half-float"},
      {"LUT: 1 2\n0\n4095\n", "output depth"},
      {"Level,Luminance\n0,0\n0.5,0.2\n1,1\n", "readings"}};
  for (const auto& [text, name] : files) EXPECT_THAT(refusal_of(text), HasSubstr(name));
}

TEST(Gdi, Direct3d9sDefaultRampIsTheIdentity) {
  std::string bytes;
  for (int i = 0; i < 768; ++i) bytes += {static_cast<char>(i), '\0'};
  color::Warnings warnings;
  EXPECT_EQ(steps_between(ramp_in(bytes, &warnings), {}), 0);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("Direct3D 9")));
}

TEST(Gdi, ARampWhoseBytesAreAllLettersIsStillARamp) {
  std::string bytes;
  for (int i = 0; i < 768; ++i) bytes.append(2, static_cast<char>('A' + i % 256 / 8));
  EXPECT_EQ(words_of(ramp_in(bytes))[1][8], 'B' * 257);
}

TEST(Dxgi, ItsPositionsAreAssumedAloudOrGiven) {
  const color::Capabilities output = color::read_capabilities("microsoft-example");
  const color::File file{"a.dxgi", color::encode({}, {.capabilities = output})};
  color::Warnings warnings;
  color::read_ramp(file, {}, &warnings);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("4 even points are assumed")));
  EXPECT_LT(steps_between(color::read_ramp(file, {.dxgi_grid = output.grid}), {}), 0.05);
  const color::Ramp inverted = all_three(color::Curve::power(1, 1, 0));
  EXPECT_LT(steps_between(ramp_in(color::encode({.ramp = inverted}, {})), inverted), 0.05);
  EXPECT_THAT(refusal_of(color::encode({.ramp = inverted}, {.points = 17})), HasSubstr("`dxgi_grid`"));
}

TEST(Csv, TablesFromSpreadsheetsAndLabs) {
  for (const std::string text :
       {"position;red;green;blue\n0;0;0;0\n0,25;0,5;0,5;0,5\n1;1;1;1\n",
        "My table\n\nBlue,Green,Red,Input\n1,1,1,1\n.5,.5,.5,25%\n0,0,0,0\n",
        "IntensityIn IntensityOut Luminance\n0 0 0.1\n2.5e-01 0.5 20\n1 1 99\n",
        "index\tR\tG\tB\n0\t0\t0\t0\n63.75\t32768\t32768\t32768\n255\t65535\t65535\t65535\n"}) {
    EXPECT_LT(steps_between(ramp_in(text), all_three(color::Curve::points({0, 0.25, 1}, {0, 0.5, 1}))), 0.51)
        << text;
  }
}

TEST(Cal, UnevenInputsAreHonoured) {
  const std::string cal =
      "CAL\nBEGIN_DATA_FORMAT\nRGB_I RGB_R RGB_G RGB_B\nEND_DATA_FORMAT\nBEGIN_DATA\n0 0 0 0\n1e-001 0.5 0.2 "
      "0.1\n1 1 1 1\nEND_DATA\n";
  EXPECT_DOUBLE_EQ(ramp_in(cal)[0](0.05), 0.25);
  EXPECT_THAT(refusal_of(replaced(cal, "0.2 ", "")), HasSubstr("line 7: the row has 3 values"));
}

// As format version 1 stored them. These must open in every later release.
TEST(Stored, JsonTableVersion1) {
  const std::string table =
      R"({"format": "gammalut-table", "format_version": 1, "source": "a.icc", "settings": "",
    "scale": [2, 1, 1], "offset": [0, 0.25, 0], "positions": [0, 0.25, 1], "red": [0, 0.25, 0.5], "green": [0, 0.25, 0.5], "blue": [0, 0.5, 1]})";
  for (const color::Curve& curve : ramp_in(table)) EXPECT_DOUBLE_EQ(curve(0.25), 0.5);
  EXPECT_THAT(refusal_of(replaced(table, "version\": 1", "version\": 2")), HasSubstr("Update libcolor"));
}

TEST(Stored, CapabilitiesVersion1) {
  const Scratch scratch;
  const std::string json =
      R"({"MinConvertedValue": -0.5, "MaxConvertedValue": 1.25, "ScaleAndOffsetSupported": 1, "Bits": 10,
    "ControlPointPositions": [0, 0.5, 0.75, 1, 0], "NumGammaControlPoints": 4})";
  const color::Capabilities read =
      color::read_capabilities(scratch.write("a.json", "\xFF\xFE" + utf16(json)));
  EXPECT_THAT(std::vector(read.grid.positions().begin(), read.grid.positions().end()),
              ElementsAre(0, 0.5, 0.75, 1));
  EXPECT_EQ(std::tuple(read.min, read.max, read.scale_and_offset, read.bits),
            std::tuple(-0.5F, 1.25F, true, 10));

  const auto refusal = [&](const std::string& from, const std::string& to) {
    return error_of([&] { color::read_capabilities(scratch.write("a.json", replaced(json, from, to))); });
  };
  EXPECT_THAT(refusal("0.75", "0.25"), AllOf(HasSubstr("a.json"), HasSubstr("position 2")));
  EXPECT_THAT(refusal("[0, 0.5, 0.75, 1, 0]", "[0]"), HasSubstr("2 to 1025"));
  EXPECT_THAT(refusal("1, 0]", replaced(std::string(1030, 'x'), "x", "1, ") + "0]"), HasSubstr("2 to 1025"));
  EXPECT_THAT(refusal("-0.5", "2"), HasSubstr("not below"));
  EXPECT_THAT(refusal("Bits", "bits"), HasSubstr("wrong case"));
  EXPECT_THAT(refusal("MinConvertedValue", "Min"), HasSubstr("key MinConvertedValue: is missing"));
}

TEST(Capabilities, EveryFileInDataIsBuiltIn) {
  std::size_t files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(source_root() / "data/caps")) {
    EXPECT_EQ(color::read_capabilities(entry.path().stem()).grid.size(),
              color::read_capabilities(entry.path()).grid.size());
    ++files;
  }
  EXPECT_EQ(color::named_capabilities().size(), files);
}

TEST(Capabilities, ThatAFormatCannotHoldAreRefused) {
  EXPECT_THAT(error_of([] { color::encode({}, {.capabilities = color::read_capabilities("amdgpu")}); }),
              HasSubstr("2 to 1025 points, not 4096"));
  EXPECT_THAT(error_of([] { color::encode({}, {.format = "gdi", .points = 17}); }), HasSubstr("exactly 256"));
  EXPECT_THAT(error_of([] {
                color::encode(
                    {}, {.format = "cube", .capabilities = color::read_capabilities("microsoft-example")});
              }),
              HasSubstr("evenly spaced"));
}

TEST(Csv, ScalesAreEvidentOrRefused) {
  const auto knots = [](int step, int last, double white) {
    std::string text = "input,output\n";
    for (int i = 0; i <= last; i += step) text += fmt::format("{},{:.0f}\n", i, white * i / last);
    return text;
  };
  EXPECT_LT(steps_between(ramp_in(knots(32, 1024, 1024)), {}), 0.05);
  EXPECT_LT(steps_between(ramp_in(knots(8, 256, 4096)), {}), 0.05);
  EXPECT_NEAR(ramp_in(knots(50, 100, 102))[0](1), 1.02, 1e-6);
  for (const std::string& text : {knots(16, 240, 960), knots(1, 89, 89), knots(257, 65535, 29491),
                                  knots(1, 1023, 246), knots(1, 255, 300)})
    EXPECT_THAT(refusal_of(text), HasSubstr("scale is ambiguous")) << text.substr(0, 40);
  EXPECT_THAT(refusal_of("input;output\n0;0\n128;512\n255;1.023\n"), HasSubstr("\"1.023\" is ambiguous"));
  EXPECT_DOUBLE_EQ(ramp_in("position,output\n0,0\n0.5,0.25\n1,1\n8,8\n")[0](0.5), 0.25);
}

TEST(Formats, AFileCutInItsLastNumberIsRefused) {
  const color::Calibration dimmed{.ramp = all_three(color::Curve::power(1, 0, 0.875))};
  for (const std::string format : {"cube", "csp", "lut", "1dlut", "csv"}) {
    const std::string text = color::encode(dimmed, {.format = format});
    EXPECT_THAT(refusal_of(text.substr(0, text.find_last_of("0123456789") - 2)), HasSubstr("cut off"))
        << format;
  }
}

TEST(Formats, ANearlyBlackRampGetsAWarning) {
  color::Warnings warnings;
  ramp_in(color::encode({.ramp = all_three(color::Curve::power(1, 0, 1023 / 65535.0))}, {.format = "drm"}),
          &warnings);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("nearly black")));
}

TEST(Dxgi, CapabilitiesThatTheFileContradictsAreRefused) {
  for (const auto& [made, given] : {std::pair{1025U, 17U}, {17U, 1024U}}) {
    const color::File file{"a.dxgi", color::encode({}, {.points = made})};
    const color::ReadOptions options{.dxgi_grid = color::Grid::even(given)};
    EXPECT_THAT(error_of([&] { color::read_ramp(file, options); }),
                HasSubstr(fmt::format("{} heights", made)));
  }
}

}  // namespace
}  // namespace test
