// Slips that would otherwise lose a file, or pass a wrong table.
#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

class Mistakes : public testing::Test {
 protected:
  Mistakes() {
    scratch.write("in/a.icc", profile_with({{"vcgt", vcgt_of(bumpy_words())}}));
    scratch.write("a.csv", as_csv(measure(lcd(), usual_chart())));
  }

  Result expect(int code, const std::string& command) { return expect_exit(code, command, scratch); }

  Scratch scratch;
};

TEST_F(Mistakes, CheckRefusesATableThatWasMadeForAnotherOutput) {
  expect(0,
         "gammalut convert in/a.icc -o a.drm; gammalut convert in/a.icc -o a.dxgi; gammalut convert in/a.icc "
         "--caps microsoft-example -o b.dxgi");
  EXPECT_THAT(expect(1, "gammalut check a.drm --caps amdgpu").out,
              HasSubstr("256 entries, and the output takes 4096"));
  EXPECT_THAT(expect(1, "gammalut check a.dxgi --caps mesa").out,
              HasSubstr("1025 entries, and the output takes 17"));
  EXPECT_THAT(expect(0, "gammalut check b.dxgi --caps microsoft-example").err, IsEmpty());
  EXPECT_THAT(expect(0, "gammalut check b.dxgi").out, HasSubstr("4 control points"));
}

TEST_F(Mistakes, ANamedOutputIsCheckedByItsOwnRules) {
  EXPECT_THAT(expect(1, "gammalut check in/a.icc --gain 1,0,0 --caps gdi").out,
              AllOf(HasSubstr("32768"), Not(HasSubstr("clipped: 255"))));
  EXPECT_THAT(expect(0, "gammalut check in/a.icc --caps i915").out, HasSubstr("As drm"));
  scratch.write("caps.json", read_bytes(source_root() / "data/caps/mesa.json"));
  EXPECT_THAT(expect(0, "cat caps.json | gammalut check in/a.icc --caps -").out,
              HasSubstr("17 control points"));
}

TEST_F(Mistakes, NoFileThatIsReadIsReplaced) {
  const std::string caps = read_bytes(source_root() / "data/caps/mesa.json");
  scratch.write("caps.json", caps);
  for (const std::string command :
       {"convert in/a.icc --caps caps.json -o caps.json", "convert - -o in/a.icc < in/a.icc",
        "batch in --format dxgi --caps caps.json --out-dir out --summary caps.json"}) {
    EXPECT_THAT(expect(1, "gammalut " + command).err, HasSubstr("would be lost"));
  }
  EXPECT_EQ(read_bytes(scratch / "caps.json"), caps);
}

TEST_F(Mistakes, ASummaryReplacesOnlyASummary) {
  expect(1, "gammalut batch in --format csv --out-dir out --summary out/a.csv");
  EXPECT_THAT(scratch.list("out"), IsEmpty());
  for (int run = 0; run < 2; ++run)
    expect(0, "gammalut batch in --format cal --out-dir out --summary in/run.csv");
}

TEST_F(Mistakes, BatchSaysWhereAnOldOutputKeepsTheShortName) {
  expect(0, "gammalut batch in --format cal --out-dir out && mv in moved");
  EXPECT_THAT(expect(0, "gammalut batch moved --format cal --out-dir out").err, HasSubstr("named a.icc.*"));
}

TEST_F(Mistakes, DoubtfulInputsAreNamed) {
  scratch.write("video.csv", "Level,Y\n16,0.2\n71,6\n126,26\n180,64\n235,120\n");
  EXPECT_THAT(expect(0, "gammalut calibrate video.csv --levels 16..235 --target 2.2 -o a.cal").err,
              HasSubstr("--video-levels"));
  scratch.write("ends.csv", "Level,Y\n0,0.2\n1,0.21\n255,120\n");
  EXPECT_THAT(expect(1, "gammalut verify ends.csv --target 2.2").err, HasSubstr("a mid-tone"));
  scratch.write("dim.icc",
                profile_with({{"lumi", "XYZ " + big_endian(0, 4) + fixed(0) + fixed(1) + fixed(0)}}));
  EXPECT_THAT(expect(1, "gammalut calibrate dim.icc --target gsdf -o a.cal").err,
              HasSubstr("--white-luminance"));
  EXPECT_THAT(expect(0, "gammalut convert in/a.icc --icc-version 4 -o b.icc").err,
              HasSubstr("stays version 2"));
  expect(1, "gammalut convert in/a.icc --symbol int -o a.h");
  expect(2, "gammalut verify a.csv --target 2.2 --max-contrast 5");
}

}  // namespace
}  // namespace test
