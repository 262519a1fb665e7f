// 3D LUTs in ffmpeg, and table profiles in colord.
#include <fmt/core.h>

#include <cstring>

#include "colours/truth.hpp"

namespace test {
namespace {

color::Calibration projector(const color::Target& target) {
  return color::calibration_for(color::fit(readings_of_500(dlp_projector())).model, target);
}

TEST(ColourPeers, FfmpegAppliesACubeAsForeseen) {
  const Scratch scratch;
  const color::Prepared prepared =
      color::prepare(projector({.white = color::kD65, .gamut = color::gamut_primaries(color::Gamut::kSrgb)}),
                     {.output = {.format = "cube3d"}});
  scratch.write("a.cube", prepared.bytes());
  Random random(1);
  std::vector<std::uint16_t> words(std::size_t{3} * 64 * 64);
  for (std::uint16_t& word : words) word = static_cast<std::uint16_t>(random.below(65536));
  scratch.write("in.raw", {reinterpret_cast<const char*>(words.data()), 2 * words.size()});
  expect_exit(0,
              "ffmpeg -f rawvideo -pix_fmt rgb48 -s 64x64 -i in.raw -vf lut3d=a.cube -f rawvideo -pix_fmt "
              "rgb48 out.raw",
              scratch);
  std::vector<std::uint16_t> shown(words.size());
  ASSERT_EQ(scratch.read("out.raw").size(), 2 * words.size());
  std::memcpy(shown.data(), scratch.read("out.raw").data(), 2 * words.size());
  for (std::size_t i = 0; i < words.size(); i += 3) {
    const Triple foreseen =
        prepared.lut().value()({words[i] * kStep, words[i + 1] * kStep, words[i + 2] * kStep});
    for (std::size_t c = 0; c < 3; ++c) ASSERT_NEAR(shown[i + c], 65535 * foreseen[c], 2);
  }
}

TEST(ColourPeers, ColordReadsATableProfile) {
  const Scratch scratch;
  for (const int version : {2, 4}) {
    scratch.write(
        "a.icc", color::encode(projector({.white = color::kD65}), {.format = "icc", .icc_version = version}));
    EXPECT_THAT(expect_exit(0, "cd-iccdump a.icc", scratch).out,
                AllOf(HasSubstr("B2A1"), HasSubstr(fmt::format("Version\t= {}", version))));
  }
}

}  // namespace
}  // namespace test
