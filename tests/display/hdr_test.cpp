// Profiles for HDR mode, through the model of Windows' pipeline onto simulated displays.
#include "support/edid.hpp"
#include "support/expect.hpp"
#include "support/windows_model.hpp"

namespace test {
namespace {

WindowsPipeline made_by(const std::string& command, const Scratch& scratch) {
  expect_exit(0, "gammalut " + command + " -o out.mhc2.icm", scratch);
  return WindowsPipeline(scratch.read("out.mhc2.icm"));
}

// The luminance that the pipeline gives on a display that follows PQ.
double light_after(const WindowsPipeline& windows, double luminance) {
  const double signal = pq_code(luminance);
  return pq_light(windows.hdr({signal, signal, signal})[1]);
}

TEST(SdrInHdr, HardGivesSdrItsGamma) {
  const Scratch scratch;
  const WindowsPipeline hard =
      made_by("sdr-in-hdr --slider 30 --target 2.4 --hard --peak-luminance 800", scratch);
  for (int code = 2; code <= 255; ++code) {
    EXPECT_NEAR(pq_code(light_after(hard, 200 * srgb_light(code / 255.0))),
                pq_code(200 * std::pow(code / 255.0, 2.4)), 1e-4);
  }
  const WindowsPipeline raised =
      made_by("sdr-in-hdr --sdr-white 100 --black 0.1 --hard --peak-luminance 800", scratch);
  EXPECT_NEAR(light_after(raised, 0.1 + 99.9 * srgb_light(0.1)), 0.1 + 99.9 * std::pow(0.1, 2.2), 1e-3);
  EXPECT_NEAR(raised.least, 0.1, 1e-4);
}

TEST(SdrInHdr, SoftFadesIntoTheIdentity) {
  const Scratch scratch;
  const Result result =
      expect_exit(0, "gammalut sdr-in-hdr --sdr-white 200 --peak-luminance 800 -o fix.mhc2.icm", scratch);
  // Code 1 is 200 / 255 / 12.92 cd/m2 as sRGB, and 200 / 255^2.2 as gamma 2.2.
  EXPECT_THAT(result.out, AllOf(HasSubstr("0.0607      0.0010"), HasSubstr("HDR shadows darken too")));
  const WindowsPipeline windows(scratch.read("fix.mhc2.icm"));
  EXPECT_EQ(windows.peak, 800);
  EXPECT_EQ(windows.full_frame, 800);
  EXPECT_GT(windows.least, 0);
  expect_exit(0, "gammalut sdr-in-hdr --sdr-white 200 -o fix.cube", scratch);
  const color::Ramp cube = ramp_in(scratch.read("fix.cube"));
  for (int i = 0; i <= 1023; ++i) {
    const double signal = i / 1023.0;
    const double fraction = std::min(pq_light(signal) / 200, 1.0);
    const double soft = std::lerp(pq_code(200 * std::pow(srgb_signal(fraction), 2.2)), signal, fraction);
    ASSERT_NEAR(windows.hdr({signal, signal, signal})[0], soft, kStep);
    ASSERT_NEAR(cube[2](signal), soft, kStep);
  }
}

TEST(SdrInHdr, AnInputGivesPrimariesAndLuminances) {
  const Scratch scratch;
  scratch.write("edid", edid_with());
  for (const std::string input : {"edid", "last.icm"}) {
    const WindowsPipeline windows = made_by("sdr-in-hdr --slider 30 " + input, scratch);
    EXPECT_EQ(windows.peak, 800);
    EXPECT_EQ(windows.full_frame, 400);
    EXPECT_NEAR(windows.least, 8 * std::pow(20 / 255.0, 2), 1e-4);
    EXPECT_EQ(windows.tables[0][0], 0);
    const std::string profile = scratch.read("out.mhc2.icm");
    EXPECT_NEAR(color::inspect_profile({"a", profile}).primaries.value()[1].y, 0.69, 1e-3);
    scratch.write("last.icm", profile);
  }
  for (const std::string usage : {"--peak-luminance 800", "--slider 30", "edid --slider 30 --sdr-white 200",
                                  "edid --slider 101", "edid --slider 30 --target pq"})
    expect_exit(2, "gammalut sdr-in-hdr -o x.mhc2.icm " + usage, scratch);
}

// Each channel has its own error in the signal, and clips at its own level.
Light television(Random& random) {
  Triple exponent{};
  Triple gain{};
  for (double& value : exponent) value = random.between(0.97, 1.03);
  for (double& value : gain) value = random.between(0.92, 1.08);
  return [=, peak = random.between(400, 1500), black = random.chance(0.5) ? 0 : 0.002](Triple level) {
    for (std::size_t c = 0; c < 3; ++c)
      level[c] = black + gain[c] * std::min(pq_light(std::pow(level[c], exponent[c])), peak);
    return times(kP3, level);
  };
}

std::string readings_of(const Light& display) {
  std::vector<color::Rgb> chart = grey_chart(31);
  chart.insert(chart.end(), {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  return as_csv(measure(display, chart));
}

TEST(Hdr, GreysFollowPqFrom34Readings) {
  const Scratch scratch;
  Random random(2084);
  double worst = 0;
  double worst_before = 0;
  for (int i = 0; i < 20; ++i) {
    const Light display = television(random);
    scratch.write("tv.csv", readings_of(display));
    const WindowsPipeline windows = made_by(
        "calibrate tv.csv --target pq --white D65 --white-luminance " + std::to_string(display({1, 1, 1})[1]),
        scratch);
    EXPECT_NEAR(windows.peak, display(windows.hdr({1, 1, 1}))[1], 0.01 * windows.peak);
    EXPECT_GT(windows.peak, 0.85 * display({1, 1, 1})[1]);
    // Past the knee, too.
    for (int code = 0; code <= 1023; code += 3) {
      const Triple grey{code / 1023.0, code / 1023.0, code / 1023.0};
      const Triple wanted =
          color::to_xyz(color::kD65, std::min(display({})[1] + pq_light(grey[0]), windows.peak));
      worst = std::max(worst, itp_between(display(windows.hdr(grey)), wanted));
      worst_before = std::max(worst_before, itp_between(display(grey), wanted));
    }
  }
  RecordProperty("worst", std::to_string(worst) + " from " + std::to_string(worst_before));
  EXPECT_LT(worst, 3);
  EXPECT_GT(worst_before, 10);
}

TEST(Hdr, ADisplayThatFollowsPqGetsTheIdentity) {
  const Scratch scratch;
  scratch.write("tv.csv", readings_of(pq_display(1000)));
  scratch.write("edid", edid_with());
  for (const std::string input :
       {"tv.csv --white-luminance 1000", "tv.csv --white-luminance 1000 --white D65", "edid"}) {
    const WindowsPipeline windows = made_by("calibrate --target pq " + input, scratch);
    EXPECT_NEAR(windows.peak, input == "edid" ? 800 : 1000, 1);
    EXPECT_NEAR(windows.full_frame, input == "edid" ? 400 : 1000, 1);
    double worst = 0;
    for (std::size_t i = 0; i < 3072; ++i)
      worst = std::max(
          worst, std::abs(1023 * windows.tables[i / 1024].at(i % 1024) - static_cast<double>(i % 1024)));
    EXPECT_LT(worst, 1) << input;
    // Programs that read the profile's curves draw SDR.
    const color::ProfileInfo info = color::inspect_profile({"a", scratch.read("out.mhc2.icm")});
    EXPECT_NEAR(info.tone_response.value()[0].curve(0.5), srgb_light(0.5), 1e-4);
  }
}

TEST(Hdr, MixingUpTheModesIsSaid) {
  const Scratch scratch;
  scratch.write("tv.csv", readings_of(pq_display(400)));
  scratch.write("sdr.icc", profile_with({}));
  const std::string calibrate = "gammalut calibrate tv.csv --white-luminance 400 --target pq -o ";
  for (const std::string output : {"a.gdi", "a.dxgi", "a.h", "a.icc", "a.cal"})
    EXPECT_THAT(expect_exit(0, calibrate + output, scratch).err, HasSubstr("only in SDR"));
  for (const std::string output : {"a.mhc2.icm", "a.drm", "a.1dlut", "a.cube"})
    EXPECT_THAT(expect_exit(0, calibrate + output, scratch).err, Not(HasSubstr("SDR")));
  EXPECT_THAT(expect_exit(0, "gammalut convert a.mhc2.icm -o b.gdi", scratch).err, HasSubstr("only in SDR"));
  EXPECT_THAT(expect_exit(1, "gammalut calibrate a.mhc2.icm --target 2.2 -o b.cal", scratch).err,
              HasSubstr("for HDR mode"));
  EXPECT_THAT(expect_exit(0, "gammalut calibrate sdr.icc --target pq -o b.mhc2.icm", scratch).err,
              HasSubstr("responds as in SDR mode"));
}

TEST(Hdr, BatchCheckAndReportTakeItAll) {
  const Scratch scratch;
  scratch.write("in/monitor.bin", edid_with());
  scratch.write("job.toml",
                "format_version = 1\ninputs = 'in'\nout_dir = 'out'\n[[output]]\nformat = 'mhc2'\n"
                "[[target]]\nname = 'fix'\nslider = 30\nhard = true\n"
                "[[target]]\nname = 'clamp'\ntarget = 'srgb'\ngamut = 'srgb'\n");
  expect_exit(0, "gammalut batch --job job.toml", scratch);
  made_by("sdr-in-hdr in/monitor.bin --sdr-white 200 --hard", scratch);
  EXPECT_EQ(scratch.read("out/monitor.fix.mhc2.icm"), scratch.read("out.mhc2.icm"));
  std::string before;
  for (const std::string settings : {"--slider 10", "--slider 20", "--slider 20 --hard",
                                     "--target srgb --gamut p3", "--target srgb --gamut srgb"}) {
    expect_exit(0, "gammalut batch in --format mhc2 --out-dir again --resume " + settings, scratch);
    EXPECT_NE(scratch.read("again/monitor.mhc2.icm"), before) << settings;
    before = scratch.read("again/monitor.mhc2.icm");
  }
  EXPECT_EQ(scratch.read("out/monitor.clamp.mhc2.icm"), scratch.read("again/monitor.mhc2.icm"));

  const std::string check = "gammalut check in/monitor.bin ";
  EXPECT_THAT(expect_exit(0, check + "--target pq", scratch).out,
              HasSubstr("As mhc2: 1024 control points, 10 bits"));
  EXPECT_THAT(expect_exit(0, check + "--slider 30 --format dxgi", scratch).out, HasSubstr("only in SDR"));
  // Levels that merge above the peak are no fault.
  EXPECT_THAT(expect_exit(0, check + "--target pq --luminance 500", scratch).out, HasSubstr("Ready to load"));
  expect_exit(0, check + "--target srgb --gamut srgb", scratch);
  EXPECT_THAT(expect_exit(1, check + "--target srgb --gamut srgb --format gdi", scratch).out,
              HasSubstr("matrix"));

  for (const std::string input :
       {"in/monitor.bin --target pq", "in/monitor.bin --slider 30", "out.mhc2.icm"}) {
    EXPECT_THAT(expect_exit(0, "gammalut report -o - " + input, scratch).out,
                AllOf(HasSubstr("Luminance (cd/m"), HasSubstr(">0.01<"), HasSubstr(">100<"),
                      Not(HasSubstr("Effective gamma"))));
  }
  EXPECT_THAT(expect_exit(0, "gammalut report in/monitor.bin --target srgb --gamut srgb -o -", scratch).out,
              HasSubstr("with the matrix"));
}

}  // namespace
}  // namespace test
