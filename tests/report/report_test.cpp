#include <fmt/core.h>

#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

// The primaries of IEC 61966-2-1, D65, and a contrast of 1000:1.
Light srgb_display(double gamma, double white) {
  return [=](color::Rgb level) {
    for (double& value : level) value = white * std::lerp(0.001, 1, std::pow(value, gamma));
    const auto [r, g, b] = level;
    return color::Xyz{0.412391 * r + 0.357584 * g + 0.180481 * b, 0.212639 * r + 0.715169 * g + 0.072192 * b,
                      0.019331 * r + 0.119195 * g + 0.950532 * b};
  };
}

color::Readings named_readings(const std::string& name, const Light& display) {
  color::Readings readings = color::make_readings(measure(display, usual_chart()).rows);
  readings.file = name;
  return readings;
}

TEST(Report, ShowsWhatEachInputAllows) {
  const std::string readings = color::html_report({"lcd.ti3", as_ti3(measure(lcd(), usual_chart(), 0.001))});
  for (const char* part : {"class=\"verdict", "Curves", "Departure from identity",
                           "Readings and fitted models", "Residuals", "Effective gamma", "Grey error",
                           "after, predicted", "Grey balance before", "Primaries", "On the output"}) {
    EXPECT_THAT(readings, HasSubstr(part));
  }
  EXPECT_THAT(readings, Not(testing::ContainsRegex("[^a-z](nan|inf)[^a-z]|<script|https?:|src=")));
  EXPECT_THAT(color::html_report({"a.icc", profile_with({})}),
              AllOf(HasSubstr("Primaries"), HasSubstr("no calibration"), Not(HasSubstr("Residuals"))));
  const color::File dark{
      "a.cube", color::encode({.ramp = all_three(color::Curve::power(1, 0, 0.2))}, {.format = "cube"})};
  EXPECT_THAT(color::html_report(dark, {}, {.output = {.format = "gdi"}}),
              AllOf(HasSubstr("Do not load"), Not(HasSubstr("Primaries"))));
}

TEST(Report, TellsTheLightAndTheGamut) {
  // sRGB lies within P3, and their triangles have the areas 0.11205 and 0.152.
  EXPECT_THAT(color::make_report_on({.passes = {named_readings("a", srgb_display(2.4, 200))}},
                                    {.target = color::Target{.luminance = 150}}),
              AllOf(HasSubstr("Luminance</td><td>200.0 cd/m\u00B2</td><td>150.0 cd/m"),
                    HasSubstr("Contrast</td><td>1000:1</td><td>750:1"),
                    HasSubstr("Light given up</dt><dd>25.0%"), HasSubstr("100.0% of sRGB and 73.7% of P3")));
  // With green halfway to red, half of sRGB's triangle is left.
  color::Readings narrow = named_readings("a", srgb_display(2.2, 200));
  for (color::Reading& row : narrow.rows) {
    if (row.level == color::Rgb{0, 1, 0}) row.xyz = color::to_xyz({0.47, 0.465}, 1e6);
  }
  EXPECT_THAT(color::verification_report({}, narrow, {}), HasSubstr("50.0% of sRGB and 36.9% of P3"));
}

TEST(Report, NamesTargetsAsTheyWereTyped) {
  const color::Readings readings = named_readings("a", srgb_display(2.2, 200));
  for (const std::string tone : {"linear", "bt1886"}) {
    for (const std::string white : {"D65", "D50", "3200K", "9300K", "0.31,0.325"}) {
      EXPECT_THAT(
          color::verification_report({}, readings, {color::parse_tone(tone), color::parse_white(white), 120}),
          HasSubstr(fmt::format("({}, white {}, 120 cd/m2)", tone, white)));
    }
  }
  EXPECT_THAT(
      color::make_report_on({.passes = {readings}}, {.target = color::Target{}, .gamut = color::Gamut::kP3}),
      HasSubstr("(gamma 2.2, native white, gamut p3)"));
}

TEST(Report, SpeaksOfDxgiOnlyWhereThatIsTheOutput) {
  const color::File profile{"a.icc", profile_with({})};
  const color::File table{"a.dxgi", color::encode({}, {.format = "dxgi"})};
  EXPECT_THAT(color::make_report({&profile, 1}), Not(testing::ContainsRegex("DXGI|dxgi")));
  EXPECT_THAT(color::make_report({&profile, 1}, {}, {.output = {.format = "dxgi"}}),
              HasSubstr("A DXGI table"));
  EXPECT_THAT(color::make_report({&table, 1}), HasSubstr("A DXGI table"));
}

