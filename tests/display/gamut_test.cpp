// Profiles for SDR mode, through the model of Windows' pipeline onto simulated displays.
#include "support/edid.hpp"
#include "support/expect.hpp"
#include "support/windows_model.hpp"

namespace test {
namespace {

constexpr color::Target kSrgbTarget{color::Tone::srgb(), color::kD65};

Light panel(const Rows& primaries, const Triple& gains = {1, 1, 1}, const Triple& gammas = {2.2, 2.2, 2.2},
            double black = 0) {
  return [=](Triple level) {
    for (std::size_t c = 0; c < 3; ++c) level[c] = 200 * (black + gains[c] * std::pow(level[c], gammas[c]));
    return times(primaries, level);
  };
}

// The largest dE2000 from a space's colours, which start from the display's black, over an 11 x 11 x 11 cube.
double worst_error(const std::string& profile, const Light& display, const Rows& space,
                   const std::function<double(double)>& curve = srgb_light) {
  const WindowsPipeline windows(profile);
  const double black = display({})[1];
  const double white = display(windows.sdr({1, 1, 1}))[1];
  const std::array<double, 11> steps{0, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9, 1};
  double worst = 0;
  for (std::size_t i = 0; i < 1331; ++i) {
    const Triple level{steps[i % 11], steps[i / 11 % 11], steps[i / 121]};
    Triple light = level;
    for (double& value : light) value = std::lerp(black, white, curve(value));
    worst = std::max(worst, color::delta_e(display(windows.sdr(level)), times(space, light),
                                           color::to_xyz(color::kD65, white)));
  }
  return worst;
}

std::string clamp_of(const Light& display, color::Gamut gamut, const color::Target& target = kSrgbTarget,
                     color::Warnings* warnings = nullptr) {
  return color::encode(
      color::calibration_in_gamut({.light = display, .luminance_scale = 1}, target, gamut, warnings),
      {.format = "mhc2"});
}

TEST(WindowsModel, DoesWhatTheCorpusProfilesSay) {
  SKIP_WITHOUT_CORPUS("profiles");
  const auto model = [](const char* name) {
    return WindowsPipeline(read_bytes(corpus("profiles")[0].parent_path() / name));
  };
  using testing::DoubleNear;
  using testing::Pointwise;
  const Triple colour{0.8, 0.4, 0.6};
  EXPECT_THAT(model("mhc2-swap-red-green.icm").sdr(colour),
              Pointwise(DoubleNear(1e-3), Triple{0.4, 0.8, 0.6}));
  EXPECT_THAT(model("mhc2-surface-srgb.icm").sdr(colour), Pointwise(DoubleNear(1e-6), colour));
  // It takes a panel that is a little wider than P3 to P3.
  EXPECT_THAT(model("mhc2-asus-displayp3.icm").sdr(colour), Pointwise(DoubleNear(0.05), colour));
  const WindowsPipeline dell = model("mhc2-dell-g3223q-hdr.icm");
  EXPECT_EQ(dell.peak, 600);
  EXPECT_THAT(dell.hdr(colour), Pointwise(DoubleNear(0.05), colour));
}

TEST(Gamut, P3HasThePublishedMatrixAndIsDescribedAsSrgb) {
  color::Warnings warnings;
  const std::string profile = clamp_of(panel(kP3), color::Gamut::kSrgb, kSrgbTarget, &warnings);
  EXPECT_THAT(warnings, IsEmpty());
  const Rows known{{{0.7382, 0.2325, 0.0151}, {-0.0604, 1.0571, 0.0003}, {-0.0166, 0.1197, 0.9046}}};
  for (std::size_t i = 0; i < 9; ++i)
    EXPECT_NEAR(WindowsPipeline(profile).matrix[i / 3][i % 3], known[i / 3][i % 3], 1e-4);
  const color::DisplayModel described = color::read_display(color::File{"a", profile});
  EXPECT_THAT(
      described.light({1, 0.5, 0.1}),
      testing::Pointwise(testing::DoubleNear(3e-4), times(kSrgb, {1, srgb_light(0.5), srgb_light(0.1)})));
}

TEST(Gamut, AllColoursAreRightFromReadings) {
  const Scratch scratch;
  Random random(709);
  // P3's red lies just outside BT.2020, and within reach once green has no Z.
  Rows widest = kBt2020;
  widest[2] = {0, 0, kBt2020[2][1] + kBt2020[2][2]};
  double worst = 0;
  for (std::size_t i = 0; i < 12; ++i) {
    const auto near = [&](double middle, double spread) {
      return Triple{middle + random.between(-spread, spread), middle + random.between(-spread, spread),
                    middle + random.between(-spread, spread)};
    };
    const Light display =
        panel(i % 3 == 0 ? kP3 : widest, near(1, 0.1), near(2.2, 0.3), i % 2 == 0 ? 0 : 1e-3);
    scratch.write("wide.csv", as_csv(measure(display, usual_chart())));
    const auto [name, space] =
        std::array{std::pair{"srgb", kSrgb}, std::pair{"p3", kP3}, std::pair{"adobe-rgb", kAdobeRgb}}[i % 3];
    expect_exit(
        0,
        std::string("gammalut calibrate wide.csv --target srgb --white D65 -o clamp.mhc2.icm --gamut ") +
            name,
        scratch);
    worst = std::max(worst, worst_error(scratch.read("clamp.mhc2.icm"), display, space));
  }
  RecordProperty("worst", std::to_string(worst));
  EXPECT_LT(worst, 0.5);
  EXPECT_GT(worst_error(clamp_of(panel(kP3), color::Gamut::kNative), panel(kP3), kSrgb), 4);
}

TEST(Gamut, AnotherCurveCostsLittleAndNoMoreThanIsSaid) {
  const color::Calibration calibration =
      color::calibration_in_gamut({.light = panel(kP3), .luminance_scale = 1},
                                  {color::Tone::gamma(2.2), color::kD65}, color::Gamut::kSrgb);
  const auto gamma = [](double x) { return std::pow(x, 2.2); };
  const double worst = worst_error(color::encode(calibration, {.format = "mhc2"}), panel(kP3), kSrgb, gamma);
  RecordProperty("worst", std::to_string(worst));
  EXPECT_NEAR(calibration.matrix.value().error.max, worst, 0.3 * worst);
  EXPECT_LT(worst, 3);
}

TEST(Gamut, WhatCannotBeDoneIsSaid) {
  color::Warnings warnings;
  clamp_of(panel(kSrgb), color::Gamut::kP3, kSrgbTarget, &warnings);
  EXPECT_THAT(warnings,
              ElementsAre(AllOf(HasSubstr("colours of P3"), HasSubstr("green by"), HasSubstr("red by"))));
  const Scratch scratch;
  scratch.write("edid", edid_with());
  scratch.write("greys.csv", as_csv(measure(lcd(), grey_chart(17))));
  const auto refusal = [&](const std::string& arguments) {
    return expect_exit(1, "gammalut calibrate --gamut srgb " + arguments, scratch).err;
  };
  for (const std::string format : {"icc", "cube", "gdi"})
    EXPECT_THAT(refusal("edid --target srgb -o a." + format), HasSubstr("needs a matrix"));
  EXPECT_THAT(refusal("greys.csv --target srgb -o a.mhc2.icm"), HasSubstr("primaries were not measured"));
  EXPECT_THAT(refusal("edid --target pq -o a.mhc2.icm"), HasSubstr("for SDR"));
  EXPECT_THAT(scratch.list(), ElementsAre("edid", "greys.csv"));
  expect_exit(0, "gammalut calibrate edid --target srgb --gamut native -o a.cube", scratch);
  expect_exit(0, "gammalut calibrate edid --target srgb --white D65 --gamut srgb -o a.mhc2.icm", scratch);
  EXPECT_LT(worst_error(scratch.read("a.mhc2.icm"), panel(kP3), kSrgb), 0.5);
}

TEST(Gamut, AProfilesMatrixIsSolvedAnewWithItsTables) {
  const Light display = panel(kP3, {1, 0.9, 1.1}, {2.4, 2.2, 2});
  const color::File clamped{"a", clamp_of(display, color::Gamut::kSrgb, {color::Tone::srgb()})};
  const auto again = [&](std::optional<color::Gamut> gamut, const char* format = "mhc2") {
    return color::encode(color::make_calibration(clamped, {.target = kSrgbTarget, .gamut = gamut}),
                         {.format = format});
  };
  EXPECT_LT(worst_error(again({}), display, kSrgb), 0.5);
  EXPECT_LT(worst_error(again(color::Gamut::kP3), display, kP3), 0.5);
  EXPECT_LT(worst_error(again(color::Gamut::kNative), display, kP3), 0.5);
  EXPECT_LT(steps_between(ramp_in(again({}, "cube")), ramp_in(again({}))), 1);
}

TEST(Mhc2, IsAlwaysInAnRgbDisplayProfileWithABlack) {
  const auto rewritten = [](const std::string& profile, const char* format,
                            color::Warnings* warnings = nullptr) {
    return color::encode(color::make_calibration({"a", profile}), {.format = format}, warnings);
  };
  const std::string curve = "curv" + big_endian(1, 8) + big_endian(563, 2);
  for (const std::string kind : {"spacRGB ", "scnrRGB ", "mntrGRAY"}) {
    const std::string profile =
        profile_with(kind == "mntrGRAY" ? Tags{{"kTRC", curve}} : Tags{}).replace(12, 8, kind);
    const WindowsPipeline windows(rewritten(profile, "mhc2"));
    EXPECT_NEAR(windows.peak, 120, 0.01);
    EXPECT_NEAR(windows.least, 0.005, 1e-4);
  }
  const std::string black = "XYZ " + big_endian(0, 4) + fixed(0.00096) + fixed(0.001) + fixed(0.00082);
  EXPECT_NEAR(WindowsPipeline(rewritten(profile_with({{"bkpt", black}}), "mhc2")).least, 0.12, 2e-3);

  // Under automatic colour management an MHC2 tag turns the vcgt off.
  EXPECT_THAT(
      color::inspect_profile({"a", rewritten(profile_with({{"MHC2", mhc2({0, 0.4, 1}, 200, 0)}}), "icc")})
          .tags,
      Not(Contains("MHC2")));
  color::Warnings warnings;
  rewritten(profile_with({{"MHC2", mhc2({0, 0.4, 1}, 200, 0.1)}}), "icc", &warnings);
  EXPECT_THAT(warnings, Contains(HasSubstr("ignores the vcgt")));
}

}  // namespace
}  // namespace test
