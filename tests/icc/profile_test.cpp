// Profiles that we read and write, against lcms2 and Argyll.
#include <lcms2.h>

#include <sstream>

#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

class Lcms {
 public:
  explicit Lcms(std::string bytes)
      : bytes_(std::move(bytes)),
        handle_(cmsOpenProfileFromMem(bytes_.data(), static_cast<cmsUInt32Number>(bytes_.size())),
                cmsCloseProfile) {}

  [[nodiscard]] cmsHPROFILE get() const { return handle_.get(); }

  // Empty where it is absent.
  [[nodiscard]] std::string raw(const std::string& name) const {
    cmsUInt32Number signature = 0;
    for (const char c : name) signature = signature * 256 + static_cast<unsigned char>(c);
    std::string tag(cmsReadRawTag(get(), static_cast<cmsTagSignature>(signature), nullptr, 0), '\0');
    if (!tag.empty())
      cmsReadRawTag(get(), static_cast<cmsTagSignature>(signature), tag.data(),
                    static_cast<cmsUInt32Number>(tag.size()));
    return tag;
  }

  [[nodiscard]] color::Xyz connection(const color::Rgb& level) const {
    const std::unique_ptr<void, decltype(&cmsCloseProfile)> xyz(cmsCreateXYZProfile(), cmsCloseProfile);
    const std::unique_ptr<void, decltype(&cmsDeleteTransform)> transform(
        cmsCreateTransform(get(), TYPE_RGB_DBL, xyz.get(), TYPE_XYZ_DBL, INTENT_RELATIVE_COLORIMETRIC, 0),
        cmsDeleteTransform);
    color::Xyz colour{};
    cmsDoTransform(transform.get(), level.data(), colour.data(), 1);
    return colour;
  }

 private:
  std::string bytes_;
  std::unique_ptr<void, decltype(&cmsCloseProfile)> handle_;
};

std::string rewritten(const std::string& profile, const std::string& format,
                      const color::Recipe& recipe = {}) {
  return color::encode(color::make_calibration({"a.icc", profile}, recipe), {.format = format});
}

color::Calibration calibrated_lcd() {
  return color::make_calibration({"lcd.ti3", as_ti3(measure(lcd(), usual_chart()))},
                                 {.target = color::Target{.white = color::kD65}});
}

TEST(Profile, IsDescribedInTheDisplaysOwnColours) {
  const color::ProfileInfo info = color::inspect_profile({"a", profile_with({})});
  EXPECT_EQ(info.description, "Simulated");
  EXPECT_EQ(info.version, "2.4");
  EXPECT_NEAR(info.white.value().x, 0.3127, 2e-4);
  EXPECT_NEAR(info.primaries.value()[0].x, 0.64, 3e-4);
  EXPECT_NEAR(info.primaries.value()[2].y, 0.06, 3e-4);
}

TEST(Profile, EveryKindOfCurveAgreesWithLcms) {
  std::vector<std::string> curves{"curv" + big_endian(0, 8), "curv" + big_endian(1, 8) + big_endian(563, 2),
                                  "curv" + big_endian(3, 8) + big_endian(0x00002000FFFF, 6)};
  for (const auto& values : std::vector<std::vector<double>>{{1.8},
                                                             {2.2, 1.1, -0.1},
                                                             {2.2, 0.95, 0.02, 0.05},
                                                             {2.4, 0.948, 0.052, 0.077, 0.04},
                                                             {2.4, 0.94, 0.05, 0.07, 0.04, 0.01, 0.01}}) {
    std::string& tag = curves.emplace_back("para" + big_endian(curves.size() - 3, 6) + big_endian(0, 2));
    for (const double value : values) tag += fixed(value);
  }
  for (const std::string& tag : curves) {
    const std::string profile = profile_with({{"gTRC", tag}});
    const Lcms peer(profile);
    const auto* theirs = static_cast<const cmsToneCurve*>(cmsReadTag(peer.get(), cmsSigGreenTRCTag));
    const color::Curve ours = color::inspect_profile({"a", profile}).tone_response.value()[1].curve;
    for (const float x : {0.02F, 0.2F, 0.5F, 1.0F})
      EXPECT_NEAR(ours(x), cmsEvalToneCurveFloat(theirs, x), 2 * kStep);
  }
}