TEST(Report, PlotsAPhotometerInItsOwnUnit) {
  const color::Readings readings =
      color::make_readings(measure(srgb_display(2.2, 300), grey_chart(18)).rows, false);
  EXPECT_THAT(color::plot(color::fit(readings)),
              AllOf(HasSubstr("Luminance (cd/m"), HasSubstr(">300<"), Not(HasSubstr("L*"))));
  EXPECT_THAT(color::make_report_on({.passes = {readings}}),
              Not(testing::ContainsRegex("balance|sRGB|White")));
}

TEST(Report, AVerificationShowsBothPassesAsMeasured) {
  const color::Readings before = named_readings("<i>.ti3", srgb_display(1.8, 200));
  const color::Readings after = named_readings("after.ti3", srgb_display(2.2, 160));
  // 160 * (0.001 + 0.999 * 0.75^2.2), and 200 * (0.001 + 0.999 * 0.75^1.8).
  EXPECT_THAT(
      color::verification_report(before, after, {}),
      AllOf(
          HasSubstr("<strong>Pass."), HasSubstr("Light given up</dt><dd>20.0%"),
          HasSubstr("<td>0.750</td><td>85.043</td><td>85.043</td><td>0.00</td><td>2.20</td><td>119.244</td>"),
          Not(testing::ContainsRegex("predicted|<i>|[^a-z](nan|inf)[^a-z]"))));
  EXPECT_THAT(color::verification_report(after, before, {}), HasSubstr("<strong>Fail."));
  EXPECT_THAT(color::verification_report(after, before, {}, {.mean = 10, .max = 10}),
              HasSubstr("<strong>Pass."));
}

TEST(Report, GreyBalanceShowsWhichPrimaryIsInExcess) {
  // Half as much blue again is 1.5 / (1 + 0.5 * 0.0722) - 1 = 45% too much, and red and green are 3.5% short.
  const Light tinted = [plain = srgb_display(2.2, 200)](const color::Rgb& level) {
    color::Xyz light = plain(level);
    const color::Xyz blue = plain({0, 0, level[2]});
    for (std::size_t k = 0; k < 3; ++k) light[k] += 0.5 * (blue[k] - plain({})[k]);
    return light;
  };
  std::string page = color::verification_report({}, named_readings("a", tinted), {.white = color::kD65});
  page = page.substr(page.find("Grey balance"));
  // The axis runs from -10 at the drawing's y = 236 to 50 at y = 10. Each line ends at white.
  const auto at_white = [&](const std::string& pen) {
    const std::size_t end = page.find("\"/>", page.find("line " + pen));
    return 50 - 60 * (std::stod(page.substr(page.rfind(' ', end))) - 10) / 226;
  };
  EXPECT_NEAR(at_white("blue"), 44.8, 0.2);
  EXPECT_NEAR(at_white("red"), -3.5, 0.2);
}

TEST(Report, TheCommandGivesTheVerdictOfVerify) {
  const Scratch scratch;
  scratch.write("before.ti3", as_ti3(measure(lcd(), usual_chart())));
  scratch.write("after.ti3", as_ti3(measure(srgb_display(2.3, 180), grey_chart(18))));
  const std::string report = "gammalut report --verify before.ti3 after.ti3 -o - --target 2.2";
  for (const auto& [limit, code] : {std::pair{" --max-mean 2", 0}, {" --max-mean 0.1", 1}}) {
    const std::string told =
        expect_exit(code, std::string("gammalut verify after.ti3 --target 2.2") + limit, scratch).out;
    const std::size_t failure = told.find("Grey error is");
    EXPECT_THAT(
        expect_exit(0, report + limit, scratch).out,
        HasSubstr(code == 0 ? "<strong>Pass." : told.substr(failure, told.find('\n', failure) - failure)));
  }
  EXPECT_THAT(expect_exit(2, report + " --gamma 2", scratch).err, HasSubstr("--gamma is not for --verify"));
  EXPECT_THAT(expect_exit(2, report + " after.ti3", scratch).err, HasSubstr("or two"));
  EXPECT_THAT(expect_exit(2, "gammalut report after.ti3 -o - --verify", scratch).err, HasSubstr("--target"));
  EXPECT_THAT(expect_exit(2, "gammalut report after.ti3 -o - --max-mean 1", scratch).err,
              HasSubstr("needs --verify"));
}

TEST(Report, TextFromFilesStaysText) {
  const std::string profile = replaced(profile_with({}), "Simulated", "<b>&'\"</b");
  const std::string page = color::html_report({"<img src=x>\xFF.icc", profile});
  EXPECT_THAT(page, AllOf(HasSubstr("&lt;b&gt;&amp;&#39;&quot;"), HasSubstr("&lt;img src=x&gt;\\xFF.icc"),
                          Not(HasSubstr("<img")), Not(HasSubstr("<b>"))));
}

}  // namespace
}  // namespace test
