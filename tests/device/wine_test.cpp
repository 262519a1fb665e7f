// gammalut.exe, gammalut-load.exe, the example and the adapter's own tests, under Wine on an X server of
// their own.
#include <fmt/core.h>

#include <thread>

#include "measure/panel.hpp"
#include "support/expect.hpp"
#include "support/population.hpp"
#include "support/simulated.hpp"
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
          "LC_ALL=C.UTF-8 LD_LIBRARY_PATH=\"$BUILD_ROOT/tests\" BUILT=\"$BUILD_ROOT/../windows\"; "
          "load() {{ wine \"$BUILT/tools/gammalut-load.exe\" \"$@\"; }}; "
          "exe() {{ wine \"$BUILT/tools/gammalut/gammalut.exe\" \"$@\"; }}; {}",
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

TEST_F(Wine, APqRampIsNeverLoaded) {
  expect(0, "gammalut sdr-in-hdr --sdr-white 200 --peak-luminance 800 -o hdr.mhc2.icm");
  for (const std::string loader : {"load", "exe load"})
    EXPECT_THAT(expect(1, loader + " hdr.mhc2.icm").err, HasSubstr("PQ")) << loader;
  EXPECT_EQ(session->server.table(), as_words(words_of({})));
}

TEST_F(Wine, TheExampleGamePutsItsSliderOnTheInstalledCalibration) {
  // With no other profile, Wine reports this one as the monitor's.
  expect(0,
         "folder=prefix/drive_c/windows/system32/spool/drivers/color; mkdir -p $folder; cp *.icc "
         "\"$folder/sRGB Color Space Profile.icm\"");
  expect(0, "load --installed");
  EXPECT_EQ(session->server.table(), as_words(smooth_words()));
  const color::GdiRamp both = words_of(color::adjust(color::to_ramp(smooth_words()), {.gamma = 1.2}));
  Process game(session->command("wine \"$BUILT/tools/example-game.exe\" 2000"), session->scratch.path());
  EXPECT_TRUE(comes_to(both));
  // In the window, the table has the calibration alone, and the shader 0.5^(1 / 1.2).
  ASSERT_TRUE(game.wait_for_output("0.561"));
  EXPECT_EQ(session->server.table(), as_words(smooth_words()));
  const Result played = game.finish();
  EXPECT_EQ(played.code, 0);
  EXPECT_THAT(played.out, testing::MatchesRegex("[^\n]* 0.500\r?\n[^\n]* 0.561\r?\n"));

  expect(0, "x86_64-w64-mingw32-gcc-posix -I '" + (source_root() / "libcolor/include").string() + "' '" +
                (source_root() / "tools/examples/table.c").string() +
                "' \"$BUILT/libcolor/color-c.dll\" -o table.exe && "
                "WINEPATH=$BUILT/libcolor wine table.exe installed 1.2 from-c.gdi");
  EXPECT_EQ(words_of(color::read_ramp(session->scratch / "from-c.gdi")), both);
}

TEST_F(Wine, TheWholeCommandLoadsAsTheLoaderDoes) {
  expect(1, "exe load --verify *.icc");
  expect(
      0,
      "exe load *.icc --backend windows && exe load --verify *.icc --display DISPLAY1 && exe save -o s.gdi");
  EXPECT_EQ(words_of(color::read_ramp(session->scratch / "s.gdi")), smooth_words());
  EXPECT_THAT(expect(0, "exe outputs").out, HasSubstr("DISPLAY1 256 entries, a ramp is loaded, primary"));
  EXPECT_THAT(expect(1, "exe load --gain 1,0,0").err, HasSubstr("GDI's limit"));
  expect(1, "exe load --reset --backend x11");
  expect(0, "exe load --reset");
  Process held(session->command("exe load *.icc --api dxgi --hold 1"), session->scratch.path());
  EXPECT_TRUE(comes_to(smooth_words()));
  EXPECT_EQ(held.finish().code, 0);
  EXPECT_EQ(session->server.table(), as_words(words_of({})));
}

