// Profiles of a display with no table loaded.
#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

void expect_no_calibration(const std::string& profile) {
  EXPECT_THAT(color::inspect_profile({"bare", profile}).tags,
              AllOf(Not(Contains("vcgt")), Not(Contains("MS00")), Not(Contains("MHC2"))));
}

TEST(Bare, TakesTheVcgtOutOfTheCurves) {
  // Through signal^1.1 x top the display has gamma 2.2, so by itself it has gamma 2, up to 1 / top^2.
  const Scratch scratch;
  scratch.write("a.icc",
                profile_with({{"vcgt", vcgt_formula({{{1.1, 0, 1}, {1.1, 0, 0.95}, {1.1, 0, 0.9}}})}}));
  EXPECT_THAT(expect_exit(0, "gammalut convert a.icc --bare -o bare.icc", scratch).err,
              HasSubstr("extrapolated"));
  expect_no_calibration(scratch.read("bare.icc"));
  const color::ProfileInfo info = color::inspect_profile(color::read_file(scratch / "bare.icc"));
  for (const color::ToneResponse& channel : info.tone_response.value()) {
    for (const double level : {0.2, 0.5, 0.85, 0.97}) EXPECT_NEAR(channel.curve(level), level * level, 1e-3);
  }
  // With sRGB's shares of luminance.
  EXPECT_NEAR(info.luminance.value(), 120 * (0.2126 + 0.7152 / (0.95 * 0.95) + 0.0722 / (0.9 * 0.9)), 0.2);
}

TEST(Bare, FromReadingsIsTheDisplayAsMeasured) {
  const Scratch scratch;
  scratch.write("lcd.csv", as_csv(measure(lcd(), usual_chart())));
  EXPECT_THAT(
      expect_exit(0, "gammalut calibrate lcd.csv --target 2.2 --white D50 --bare -o a.icc", scratch).err,
      AllOf(HasSubstr("leave no trace"), Not(HasSubstr("extrapolated"))));
  expect_no_calibration(scratch.read("a.icc"));
  const color::DisplayModel bare = color::read_display(scratch / "a.icc");
  for (const double level : {0.1, 0.5, 0.9, 1.0}) {
    for (std::size_t k = 0; k < 3; ++k)
      EXPECT_NEAR(bare.light({level, level, level})[k], lcd()({level, level, level})[k] / lcd()({1, 1, 1})[1],
                  1e-3);
  }
}

TEST(Bare, KeepsAProfileWhoseTableDoesNothingAndRefusesWhatItCannotTell) {
  const Scratch scratch;
  scratch.write("plain.icc", profile_with({{"vcgt", vcgt_of(words_of({}))}, {"priv", "data0000"}}));
  expect_exit(0, "gammalut convert plain.icc --bare -o bare.icc && gammalut convert plain.icc -o a.cal",
              scratch);
  expect_no_calibration(scratch.read("bare.icc"));
  EXPECT_THAT(color::inspect_profile(color::read_file(scratch / "bare.icc")).tags, Contains("priv"));
  scratch.write("matrix.icm", profile_with({{"MHC2", mhc2({0, 0.4, 1}, 200, 0.2)}}));
  EXPECT_THAT(expect_exit(1, "gammalut convert matrix.icm --bare -o b.icc", scratch).err,
              HasSubstr("MHC2 matrix"));
  EXPECT_THAT(expect_exit(1, "gammalut convert a.cal --bare -o b.icc", scratch).err,
              HasSubstr("does not describe a display"));
  EXPECT_THAT(expect_exit(0, "gammalut convert plain.icc --bare -o b.cube", scratch).err,
              HasSubstr("--bare is passed over"));
}

}  // namespace
}  // namespace test