TEST(Profile, RewritingKeepsTheOtherTagsAndOneCalibration) {
  const std::string source =
      profile_with({{"priv", "data of its own"}, {"MHC2", mhc2({0, 0.25, 1}, 200, 0.125)}});
  const std::string with_vcgt = rewritten(source, "icc");
  for (const std::string name : {"priv", "desc", "rTRC", "lumi"})
    EXPECT_EQ(Lcms(with_vcgt).raw(name), Lcms(source).raw(name));
  EXPECT_NEAR(ramp_in(with_vcgt)[0](0.2), 0.1, kStep);
  EXPECT_EQ(
      steps_between(color::read_ramp(color::File{"a", with_vcgt}, {.source = color::Source::kMhc2}), {}), 0);

  const Lcms back(rewritten(with_vcgt, "mhc2"));
  EXPECT_THAT(back.raw("vcgt"), IsEmpty());
  EXPECT_EQ(back.raw("MHC2").substr(36, 48), Lcms(source).raw("MHC2").substr(36, 48));
}

TEST(Profile, Mhc2HasWhatWindowsNeeds) {
  const Lcms profile(color::encode({.ramp = bumpy_ramp()}, {.format = "mhc2", .peak_luminance = 250}));
  for (const std::string name : {"rXYZ", "gXYZ", "bXYZ", "wtpt"}) EXPECT_EQ(profile.raw(name).size(), 20U);
  EXPECT_EQ(profile.raw("lumi").substr(12, 4), fixed(250));
  const std::string tag = profile.raw("MHC2");
  EXPECT_EQ(tag.substr(0, 36), "MHC2" + big_endian(256, 8) + fixed(0.005) + fixed(250) + big_endian(36, 4) +
                                   big_endian(84, 4) + big_endian(84 + 1032, 4) + big_endian(84 + 2064, 4));
  EXPECT_EQ(tag.substr(84 + 1032, 12), "sf32" + big_endian(0, 4) + fixed(bumpy_words()[1][0] / 65535.0));
}

TEST(Profile, FromReadingsDescribesTheCalibratedDisplayToLcms) {
  const color::Calibration calibration = calibrated_lcd();
  for (const int version : {2, 4}) {
    const Lcms profile(color::encode(calibration, {.format = "icc", .icc_version = version}));
    EXPECT_EQ(static_cast<int>(cmsGetProfileVersion(profile.get())), version);
    const Light truth = through(lcd(), calibration.ramp);
    for (const color::Rgb& level : {color::Rgb{0, 0, 0}, {0.5, 0.5, 0.5}, {1, 1, 1}, {0, 1, 0}}) {
      EXPECT_NEAR(profile.connection(level)[1], truth(level)[1] / truth({1, 1, 1})[1],
                  level[0] == level[1] ? 5e-4 : 5e-3);
    }
    const auto* const* vcgt =
        static_cast<const cmsToneCurve* const*>(cmsReadTag(profile.get(), cmsSigVcgtTag));
    EXPECT_EQ(cmsGetToneCurveEstimatedTable(vcgt[2])[100], words_of(calibration.ramp)[2][100]);
  }
}

TEST(Profile, ArgyllReadsOursAndWeReadArgylls) {
  const Scratch scratch;
  const color::Calibration calibration = calibrated_lcd();
  scratch.write("ours.icc", color::encode(calibration, {.format = "icc"}));
  scratch.write("bumpy.cal",
                color::encode({.ramp = bumpy_ramp(), .source = "a \"quoted.icc"}, {.format = "cal"}));
  expect_exit(0, "iccvcgt -x ours.icc out.cal && iccvcgt -i ours.icc bumpy.cal theirs.icc", scratch);
  EXPECT_EQ(words_of(color::read_ramp(scratch / "out.cal")), words_of(calibration.ramp));
  EXPECT_EQ(words_of(color::read_ramp(scratch / "theirs.icc")), bumpy_words());

  std::istringstream absolute(expect_exit(0, "echo 1 0 0 | xicclu -v0 -ia -px ours.icc", scratch).out);
  color::Xyz red{};
  absolute >> red[0] >> red[1] >> red[2];
  EXPECT_NEAR(color::chromaticity(red).x, color::chromaticity(through(lcd(), calibration.ramp)({1, 0, 0})).x,
              1e-3);
}

