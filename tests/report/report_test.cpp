#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

TEST(Report, ShowsWhatEachInputAllows) {
  const std::string readings = color::html_report({"lcd.ti3", as_ti3(measure(lcd(), usual_chart(), 0.001))});
  for (const char* part :
       {"class=\"verdict", "Curves", "Departure from identity", "Readings and fitted models", "Residuals",
        "Effective gamma", "Grey error", "after, predicted", "Primaries", "On the output"}) {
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

TEST(Report, TextFromFilesStaysText) {
  const std::string profile = replaced(profile_with({}), "Simulated", "<b>&'\"</b");
  const std::string page = color::html_report({"<img src=x>\xFF.icc", profile});
  EXPECT_THAT(page, AllOf(HasSubstr("&lt;b&gt;&amp;&#39;&quot;"), HasSubstr("&lt;img src=x&gt;\u00FF.icc"),
                          Not(HasSubstr("<img")), Not(HasSubstr("<b>"))));
}

}  // namespace
}  // namespace test