TEST_F(Wine, AnInstalledProfileIsAdjustedFromButNeverItsMhc2) {
  session->scratch.write("tables.icm", profile_with({{"MHC2", mhc2({0, 0.45, 1}, 200, 0)}}));
  EXPECT_THAT(expect(0, "exe install *.icc").out, HasSubstr("To undo that: "));
  EXPECT_EQ(session->server.table(), as_words(smooth_words()));
  for (const std::string program : {"exe load", "exe load", "load"}) {
    EXPECT_THAT(expect(0, program + " --temperature 5000").out, HasSubstr("\u8272 \u00E9.icc"));
    EXPECT_EQ(session->server.table(),
              as_words(words_of(color::adjust(color::to_ramp(smooth_words()), {.temperature = 5000}))));
  }
  EXPECT_THAT(expect(0, "exe install tables.icm").out,
              testing::ContainsRegex("undo that: gammalut install .*icc"));
  EXPECT_THAT(expect(0, "load *.icc && load --installed").err,
              HasSubstr("Windows itself applies the MHC2 tables"));
  EXPECT_EQ(session->server.table(), as_words(words_of({})));
  EXPECT_THAT(expect(0, "load --reset").err, HasSubstr("not bare"));
  EXPECT_THAT(expect(1, "exe measure --meter manual --target 2.2 -o m.cal").err,
              HasSubstr("MHC2 tag of the installed"));
  expect(0, R"(wine reg delete 'HKLM\Software\Microsoft\Windows NT\CurrentVersion\ICM\mntr' /f)");
}

TEST_F(Wine, NamesWildcardsAndBinaryOutputWork) {
  const Scratch& scratch = session->scratch;
  const std::string folder = "lots/\u043B\u043E\u0442 1/";
  scratch.write(folder + "\u8272.ICC", profile_with({{"vcgt", vcgt_of(bumpy_words())}}));
  scratch.write(folder + "old.icc~", "no profile");
  scratch.write("lots/2/b.icc", profile_with({}));
  expect(0, R"(exe batch 'lots\*\*.icc' --format gdi,icc --out-dir luts)");
  EXPECT_THAT(scratch.list("luts"), ElementsAre("2/b.gdi", "2/b.icc", "\u043B\u043E\u0442 1/\u8272.gdi",
                                                "\u043B\u043E\u0442 1/\u8272.icc"));
  const std::string table = expect(0, "cat lots/*/*.ICC | exe convert - --format gdi -o -").out;
  EXPECT_THAT(table, HasSubstr("\n"));
  EXPECT_EQ(words_of(ramp_in(table)), bumpy_words());
  // Wine can tell which file standard input is only where a Windows shell opened it.
  EXPECT_THAT(expect(1,
                     "cp *.icc own.icm; cp \"$BUILT/tools/gammalut/gammalut.exe\" g.exe; "
                     "wine cmd /c 'g.exe convert - -o own.icm < own.icm'")
                  .err,
              HasSubstr("would be lost"));
  EXPECT_THAT(expect(1, "exe inspect 'none*.icc'").err, HasSubstr("none*.icc: cannot be opened"));
}

