// gammalut-load.exe, the example and the adapter's own tests, under Wine on an X server of their own.
#include <fmt/core.h>

#include <thread>

#include "support/expect.hpp"
#include "support/x_server.hpp"

namespace test {
namespace {

// Wine refuses a raised black and dips, so this calibration has neither.
color::GdiRamp smooth_words() {
  return words_of(
      {color::Curve::power(1.1, 0, 0.98), color::Curve::power(1, 0, 0.95), color::Curve::power(0.93)});
}

class Wine : public testing::Test {
 protected:
  struct Session {
    Scratch scratch;
    XServer server{XServer::Kind::kXvfb};

    [[nodiscard]] std::string command(const std::string& line) const {
      return fmt::format(
          "export DISPLAY={} WINEPREFIX=\"$PWD/prefix\" WINEDEBUG=-all "
          "WINEDLLOVERRIDES='mscoree=;mshtml=;winemenubuilder.exe=' "
          "LC_ALL=C.UTF-8 LD_LIBRARY_PATH=\"" BUILD_ROOT "/tests\" BUILT=\"" BUILD_ROOT
          "/../windows\"; "
          "load() {{ wine \"$BUILT/tools/gammalut-load.exe\" \"$@\"; }}; {}",
          server.name(), line);
    }
  };

  static void SetUpTestSuite() {
    session = std::make_unique<Session>();
    session->scratch.write("\u8272 \u00E9.icc", profile_with({{"vcgt", vcgt_of(smooth_words())}}));
    run(session->command("mkdir prefix; wineserver -p; wineboot --init"), session->scratch);
  }
  static void TearDownTestSuite() {
    run(session->command("wineserver -k; wineserver -w"), session->scratch);
    session.reset();
  }
  void SetUp() override { expect(0, "load --reset"); }

  static Result expect(int code, const std::string& line) {
    return expect_exit(code, session->command(line), session->scratch);
  }

  // Whether the server's table comes to hold those words within a minute.
  static bool comes_to(const color::GdiRamp& words) {
    for (int i = 0; i < 3000 && session->server.table() != as_words(words); ++i)
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    return session->server.table() == as_words(words);
  }

  static inline std::unique_ptr<Session> session;
};

TEST_F(Wine, GdiLoadsAProfileExactlyAndItStays) {
  expect(0, "load *.icc");
  EXPECT_EQ(session->server.table(), as_words(smooth_words()));
  EXPECT_THAT(expect(0, "load --list").out, HasSubstr("primary, a ramp is loaded"));
  expect(0,
         "set -e; for i in $(seq 20); do for f in cal gdi csv json dxgi; do load --save s.$f --reset; load "
         "s.$f; done; done");
  EXPECT_EQ(session->server.table(), as_words(smooth_words()));
  expect(0, "load *.icc --gamma 1.3 --brightness 0.9");
  EXPECT_EQ(
      session->server.table(),
      as_words(words_of(color::adjust(color::to_ramp(smooth_words()), {.gamma = 1.3, .brightness = 0.9}))));
}

TEST_F(Wine, Direct3d9AndDxgiHoldItExactlyAndRestore) {
  for (const std::string api : {"d3d9", "dxgi"}) {
    Process loader(session->command("load *.icc --hold 3 --api " + api), session->scratch.path());
    ASSERT_TRUE(loader.wait_for_output("loaded")) << loader.finish().err;
    EXPECT_EQ(session->server.table(), as_words(smooth_words())) << api;
    EXPECT_EQ(loader.finish().code, 0);
    EXPECT_EQ(session->server.table(), as_words(words_of({}))) << api;
  }
}

TEST_F(Wine, WatchPutsTheRampBack) {
  Process loader(session->command("load *.icc --watch --hold 5"), session->scratch.path());
  ASSERT_TRUE(comes_to(smooth_words()));
  run(session->command("gammalut load --reset"), session->scratch);
  EXPECT_TRUE(comes_to(smooth_words()));
  EXPECT_EQ(loader.finish().code, 0);
}

TEST_F(Wine, CapabilitiesServeGammalut) {
  expect(0, "load --caps caps.json && gammalut convert *.icc --caps caps.json -o a.dxgi && load a.dxgi");
  EXPECT_EQ(color::read_capabilities(session->scratch / "caps.json").grid.size(),
            color::read_capabilities("wine").grid.size());
  EXPECT_EQ(session->server.table(), as_words(smooth_words()));
}

TEST_F(Wine, FailuresAreSaid) {
  EXPECT_THAT(expect(1, "head -c 900 *.icc > cut.icm; load cut.icm").err,
              HasSubstr("cut.icm: the profile is cut off"));
  EXPECT_THAT(expect(1, "load *.icc --invert --on-limit ignore").err, HasSubstr("not taken"));
  EXPECT_THAT(expect(1, "load *.icc --display 9").err, HasSubstr("no display 9"));
  expect(2, "load *.icc --api vulkan");
}

TEST_F(Wine, TheExampleGamePutsItsSliderOnTheInstalledCalibration) {
  // With no other profile, Wine reports this one as the monitor's.
  expect(0,
         "folder=prefix/drive_c/windows/system32/spool/drivers/color; mkdir -p $folder; cp *.icc "
         "\"$folder/sRGB Color Space Profile.icm\"");
  Process game(session->command("wine \"$BUILT/tools/example-game.exe\" 2000"), session->scratch.path());
  EXPECT_TRUE(comes_to(words_of(color::adjust(color::to_ramp(smooth_words()), {.gamma = 1.2}))));
  EXPECT_EQ(game.finish().code, 0);
  expect(0, "load --installed");
  EXPECT_EQ(session->server.table(), as_words(smooth_words()));
}

TEST_F(Wine, TheAdapterPassesOnAFakeOutput) {
  EXPECT_THAT(expect(0, "wine \"$BUILT/tests/adapter-tests.exe\"").out, HasSubstr("PASSED"));
}

}  // namespace
}  // namespace test
