// Tables as a timing controller or an LED driver takes them: whole numbers at its own input codes.
#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "support/expect.hpp"
#include "support/simulated.hpp"
#include "support/windows_model.hpp"

namespace test {
namespace {

class Controller : public testing::Test {
 protected:
  Controller() {
    for (const char* name : {"known-unit.csv", "tcon.json", "tcon-codes.json"})
      scratch.write(name, read_bytes(source_root() / "tests/batch/files" / name));
    auto capabilities = nlohmann::json::parse(scratch.read("tcon-codes.json"));
    codes = capabilities["ControlPointPositions"].get<std::vector<int>>();
    capabilities["InputBits"] = 10;
    scratch.write("codes.json", capabilities.dump());
    scratch.write("laws.cube", "LUT_1D_SIZE 2\n0 0 0.25\n1 0.5 0.75\n");
  }

  Result gammalut(const std::string& flags, int code = 0) {
    return expect_exit(code, "gammalut " + flags, scratch);
  }
  // Of laws.cube, in 12 bits.
  static long law(std::size_t channel, int code) {
    return std::lround(4095 * ((channel == 2 ? 0.25 : 0) + (channel == 0 ? 1 : 0.5) * code / 1023));
  }

  Scratch scratch;
  std::vector<int> codes;
};

TEST_F(Controller, InputsSurviveAFormatterAndMayBeGivenForADump) {
  const std::string table = "convert laws.cube --caps codes.json --bits 12 ";
  gammalut(table + "-o a.mem");
  gammalut(table + "--api plain -o a.h");
  expect_exit(
      0,
      R"(grep -v 'Inputs\|Made by' a.mem > dump.mem && sed -E '/Inputs/s/ ([0-9]{3}) /\n * \1 /' a.h > wrapped.h)",
      scratch);
  for (const std::string input : {"dump.mem --input-caps codes.json", "wrapped.h"}) {
    gammalut("convert --strict -o back.json " + input);
    EXPECT_NEAR(color::read_ramp(scratch / "back.json")[0](0.5), 0.5, 1.0 / 4095) << input;
  }
  EXPECT_THAT(gammalut("convert dump.mem -o back.json").err, HasSubstr("--input-caps"));
  EXPECT_THAT(gammalut("calibrate known-unit.csv --loaded dump.mem --target 2.2 --strict -o b.cal", 1).err,
              HasSubstr("uneven inputs"));
}

TEST_F(Controller, CodesAreRefusedUntilTheirBitsAreGiven) {
  const std::string job = "calibrate known-unit.csv --target 2.2 --bits 12 ";
  EXPECT_THAT(gammalut(job + "--caps tcon-codes.json -o a.mem", 1).err, HasSubstr("\"InputBits\": 10"));
  for (const std::string more : {"", "--optimize "}) {
    gammalut(job + more + "--caps codes.json -o a.mem");
    gammalut(job + more + "--caps tcon.json -o b.mem");
    EXPECT_EQ(scratch.read("a.mem"), scratch.read("b.mem"));
    EXPECT_THAT(scratch.read("a.mem"), HasSubstr("27 entries of 12 bits"));
  }
}

TEST_F(Controller, IcarusVerilogReadsEachLayout) {
  std::string expected;
  for (const int code : codes)
    expected += fmt::format("{} {} {}\n", law(0, code), law(1, code), law(2, code));
  const std::array<std::array<const char*, 3>, 3> layouts{
      {{"planar", "[11:0] m[0:80]", "m[i], m[27+i], m[54+i]"},
       {"interleaved", "[11:0] m[0:80]", "m[3*i], m[3*i+1], m[3*i+2]"},
       {"packed", "[35:0] m[0:26]", "m[i][35:24], m[i][23:12], m[i][11:0]"}}};
  for (const auto& [layout, memory, words] : layouts) {
    gammalut(fmt::format("convert laws.cube --caps codes.json --bits 12 --layout {} -o t.mem", layout));
    scratch.write("t.v",
                  fmt::format("module t; reg {}; integer i; initial begin $readmemh(\"t.mem\", m);"
                              "for (i = 0; i < 27; i = i + 1) $display(\"%0d %0d %0d\", {}); end endmodule\n",
                              memory, words));
    EXPECT_EQ(expect_exit(0, "iverilog -o t t.v && vvp t", scratch).out, expected) << layout;
  }
}

TEST_F(Controller, EachFormatAndLayoutIsReadBackAtItsCodes) {
  std::string expected;
  for (const int code : codes)
    expected += fmt::format("{},{},{},{}\n", code, law(0, code), law(1, code), law(2, code));
  const auto check = [&](const std::string& name, const std::string& writing, const std::string& reading) {
    gammalut(fmt::format("convert laws.cube --caps codes.json --bits 12 {} -o {}", writing, name));
    gammalut(fmt::format("convert {} {} --caps codes.json --bits 12 -o back.csv", name, reading));
    EXPECT_THAT(scratch.read("back.csv"), testing::EndsWith(expected)) << name << writing;
  };
  check("t.csv", "", "");
  for (const std::string layout : {"--layout planar", "--layout interleaved", "--layout packed"}) {
    check("t.mem", layout, "");
    check("t.h", layout + " --api plain", "");
    check("t.bin", layout, "--input-caps codes.json --input-bits 12");
  }
}

TEST_F(Controller, TheFiguresAreThoseOfItsStraightLines) {
  scratch.write("few.json",
                R"({"ControlPointPositions": [0, 900, 1023], "InputBits": 10, "MinConvertedValue": 0,
                                "MaxConvertedValue": 1, "ScaleAndOffsetSupported": false})");
  const auto error_with = [&](const std::string& capabilities) {
    return nlohmann::json::parse(
               gammalut("calibrate known-unit.csv --target 2.2 --bits 12 --json -o a.mem --caps " +
                        capabilities)
                   .out)["grey_error"]["after"]
        .get<double>();
  };
  EXPECT_LT(error_with("codes.json"), 0.3);
  EXPECT_GT(error_with("few.json"), 1);
}

TEST_F(Controller, AChartHasCodesOfItsDepth) {
  gammalut("chart --like known-unit.csv --bits 10 -o chart.csv");
  EXPECT_THAT(scratch.read("chart.csv"), AllOf(HasSubstr("\n1023,1023,1023,"), HasSubstr("\n0,1023,0,")));
}

TEST_F(Controller, LedsStayLit) {
  const auto dark_inputs = [&](const std::string& flag) {
    gammalut("convert --gamma 0.357 --bits 8 -o leds.csv " + flag);
    const color::Ramp ramp = ramp_in(scratch.read("leds.csv"), nullptr, "leds.csv");
    int dark = 0;
    for (int code = 0; code < 256; ++code) dark += ramp[1](code / 255.0) < 0.5 / 255 ? 1 : 0;
    return dark;
  };
  EXPECT_EQ(dark_inputs(""), 28);
  EXPECT_EQ(dark_inputs("--keep-lit"), 1);
  EXPECT_THAT(expect_exit(0, "gammalut convert --contrast 0.5 --bits 8 --keep-lit -o grey.csv", scratch).err,
              HasSubstr("has a raised black"));
}

TEST_F(Controller, GreysHaveWhitesColourFromTheCodeThatIsNamed) {
  const Light panel = [](const color::Rgb& level) {
    color::Xyz light = lcd()(level);
    light[2] += 0.3;
    return light;
  };
  scratch.write("blue.csv", as_csv(measure(panel, usual_chart())));
  const auto miss_at_32 = [&](const std::string& flag) {
    gammalut("calibrate blue.csv --target 2.2 --white D65 -o a.cal " + flag);
    const double level = 32 / 255.0;
    return std::abs(
        color::chromaticity(through(panel, ramp_in(scratch.read("a.cal")))({level, level, level})).y -
        color::kD65.y);
  };
  EXPECT_GT(miss_at_32(""), 0.005);
  EXPECT_LT(miss_at_32("--neutral-from 32"), 0.001);
}

TEST_F(Controller, TheJsonHasTheMatrixOnLinearRgb) {
  scratch.write("p3.csv", as_csv(measure(
                              [](color::Rgb level) {
                                for (double& value : level) value = 200 * std::pow(value, 2.2);
                                return times(kP3, level);
                              },
                              usual_chart())));
  const auto matrix =
      nlohmann::json::parse(gammalut("calibrate p3.csv --target 2.2 --gamut srgb --json -o a.mhc2.icm")
                                .out)["gamut"]["rgb_matrix"]
          .flatten();
  // BT.709 to Display P3, as their primaries give it.
  EXPECT_NEAR(matrix.begin()->get<double>(), 0.8225, 0.003);
  EXPECT_NEAR(std::next(matrix.begin(), 8)->get<double>(), 0.9105, 0.003);
}

}  // namespace
}  // namespace test
