// The loader's decisions, on a fake of Windows.
#include "device/fake_windows.hpp"
#include "device/installed.hpp"
#include "support/expect.hpp"

namespace test {
namespace {

using Mode = color::Monitor::Mode;

color::File mhc2_profile() { return {"m.icm", profile_with({{"MHC2", mhc2({0, 0.4, 1}, 200, 0)}})}; }
color::File vcgt_profile() { return {"v.icc", profile_with({{"vcgt", vcgt_of(bumpy_words())}})}; }

class OnFakeWindows : public testing::Test {
 protected:
  void load(const color::Ramp& ramp) {
    loader.load(system->plugged[0], ramp, color::OnLimit::kRefuse, &warnings);
  }

  void watch(double seconds) {
    loader.keep(
        {.seconds = seconds, .watch = true, .tell = [&](const std::string& news) { told.push_back(news); }});
  }

  FakeWindows* system = new FakeWindows;
  color::Loader loader{std::unique_ptr<color::detail::System>(system)};
  const FakeWindows::Table identity = FakeWindows::Output{}.shown;
  const FakeWindows::Table bumpy = color::detail::words_of(bumpy_words());
  color::Warnings warnings;
  std::vector<std::string> told;
};

TEST_F(OnFakeWindows, LoadingRetriesOnceAndTellsFewerBitsFromARefusal) {
  system->dropped_calls = 100;
  EXPECT_THAT(error_of([&] { load(bumpy_ramp()); }), HasSubstr("not taken"));
  system->dropped_calls = 2;
  load(bumpy_ramp());
  EXPECT_EQ(system->outputs["left"].shown, bumpy);
  EXPECT_THAT(warnings, IsEmpty());
  system->keep_bits = [](std::uint16_t word) { return static_cast<std::uint16_t>(word & 0xFF00); };
  load(bumpy_ramp());
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("fewer than 16 bits")));
}

TEST_F(OnFakeWindows, AMildRampThatIsDroppedIsARefusal) {
  // Its top 8 bits are the identity's.
  const color::Ramp mild = all_three(color::Curve::power(1, 0, 0.999));
  system->dropped_calls = 100;
  EXPECT_THAT(error_of([&] { load(mild); }), HasSubstr("not taken"));
  system->dropped_calls = 4;
  EXPECT_THAT(error_of([&] { load(mild); }), HasSubstr("not taken"));
  EXPECT_EQ(system->outputs["left"].shown, identity);

  system->keep_bits = [](std::uint16_t word) { return static_cast<std::uint16_t>(word / 256 * 257); };
  load(mild);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("fewer than 16 bits")));
  EXPECT_EQ(system->outputs["left"].shown, identity);
  // One blind reload, which must not flicker with another probe.
  system->writes = 0;
  watch(3);
  EXPECT_EQ(system->writes, 2);
}

TEST_F(OnFakeWindows, WatchRestoresARampThatTheDriverStillReports) {
  load(bumpy_ramp());
  system->events[500] = [&] { system->outputs["left"].shown = identity; };
  watch(4);
  EXPECT_EQ(system->outputs["left"].shown, bumpy);
}

TEST_F(OnFakeWindows, WatchStaysWithItsMonitorWhateverTheNumbers) {
  load(bumpy_ramp());
  system->events[500] = [&] {
    system->plugged = {{R"(\\.\DISPLAY1)", "right", "", true}};
    system->outputs.erase("left");
  };
  system->events[5000] = [&] { system->plugged.push_back({R"(\\.\DISPLAY3)", "left"}); };
  watch(5.5);
  EXPECT_EQ(system->outputs["right"].shown, identity);
  EXPECT_EQ(system->outputs["left"].shown, bumpy);
  EXPECT_THAT(told, ElementsAre(HasSubstr("DISPLAY1 is gone"), HasSubstr("loaded on \\\\.\\DISPLAY3")));
}

TEST_F(OnFakeWindows, HdrIsRefusedAndWatchWaitsForItsEnd) {
  for (const Mode mode : {Mode::kHdr, Mode::kHdrOrManaged}) {
    system->plugged[0].mode = mode;
    EXPECT_THAT(error_of([&] { load(bumpy_ramp()); }), HasSubstr("HDR"));
  }
  EXPECT_EQ(system->writes, 0);
  EXPECT_EQ(error_of([&] { load({}); }), "(no error)");
  system->plugged[0].mode = Mode::kManaged;
  load(bumpy_ramp());
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("automatic colour management is on")));

  system->events[500] = [&] {
    system->plugged[0].mode = Mode::kHdr;
    system->outputs.erase("left");
  };
  system->events[7000] = [&] {
    EXPECT_EQ(system->outputs["left"].shown, identity);
    system->plugged[0].mode = Mode::kSdr;
  };
  watch(7.5);
  EXPECT_EQ(system->outputs["left"].shown, bumpy);
  EXPECT_THAT(told, ElementsAre(HasSubstr("HDR is on"), HasSubstr("loaded on")));
}

