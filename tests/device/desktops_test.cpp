// Installing, and monitors as inputs, on desktops that are only stood in for.
#include <fmt/core.h>

#include "device/desktop.hpp"
#include "support/edid.hpp"
#include "support/expect.hpp"
#include "support/x_server.hpp"

namespace test {
namespace {

// It keeps its settings in files, colours its listing, and exits with 0 whatever happens.
constexpr const char* kKscreenDoctor = R"sh(#!/bin/bash
for word; do
  IFS=. read -r _ name key value <<<"$word"
  if [ "$word" = -o ]; then
    for name in eDP-1 DP-1; do
      printf '\e[01;32mOutput: \e[0;0m1 %s 0a1b\n\tenabled\n\tconnected\n\tpriority %d\n' $name $((++count))
      [ -z "$HDR" ] || printf '\tHDR: enabled\n\t\tHDR color profile source: %s\n\t\tHDR ICC profile: %s\n' \
        "$(cat $name.hdrColorProfileSource || echo EDID)" "$(cat $name.hdrIccProfile || echo none)"
      printf '\e[01;33m\tICC profile: \e[0;0m%s\n' "$(cat $name.iccprofile || echo none)"
      [ -n "$OLD" ] || printf '\tColor profile source: %s\n' "$(cat $name.colorProfileSource || echo sRGB)"
    done 2>/dev/null
  elif [ -n "$FAIL" ] || [[ -n $OLD && $* == *Source* ]]; then
    echo "applying config failed!"
  else
    echo "$value" >"$name.$key"
  fi
done
)sh";

class OnADesktop : public testing::Test {
 protected:
  OnADesktop() {
    scratch.write("edid-a #1.icc", profile_with({{"vcgt", vcgt_of(bumpy_words())}}));
    scratch.write("clamp.icm", profile_with({{"MHC2", mhc2({0, 0.5, 1}, 200, 0.1)}}));
    scratch.write("bin/kscreen-doctor", kKscreenDoctor);
    scratch.write("bin/plasmashell", "#!/bin/sh\necho plasmashell ${PLASMA:-6.3.6}\n");
    expect(0, "chmod +x bin/*; gammalut sdr-in-hdr --sdr-white 200 --peak-luminance 800 -o hdr.icm");
  }

  Result expect(int code, const std::string& line) {
    return expect_exit(code,
                       "unset XDG_DATA_HOME XDG_CONFIG_HOME; export HOME=$PWD PATH=$PWD/bin:$PATH "
                       "XDG_SESSION_TYPE=wayland; " +
                           line,
                       scratch);
  }

  Scratch scratch;
};

TEST_F(OnADesktop, OnKdeGoesThroughKscreenDoctorAndIsReadBack) {
  const std::string install = " XDG_CURRENT_DESKTOP=KDE gammalut install ";
  EXPECT_THAT(expect(1, "FAIL=1" + install + "edid*").err, HasSubstr("applying config failed"));
  EXPECT_THAT(scratch.list(".local"), IsEmpty());
  const std::string said = expect(0, install + "edid* --display DP-1").out;
  EXPECT_EQ(scratch.read("DP-1.iccprofile"), scratch / ".local/share/icc/profile-edid-a #1.icc\n");
  EXPECT_EQ(scratch.read("DP-1.colorProfileSource"), "ICC\n");
  EXPECT_THAT(expect(1, "XDG_CURRENT_DESKTOP=KDE gammalut measure --display DP-1 --target 2.2 -o a.icc").err,
              HasSubstr("through a profile"));
  expect(0, said.substr(said.find("kscreen-doctor")));
  EXPECT_EQ(scratch.read("DP-1.colorProfileSource"), "sRGB\n");
  EXPECT_THAT(expect(0, "OLD=1" + install + "edid*").out, HasSubstr("of eDP-1"));

  EXPECT_THAT(expect(1, install + "clamp.icm").err, HasSubstr("--gamut native"));
  expect(0, "PLASMA=6.6.0" + install + "clamp.icm");
  expect(1, "PLASMA=6.6.0" + install + "hdr.icm");
  expect(1, "PLASMA=6.6.0" + install + "hdr.icm --hdr");
  expect(0, "HDR=1" + install + "hdr.icm --hdr");
  EXPECT_THAT(scratch.read("eDP-1.hdrIccProfile"), HasSubstr("hdr.icm"));
}

TEST_F(OnADesktop, AdviceNamesTheMonitorAndComesOnlyForAProfileThatSuits) {
  const std::string install = " gammalut install edid* --display DP-2";
  EXPECT_THAT(expect(1, "SWAYSOCK=none" + install).err,
              HasSubstr("#1.icc' --display DP-2` to ~/.config/sway/config"));
  EXPECT_THAT(expect(1, "XDG_CURRENT_DESKTOP=Hyprland" + install).err, HasSubstr("##1.icc' --display DP-2`"));
  scratch.write(".config/hypr/hyprland.lua", "");
  EXPECT_THAT(expect(1, "XDG_CURRENT_DESKTOP=Hyprland" + install).err,
              AllOf(HasSubstr("hl.exec_cmd(\"gammalut load"), HasSubstr("hyprland.lua")));
  for (const char* profile : {"hdr.icm --hdr", "hdr.icm", "clamp.icm"})
    EXPECT_THAT(expect(1, std::string("SWAYSOCK=none gammalut install ") + profile).err,
                Not(HasSubstr("sway/config")));
}

TEST(Connected, TheKernelGivesAMonitorsEdid) {
  const Scratch scratch;
  scratch.write("card0-DP-1/edid", "");
  scratch.write("card0-HDMI-A-1/edid", edid_with());
  for (const char* name : {"HDMI-A-1", "HDMI-1", "1"})
    EXPECT_EQ(color::detail::edid_from_kernel(scratch.path(), name).bytes, edid_with());
  EXPECT_THAT(error_of([&] { color::detail::edid_from_kernel(scratch.path(), "DP-1"); }),
              HasSubstr("one of HDMI-A-1"));
}

TEST(Connected, AnXServerGivesAMonitorsEdid) {
  const Scratch scratch;
  const XServer server(XServer::Kind::kXvfb);
  const std::string on = "export DISPLAY=" + server.name() + "; gammalut ";
  EXPECT_THAT(expect_exit(1, on + "inspect --display 1", scratch).err, HasSubstr("gives no EDID"));
  server.set_edid(edid_with());
  scratch.write("edid", edid_with());
  for (const std::string job :
       {"sdr-in-hdr --slider 30", "calibrate --target srgb --gamut srgb --peak-luminance 200"}) {
    expect_exit(
        0, fmt::format("{0}{1} --display screen -o a.mhc2.icm && gammalut {1} edid -o b.mhc2.icm", on, job),
        scratch);
    EXPECT_EQ(scratch.read("a.mhc2.icm"), scratch.read("b.mhc2.icm"));
  }
  EXPECT_THAT(expect_exit(0, on + "outputs --json", scratch).out,
              AllOf(HasSubstr(R"("name": "screen")"), HasSubstr(R"("entries": 256)")));
}

}  // namespace
}  // namespace test
