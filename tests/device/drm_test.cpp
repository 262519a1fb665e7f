// The drm backend, on the stand-in for libdrm in fake_drm.cpp.
#include <unistd.h>

#include "support/expect.hpp"

namespace test {
namespace {

class OnAConsole : public testing::Test {
 protected:
  OnAConsole() {
    scratch.write("a.icc", profile_with({{"vcgt", vcgt_of(bumpy_words())}}));
    scratch.write("dri/card1", "");
  }

  Result expect(int code, const std::string& line) {  // NOLINT(modernize-use-nodiscard)
    return expect_exit(
        code,
        "g() { LIBCOLOR_DRI=dri LD_PRELOAD=$BUILD_ROOT/tests/libfake-drm.so gammalut \"$@\"; }; " + line,
        scratch);
  }

  Scratch scratch;
};

TEST_F(OnAConsole, LoadsVerifiesSavesAndResetsAtTheCrtcsOwnSize) {
  EXPECT_EQ(expect(0, "g outputs").out, "HDMI-A-1     1024 entries, identity (1920 x 1080)\n");
  expect(1, "g load --verify a.icc");
  expect(0, "g load a.icc && g load --verify a.icc --backend drm --display HDMI-A-1");
  expect(0, "gammalut convert a.icc --points 1024 -o a.drm && cmp a.drm dri/card1");
  expect(0, "g save -o saved.drm && cmp saved.drm dri/card1");
  expect(0, "g load --reset && g load --verify --reset");
  EXPECT_EQ(scratch.read("dri/card1"), "");
}

TEST_F(OnAConsole, UsesTheLegacyTableWhereThereIsNoOther) {
  expect(0, "export DRM=legacy; g load a.icc && g save -o saved.gdi");
  EXPECT_EQ(words_of(color::read_ramp(scratch / "saved.gdi")), bumpy_words());
  EXPECT_EQ(scratch.read("dri/card1").size(), 256U * 8);
  // The legacy call leaves its 256 entries in a GAMMA_LUT of any size.
  expect(0, "g load --verify a.icc");
  EXPECT_THAT(expect(1, "DRM=no-table g load a.icc").err, HasSubstr("no gamma table"));
}

TEST_F(OnAConsole, ReadsUnderACompositorAndSaysWhyItCannotLoad) {
  expect(0, "g load a.icc; export DRM=taken; g load --verify a.icc --backend drm && g save -o saved.cal");
  const std::string before = scratch.read("dri/card1");
  EXPECT_THAT(expect(1, "DRM=taken g load --reset").err, HasSubstr("DRM master"));
  EXPECT_THAT(expect(1, "DRM=picky g load --reset").err, HasSubstr("refused a table of 1024 entries"));
  EXPECT_EQ(scratch.read("dri/card1"), before);
}

TEST_F(OnAConsole, IsNotUsedInPlaceOfADesktopAndNamesWhatIsMissing) {
  EXPECT_THAT(expect(1, "DISPLAY=$PWD/none g load a.icc").err, HasSubstr("cannot be opened"));
  EXPECT_EQ(scratch.read("dri/card1"), "");
  EXPECT_THAT(expect(1, "gammalut outputs --backend drm").err, HasSubstr("no graphics device"));
  // Root is held to a file's permissions only without this capability.
  const std::string as_user = geteuid() == 0 ? "setpriv --bounding-set -dac_override " : "";
  EXPECT_THAT(expect(1, "chmod 0 dri/card1; LIBCOLOR_DRI=dri " + as_user + "gammalut outputs").err,
              AllOf(HasSubstr("may not open dri/card1"), HasSubstr("`video`")));
}

}  // namespace
}  // namespace test