TEST_F(OnFakeWindows, TheInstalledCalibrationIsNeverMhc2s) {
  system->outputs["left"].profile = vcgt_profile();
  system->outputs["right"].profile = mhc2_profile();
  EXPECT_EQ(words_of(loader.installed(system->plugged[0]).ramp), bumpy_words());
  const color::InstalledCalibration right = loader.installed(system->plugged[1]);
  EXPECT_EQ(words_of(right.ramp), words_of({}));
  EXPECT_THAT(right.origin, HasSubstr("Windows itself applies the MHC2 tables of m.icm"));
  loader.load(system->plugged[1], color::read_ramp(mhc2_profile()), color::OnLimit::kRefuse, &warnings);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("also applies the MHC2 tables")));

  system->plugged[0].mode = Mode::kManaged;
  EXPECT_THAT(loader.installed(system->plugged[0]).origin, HasSubstr("the desktop applies the profile"));
}

TEST_F(OnFakeWindows, AMonitorIsChosenByNameOrNumber) {
  for (const char* name : {"2", "display2", R"(\\.\DISPLAY2)"})
    EXPECT_EQ(color::choose_monitor(loader.monitors(), name).id, "right");
  EXPECT_THAT(error_of([&] { color::choose_monitor(loader.monitors(), "3"); }), HasSubstr("no display 3"));
  std::swap(system->plugged[0], system->plugged[1]);
  EXPECT_EQ(color::choose_monitor(loader.monitors(), "", &warnings).id, "left");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("Of 2 outputs")));
}

class Installing : public testing::Test {
 protected:
  color::Warnings install(const color::File& profile, bool hdr = false) {
    color::Warnings warnings;
    color::detail::install_profile(store, profile, {.hdr = hdr}, &warnings);
    return warnings;
  }

  FakeStore store;
};

TEST_F(Installing, ReplacesNoOtherFileAndLeavesNoneOnFailure) {
  store.files.write("v.icc", "another's");
  EXPECT_THAT(install(vcgt_profile()), IsEmpty());
  install(vcgt_profile());
  store.ignores = true;
  EXPECT_THAT(error_of([&] { install(mhc2_profile()); }), HasSubstr("does not give it as the monitor's"));
  EXPECT_THAT(store.files.list(), ElementsAre("v-2.icc", "v.icc"));
  EXPECT_EQ(store.files.read("v.icc"), "another's");
}

TEST_F(Installing, SaysWhatWouldKeepTheCalibrationFromShowing) {
  store.administrator = store.has_mhc2_hardware = false;
  EXPECT_THAT(install(vcgt_profile()), ElementsAre(HasSubstr("administrator")));
  EXPECT_THAT(install(mhc2_profile()), ElementsAre(HasSubstr("cannot apply an MHC2")));
  store.administrator = store.has_mhc2_hardware = true;
  store.mode = Mode::kManaged;
  EXPECT_THAT(install(vcgt_profile()), ElementsAre(HasSubstr("may ignore the vcgt")));
  store.mode = Mode::kHdr;
  EXPECT_THAT(install(vcgt_profile()), ElementsAre(HasSubstr("needs `hdr`")));
  EXPECT_THAT(error_of([&] { install(vcgt_profile(), true); }), HasSubstr("only an MHC2 tag"));
  const color::File fix{"f.icm",
                        color::encode(color::make_sdr_in_hdr({}), {.format = "mhc2", .peak_luminance = 600})};
  EXPECT_THAT(error_of([&] { install(fix); }), HasSubstr("for HDR mode"));
  EXPECT_THAT(install(mhc2_profile(), true), IsEmpty());
  EXPECT_EQ(store.assigned[true].filename(), "m.icm");
  EXPECT_EQ(store.assigned[false].filename(), "v.icc");
  store.windows = false;
  EXPECT_THAT(error_of([&] { install(mhc2_profile()); }), HasSubstr("only Windows loads"));
}

}  // namespace
}  // namespace test
