#include <fmt/core.h>

#include "support/expect.hpp"

namespace test {
namespace {

constexpr const char* kGains =
    "<cal:ParameterizedCurves><wcs:RedTRC Gamma='2' Gain=\"0.9\" Offset1='0.0'/><!-- <wcs:GreenTRC "
    "Gamma='9'/> -->"
    "<wcs:GreenTRC Gamma='1'/><wcs:BlueTRC Gain = '0.5' Gamma='1'></wcs:BlueTRC></cal:ParameterizedCurves>";

color::Ramp ramp_of(const Tags& tags, color::Warnings* warnings = nullptr) {
  return ramp_in(profile_with(tags), warnings);
}

TEST(Vcgt, SixteenBitsComeOutBitForBitDespiteTrailingBytes) {
  EXPECT_EQ(words_of(ramp_of({{"vcgt", vcgt_of(bumpy_words()) + "trailing"}})), bumpy_words());
}

TEST(Vcgt, EveryInstructionSetGivesTheSameWords) {
  // 1021 entries, which fill no vector evenly.
  std::vector<int> words;
  for (int i = 0; i <= 1020; ++i) words.push_back(i * 40503 % 65536);
  for (const std::string& set : color::instruction_sets()) {
    color::use_instruction_set(set);
    const color::Curve curve = ramp_of({{"vcgt", vcgt_table(1, 2, words)}})[0];
    for (std::size_t i = 0; i < words.size(); ++i)
      EXPECT_NEAR(65535 * curve(static_cast<double>(i) / 1020), words[i], 0.01) << set << " at " << i;
  }
  color::use_instruction_set(color::instruction_sets().front());
}

TEST(Vcgt, EightBitsOneChannelAndAnyLength) {
  const color::Ramp ramp = ramp_of({{"vcgt", vcgt_table(1, 1, {0, 51, 255})}});
  EXPECT_NEAR(ramp[2](0.5), 0.2, 1e-7);
  EXPECT_NEAR(ramp[0](0.75), 0.6, 1e-7);
  std::vector<int> values(65535);
  values[40000] = 65535;
  EXPECT_NEAR(ramp_of({{"vcgt", vcgt_table(1, 2, values)}})[1](40000 / 65534.0), 1, 1e-7);
}

TEST(Vcgt, AFormulaForEachChannelMayFall) {
  const color::Ramp ramp = ramp_of({{"vcgt", vcgt_formula({{{2, 0, 1}, {0.5, 0.25, 0.75}, {1, 1, 0}}})}});
  EXPECT_DOUBLE_EQ(ramp[0](0.25), 0.0625);
  EXPECT_DOUBLE_EQ(ramp[1](0.25), 0.5);
  EXPECT_DOUBLE_EQ(ramp[2](0.25), 0.75);
}

TEST(Vcgt, AdobeGammasWrongLabelIsSeenThrough) {
  std::string tag = vcgt_of(bumpy_words());
  tag[17] = 1;
  tag.resize(1584);
  EXPECT_EQ(words_of(ramp_of({{"vcgt", tag}})), bumpy_words());
}

TEST(Ms00, FormulasAndTables) {
  const color::Ramp gains = ramp_of({{"MS00", ms00(kGains)}});
  EXPECT_DOUBLE_EQ(gains[0](0.5), 0.225);
  EXPECT_DOUBLE_EQ(gains[1](0.5), 0.5);
  EXPECT_DOUBLE_EQ(gains[2](1), 0.5);
  std::string tables = "<cal:HDRToneResponseCurves TRCLength='3'>";
  for (const std::string name : {"RedTRC", "GreenTRC", "BlueTRC"}) {
    tables += fmt::format(
        "<wcs:{0}><wcs:Input>0 0.25\r\n1</wcs:Input><wcs:Output>0 0.5 1</wcs:Output></wcs:{0}>", name);
  }
  EXPECT_DOUBLE_EQ(ramp_of({{"MS00", ms00(tables + "</cal:HDRToneResponseCurves>")}})[1](0.625), 0.75);
  EXPECT_THAT(refusal_of(profile_with({{"MS00", ms00(replaced(kGains, "Offset1='0.0'", "Offset2='0.1'"))}})),
              HasSubstr("Offset2"));
}

TEST(Mhc2, TablesCarryOverAndTheRestIsSaid) {
  color::Warnings warnings;
  EXPECT_DOUBLE_EQ(ramp_of({{"MHC2", mhc2({0, 0.25, 1}, 200, 0)}}, &warnings)[1](0.5), 0.25);
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_DOUBLE_EQ(ramp_of({{"MHC2", mhc2({}, 1000, 0.1)}}, &warnings)[1](0.5), 0.5);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("matrix"), HasSubstr("HDR")));
}

TEST(Calibration, TagsAreTakenInOrderUnlessOneIsPicked) {
  const std::pair<std::string, std::string> table{"MHC2", mhc2({0, 0.25}, 100, 0)};
  const color::File all{"a.icc",
                        profile_with({table, {"MS00", ms00(kGains)}, {"vcgt", vcgt_table(1, 1, {0, 51})}})};
  EXPECT_NEAR(color::read_ramp(all)[0](1), 0.2, 1e-7);
  EXPECT_DOUBLE_EQ(color::read_ramp(all, {.source = color::Source::kMs00})[0](1), 0.9);
  EXPECT_DOUBLE_EQ(color::read_ramp(all, {.source = color::Source::kMhc2})[0](1), 0.25);
  EXPECT_DOUBLE_EQ(ramp_of({table, {"MS00", ms00("")}})[0](1), 0.25);
  EXPECT_THAT(error_of([] {
                color::read_ramp(color::File{"a.icc", profile_with({})}, {.source = color::Source::kVcgt});
              }),
              HasSubstr("a.icc: the profile has no vcgt"));
}

TEST(Calibration, NoneGivesTheIdentityAndAWarning) {
  color::Warnings warnings;
  EXPECT_EQ(steps_between(ramp_of({}, &warnings), {}), 0);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("no calibration")));
}

TEST(Calibration, OnlyDamageToTheNeededTagStopsIt) {
  const std::string good = vcgt_of(bumpy_words());
  const std::string profile =
      profile_with({{"desc", "junk"}, {"rTRC", "curvjunkjunk"}, {"MHC2", "MHC2"}, {"vcgt", good}});
  EXPECT_EQ(words_of(ramp_in(profile)), bumpy_words());
  color::Warnings warnings;
  const color::ProfileInfo info = color::inspect_profile({"a", profile}, &warnings);
  EXPECT_EQ(info.luminance, 120);
  EXPECT_THAT(info.calibrations.at(1).problem, Not(IsEmpty()));
  EXPECT_THAT(warnings, Contains(HasSubstr("tag rTRC")));
  EXPECT_THAT(refusal_of(profile_with({{"vcgt", good.substr(0, 900)}, {"MHC2", mhc2({}, 100, 0)}})),
              HasSubstr("input: tag vcgt"));
}

TEST(Calibration, ACutAnywhereIsNeverTakenForAnIdentity) {
  const std::string profile = profile_with({{"vcgt", vcgt_of(bumpy_words())}});
  for (std::size_t size = 0; size < profile.size(); ++size)
    ASSERT_THAT(refusal_of(profile.substr(0, size)), HasSubstr("input: ")) << size;
  EXPECT_THAT(refusal_of(replaced(profile, "mntrRGB ", "prtrCMYK")), HasSubstr("not a display's profile"));
}

}  // namespace
}  // namespace test
