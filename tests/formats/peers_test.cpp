// What we write and read, against OpenColorIO, the C compilers and the formats' own layouts.
#include <OpenColorIO/OpenColorIO.h>
#include <fmt/core.h>

#include <cstring>
#include <map>

#include "support/expect.hpp"

namespace test {
namespace {

namespace ocio = OCIO_NAMESPACE;

// The largest difference from OpenColorIO's reading of a file, relative where values pass 1.
double distance_from_ocio(const std::string& path, const color::Ramp& ramp) {
  const auto file = ocio::FileTransform::Create();
  file->setSrc(path.c_str());
  file->setInterpolation(ocio::INTERP_LINEAR);
  const auto processor =
      ocio::Config::CreateRaw()->getProcessor(file)->getOptimizedCPUProcessor(ocio::OPTIMIZATION_NONE);
  double worst = 0;
  for (int i = 0; i <= 500; ++i) {
    const float x = static_cast<float>(i) / 500;
    std::array pixel{x, x, x};
    processor->applyRGB(pixel.data());
    for (std::size_t c = 0; c < 3; ++c)
      worst = std::max(worst, std::abs(pixel[c] - ramp[c](x)) / std::max(1.0, std::abs(ramp[c](x))));
  }
  return worst;
}

TEST(OpenColorIo, ReadsWhatWeWrite) {
  const Scratch scratch;
  const color::Calibration calibration{.ramp = bumpy_ramp(),
                                       .source = "a\nLUT_3D_SIZE 2\n</Description>&" + std::string(300, 'x')};
  for (const std::string format : {"cube", "spi1d", "csp", "clf", "lut"}) {
    const std::string bytes = color::encode(calibration, {.format = format});
    EXPECT_LT(distance_from_ocio(scratch.write("a." + format, bytes), bumpy_ramp()), 0.1 * kStep) << format;
    EXPECT_EQ(words_of(ramp_in(bytes)), bumpy_words()) << format;
  }
}

TEST(OpenColorIo, AgreesOnDomainsPreLutsAndChains) {
  const Scratch scratch;
  const std::vector<std::pair<std::string, std::string>> files{
      {"adobe.cube", "LUT_1D_SIZE 3\nDOMAIN_MIN -1 0 0.25\nDOMAIN_MAX 1 2 0.75\n0 0 0\n0.2 0.3 0.4\n1 1 1\n"},
      {"resolve.cube", "LUT_1D_SIZE 3\nLUT_1D_INPUT_RANGE -0.5 1.5\n0 0 0\n0.2 0.3 0.4\n1 1 1\n"},
      {"a.spi1d", "Version 1\nFrom -0.25 1.25\nLength 3\nComponents 1\n{\n-0.1\n0.3\n1.4\n}\n"},
      {"a.csp",
       "CSPLUTV100\n1D\n\n2\n0 2\n0 1\n2\n0 1\n0.25 1\n2\n0 1\n0 1\n\n3\n0 0 0\n0.2 0.3 0.4\n1 1 1\n"},
      {"a.clf",
       "<?xml version=\"1.0\"?>\n<ProcessList id=\"a\" compCLFversion=\"3\">\n<Range inBitDepth=\"10i\" "
       "outBitDepth=\"12i\"><minInValue>64</minInValue>"
       "<maxInValue>940</maxInValue><minOutValue>0</minOutValue><maxOutValue>4095</maxOutValue></Range>\n"
       "<LUT1D inBitDepth=\"12i\" outBitDepth=\"8i\"><Array dim=\"3 1\">0 51 255</Array></LUT1D>\n"
       "<Matrix inBitDepth=\"8i\" outBitDepth=\"32f\"><Array dim=\"3 4\">0.003 0 0 0.1 0 0.002 0 0 0 0 0.001 "
       "0</Array></Matrix>\n</ProcessList>\n"}};
  for (const auto& [name, text] : files)
    EXPECT_LT(distance_from_ocio(scratch.write(name, text), ramp_in(text)), 0.1 * kStep) << name;
}

TEST(OpenColorIo, AgreesOnClfFormulas) {
  const auto node = [](const std::string& name, const std::string& style, const std::string& inside) {
    return fmt::format("<{0} inBitDepth='32f' outBitDepth='32f' style='{1}'>{2}</{0}>\n", name, style,
                       inside);
  };
  std::vector<std::string> nodes;
  for (const std::string way : {"Fwd", "Rev"}) {
    for (const std::string style : {"basic", "basicMirror", "basicPassThru"})
      nodes.push_back(
          node("Exponent", style + way,
               "<ExponentParams channel='R' exponent='2.2'/><ExponentParams channel='B' exponent='0.8'/>"));
    for (const std::string style : {"monCurve", "monCurveMirror"})
      nodes.push_back(node("Exponent", style + way, "<ExponentParams exponent='2.4' offset='0.055'/>"));
    for (const std::string clamp : {"", "NoClamp"}) {
      nodes.push_back(node("ASC_CDL", way + clamp,
                           "<SOPNode><Slope>1.1 1 0.9</Slope><Offset>-0.03 0 0.02</Offset><Power>1.2 1 "
                           "0.9</Power></SOPNode>"));
    }
  }
  for (const std::string style : {"log10", "log2", "antiLog10", "antiLog2"})
    nodes.push_back(node("Log", style, ""));
  const std::string params =
      "<LogParams base='10' linSideSlope='5.5' linSideOffset='0.05' logSideSlope='0.25' "
      "logSideOffset='0.39' ";
  for (const std::string style : {"linToLog", "logToLin"}) nodes.push_back(node("Log", style, params + "/>"));
  for (const std::string style : {"cameraLinToLog", "cameraLogToLin"}) {
    for (const std::string toe : {"", "linearSlope='4'"})
      nodes.push_back(node("Log", style, fmt::format("{}linSideBreak='0.02' {}/>", params, toe)));
  }
  // This takes 0..1 past both ends.
  const std::string widen = node("Range", "noClamp",
                                 "<minInValue>0</minInValue><maxInValue>1</maxInValue><minOutValue>-0.2507</"
                                 "minOutValue><maxOutValue>1.25</maxOutValue>");
  const Scratch scratch;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const std::string text =
        fmt::format("<?xml version='1.0'?>\n<ProcessList id='a' compCLFversion='3'>\n{}{}</ProcessList>\n",
                    widen, nodes[i]);
    EXPECT_LT(distance_from_ocio(scratch.write(fmt::format("{}.clf", i), text), ramp_in(text)), kStep)
        << nodes[i];
  }
}

TEST(OpenColorIo, ReadsThreeCurvesFromThe3dCube) {
  const Scratch scratch;
  const color::Ramp ramp{color::Curve::power(1.2), color::Curve::power(1, 0.1, 0.9), color::Curve::power(2)};
  color::Warnings warnings;
  const std::string cube = color::encode({.ramp = ramp}, {.format = "cube3d"}, &warnings);
  EXPECT_THAT(cube, HasSubstr("\nLUT_3D_SIZE 65\n"));
  EXPECT_THAT(warnings, IsEmpty());
  const color::Ramp lines = color::to_ramp(color::make_table(ramp, {.grid = color::Grid::even(65)}));
  EXPECT_LT(distance_from_ocio(scratch.write("a.cube", cube), lines), 0.1 * kStep);

  // Off the grey axis, each channel still follows its own input. Straight lines over x^2 are off by h^2 / 4.
  const auto file = ocio::FileTransform::Create();
  file->setSrc(
      scratch.write("b.cube", color::encode({.ramp = ramp}, {.format = "cube3d", .points = 5}, &warnings))
          .c_str());
  std::array pixel{1.0F, 0.25F, 0.5F};
  ocio::Config::CreateRaw()->getProcessor(file)->getDefaultCPUProcessor()->applyRGB(pixel.data());
  EXPECT_THAT(pixel, testing::Pointwise(testing::FloatNear(1e-5F), std::array{1.0F, 0.3F, 0.25F}));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("up to 4.0 8-bit steps from the curves")));
}

