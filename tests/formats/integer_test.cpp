// Tables of whole numbers, judged by Icarus Verilog, a C compiler and CIELAB.
#include <fmt/core.h>

#include "support/expect.hpp"

namespace test {
namespace {

// Red is x, green is x^2 and blue is x / 2, whose codes anyone can work out.
color::Calibration three_laws() {
  return {.ramp = {color::Curve(), color::Curve::power(2), color::Curve::power(1, 0, 0.5)}};
}

// With 4 points, no height lies near half a code but blue's last, which rounds up.
std::string codes_of_three_laws(int bits) {
  std::string lines;
  for (const double height : {0.0, 1 / 3.0, 2 / 3.0, 1.0, 0.0, 1 / 9.0, 4 / 9.0, 1.0})
    lines += fmt::format("{}\n", std::lround(height * ((1 << bits) - 1)));
  return lines;
}

TEST(WholeNumbers, IcarusVerilogAndCReadWhatTheLawsGive) {
  const Scratch scratch;
  for (const int bits : {6, 10, 16}) {
    color::Calibration laws = three_laws();
    laws.source = "a */ b\n/* Red, then: 9 entries of 9 bits \\";
    scratch.write("t.mem", color::encode(laws, {.format = "mem", .points = 4, .bits = bits}));
    scratch.write(
        "t.v",
        fmt::format("module t; reg [{}:0] lut[0:11]; integer i; initial begin $readmemh(\"t.mem\", lut);"
                    "for (i = 0; i < 8; i = i + 1) $display(\"%0d\", lut[i]); end endmodule\n",
                    bits - 1));
    EXPECT_EQ(expect_exit(0, "iverilog -o t t.v && vvp t", scratch).out, codes_of_three_laws(bits));
    scratch.write(
        "t.h",
        color::encode(
            laws, {.format = "header", .points = 4, .header_api = color::HeaderApi::kPlain, .bits = bits}));
    scratch.write("t.c",
                  "#include <stdio.h>\n#include \"t.h\"\nint main(void) { for (int i = 0; i < 8; ++i) "
                  "printf(\"%d\\n\", gamma_table[i / 4][i % 4]); return sizeof gamma_table / 12; }\n");
    EXPECT_EQ(expect_exit(bits > 8 ? 2 : 1, "cc -std=c99 -Wall -Werror t.c && ./a.out", scratch).out,
              codes_of_three_laws(bits));
  }
}

TEST(WholeNumbers, BinIsOneChannelAfterAnother) {
  const color::Calibration ends{
      .ramp = {color::Curve(), color::Curve::power(1, 0, 0.2), color::Curve::power(1, 0.4, 1)}};
  EXPECT_EQ(color::encode(ends, {.format = "bin", .points = 2, .bits = 8}),
            std::string("\0\xFF\0\x33\x66\xFF", 6));
  EXPECT_EQ(color::encode(ends, {.format = "bin", .points = 2, .bits = 12}),
            std::string("\0\0\xFF\x0F\0\0\x33\x03\x66\x06\xFF\x0F", 12));
}

TEST(WholeNumbers, LinearLedsGetCielabsCodes) {
  const Scratch scratch;
  std::string leds = "level,cd/m2\n";
  for (int level = 0; level <= 4095; level += 273) leds += fmt::format("{},{}\n", level, 1.25 * level);
  scratch.write("leds.csv", leds);
  EXPECT_THAT(
      expect_exit(0, "gammalut calibrate leds.csv --target lstar --bits 12 --format csv -o -", scratch).out,
      AllOf(HasSubstr("\n1,2,2,2\n"), HasSubstr("\n16,28,28,28\n"), HasSubstr("\n128,761,761,761\n"),
            testing::EndsWith("\n255,4095,4095,4095\n")));
  // L* of 1 to 4 codes is under half of an 8-bit step of light.
  EXPECT_THAT(expect_exit(0, "gammalut check leds.csv --target lstar --format mem --bits 8", scratch).out,
              HasSubstr("4 levels above black would show as black"));
  expect_exit(2, "gammalut calibrate leds.csv --target lstar --bits 5 -o a.mem", scratch);
}

TEST(WholeNumbers, AreReadBackOrRefused) {
  const color::Calibration dim{.ramp = all_three(color::Curve::power(1.2, 0, 0.24))};
  for (const std::string format : {"mem", "csv", "header", "bin"}) {
    for (const int bits : {6, 8, 9, 12, 16}) {
      for (const std::size_t points : {33U, 256U, 512U}) {
        const color::WriteOptions options{
            .format = format, .points = points, .header_api = color::HeaderApi::kPlain, .bits = bits};
        for (const color::Calibration& calibration : {three_laws(), dim}) {
          const color::Prepared made = color::prepare(calibration, {.output = options});
          if (format == "bin" && calibration.ramp[0](1) < 1) {
            EXPECT_THAT(refusal_of(made.bytes(), "a.bin"),
                        testing::AnyOf(HasSubstr("ambiguous"), HasSubstr("not a profile")))
                << bits << " " << points;
          } else {
            EXPECT_LT(
                steps_between(ramp_in(made.bytes(), nullptr, "a." + format), color::to_ramp(made.table())),
                0.1)
                << format << " " << bits << " " << points;
          }
        }
      }
    }
  }
  const std::string csv = color::encode(three_laws(), {.format = "csv", .bits = 10});
  EXPECT_THAT(refusal_of(csv.substr(0, csv.find("\n128,") + 1)), HasSubstr("cut off"));
  EXPECT_THAT(refusal_of(replaced(csv, "\n255,1023", "\n255,1024")), HasSubstr("line 257"));
  EXPECT_THAT(refusal_of("000\n7ff\nfff\n", "a.mem"), HasSubstr("ambiguous"));
}

TEST(WholeNumbers, VideoLevelsAreShiftedAsInBt709) {
  const color::Calibration video = color::make_adjustment({.video_levels = true});
  EXPECT_THAT(color::encode(video, {.format = "csv", .points = 2, .bits = 10}),
              testing::EndsWith("\n0,64,64,64\n1,940,940,940\n"));
}

TEST(WholeNumbers, ABinThatStopsShortOfItsTopIsReadWithItsDepthGiven) {
  const Scratch scratch;
  expect_exit(0, "gammalut convert --brightness 0.4 --bits 12 --points 33 -o dim.bin", scratch);
  EXPECT_THAT(expect_exit(1, "gammalut convert dim.bin -o a.cal", scratch).err, HasSubstr("--input-bits"));
  expect_exit(0, "gammalut convert dim.bin --input-bits 12 -o a.cal", scratch);
  EXPECT_NEAR(color::read_ramp(scratch / "a.cal")[1](0.5), 0.2, 1.0 / 4095);
  EXPECT_THAT(expect_exit(1, "gammalut convert dim.bin --input-bits 10 -o a.cal", scratch).err,
              HasSubstr("not numbers of 10 bits"));
  expect_exit(1, "gammalut convert a.cal --input-bits 12 --strict -o b.cal", scratch);
}

}  // namespace
}  // namespace test
