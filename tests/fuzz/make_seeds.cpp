// Writes each fuzz target's seeds, from the project's own fixtures, into a folder of its name.
#include <map>

#include "support/edid.hpp"
#include "support/fixtures.hpp"
#include "support/process.hpp"
#include "support/simulated.hpp"

int main(int argc, char** argv) {
  using namespace test;
  if (argc != 2) return 2;
  int count = 0;
  const auto add = [&](const std::string& target, const std::string& bytes) {
    const std::filesystem::path folder = std::filesystem::path(argv[1]) / target;
    std::filesystem::create_directories(folder);
    color::write_file(folder / ("seed-" + std::to_string(++count)), bytes);
  };
  for (const std::string format : {"gdi", "dxgi", "1dlut"})
    add(format, color::encode({.ramp = bumpy_ramp()}, {.format = format}));
  for (const std::string format :
       {"cal", "cube", "spi1d", "csp", "clf", "lut", "drm", "csv", "json", "exr"}) {
    add(format, color::encode({.ramp = bumpy_ramp()}, {.format = format, .points = 5}));
  }
  add("cube",
      "\xFF\xFE" +
          utf16("LUT_1D_SIZE 2\nDOMAIN_MIN 0 0 0\nDOMAIN_MAX 1 2 3\nLUT_1D_INPUT_RANGE 0 2\n0 0 0\n1 1 1\n"));
  add("clf",
      "<ProcessList><Range inBitDepth='10i' outBitDepth='32f' "
      "style='Clamp'><minInValue>0</minInValue><minOutValue>0</minOutValue></Range>"
      "<LUT1D inBitDepth='32f' outBitDepth='16f' rawHalfs='true'><Array dim='2 1'>0 15360</Array></LUT1D>"
      "<Matrix inBitDepth='16f' outBitDepth='8i'><Array dim='3 3'>1 0 0 0 1 0 0 0 "
      "1</Array></Matrix></ProcessList>");
  add("clf",
      "<ProcessList id='a'><Log inBitDepth='32f' outBitDepth='32f' style='cameraLinToLog'><LogParams "
      "linSideBreak='0.1' linearSlope='2'/></Log>"
      "<Exponent inBitDepth='32f' outBitDepth='32f' style='monCurveMirrorRev'><ExponentParams channel='G' "
      "exponent='2' offset='0.1'/></Exponent>"
      "<ASC_CDL inBitDepth='32f' outBitDepth='32f' style='Rev'><Slope>1 2 3</Slope><Power>1 2 "
      "3</Power></ASC_CDL></ProcessList>");
  const std::map<std::string, std::string> targets{
      {".clf", "clf"}, {".cal", "cal"}, {".ti3", "cgats"}, {".cxf", "cxf"}};
  for (const std::string folder : {"formats", "readings"}) {
    for (const auto& file : std::filesystem::directory_iterator(source_root() / "tests" / folder / "files")) {
      const std::string extension = file.path().extension().string();
      const std::string other = folder == "readings" ? "sheet" : (extension == ".lut" ? "lut" : "csv");
      add(targets.contains(extension) ? targets.at(extension) : other, read_bytes(file.path()));
    }
  }
  for (const auto& file : std::filesystem::directory_iterator(source_root() / "tests/readings/odd")) {
    const std::string bytes = read_bytes(file.path());
    const bool is_edid = file.path().filename().string().find("edid") != std::string::npos;
    const char* target = is_edid ? "edid" : (file.path().extension() == ".icc" ? "profile" : "sheet");
    add(target, bytes);
  }
  for (const std::string format : {"mem", "bin", "csv"})
    add(format, color::encode({.ramp = bumpy_ramp()}, {.format = format, .points = 5, .bits = 12}));
  const color::Capabilities uneven{.grid = color::Grid({0, 1 / 15.0F, 0.2F, 1})};
  for (const std::string format : {"mem", "csv"})
    add(format, color::encode({.ramp = bumpy_ramp()}, {.format = format, .capabilities = uneven, .bits = 8}));
  add("cube3d", color::encode({.ramp = bumpy_ramp()}, {.format = "cube3d", .points = 3}));
  for (const color::ChartFormat format : {color::ChartFormat::kTi1, color::ChartFormat::kCsv})
    add("chart", color::encode_chart({.patches = 12}, format));
  add("capabilities", read_bytes(source_root() / "data/controller.json"));
  add("cgats", read_bytes(source_root() / "tests/readings/odd/report.html"));
  add("target",
      "# A target, made by libcolor.\n"
      "tone 2.2\nwhite 0.31 0.33\nluminance 400\nblack 0.5\nneutral_from 32\ngamut .64 .33 .3 .6 .15 .06\n");
  add("ccmx",
      "CCMX\nBEGIN_DATA_FORMAT\nXYZ_X XYZ_Y XYZ_Z\nEND_DATA_FORMAT\nBEGIN_DATA\n1 0 0\n0 1 0\n0 0 "
      "1\nEND_DATA\n");
  add("columns", "-,level,x,y,Y\nn,a (%),b,c,d\n1,0,.3,.3,1\n2,100,.3,.3,99\n");
  add("csv", "sep=;\nTitle\nindex;R;G;B\n0;0;0;0\n\"50,5\";9;9;9\n100%;255;255;255\n");

  color::Readings readings = measure(lcd(), grey_chart(5));
  const Tags tags{{"vcgt", vcgt_table(3, 2, {0, 9, 0, 9, 0, 9})},
                  {"vcgt", vcgt_formula({{{2, 0, 1}, {1, 0, 1}, {1, 1, 0}}})},
                  {"MS00", ms00("<c:ParameterizedCurves><RedTRC Gamma='2' Gain='1'/><GreenTRC "
                                "Gamma='1'/><BlueTRC Gamma='1'/></c:ParameterizedCurves>")},
                  {"MS00", ms00("<HDRToneResponseCurves><RedTRC><Input>0 1</Input><Output>0 "
                                "1</Output></RedTRC></HDRToneResponseCurves>")},
                  {"MHC2", mhc2({0, 0.5, 1}, 100, 0.1)}};
  for (const auto& tag : tags) {
    add(tag.first == "vcgt" ? "tag-vcgt" : (tag.first == "MS00" ? "tag-ms00" : "tag-mhc2"), tag.second);
    add("profile", profile_with({tag, {"CxF ", compressed_cxf(as_cxf(readings))}}));
  }
  add("profile", color::encode({}, {.format = "icc", .points = 2, .icc_version = 4}));
  add("edid", edid_with());
  add("edid", edid_with({.extension = 0x70}));
  add("edid", "0000000 ff00 ffff ffff 00ff\n0000008 0000\n*\n0000080\nEDID: 0x00,ff-ff |..|\n");
  add("cxf", as_cxf(readings));
  for (const std::string target : {"sheet", "fit"}) {
    add(target, as_csv(readings));
    add(target, as_csv(measure(lcd(), random_chart(12, 1))) + "255,255,255,190,200,230\n");
    add(target, "Level;Luminance 1 [cd/m2];Luminance 2\n0;0,1;NA\n64;5;5\n128;20;21\n192;50;51\n255;99;98\n");
    add(target, "Measure,0,1,2,3\n% White,0,30,60,100\nx,.3,.3,.3,.3\ny,.3,.3,.3,.3\nY,0,7,32,99\n");
  }
  add("cgats", as_ti3(readings) + color::encode({}, {.format = "cal", .points = 3}));
  for (const char* name : {"microsoft-example.json", "mesa.json", "wine.json"})
    add("capabilities", read_bytes(source_root() / "data/caps" / name));
  add("job", read_bytes(source_root() / "data/job.toml"));
  add("specification", read_bytes(source_root() / "data/spec-panel-line.toml"));
}
