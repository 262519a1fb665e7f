#include "support/edid.hpp"

#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

color::Edid edid_of(const std::string& bytes, color::Warnings* warnings = nullptr) {
  return color::read_edid({"edid", bytes}, warnings);
}

// The number that follows `label`, and then `after`.
double decoded(const std::string& text, const std::string& label, const std::string& after = "") {
  const std::size_t at = text.find(label);
  if (at == std::string::npos) return NAN;
  return std::stod(text.substr(text.find(after, at + label.size()) + after.size()));
}

TEST(Edid, AgreesWithEdidDecode) {
  const Scratch scratch;
  Random random(15);
  for (int i = 0; i < 12; ++i) {
    EdidFields fields{.gamma_code = 50 + static_cast<int>(random.below(150)),
                      .extension = i % 2 == 0 ? 0x02 : 0x70};
    for (double& value : fields.colours) value -= random.between(0, 0.03);
    for (char& code : fields.luminance_codes) code = static_cast<char>(1 + random.below(255));
    scratch.write("edid", edid_with(fields));
    const std::string peer = expect_exit(0, "edid-decode edid", scratch).out;
    const color::Edid edid = edid_of(edid_with(fields));
    EXPECT_THAT(peer,
                AllOf(HasSubstr("Manufacturer: " + edid.manufacturer), HasSubstr("'" + edid.name + "'")));
    EXPECT_NEAR(edid.gamma.value(), decoded(peer, "Gamma:"), 1e-9);
    const auto [red, green, blue] = edid.primaries.value();
    for (const auto& [label, ours] :
         {std::pair{"Red  :", red}, {"Green:", green}, {"Blue :", blue}, {"White:", edid.white.value()}}) {
      EXPECT_NEAR(ours.x, decoded(peer, label), 1e-4);
      EXPECT_NEAR(ours.y, decoded(peer, label, ","), 1e-4);
    }
    EXPECT_NEAR(edid.peak.value(), decoded(peer, "content max luminance", "("), 1e-3);
    EXPECT_NEAR(edid.full_frame.value(), decoded(peer, "frame-average luminance", "("), 1e-3);
    EXPECT_NEAR(edid.black.value(), decoded(peer, "content min luminance", "("), 1e-3);
    EXPECT_TRUE(edid.takes_pq && !edid.takes_hlg);
  }
}

TEST(Edid, EveryDumpGivesWhatTheBinaryDoes) {
  const Scratch scratch;
  scratch.write("edid", edid_with());
  const std::string inspect = " | gammalut inspect - --json";
  const std::string binary = expect_exit(0, "cat edid" + inspect, scratch).out;
  EXPECT_THAT(binary, AllOf(HasSubstr("nominal"), HasSubstr("800")));
  const std::string plain = "od -An -v -tx1 edid";
  for (const std::string& dump : std::vector<std::string>{
           plain, "edid-decode edid", "od -Ax -tx1 edid", "od -Ax -tx2 edid", "od -Ax -tx1z edid",
           plain + " | tr -d ' \\n' | tr a-f A-F", plain + " | sed 's/ \\(..\\)/0x\\1, /g; s/$/\\r/'",
           plain + " | iconv -t UTF-16",
           "(echo DP-1 connected; echo '  EDID:'; " + plain + " | tr -d ' '; echo '  max bpc: 12')",
           plain + R"( | sed 's/ \(..\) /\1/g; s/\(....\)/\1 /g; s/^/00000010: /; s/$/ ab cd:ef/')",
           plain + R"( | sed 's/ \(..\)/\1,/g; s/$/\\/; 1s/^/"EDID"=hex:/')"}) {
    EXPECT_EQ(expect_exit(0, dump + inspect, scratch).out, binary) << dump;
  }
}

TEST(Edid, DamageIsNamed) {
  const std::string good = edid_with();
  const auto flipped = [&](std::size_t at) { return std::string(good).replace(at, 1, "U"); };
  EXPECT_THAT(error_of([&] { edid_of(good.substr(0, 100)); }), HasSubstr("cut off"));
  EXPECT_THAT(error_of([&] { edid_of(flipped(30)); }), HasSubstr("edid: block 0: the EDID's checksum"));
  for (const std::string& bytes : {flipped(140), good.substr(0, 128), good.substr(0, 200)}) {
    color::Warnings warnings;
    EXPECT_FALSE(edid_of(bytes, &warnings).peak);
    EXPECT_THAT(warnings, Contains(HasSubstr("HDR figures may be missing")));
  }
  EXPECT_THAT(error_of([&] { edid_of("00ffffffffffff0001\n00ffffffffffff0002\n"); }), HasSubstr("2 EDIDs"));
  EXPECT_THAT(refusal_of(good), HasSubstr("`calibrate()`"));
}

TEST(Edid, WhatIsLeftUnsaidIsNotGuessedSilently) {
  const color::Edid sparse = edid_of(edid_with({.colours = {}, .gamma_code = 255, .luminance_codes = ""}));
  EXPECT_FALSE(sparse.primaries || sparse.gamma || sparse.peak || sparse.black);
  const auto refusal = [](const EdidFields& fields, color::Tone tone, color::Warnings* warnings = nullptr) {
    return error_of([&] {
      color::make_calibration({"e", edid_with(fields)}, {.target = {{tone}}}, warnings);
    });
  };
  EXPECT_THAT(refusal({.colours = {}}, {}), HasSubstr("primaries"));
  EXPECT_THAT(refusal({.extension = 0}, color::Tone::pq()), HasSubstr("PQ signal"));
  EXPECT_THAT(refusal({.luminance_codes = ""}, color::Tone::pq()), HasSubstr("`white_luminance`"));
  color::Warnings warnings;
  EXPECT_EQ(refusal({.gamma_code = 255}, {}, &warnings), "(no error)");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("nominal"), HasSubstr("2.2 is assumed")));
}

}  // namespace
}  // namespace test
