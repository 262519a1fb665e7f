// A profile keeps the readings that it was made from, and so the model.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "support/expect.hpp"
#include "support/population.hpp"

namespace test {
namespace {

void expect_same_model(const std::vector<color::Readings>& passes, const color::WriteOptions& options) {
  const color::Fit first = color::fit_together(passes);
  const color::File profile{"kept.icc",
                            color::prepare(color::as_measured(first, passes), {.output = options}).bytes()};
  const std::vector<color::Readings> kept = color::readings_to_fit({&profile, 1}, {});
  ASSERT_EQ(kept.size(), passes.size());
  const color::Fit again = color::fit_together(kept);
  EXPECT_EQ(again.kind, first.kind);
  EXPECT_EQ(again.outliers.size(), first.outliers.size());
  EXPECT_EQ(again.model.has_chromaticity, first.model.has_chromaticity);
  EXPECT_NEAR(again.model.luminance_scale.value_or(0), first.model.luminance_scale.value_or(0), 1e-4);
  EXPECT_LT(steps_between(again.model.loaded, first.model.loaded), 1);
  const color::Xyz white = first.model.light({1, 1, 1});
  for (const color::Rgb& level : random_chart(50, 1))
    ASSERT_LT(color::delta_e(again.model.light(level), first.model.light(level), white), 0.002);
}

TEST(KeptModel, IsTheSameForEveryKindOfReadings) {
  const color::Readings plain = meter(lcd(), color::make_chart(), 0.003, 1);
  expect_same_model({plain}, {.format = "icc"});
  expect_same_model({plain}, {.format = "icc", .icc_version = 4});
  expect_same_model({plain}, {.format = "mhc2"});

  color::Readings relative = plain;
  for (double& value : relative.rows[20].xyz) value *= 10;
  relative.luminance_scale.reset();
  expect_same_model({relative}, {.format = "icc"});
  relative.luminance_scale = 0.6;
  expect_same_model({relative}, {.format = "icc"});
  expect_same_model({color::read_readings(source_root() / "data/simulated-photometer.csv")},
                    {.format = "icc"});

  color::Readings second = meter(through(lcd(), earlier_ramp()), color::make_chart({30}), 0.003, 2);
  second.loaded = earlier_ramp();
  expect_same_model({second}, {.format = "icc"});
  expect_same_model({second}, {.format = "icc", .bare = true});
  expect_same_model({plain, second}, {.format = "icc"});
}

TEST(KeptModel, IsTheSameForRealDisplays) {
  SKIP_WITHOUT_CORPUS("displays");
  for (const auto& path : corpus("displays")) {
    SCOPED_TRACE(path);
    expect_same_model({color::read_readings(path)}, {.format = "icc"});
  }
}

TEST(KeptModel, ComesBackInTheCommandAndArgyllExtractsItsReadings) {
  const Scratch scratch;
  const auto fitted = [&](const std::string& arguments) {
    return nlohmann::json::parse(expect_exit(0, "gammalut fit --json " + arguments, scratch).out);
  };
  const auto first =
      fitted(fmt::format("'{}' -o kept.icc", (source_root() / "data/simulated-lcd.ti3").string()));
  const auto again = fitted("kept.icc");
  EXPECT_EQ(again["readings"]["rows"], first["readings"]["rows"]);
  EXPECT_NEAR(again["delta_e"]["mean"].get<double>(), first["delta_e"]["mean"].get<double>(), 1e-5);
  EXPECT_THAT(again["findings"], IsEmpty());
  expect_exit(0, "extractttag -t targ kept.icc peer.ti3 && colprof -as -ql peer", scratch);
}

}  // namespace
}  // namespace test
