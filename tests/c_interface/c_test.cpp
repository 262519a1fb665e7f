// The C interface. Expected values follow from the tags' own formulas.
#include <fmt/core.h>

#include <thread>

#include "color/color.h"
#include "support/expect.hpp"
#include "support/x_server.hpp"

// As <dxgi.h> lays them out.
// NOLINTBEGIN(readability-identifier-naming)
struct DXGI_GAMMA_CONTROL_CAPABILITIES {
  std::int32_t scale_and_offset;
  float max;
  float min;
  std::uint32_t count;
  std::array<float, 1025> positions;
};
struct DXGI_GAMMA_CONTROL {
  std::array<float, 3> scale;
  std::array<float, 3> offset;
  std::array<std::array<float, 3>, 1025> curve;
};
// NOLINTEND(readability-identifier-naming)

namespace test {
namespace {

using Held = std::unique_ptr<color_calibration, decltype(&color_free)>;

Held read_in_c(const std::string& bytes) {
  color_calibration* calibration = nullptr;
  EXPECT_EQ(color_read_bytes(bytes.data(), bytes.size(), &calibration), COLOR_OK) << color_error_message();
  return {calibration, color_free};
}

// Red is x^2, green x, and blue x / 2.
std::string three_formulas() {
  return profile_with({{"vcgt", vcgt_formula({{{2, 0, 1}, {1, 0, 1}, {1, 0, 0.5}}})}});
}

TEST(CInterface, FillsEachKindOfTable) {
  const Held calibration = read_in_c(three_formulas());
  const DXGI_GAMMA_CONTROL_CAPABILITIES reported{0, 1.25F, 0, 4, {0, 0.5F, 0.75F, 1}};
  DXGI_GAMMA_CONTROL control{};
  ASSERT_EQ(color_fill_dxgi(calibration.get(), &reported, &control), COLOR_OK) << color_error_message();
  EXPECT_THAT(control.scale, testing::Each(1));
  EXPECT_THAT(control.curve[2], testing::Pointwise(testing::FloatNear(1e-6F), {0.5625F, 0.75F, 0.375F}));

  std::array<float, 9> rgb{};
  ASSERT_EQ(color_fill_floats(calibration.get(), nullptr, 3, rgb.data()), COLOR_OK);
  EXPECT_THAT(rgb, testing::Pointwise(testing::FloatNear(1e-6F),
                                      {0.F, 0.F, 0.F, 0.25F, 0.5F, 0.25F, 1.F, 1.F, 0.5F}));

  color::GdiRamp words{};
  std::array<std::uint16_t, 768> ramp{};
  ASSERT_EQ(color_fill_gdi(read_in_c(profile_with({{"vcgt", vcgt_of(bumpy_words())}})).get(), ramp.data()),
            COLOR_OK);
  EXPECT_EQ(std::bit_cast<decltype(words)>(ramp), bumpy_words());
}

TEST(CInterface, SaysWhatWentWrongAndTouchesNoOutput) {
  color_calibration* made = nullptr;
  EXPECT_EQ(color_read_file("none.icc", &made), COLOR_BAD_INPUT);
  EXPECT_THAT(color_error_message(), HasSubstr("none.icc"));
  std::thread([] { EXPECT_STREQ(color_error_message(), ""); }).join();
  EXPECT_EQ(color_read_bytes(three_formulas().data(), 300, &made), COLOR_BAD_INPUT);
  EXPECT_EQ(color_read_file(nullptr, &made), COLOR_BAD_ARGUMENT);
  color_adjustments adjustments = COLOR_NO_ADJUSTMENTS;
  adjustments.gamma = std::nan("");
  EXPECT_EQ(color_adjust(nullptr, &adjustments, &made), COLOR_BAD_ARGUMENT);
  EXPECT_EQ(made, nullptr);

  adjustments.gamma = 1;
  adjustments.invert = 1;
  ASSERT_EQ(color_adjust(nullptr, &adjustments, &made), COLOR_OK);
  EXPECT_STREQ(color_error_message(), "");
  const Held inverted(made, color_free);
  std::array<std::uint16_t, 768> ramp{};
  EXPECT_EQ(color_fill_gdi(made, ramp.data()), COLOR_REFUSED);
  EXPECT_THAT(ramp, testing::Each(0));
  std::array<float, 6> rgb{};
  EXPECT_EQ(color_fill_floats(made, std::array{1.F, 0.F}.data(), 2, rgb.data()), COLOR_BAD_ARGUMENT);
  DXGI_GAMMA_CONTROL control{};
  for (const std::uint32_t count : {0U, 1U, 1026U}) {
    const DXGI_GAMMA_CONTROL_CAPABILITIES reported{0, 1, 0, count, {}};
    EXPECT_EQ(color_fill_dxgi(made, &reported, &control), COLOR_BAD_ARGUMENT) << count;
  }
  read_in_c(profile_with({}));
  EXPECT_THAT(color_warnings(), HasSubstr("identity"));
}

TEST(CInterface, GivesNoSdrTableForHdr) {
  const Held hdr = read_in_c(
      color::encode(color::make_sdr_in_hdr({.white = 200}), {.format = "mhc2", .peak_luminance = 800}));
  EXPECT_EQ(color_is_for_hdr(hdr.get()), 1);
  std::array<std::uint16_t, 768> ramp{};
  EXPECT_EQ(color_fill_gdi(hdr.get(), ramp.data()), COLOR_REFUSED);
  std::array<float, 6> rgb{};
  EXPECT_EQ(color_fill_floats(hdr.get(), nullptr, 2, rgb.data()), COLOR_OK);
}

TEST(CInterface, JudgesTheLastTableOfItsOwnThreadOnItsOwnPoints) {
  color_adjustments dim = COLOR_NO_ADJUSTMENTS;
  dim.brightness = 0.05;
  color_calibration* made = nullptr;
  ASSERT_EQ(color_adjust(nullptr, &dim, &made), COLOR_OK);
  DXGI_GAMMA_CONTROL control{};
  for (const float middle : {0.5F, 0.25F}) {
    const DXGI_GAMMA_CONTROL_CAPABILITIES reported{0, 1, 0, 3, {0, middle, 1}};
    ASSERT_EQ(color_fill_dxgi(made, &reported, &control), COLOR_OK);
    EXPECT_FLOAT_EQ(control.curve[1][1], 0.05F * middle);
  }
  color_free(made);
  std::thread([] { EXPECT_STREQ(color_warnings(), ""); }).join();
  EXPECT_THAT(color_warnings(), HasSubstr("unusable"));
  EXPECT_THAT(color_warnings(), HasSubstr("unusable"));
  ASSERT_EQ(color_no_adjustments(&dim, sizeof dim), COLOR_OK);
  EXPECT_STREQ(color_warnings(), "");
}

TEST(CInterface, GivesNeutralAdjustmentsWithoutTheMacro) {
  color_adjustments adjustments{};
  EXPECT_EQ(color_no_adjustments(&adjustments, sizeof adjustments - 8), COLOR_BAD_ARGUMENT);
  EXPECT_EQ(adjustments.gamma, 0);
  ASSERT_EQ(color_no_adjustments(&adjustments, sizeof adjustments), COLOR_OK);
  color_calibration* made = nullptr;
  ASSERT_EQ(color_adjust(nullptr, &adjustments, &made), COLOR_OK);
  const Held neutral(made, color_free);
  std::array<float, 9> rgb{};
  ASSERT_EQ(color_fill_floats(made, nullptr, 3, rgb.data()), COLOR_OK);
  EXPECT_THAT(rgb, ElementsAre(0, 0, 0, 0.5, 0.5, 0.5, 1, 1, 1));
}

TEST(CInterface, WarnsOfTablesThatWindowsAppliesItself) {
  const Held tables = read_in_c(profile_with({{"MHC2", mhc2({0, 0.45, 0.9}, 200, 0)}}));
  EXPECT_THAT(color_warnings(), HasSubstr("Windows applies by itself"));
  std::array<std::uint16_t, 768> ramp{};
  EXPECT_EQ(color_fill_gdi(tables.get(), ramp.data()), COLOR_OK);
  EXPECT_THAT(color_warnings(), HasSubstr("Windows applies by itself"));
}

TEST(CInterfaceDeathTest, ReadsTheInstalledCalibration) {
  const XServer server(XServer::Kind::kXvfb);
  // In a process of its own, which sees only that server.
  const auto read_and_exit = [&](const char* monitor) {
    clearenv();
    setenv("DISPLAY", server.name().c_str(), 1);
    setenv("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", 1);
    color_calibration* installed = nullptr;
    const color_status status = color_read_installed(monitor, &installed);
    fmt::print(stderr, "{}{}", color_error_message(), color_warnings());
    std::array<float, 6> rgb{};
    if (color_fill_floats(installed, nullptr, 2, rgb.data()) == COLOR_OK)
      fmt::print(stderr, "blue {}", rgb[5]);
    std::_Exit(status);
  };
  EXPECT_EXIT(read_and_exit(nullptr), testing::ExitedWithCode(COLOR_OK), "no profile is installed.*blue 1");
  server.set_root_property("_ICC_PROFILE", three_formulas());
  EXPECT_EXIT(read_and_exit("screen"), testing::ExitedWithCode(COLOR_OK), "^blue 0.5");
  EXPECT_EXIT(read_and_exit("DP-9"), testing::ExitedWithCode(COLOR_BAD_ARGUMENT), "Give screen, or no name");
}

TEST(CInterface, AdvisesNoOptionThatItLacks) {
  const Held dark = read_in_c("position,red,green,blue\n0,0,0,0\n1,0.3,0.3,0.3\n");
  std::array<std::uint16_t, 3 * 256> ramp{};
  EXPECT_EQ(color_fill_gdi(dark.get(), ramp.data()), COLOR_REFUSED);
  EXPECT_THAT(color_error_message(), AllOf(HasSubstr("GDI's limit"), Not(HasSubstr("on_limit"))));
}

}  // namespace
}  // namespace test
