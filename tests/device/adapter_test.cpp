// Built for Windows, and run under Wine by device/wine_test.cpp.
#include <gtest/gtest.h>

#include "color/windows.hpp"
#include "device/fake_dxgi.hpp"

namespace test {
namespace {

using color::Curve;

constexpr double kBound = 0.05 / 65535;

color::Ramp squares() { return {Curve::power(2), Curve::power(2, 0, 0.9), Curve::power(2, 0, 0.8)}; }

TEST(Adapter, ResamplesOntoUnevenPointsAndPastWhite) {
  FakeOutput output;
  output.positions = {0, 0.5F, 0.75F, 1, 1.25F};
  color::windows::load_ramp(output, squares());
  const DXGI_GAMMA_CONTROL& control = output.control.value();
  EXPECT_NEAR(control.GammaCurve[2].Red, 0.5625, kBound);
  EXPECT_NEAR(control.GammaCurve[4].Red, 1.25, kBound);
  EXPECT_NEAR(control.GammaCurve[4].Blue, 1.0, kBound);
  EXPECT_EQ(control.Scale.Green, 1);
  EXPECT_EQ(control.Offset.Green, 0);
}

TEST(Adapter, UsesScaleAndOffsetWhereTheRangeIsTooSmall) {
  FakeOutput output;
  output.min = 0.25F;
  output.max = 0.75F;
  output.scale_and_offset = TRUE;
  color::windows::load_ramp(output, squares());
  const DXGI_GAMMA_CONTROL& control = output.control.value();
  for (std::size_t i = 0; i < 4; ++i) {
    EXPECT_NEAR(control.GammaCurve[i].Green * control.Scale.Green + control.Offset.Green,
                0.9 * output.positions[i] * output.positions[i], kBound);
  }
}

TEST(Adapter, RetriesOnceAndReportsWhatCannotWork) {
  FakeOutput output;
  output.failures = 1;
  color::windows::load_ramp(output, squares());
  EXPECT_EQ(output.loads, 1);
  const auto problem = [&]() -> std::string {
    try {
      color::windows::load_ramp(output, squares());
    } catch (const color::Error& error) {
      return error.problem() + "; " + error.remedy();
    }
    return "";
  };
  output.failures = 2;
  EXPECT_NE(problem().find("0x887A0001"), std::string::npos);
  output.positions = {};
  EXPECT_NE(problem().find("no gamma control"), std::string::npos);
  output.full_screen = false;
  EXPECT_NE(problem().find("Enter full screen"), std::string::npos);
}

TEST(Adapter, FollowsFullScreenAndModesAndRestores) {
  FakeSwapChain chain;
  FakeOutput& output = chain.output;
  HMONITOR monitor = MonitorFromPoint({0, 0}, MONITOR_DEFAULTTOPRIMARY);
  const color::Ramp desktop{Curve::power(1, 0, 0.8), Curve(), Curve()};
  color::windows::load_ramp(monitor, color::make_gdi_ramp(desktop));
  {
    chain.SetFullscreenState(FALSE, nullptr);
    color::windows::FullScreenGamma gamma(chain, squares());
    EXPECT_FALSE(gamma.update());
    chain.SetFullscreenState(TRUE, nullptr);
    EXPECT_TRUE(gamma.update());
    EXPECT_TRUE(gamma.update());
    EXPECT_EQ(output.loads, 1);

    chain.SetFullscreenState(FALSE, nullptr);
    EXPECT_FALSE(gamma.update());
    chain.SetFullscreenState(TRUE, nullptr);
    EXPECT_TRUE(gamma.update());
    EXPECT_NEAR(output.control.value().GammaCurve[1].Red, 0.25, kBound);

    chain.format = DXGI_FORMAT_R16G16B16A16_FLOAT;
    output.positions = {0, 0.25F, 1};
    EXPECT_TRUE(gamma.update());
    EXPECT_NEAR(output.control.value().GammaCurve[1].Red, 0.0625, kBound);

    gamma.set_ramp({});
    EXPECT_TRUE(gamma.update());
    EXPECT_NEAR(output.control.value().GammaCurve[1].Red, 0.25, kBound);
  }
  EXPECT_NEAR(output.control.value().GammaCurve[2].Red, 0.8, 1e-5);
  EXPECT_EQ(color::windows::loaded_ramp(monitor), color::make_gdi_ramp(desktop));
  EXPECT_EQ(output.references, 0U);
}

TEST(Adapter, TheSliderIsInOnePlaceThroughEveryChange) {
  FakeSwapChain chain;
  color::windows::FullScreenGamma gamma(chain, {});
  const double calibrated = color::windows::installed_calibration(chain.output.monitor)[1](0.5);
  std::uint64_t revision = 0;
  double in_texture = 0;
  // As a game would: white goes through its texture, and then through any table of its own.
  const auto expect_white = [&](bool in_table, double white) {
    EXPECT_EQ(gamma.uses_shader(), !in_table);
    if (std::exchange(revision, gamma.shader_revision()) != gamma.shader_revision())
      in_texture = gamma.shader_curve()[1](1);
    EXPECT_NEAR(in_texture, in_table ? 1 : white, kBound);
    if (in_table) {
      EXPECT_NEAR(chain.output.control.value().GammaCurve[3].Green, calibrated, kBound);
    }
  };
  gamma.set_adjustments({.brightness = 0.5});
  for (const BOOL full_screen : {FALSE, TRUE, FALSE, TRUE}) {
    chain.SetFullscreenState(full_screen, nullptr);
    EXPECT_EQ(gamma.update(), full_screen == TRUE);
    expect_white(full_screen == TRUE, 0.5);
    gamma.update();
    EXPECT_EQ(gamma.shader_revision(), revision);
  }
  // A table that is refused leaves the slider to the shader, and the last one is taken out.
  chain.output.failures = 2;
  gamma.set_adjustments({.brightness = 0.25});
  EXPECT_THROW(gamma.update(), color::Error);
  EXPECT_FALSE(gamma.update());
  expect_white(false, 0.25);
  EXPECT_NEAR(chain.output.control.value().GammaCurve[3].Green,
              color::windows::loaded_ramp(chain.output.monitor)[1][255] / 65535.0, kBound);

  chain.SetFullscreenState(FALSE, nullptr);
  gamma.set_adjustments({.brightness = 0.75});
  gamma.update();
  expect_white(false, 0.75);
  // A ramp of the game's own may hold a calibration.
  color::Warnings warnings;
  gamma.set_ramp(squares());
  EXPECT_FALSE(gamma.update(&warnings));
  EXPECT_EQ(gamma.shader_curve()[1](0.5), 0.5);
  EXPECT_EQ(warnings.size(), 1U);
}

TEST(Adapter, NoCalibrationMovesToAnotherMonitorUnsaid) {
  FakeSwapChain chain;
  color::windows::FullScreenGamma gamma(chain, squares());
  color::Warnings warnings;
  EXPECT_TRUE(gamma.update(&warnings));
  EXPECT_TRUE(warnings.empty());
  // A handle that is no monitor's, and so has no calibration to read.
  HMONITOR first = std::exchange(chain.output.monitor, reinterpret_cast<HMONITOR>(&chain));
  EXPECT_TRUE(gamma.update(&warnings));
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_NE(warnings[0].find("another monitor"), std::string::npos);

  HMONITOR second = std::exchange(chain.output.monitor, first);
  gamma.set_adjustments({.brightness = 0.5});
  EXPECT_TRUE(gamma.update());
  EXPECT_NEAR(chain.output.control.value().GammaCurve[3].Green,
              color::windows::installed_calibration(first)[1](0.5), kBound);
  chain.output.monitor = second;
  EXPECT_THROW(gamma.update(), color::Error);
}

}  // namespace
}  // namespace test