TEST_F(Wine, EveryFormatAndTheCorpusGiveWhatLinuxGives) {
  const Scratch& scratch = session->scratch;
  scratch.write("ramps/a.icc", profile_with({{"vcgt", vcgt_of(bumpy_words())}}));
  scratch.write("displays/lcd.ti3", as_ti3(measure(lcd(), usual_chart())));
  scratch.write("displays/lcd.cxf", as_cxf(measure(lcd(), usual_chart())));
  expect(0, "cd ramps && gammalut convert a.icc -o b.clf && gammalut convert a.icc -o c.exr");
  for (const auto& [from, to] : {std::pair{"profiles", "ramps/"},
                                 {"luts", "ramps/"},
                                 {"profiles", "displays/"},
                                 {"measurements", "displays/"}}) {
    for (const auto& path : corpus(from)) scratch.write(to + path.filename().string(), read_bytes(path));
  }
  std::string all;
  for (const color::FormatInfo& format : color::formats()) all += format.writes ? "," + format.name : "";
  for (const std::string program : {"exe", "gammalut"}) {
    // Some real files are refused, and both must then leave out the same.
    run(session->command(fmt::format("{0} batch ramps --format {1} --out-dir {0}/ramps; {0} batch displays "
                                     "--target 2.2 --format icc,mhc2 --out-dir {0}/displays; "
                                     "{0} preview ramps/a.icc -o {0}/a.png",
                                     program, all.substr(1))),
        scratch);
  }
  ASSERT_EQ(scratch.list("exe"), scratch.list("gammalut"));
  EXPECT_THAT(scratch.list("exe"),
              AllOf(Contains("a.png"), Contains("ramps/b.exr"), Contains("ramps/c.clf")));
  for (const std::string& name : scratch.list("exe")) {
    const color::File windows{name, scratch.read("exe/" + name)};
    const color::File other{name, scratch.read("gammalut/" + name)};
    // The two systems' pow() differ in the last bit, which may tip a rounding.
    if (windows.bytes == other.bytes) continue;
    EXPECT_LT(steps_between(color::read_ramp(windows), color::read_ramp(other)), 2) << name;
  }
  // The simulated files were compared all the same, and a failure among them still counts.
  SKIP_WITHOUT_CORPUS("profiles");
}

TEST_F(Wine, TheCommandsTestsPassOnTheWindowsProgram) {
  // These need links, limits, signals, terminals, redirection or file names as POSIX has them.
  const std::string left_out =
      "*AFailedWrite*:*KeepsItsLink*:*Terminal*:*ClosedPipe*:*AKillOrAFullDisk*:*ShowsProgress*:*"
      "ABadFileIsNamed*:*"
      "NoFileThatIsRead*";
  session->scratch.write("bin/gammalut", "#!/bin/sh\nDISPLAY=" + session->server.name() +
                                             " exec wine \"$BUILT/tools/gammalut/gammalut.exe\" \"$@\"\n");
  EXPECT_THAT(expect(0,
                     "chmod +x bin/gammalut; unset GTEST_TOTAL_SHARDS GTEST_SHARD_INDEX; "
                     "GAMMALUT_FOLDER=$PWD/bin $BUILD_ROOT/tests/tests "
                     "'--gtest_filter=Commands.*:Batch.*:Mistakes.*:Adjusting.*:Bare.*-" +
                         left_out + "'")
                  .out,
              testing::ContainsRegex("PASSED  ] [1-9][0-9] tests"));
}

TEST_F(Wine, MeasuresThroughAWindowAndPutsTheRampBack) {
  expect(0, "load *.icc");
  const std::string measure =
      R"( exe measure --meter-command "$BUILT/tests/stand-in-meter.exe" --target 2.2 --white D65 -o measured.cal)";
  EXPECT_THAT(expect(1, "METER='screen die@30'" + measure + " --settle 20").err, HasSubstr("29 readings"));
  EXPECT_EQ(session->server.table(), as_words(smooth_words()));
  expect(0, "METER='screen lag warmup'" + measure);
  EXPECT_EQ(session->server.table(), as_words(smooth_words()));
  EXPECT_LT(true_error(through(panel_light, color::read_ramp(session->scratch / "measured.cal")),
                       {.white = color::kD65})
                .mean,
            0.15);
}

TEST_F(Wine, TheAdapterPassesOnAFakeOutput) {
  EXPECT_THAT(expect(0, "wine \"$BUILT/tests/adapter-tests.exe\"").out, HasSubstr("PASSED"));
}

}  // namespace
}  // namespace test
