// The real Mutter and colord, on buses, a home folder and an X server of the test's own.
#include <fmt/core.h>

#include "support/expect.hpp"
#include "support/x_server.hpp"

namespace test {
namespace {

class Desktop : public testing::Test {
 protected:
  Desktop() {
    scratch.write("a.icc", profile_with({{"vcgt", vcgt_of(bumpy_words())}}));
    scratch.write("other/a.icc",
                  profile_with({{"vcgt", vcgt_formula({{{1.2, 0, 1}, {1.1, 0, 0.97}, {1, 0, 0.9}}})}}));
    for (const std::string bus : {"session", "system"}) {
      // It names no folder of services, so nothing is started behind the test's back.
      scratch.write(bus + ".conf",
                    fmt::format(R"(<busconfig><listen>unix:path={}</listen><policy context="default">
          <allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>)",
                                scratch / bus));
      buses.push_back(start("dbus-daemon --nofork --print-address --config-file=" + bus + ".conf"));
      EXPECT_TRUE(buses.back()->wait_for_output("unix:"));
    }
    start_colord();
  }

  void SetUp() override {
    if (run("[ $(id -u) = 0 ]", scratch).code != 0) GTEST_SKIP() << "without polkit, colord obeys only root";
  }

  [[nodiscard]] static std::string command(const std::string& line) {
    return "unset XDG_DATA_HOME XDG_CONFIG_HOME XDG_CACHE_HOME XAUTHORITY; "
           "export HOME=$PWD XDG_RUNTIME_DIR=$PWD GSETTINGS_BACKEND=memory NO_AT_BRIDGE=1 "
           "DBUS_SESSION_BUS_ADDRESS=unix:path=$PWD/session DBUS_SYSTEM_BUS_ADDRESS=unix:path=$PWD/system; "
           "soon() { for _ in $(seq 300); do \"$@\" && return; sleep 0.1; done >/dev/null 2>&1; \"$@\"; }; " +
           line;
  }
  Result expect(int code, const std::string& line) { return expect_exit(code, command(line), scratch); }
  std::unique_ptr<Process> start(const std::string& line) {
    return std::make_unique<Process>(command("exec " + line), scratch.path());
  }

  void start_colord() {
    colord.reset();
    colord = start("env LD_PRELOAD=$BUILD_ROOT/tests/libcolord-databases.so /usr/libexec/colord");
    expect(0, "soon colormgr get-devices");
  }

  void start_mutter() {
    mutter.reset();
    mutter = start("env DISPLAY=" + server.name() + " mutter --x11 --sm-disable");
    expect(0, "soon gammalut outputs --backend gnome && soon colormgr find-device xrandr-screen");
  }

  // Runs the command that `install` printed, in a session of the desktop.
  void undo(const Result& installed) {
    constexpr std::string_view kLead = "To undo that: ";
    ASSERT_THAT(installed.out, HasSubstr(kLead));
    expect(0, "export XDG_CURRENT_DESKTOP=GNOME; " +
                  installed.out.substr(installed.out.find(kLead) + kLead.size()));
  }

  std::string default_of(const std::string& device) {
    return expect(0, "colormgr device-get-default-profile " + device).out;
  }