TEST(OpenColorIo, AgreesOnTheCorpusLuts) {
  SKIP_WITHOUT_CORPUS("luts");
  const auto files = corpus("luts");
  const std::map<std::string, std::string> refused{{"colour-resolve-logc-shaper.cube", "3D LUT"},
                                                   {"ocio-houdini.lut", "Houdini"},
                                                   {"ocio-lustre-slog.lut", "Lustre"},
                                                   {"ocio-resolve-1d3d.cube", "3D LUT"}};
  for (const auto& path : files) {
    const std::string name = path.filename().string();
    if (refused.contains(name)) {
      EXPECT_THAT(error_of([&] { color::read_ramp(path); }), HasSubstr(refused.at(name)));
      continue;
    }
    const color::Ramp ramp = color::read_ramp(path);
    const std::string extension = path.extension().string();
    if (extension == ".cal" || extension == ".csv" || extension == ".1dlut") continue;
    if (name == "colour-3x1d-prelut.csp") continue;  // OpenColorIO draws a spline through its pre-LUT
    // OpenColorIO finds its place in the table in floats, which the steep tables here magnify.
    EXPECT_LT(distance_from_ocio(path.string(), ramp), 1e-4) << path;
  }
}

template <class T>
T at(const std::string& bytes, std::size_t index) {
  T value{};
  std::memcpy(&value, &bytes.at(index * sizeof(T)), sizeof(T));
  return value;
}

