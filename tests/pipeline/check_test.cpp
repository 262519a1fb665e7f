#include "support/expect.hpp"

namespace test {
namespace {

using color::Curve;
using Severity = color::Finding::Severity;

color::Finding finding(const color::Check& check, const std::string& code) {
  const auto found = std::ranges::find(check.findings, code, &color::Finding::code);
  return found == check.findings.end() ? color::Finding{.message = "(none)"} : *found;
}

TEST(Check, TheIdentityLosesNothing) {
  for (const bool truncates : {false, true}) {
    const color::Check check = color::check({}, {.output = {.format = "gdi"}, .truncates = truncates});
    EXPECT_EQ(check.channels[0].levels, 256U);
    EXPECT_EQ(check.findings.front().severity, Severity::kNote);
  }
  EXPECT_EQ(color::check({}, {.surface = color::Surface::kXrBias, .bits = 10}).channels[0].levels, 511U);
  EXPECT_EQ(color::check({}, {.surface = color::Surface::kFloat16}).channels[0].crushed, 0U);
}

TEST(Check, CountsLevelsCrushedClippedAndReversals) {
  const color::Ramp ramp{Curve::power(1, 0, 0.8), Curve::points({16 / 255.0, 250 / 255.0}, {0, 1}),
                         Curve::points({0, 100 / 255.0, 103 / 255.0, 1}, {0, 0.5, 0.4, 1})};
  const color::Check check = color::check(ramp, {.output = {.format = "gdi"}});
  EXPECT_TRUE(check.passed);
  EXPECT_EQ(check.channels[0].levels, 205U);
  EXPECT_EQ(check.channels[1].crushed, 16U);
  EXPECT_EQ(check.channels[1].clipped, 5U);
  EXPECT_EQ(check.channels[2].reversals, 3U);
  EXPECT_NEAR(check.channels[2].largest_step, 9 / 255.0, 1e-9);
  for (const std::string code : {"crushed", "clipped", "reversals", "step"}) {
    EXPECT_EQ(finding(check, code).severity, Severity::kWarning) << code;
    EXPECT_THAT(finding(check, code).remedy, Not(IsEmpty()));
  }
  EXPECT_FALSE(color::check(ramp, {.min_levels = 206}).passed);
}

TEST(Check, WhatNobodySeesIsANote) {
  const color::Ramp ramp{Curve::power(1.05, 0, 0.9), Curve::points({3 / 255.0, 253 / 255.0}, {0, 1}),
                         Curve::points({0, 100 / 255.0, 101 / 255.0, 1}, {0, 100 / 255.0, 99 / 255.0, 1})};
  const color::Check check = color::check(ramp);
  for (const std::string code : {"levels", "crushed", "clipped", "reversals"})
    EXPECT_NE(finding(check, code).message, "(none)");
  EXPECT_EQ(check.findings.front().severity, Severity::kNote);
  EXPECT_EQ(finding(color::check(all_three(Curve::power(1, 0, 0.4))), "levels").severity, Severity::kWarning);
}

TEST(Check, MeasuresTheErrorBetweenControlPoints) {
  // Straight lines over x^2 are off by at most h^2 / 4.
  const color::Check check =
      color::check(all_three(Curve::power(2)), {.output = {.points = 5}, .bits = 16, .max_error = 0.01});
  EXPECT_NEAR(check.channels[0].max_error, 1 / 64.0, 2e-5);
  EXPECT_TRUE(check.accepted);
  EXPECT_FALSE(check.passed);
}

TEST(Check, NamesTheEntryThatAnApiWouldRefuse) {
  const color::Ramp red_only = color::adjust({}, {.gain = {1, 0, 0}});
  EXPECT_THAT(finding(color::check(red_only, {.output = {.format = "gdi"}}), "refused").message,
              HasSubstr("green entry 128"));
  EXPECT_TRUE(
      color::check(red_only, {.output = {.format = "gdi", .on_limit = color::OnLimit::kIgnore}}).accepted);
  EXPECT_TRUE(color::check(red_only).accepted);

  const color::Ramp bright = all_three(Curve::power(1, 0, 2));
  EXPECT_THAT(finding(color::check(bright), "adapted").message, HasSubstr("clipped"));
  EXPECT_THAT(finding(color::check(bright, {.ready_made = true}), "refused").message,
              HasSubstr("red entry 513"));
  const color::WriteOptions ice_lake{.format = "drm",
                                     .capabilities = color::read_capabilities("i915-icelake")};
  EXPECT_FALSE(color::check(color::adjust({}, {.invert = true}), {.output = ice_lake}).accepted);
}

color::Check check_for(const std::string& output, const color::Ramp& ramp, const std::string& format) {
  return color::check(ramp, {.output = {.format = format, .capabilities = color::read_capabilities(output)}});
}

TEST(Check, DxvkDropsARampWithNoSoundChannel) {
  for (const Curve& curve : {Curve::power(1, 0.5, 0.5), Curve::points({0, 0.5, 0.6, 1}, {0, 0.5, 0.45, 1}),
                             Curve::points({0, 0.499, 0.501, 1}, {0, 0.2, 0.8, 1})}) {
    const color::Finding dropped =
        finding(color::check(all_three(curve), {.output = {.format = "gdi"}}), "dropped");
    EXPECT_THAT(dropped.message, HasSubstr("DXVK"));
    EXPECT_EQ(dropped.severity, Severity::kWarning);
    EXPECT_FALSE(check_for("dxvk-d3d9", all_three(curve), "gdi").accepted);
    EXPECT_TRUE(check_for("dxvk-d3d9", {curve, curve, Curve()}, "gdi").accepted);
    EXPECT_TRUE(check_for("dxvk", all_three(curve), "dxgi").accepted);
  }
}

TEST(Check, WineHasItsOwnRules) {
  for (const auto& [curve, why] : {std::pair{Curve::power(1, 1, 0), "inverted"},
                                   {Curve::power(1, 0.5, 0.5), "flat"},
                                   {Curve::power(1, 0.05, 1), "raised black"},
                                   {Curve::power(0.15), "brighter"},
                                   {Curve::points({0, 0.9, 1}, {0, 1, 0.9}), "above its white"}}) {
    const color::Check check = check_for("wine", {Curve(), curve, Curve()}, "dxgi");
    EXPECT_FALSE(check.passed);
    EXPECT_THAT(finding(check, "refused").message,
                AllOf(HasSubstr("green"), HasSubstr("Wine"), HasSubstr(why)));
  }
  const color::Ramp past_gdis_limit = all_three(Curve::power(1, 0, 0.3));
  EXPECT_TRUE(check_for("wine", past_gdis_limit, "gdi").accepted);
  EXPECT_FALSE(check_for("gdi", past_gdis_limit, "csv").accepted);
}

}  // namespace
}  // namespace test
