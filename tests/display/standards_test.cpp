// Against the standards' published values.
#include <lcms2.h>

#include "colorimetry/spaces.hpp"
#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

using color::Tone;

// From the test data of Sharma, Wu and Dalal (2005).
TEST(Standards, DeltaE2000) {
  using color::detail::delta_e_2000;
  EXPECT_NEAR(delta_e_2000({50, 2.6772, -79.7751}, {50, 0, -82.7485}), 2.0425, 1e-4);
  EXPECT_NEAR(delta_e_2000({50, -1.3802, -84.2814}, {50, 0, -82.7485}), 1.0000, 1e-4);
  EXPECT_NEAR(delta_e_2000({50, 0, 0}, {50, -1, 2}), 2.3669, 1e-4);
  EXPECT_NEAR(delta_e_2000({50, 2.49, -0.001}, {50, -2.49, 0.0009}), 7.1792, 1e-4);
  EXPECT_NEAR(delta_e_2000({50, 2.49, -0.001}, {50, -2.49, 0.0011}), 7.2195, 1e-4);
  EXPECT_NEAR(delta_e_2000({50, 2.5, 0}, {73, 25, -18}), 27.1492, 1e-4);
  EXPECT_NEAR(delta_e_2000({60.2574, -34.0099, 36.2677}, {60.4626, -34.1751, 39.4387}), 1.2644, 1e-4);
  EXPECT_NEAR(delta_e_2000({2.0776, 0.0795, -1.135}, {0.9033, -0.0636, -0.5514}), 0.9082, 1e-4);
}

TEST(Standards, DeltaE2000AgreesWithLcms) {
  const color::Xyz white = lcd()({1, 1, 1});
  const auto lab = [&](const color::Xyz& colour) {
    const cmsCIEXYZ reference{white[0], white[1], white[2]};
    const cmsCIEXYZ xyz{colour[0], colour[1], colour[2]};
    cmsCIELab result{};
    cmsXYZ2Lab(&reference, &result, &xyz);
    return result;
  };
  const std::vector<color::Reading> rows = measure(lcd(), random_chart(500, 3)).rows;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const std::array labs{lab(rows[i - 1].xyz), lab(rows[i].xyz)};
    ASSERT_NEAR(color::delta_e(rows[i - 1].xyz, rows[i].xyz, white),
                cmsCIE2000DeltaE(labs.data(), &labs[1], 1, 1, 1), 1e-4);
  }
}

TEST(Standards, Bt1886Annex1) {
  const double root_black = std::pow(0.1, 1 / 2.4);
  const double span = std::pow(100, 1 / 2.4) - root_black;
  for (const double x : {0.0, 0.05, 0.5, 1.0}) {
    const double wanted = std::pow(span, 2.4) * std::pow(x + root_black / span, 2.4);
    EXPECT_NEAR(color::wanted_luminance({Tone::bt1886()}, x, 0.1, 100), wanted, 1e-10);
    EXPECT_NEAR(color::wanted_luminance({.tone = Tone::gamma(2.4), .black_offset = 1}, x, 0.1, 100), wanted,
                1e-10);
  }
}

// ITU-R BT.2408 gives 58% for 203 cd/m2; BT.2100's constants give the others.
TEST(Standards, Pq) {
  EXPECT_NEAR(color::wanted_luminance({Tone::pq()}, 0.5081, 0, 10000), 100, 0.05);
  EXPECT_NEAR(color::wanted_luminance({Tone::pq()}, 0.58, 0, 10000), 203, 1.5);
  EXPECT_NEAR(color::wanted_luminance({Tone::pq()}, 0.7518, 0, 10000), 1000, 0.5);
  EXPECT_EQ(color::wanted_luminance({Tone::pq()}, 0.9, 0, 600), 600);
}

// DICOM PS3.14, table B-1.
TEST(Standards, Gsdf) {
  const auto at = [](int index) {
    return color::wanted_luminance({Tone::gsdf()}, (index - 1) / 1022.0, 0.05, 3993.404);
  };
  EXPECT_NEAR(at(2), 0.0547, 1e-4);
  EXPECT_NEAR(at(512), 130.065, 0.02);
  EXPECT_NEAR(at(1023), 3993.404, 1e-6);
}

TEST(Standards, SrgbLightnessAndWhites) {
  EXPECT_NEAR(color::wanted_luminance({Tone::srgb()}, 0.5, 1, 101), 22.404, 1e-3);
  EXPECT_NEAR(color::wanted_luminance({Tone::lstar()}, 0.5, 0, 100), 18.419, 1e-3);
  EXPECT_NEAR(color::temperature_of(color::kD65).value(), 6504, 5);
  EXPECT_NEAR(color::temperature_of({0.44757, 0.40745}).value(), 2856, 5);  // illuminant A
  EXPECT_FALSE(color::temperature_of({0.3, 0.6}));
  EXPECT_NEAR(color::parse_white("6504K").value().y, 0.3291, 1e-4);
  EXPECT_NEAR(color::parse_white("5003k").value().x, 0.3457, 1e-4);
  EXPECT_THAT(error_of([] { color::parse_white("0.7,0.7"); }), HasSubstr("not a white point"));
}

}  // namespace
}  // namespace test