TEST(Profile, IsNamedInAnyScriptForOtherProgramsToo) {
  const Scratch scratch;
  const std::string name = "\u8272 \u00C9cran \U0001F5A5";
  const color::Calibration converted = color::make_calibration({"a.icc", profile_with({})}, {});
  for (const color::Calibration& calibration : {calibrated_lcd(), converted}) {
    for (const int version : {2, 4}) {
      const std::string bytes =
          color::encode(calibration, {.format = "icc", .icc_version = version, .description = name});
      EXPECT_EQ(color::inspect_profile({"a", bytes}).description, name);
      scratch.write("a.icc", bytes);
      EXPECT_THAT(expect_exit(0, "exiftool -s3 -ProfileDescription -ProfileDescriptionML a.icc", scratch).out,
                  HasSubstr(name));
      if (version == 4) continue;
      EXPECT_THAT(expect_exit(0, "iccdump -v3 -t desc a.icc", scratch).out, HasSubstr("8272 0020 00c9"));
    }
  }
}

TEST(Profile, IsNamedAfterItsMonitorAndItsTarget) {
  const color::Recipe recipe{.target = color::Target{color::Tone::srgb()}};
  std::string profile = profile_with({{"dmdd", "text" + big_endian(0, 4) + "Model 27" + '\0'}});
  for (int round = 0; round < 2; ++round) {
    profile = rewritten(profile, "icc", recipe);
    EXPECT_THAT(color::inspect_profile({"a", profile}).description, testing::StartsWith("Model 27 (srgb"));
  }
  EXPECT_EQ(profile.substr(80, 4), big_endian(0, 4));  // no creator
}

TEST(Profile, WhatLcmsAloneWouldRefuseIsStillDescribed) {
  std::string curve = "curv" + big_endian(65536, 8);
  for (std::uint64_t i = 0; i < 65536; ++i) curve += big_endian(i * i / 65535, 2);
  std::string profile =
      replaced(profile_with({{"gTRC", curve}, {"priv", "twice"}, {"PRIV", "over"}}), "PRIV", "priv");
  profile.replace(0, 4, big_endian(200, 4))[8] = 9;  // its size and its version
  EXPECT_NEAR(color::inspect_profile({"a", profile}).tone_response.value()[1].curve(0.5), 0.25, kStep);
}

TEST(Profile, AnA2bTableIsCalibratedThroughLcms) {
  const Scratch scratch;
  color::Readings readings = measure(lcd(), usual_chart());
  for (color::Reading& row : readings.rows) row.xyz = {row.xyz[0] / 2, row.xyz[1] / 2, row.xyz[2] / 2};
  scratch.write("lcd.ti3", replaced(as_ti3(readings), "NORMALIZED_TO_Y_100 \"NO\"", ""));
  expect_exit(0, "colprof -ql -bn -ax -nc lcd", scratch);
  const Lcms peer(scratch.read("lcd.icc"));
  const color::Ramp ramp = color::calibrate(color::read_display(scratch / "lcd.icc"), {});
  const double black = peer.connection({})[1];
  for (const double x : {0.1, 0.3, 0.5, 0.9}) {
    EXPECT_NEAR(peer.connection({ramp[0](x), ramp[1](x), ramp[2](x)})[1],
                black + std::pow(x, 2.2) * (1 - black), 2e-4);
  }
}

TEST(Profile, ATagWhoseSignatureIsNotAsciiIsLeftOutAsDamaged) {
  color::Warnings warnings;
  const color::File odd{"a", profile_with({{"\xFE"
                                            "abc",
                                            "text" + std::string(8, '\0')}})};
  const std::string written = color::encode(color::make_calibration(odd), {.format = "icc"}, &warnings);
  EXPECT_THAT(warnings, Contains(HasSubstr("damaged")));
  EXPECT_THAT(written, Not(HasSubstr("\xFE"
                                     "abc")));
}

}  // namespace
}  // namespace test
