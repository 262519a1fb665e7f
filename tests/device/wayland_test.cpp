#include <csignal>

#include "device/compositor.hpp"
#include "support/expect.hpp"

namespace test {
namespace {

class Wayland : public testing::Test {
 protected:
  Wayland() {
    scratch.write("a.icc", profile_with({{"vcgt", vcgt_of(bumpy_words())}}));
    start({});
  }

  void start(const Compositor::Habits& habits) {
    compositor = std::make_unique<Compositor>(habits);
    compositor->plug({"DP-1"});
  }

  [[nodiscard]] std::string command(const std::string& line) const {
    return "export WAYLAND_DISPLAY=" + compositor->socket() + "; " + line;
  }
  Result expect(int code, const std::string& line) { return expect_exit(code, command(line), scratch); }

  std::unique_ptr<Process> load(const std::string& arguments) {
    auto loader = std::make_unique<Process>(command("exec gammalut load " + arguments), scratch.path());
    EXPECT_TRUE(loader->wait_for_output("lasts only while this command keeps running"))
        << loader->finish().err;
    return loader;
  }

  Scratch scratch;
  std::unique_ptr<Compositor> compositor;
  const Words bumpy = as_words(bumpy_words());
};

TEST_F(Wayland, TheRampLastsWhileTheCommandRuns) {
  EXPECT_THAT(expect(0, "gammalut outputs").out,
              HasSubstr("DP-1         256 entries, no program holds a ramp"));
  const auto loader = load("a.icc");
  EXPECT_EQ(compositor->table("DP-1"), bumpy);
  for (const std::string other : {"a.icc --gamma 2", "--reset"})
    EXPECT_THAT(expect(1, "gammalut load " + other).err, HasSubstr("DP-1: another program holds"));
  EXPECT_THAT(expect(0, "gammalut outputs").out, HasSubstr("another program holds"));
  for (const std::string reading : {"load --verify a.icc", "save -o a.cal"})
    EXPECT_THAT(expect(1, "gammalut " + reading).err, HasSubstr("does not tell"));
  EXPECT_EQ(compositor->table("DP-1"), bumpy);
  loader->signal(SIGTERM);
  loader->finish();
  expect(0, "gammalut load --reset && gammalut load a.icc --hold 0.1");
}

TEST_F(Wayland, ACalibrationFollowsItsMonitorAndNoOther) {
  const auto loader = load("a.icc");
  compositor->unplug("DP-1");
  ASSERT_TRUE(loader->wait_for_output("DP-1 is gone"));
  compositor->plug({.name = "DP-1", .model = "Projector"});
  ASSERT_TRUE(loader->wait_for_output("DP-1 is another monitor"));
  EXPECT_THAT(compositor->table("DP-1")[0], IsEmpty());
  compositor->unplug("DP-1");
  compositor->plug({"DP-1", 511});
  ASSERT_TRUE(loader->wait_for_output("The ramp is loaded on DP-1.\n"));
  const Words table = compositor->table("DP-1");
  ASSERT_EQ(table[2].size(), 511U);
  for (std::size_t i = 0; i < 3 * 256; ++i) ASSERT_EQ(table[i % 3][i / 3 * 2], bumpy[i % 3][i / 3]);
}

TEST_F(Wayland, AnAdjustmentGoesOnEveryOutputThatComes) {
  const auto loader = load("--brightness 1,0.6,0.2");
  compositor->plug({"VGA-1", 0});
  compositor->plug({"DP-2", 1024});
  ASSERT_TRUE(loader->wait_for_output("The ramp is loaded on DP-2.\n"));
  for (const char* name : {"DP-1", "DP-2"}) {
    const Words table = compositor->table(name);
    EXPECT_THAT((std::array{table[0].back(), table[1].back(), table[2].back()}),
                ElementsAre(65535, 39321, 13107));
  }
}

TEST_F(Wayland, FailuresAreSaid) {
  compositor->plug({"VGA-1", 0});
  compositor->plug({.name = "DP-2", .refuses_tables = true});
  EXPECT_THAT(expect(1, "gammalut load a.icc --display VGA-1").err, HasSubstr("the output has none"));
  EXPECT_THAT(expect(1, "gammalut load a.icc --display DP-2").err, HasSubstr("refused the ramp"));
  EXPECT_THAT(expect(1, "gammalut load a.icc --display DP-3").err, HasSubstr("one of DP-1, VGA-1, DP-2"));
  for (const bool ends : {false, true}) {
    const auto loader = load("a.icc");
    ends ? compositor.reset() : compositor->revoke("DP-1");
    const Result result = loader->finish();
    EXPECT_EQ(result.code, 1);
    EXPECT_THAT(result.err, HasSubstr(ends ? "closed the connection" : "took the gamma table back"));
  }
}

TEST_F(Wayland, OldWlrootsLosesNoRampToAListing) {
  start({.old_wlroots = true, .output_version = 3});
  const auto first = load("--reset --gamma 2");
  EXPECT_THAT(expect(0, "gammalut outputs").out, HasSubstr("output-1"));
  EXPECT_THAT(compositor->table("DP-1")[0], Not(IsEmpty()));
  const auto second = load("a.icc");
  EXPECT_EQ(first->finish().code, 1);
  EXPECT_EQ(compositor->table("DP-1"), bumpy);
}

TEST_F(Wayland, AListingDoesNotLockHyprlandsTable) {
  start({.hyprland = true});
  auto loader = load("a.icc");
  expect(0, "gammalut outputs && gammalut outputs --json");
  loader.reset();
  loader = load("a.icc");
  EXPECT_THAT(expect(1, "gammalut load a.icc").err, HasSubstr("restart Hyprland"));
}

TEST_F(Wayland, WestonIsKnownByItsGlobals) {
  start({.has_gamma_control = false, .weston = true});
  for (const std::string job : {"load", "install"})
    EXPECT_THAT(expect(1, "gammalut " + job + " a.icc").err, HasSubstr("color-management=true"));
}

TEST_F(Wayland, OtherDesktopsGetTheirOwnCommandsAndXIsLeftAlone) {
  start({.has_gamma_control = false});
  const XServer server(XServer::Kind::kXvfb);
  const Words before = server.table();
  const std::string desktop = "DISPLAY=" + server.name() + " XDG_CURRENT_DESKTOP=";
  EXPECT_THAT(expect(1, desktop + "KDE gammalut load a.icc").err,
              HasSubstr("`kscreen-doctor output.DP-1.iccprofile." + scratch / "a.icc" +
                        " output.DP-1.colorProfileSource.ICC`"));
  EXPECT_THAT(expect(1, desktop + "KDE gammalut load a.icc --display DP-2").err,
              HasSubstr("output.DP-2.iccprofile."));
  EXPECT_THAT(expect(1, desktop + "Other gammalut load a.icc --gamma 2").err,
              AllOf(HasSubstr("gammalut convert"), HasSubstr("gammalut install")));
  EXPECT_EQ(server.table(), before);
  expect(0, "gammalut load a.icc --display " + server.name());
  EXPECT_EQ(server.table(), bumpy);
}

}  // namespace
}  // namespace test
