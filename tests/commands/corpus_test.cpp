// Real files from other people, where they are there.
#include <lcms2.h>

#include "support/expect.hpp"

namespace test {
namespace {

// A table vcgt's words as lcms2 reads them; nothing for other profiles.
std::optional<color::GdiRamp> words_by_lcms(const std::filesystem::path& path) {
  const std::unique_ptr<void, decltype(&cmsCloseProfile)> profile(cmsOpenProfileFromFile(path.c_str(), "r"),
                                                                  cmsCloseProfile);
  const auto* const* curves =
      profile ? static_cast<const cmsToneCurve* const*>(cmsReadTag(profile.get(), cmsSigVcgtTag)) : nullptr;
  if (curves == nullptr || cmsGetToneCurveEstimatedTableEntries(curves[0]) != 256) return std::nullopt;
  color::GdiRamp words{};
  for (std::size_t c = 0; c < 3; ++c)
    std::copy_n(cmsGetToneCurveEstimatedTable(curves[c]), 256, words[c].begin());
  return words;
}

TEST(Corpus, EveryProfileConvertsExactly) {
  if (corpus("profiles").empty()) GTEST_SKIP() << "no corpus";
  for (const auto& path : corpus("profiles")) {
    SCOPED_TRACE(path);
    const color::Calibration calibration = color::make_calibration(color::read_file(path));
    EXPECT_EQ(words_of(calibration.ramp), words_by_lcms(path).value_or(words_of(calibration.ramp)));
    for (const color::Grid& grid : {color::Grid::even(1025), color::Grid(uneven_positions())}) {
      const color::Table table = color::make_table(calibration.ramp, {.grid = grid});
      for (std::size_t i = 0; i < 3 * grid.size(); ++i) {
        ASSERT_NEAR(table.heights[i % 3][i / 3], calibration.ramp[i % 3](grid.positions()[i / 3]),
                    0.05 * kStep);
      }
    }
    for (const std::string format : {"icc", "mhc2"}) {
      EXPECT_LT(steps_between(ramp_in(color::encode(calibration, {.format = format})), calibration.ramp),
                0.6);
    }
  }
}

TEST(Corpus, EveryProfileCalibratesAndReports) {
  if (corpus("profiles").empty()) GTEST_SKIP() << "no corpus";
  for (const auto& path : corpus("profiles")) {
    const color::File file = color::read_file(path);
    const color::Target target{color::Tone::srgb(), color::kD65};
    const color::DisplayModel after = color::make_calibration(file, {.target = target}).display.value();
    EXPECT_LT(color::verify(color::simulate_readings(after), target).error.mean, 0.1) << path;
    EXPECT_THAT(color::html_report(file), HasSubstr("Primaries")) << path;
  }
}

TEST(Corpus, EveryMeasurementFitsOrIsRefusedForItsReason) {
  if (corpus("measurements").empty()) GTEST_SKIP() << "no corpus";
  for (const auto& path : corpus("measurements")) {
    const std::string refusal = error_of([&] {
      const color::Fit fit = color::fit(color::read_readings(path));
      EXPECT_LT(fit.error.mean, 1) << path;  // what DisplayCAL recommends
      const color::DisplayModel after = color::with_ramp(fit.model, color::calibrate(fit.model, {}));
      EXPECT_LT(color::verify(color::simulate_readings(after), {}).error.mean, 0.1) << path;
    });
    EXPECT_THAT(refusal, testing::ContainsRegex("no error|too few patches|nothing is measured"));
  }
}

}  // namespace
}  // namespace test