  Scratch scratch;
  XServer server{XServer::Kind::kXvfb};
  std::vector<std::unique_ptr<Process>> buses;
  std::unique_ptr<Process> colord;
  std::unique_ptr<Process> mutter;
};

TEST_F(Desktop, GnomeLoadsThroughMutter) {
  start_mutter();
  const std::string gnome = "export XDG_SESSION_TYPE=wayland XDG_CURRENT_DESKTOP=ubuntu:GNOME; ";
  expect(1, gnome + "gammalut load --verify a.icc");
  EXPECT_EQ(expect(0, gnome + "gammalut load a.icc").err, "");
  EXPECT_EQ(server.table(), as_words(bumpy_words()));
  EXPECT_THAT(expect(0, gnome + "gammalut outputs").out, HasSubstr("256 entries, a ramp is loaded, primary"));
  expect(0, gnome + "gammalut load --verify a.icc && gammalut save -o a.gdi && gammalut load --reset");
  EXPECT_EQ(words_of(color::read_ramp(scratch / "a.gdi")), bumpy_words());
  EXPECT_EQ(server.table(), as_words(words_of({})));
}

TEST_F(Desktop, AnInstalledProfileIsLoadedByMutterAndAdjustedFrom) {
  start_mutter();
  const Result first = expect(0, "gammalut install a.icc");
  expect(0, "soon gammalut load --backend gnome --verify a.icc");
  EXPECT_THAT(expect(0, "gammalut install a.icc").out, HasSubstr("nothing to undo"));
  const Result second = expect(0, "gammalut install other/a.icc");
  expect(0, "soon gammalut load --backend gnome --verify other/a.icc");
  // Mutter's truncation shows here, and is allowed for under X11 too.
  EXPECT_NE(server.table(), as_words(words_of(color::read_ramp(scratch / "other/a.icc"))));
  expect(0, "gammalut load --verify other/a.icc --display " + server.name());
  undo(second);
  expect(0, "soon gammalut load --backend gnome --verify a.icc");

  for (int round = 0; round < 2; ++round) {
    EXPECT_THAT(expect(0, "gammalut load --backend gnome --temperature 4000").out,
                HasSubstr("the vcgt of its installed profile, " + scratch / ".local/share/icc/a.icc"));
    EXPECT_EQ(server.table(), as_words(words_of(color::adjust(bumpy_ramp(), {.temperature = 4000}))));
  }
  undo(first);
  EXPECT_EQ(server.table(), as_words(words_of({})));
  expect(1, "colormgr device-get-default-profile xrandr-screen");
}

TEST_F(Desktop, AProfileThatNoDesktopRegisteredLastsToTheNextLogin) {
  EXPECT_THAT(expect(1, "gammalut install a.icc").err,
              AllOf(HasSubstr("knows no monitor"), HasSubstr(".xprofile")));
  expect(0, "colormgr create-device xrandr-screen normal display");
  EXPECT_THAT(expect(1, "gammalut install a.icc --display DP-9").err, HasSubstr("one of xrandr-screen"));
  EXPECT_THAT(expect(1, "gammalut install system.conf").err, HasSubstr("not a profile"));
  expect(0, "gammalut install a.icc && colormgr find-profile icc-$(md5sum < a.icc | cut -c 1-32)");
  const Result second = expect(0, "gammalut install other/a.icc");
  EXPECT_THAT(default_of("xrandr-screen"), HasSubstr("icc/a-2.icc"));
  undo(expect(0, "gammalut install a.icc"));
  EXPECT_THAT(default_of("xrandr-screen"), HasSubstr("icc/a-2.icc"));
  undo(second);
  EXPECT_THAT(default_of("xrandr-screen"), HasSubstr("icc/a.icc"));
  start_colord();
  start_mutter();
  expect(0, "soon gammalut load --backend gnome --verify a.icc");
}

TEST_F(Desktop, UnderXwaylandNothingIsCalledLoaded) {
  mutter = start("mutter --headless --wayland --virtual-monitor 640x480 --sm-disable 2>&1");
  ASSERT_TRUE(mutter->wait_for_output("Using Wayland display name"));
  const std::string log = mutter->output();
  const std::size_t at = log.find(':', log.find("public X11 display"));
  const std::string xwayland = "export XAUTHORITY=$(echo $PWD/.mutter-Xwaylandauth.*) DISPLAY=" +
                               log.substr(at, log.find(',', at) - at) + "; ";
  for (const std::string way : {"", "--backend x11", "--display $DISPLAY"})
    EXPECT_THAT(expect(1, fmt::format("{}gammalut load a.icc {}", xwayland, way)).err,
                HasSubstr("is Xwayland"));
  // Its virtual monitor has no table.
  expect(1, xwayland + "WAYLAND_DISPLAY=wayland-0 gammalut load a.icc");
}

TEST(Colord, ReadsOurProfilesName) {
  const Scratch scratch;
  const std::string name = "\u8272 \u00C9cran";
  for (const int version : {2, 4}) {
    scratch.write("a.icc", color::encode({}, {.format = "icc", .icc_version = version, .description = name}));
    EXPECT_THAT(expect_exit(0, "LC_ALL=C.UTF-8 cd-iccdump a.icc", scratch).out, HasSubstr(name));
  }
}

}  // namespace
}  // namespace test
