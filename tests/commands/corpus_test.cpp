// Real files from other people, where they are there.
#include <lcms2.h>

#include <map>

#include "support/expect.hpp"
#include "support/windows_model.hpp"

namespace test {
namespace {

// A profile's calibration at the 256 codes, in 16-bit steps, by a reader that is not the library's.
std::array<std::array<double, 256>, 3> calibration_by_peer(const std::filesystem::path& path) {
  const std::unique_ptr<void, decltype(&cmsCloseProfile)> profile(cmsOpenProfileFromFile(path.c_str(), "r"),
                                                                  cmsCloseProfile);
  if (!profile) throw std::runtime_error("lcms2 cannot open " + path.string());
  const auto* const* vcgt = static_cast<const cmsToneCurve* const*>(cmsReadTag(profile.get(), cmsSigVcgtTag));
  const std::string name = path.filename().string();
  std::optional<WindowsPipeline> mhc2;
  if (name.starts_with("mhc2-")) {
    mhc2.emplace(read_bytes(path));
    mhc2->matrix = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};  // only the tables carry over
  }
  // No peer reads MS00; these stand in its XML. Any other profile has no calibration.
  const Triple gains = name == "windows-dccw-two-gains.icc" ? Triple{0.92, 0.96, 1} : Triple{1, 1, 1};
  const auto height = [&](std::size_t c, double x) -> double {
    if (vcgt != nullptr) return cmsEvalToneCurveFloat(vcgt[c], static_cast<float>(x));
    return mhc2 ? mhc2->sdr({x, x, x})[c] : gains[c] * x;
  };
  std::array<std::array<double, 256>, 3> steps{};
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < 256; ++i) steps[c][i] = height(c, static_cast<double>(i) / 255) / kStep;
  }
  return steps;
}

TEST(Corpus, EveryProfileConvertsExactly) {
  SKIP_WITHOUT_CORPUS("profiles");
  for (const auto& path : corpus("profiles")) {
    SCOPED_TRACE(path);
    const color::Calibration calibration = color::make_calibration(color::read_file(path));
    const color::GdiRamp words = words_of(calibration.ramp);
    const auto theirs = calibration_by_peer(path);
    // Under one step, so a table's words must be equal, and a formula's the nearest.
    for (std::size_t c = 0; c < 3; ++c)
      EXPECT_THAT(words[c], testing::Pointwise(testing::DoubleNear(0.51), theirs[c])) << "channel " << c;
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
  SKIP_WITHOUT_CORPUS("profiles");
  for (const auto& path : corpus("profiles")) {
    const color::File file = color::read_file(path);
    const color::Target target{color::Tone::srgb(), color::kD65};
    const color::DisplayModel after = color::make_calibration(file, {.target = target}).display.value();
    EXPECT_LT(color::verify(color::simulate_readings(after), target).error.mean, 0.1) << path;
    EXPECT_THAT(color::html_report(file), HasSubstr("Primaries")) << path;
  }
}

TEST(Corpus, EveryMeasurementFitsOrIsRefusedForItsReason) {
  SKIP_WITHOUT_CORPUS("measurements");
  const std::map<std::string, std::string> refused{
      {"colorhug-factory-no-cal.ti3", "too few patches"},
      {"displaycal-dell-u2414h-xyzlut.cal", "nothing is measured"},
      {"displaycal-dell-up2516d-xyzlut.cal", "nothing is measured"},
      {"displaycal-nv140drm-xyzlut.cal", "nothing is measured"},
      {"displaycal-three-patch-0-16.ti3", "too few patches"},
      {"hcfr-primaries-unmeasured.csv", "nothing is measured"},
  };
  for (const auto& path : corpus("measurements")) {
    const std::string refusal = error_of([&] {
      const color::Fit fit = color::fit(color::read_readings(path));
      EXPECT_LT(fit.error.mean, 1) << path;  // what DisplayCAL recommends
      const color::DisplayModel after = color::with_ramp(fit.model, color::calibrate(fit.model, {}));
      EXPECT_LT(color::verify(color::simulate_readings(after), {}).error.mean, 0.1) << path;
    });
    const auto reason = refused.find(path.filename().string());
    EXPECT_THAT(refusal, HasSubstr(reason == refused.end() ? "(no error)" : reason->second)) << path;
  }
}

}  // namespace
}  // namespace test
