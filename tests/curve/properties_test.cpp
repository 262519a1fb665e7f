// Properties over generated curves. The seed is fixed, so a run can be repeated.
#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include <sstream>

#include "support/expect.hpp"

namespace test {
namespace {

using color::Curve;

template <class Property>
void expect_holds(const Property& property, int cases = 100) {
  const rc::detail::TestParams parameters{.seed = 20, .maxSuccess = cases, .disableShrinking = true};
  rc::detail::TestListenerAdapter silent;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters, silent);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << message.str();
}

int between(int least, int most) { return *rc::gen::resize(100, rc::gen::inRange(least, most + 1)); }

// From 0 to 1, each step at least `least` of the largest thousand.
std::vector<float> rising_values(int least) {
  std::vector<float> values(static_cast<std::size_t>(between(2, 300)));
  for (std::size_t i = 1; i < values.size(); ++i)
    values[i] = values[i - 1] + static_cast<float>(between(i == 1 ? 1 : least, 1000));
  for (float& value : values) value /= values.back();
  return values;
}

TEST(Property, AnyWordsSurviveEveryFormatThatHasThePrecision) {
  expect_holds(
      [] {
        color::GdiRamp words{};
        for (auto& channel : words) std::ranges::generate(channel, [] { return between(0, 65535); });
        for (const std::string format : {"gdi", "cal", "cube", "spi1d", "csp", "clf", "lut", "drm", "csv",
                                         "json", "exr", "icc", "mhc2"}) {
          const std::string bytes = color::encode({.ramp = color::to_ramp(words)},
                                                  {.format = format, .on_limit = color::OnLimit::kIgnore});
          if (words_of(ramp_in(bytes, nullptr, "a." + format)) != words) RC_FAIL(format);
        }
      },
      15);
}

TEST(Property, TheInverseUndoesARisingOrFallingCurve) {
  expect_holds([] {
    const Curve ends = Curve::power(between(5, 30) / 10.0, between(0, 1) == 0 ? 0.1 : 1.0, 0.55);
    const Curve curve = Curve::table(rising_values(1)).then(ends);
    const double x = between(10, 1000) / 1000.0;
    RC_ASSERT(std::abs(curve(curve.inverse()(curve(x))) - curve(x)) < 1e-9);
  });
}

TEST(Property, ARisingCurveStaysRisingAndKeepsItsEnds) {
  expect_holds([] {
    const color::Ramp ramp = all_three(Curve::table(rising_values(0)));
    const color::Capabilities output{.grid = color::Grid::even(static_cast<std::size_t>(between(2, 2000)))};
    const color::Optimized best = color::optimize_table(ramp, output);
    RC_ASSERT(best.rms_after <= best.rms_before);
    for (const color::Table& table : {color::make_table(ramp, output), best.table}) {
      RC_ASSERT(std::ranges::is_sorted(table.heights[0]));
      RC_ASSERT(table.heights[0].front() == 0.0F);
      RC_ASSERT(table.heights[0].back() == 1.0F);
    }
  });
}

}  // namespace
}  // namespace test