TEST(Layout, OfTheBinaryFormats) {
  const color::GdiRamp words = bumpy_words();
  const std::string gdi = color::encode({.ramp = bumpy_ramp()}, {.format = "gdi"});
  EXPECT_EQ(gdi.size(), 1536U);
  EXPECT_EQ(at<std::uint16_t>(gdi, 256 + 17), words[1][17]);

  const std::string drm = color::encode(
      {.ramp = bumpy_ramp()}, {.format = "drm", .capabilities = color::read_capabilities("amdgpu")});
  EXPECT_EQ(drm.size(), 4096U * 8);
  EXPECT_EQ(at<std::uint16_t>(drm, 4 * 4095 + 2), words[2][255]);
  EXPECT_EQ(at<std::uint16_t>(drm, 4 * 4095 + 3), 0);

  const std::string dxgi = color::encode({.ramp = all_three(color::Curve::power(2))},
                                         {.capabilities = color::read_capabilities("microsoft-example")});
  EXPECT_EQ(dxgi.size(), 12324U);
  const std::array<float, 7> reds{1, 0, 0, 0.25F, 0.5625F, 1, 0};
  for (std::size_t i = 0; i < reds.size(); ++i) EXPECT_NEAR(at<float>(dxgi, 3 * i), reds[i], 0.05 * kStep);

  const std::string lg = color::encode({}, {.format = "1dlut"});
  EXPECT_THAT(lg, AllOf(testing::StartsWith("0 32 64 "), testing::EndsWith(" 32735 32767\n")));
  EXPECT_EQ(std::ranges::count(lg, ' '), 3 * 1023);
}

TEST(Header, CompilesAgainstWindowsHeadersAndHoldsTheSameBytes) {
  const Scratch scratch;
  const color::Calibration calibration{.ramp = bumpy_ramp(), .source = "*/ #error \n?\?/"};
  scratch.write("d.h", color::encode(calibration, {.format = "header", .points = 300}));
  scratch.write("g.h",
                color::encode(calibration,
                              {.format = "header", .header_api = color::HeaderApi::kGdi, .symbol = "ramp"}));
  scratch.write("use.c",
                "#include \"d.h\"\n#include \"g.h\"\n#include \"g.h\"\n#include <d3d9.h>\n"
                "const DXGI_GAMMA_CONTROL* a(void) { return &gamma_table; }\nint b(HDC dc) { return "
                "SetDeviceGammaRamp(dc, (void*)ramp); }\n"
                "typedef char same[sizeof ramp == sizeof(D3DGAMMARAMP) ? 1 : -1];\n");
  scratch.write("dump.c",
                "#include <stdio.h>\n#include \"d.h\"\n#include \"g.h\"\n"
                "int main(void) { fwrite(&gamma_table, sizeof gamma_table, 1, stdout); fwrite(ramp, sizeof "
                "ramp, 1, stdout); return 0; }\n");
  expect_exit(0, "x86_64-w64-mingw32-gcc-posix -std=c99 -Wall -Wextra -Werror -c use.c", scratch);
  expect_exit(0, "x86_64-w64-mingw32-g++-posix -Wall -Wextra -Werror -x c++ -c use.c", scratch);
  EXPECT_EQ(expect_exit(0, "gcc -std=c89 -pedantic -Wall -Werror dump.c && ./a.out", scratch).out,
            color::encode(calibration, {.points = 300}) + color::encode(calibration, {.format = "gdi"}));
  EXPECT_THAT(error_of([] { color::encode({}, {.format = "header", .symbol = "a;b"}); }),
              HasSubstr("not a C name"));
}

}  // namespace
}  // namespace test
