// Whole calibrations, judged by their worst cases on simulated displays' true light.
#include "support/population.hpp"

#include "support/expect.hpp"
#include "support/held_out.hpp"

namespace test {
namespace {

TEST(Population, FewRampsAreWrongAndFewerWithoutAWord) {
  const Survey result = survey(300, Fault::kNone);
  // No method can see a dead zone that ends below the first grey, and one panel in a hundred has such a one.
  EXPECT_LE(result.wrong, 6) << result.wrong_ones;
  EXPECT_LE(result.silently_wrong, 3) << result.wrong_ones;
  EXPECT_LE(3 * result.wrong, result.baseline_wrong);
  EXPECT_LE(result.accused, 3);
  EXPECT_EQ(result.drifted, 0);
  EXPECT_LT(result.median, 0.7 * result.baseline_median);
}

TEST(Population, DriftIsFoundAndTakenOut) {
  const Survey result = survey(120, Fault::kDrift);
  EXPECT_GE(result.drifted, 114);
  EXPECT_LE(result.wrong, 3) << result.wrong_ones;
  EXPECT_LE(result.silently_wrong, 1) << result.wrong_ones;
  EXPECT_LE(result.accused, 1);
  EXPECT_LT(result.median, 0.5 * result.baseline_median);
}

TEST(Population, ASlippedDecimalPointSeldomSpoilsTheRamp) {
  const Survey result = survey(160, Fault::kSlip);
  EXPECT_LE(result.wrong, 10) << result.wrong_ones;
  EXPECT_LE(result.silently_wrong, 1) << result.wrong_ones;
  EXPECT_LE(result.accused, 2);
  EXPECT_LE(5 * result.wrong, result.baseline_wrong);
}

TEST(Population, RealDisplaysAreEachPredictedBetterThanByArgyll) {
  SKIP_WITHOUT_CORPUS("displays");
  double logs = 0;
  for (const auto& [name, peer] : argyll_errors()) {
    const double ours =
        HeldOut(color::read_readings(corpus("displays").front().parent_path() / (name + ".ti3")))
            .error_of_fit();
    EXPECT_LE(ours, peer) << name;
    logs += std::log(ours / peer) / static_cast<double>(argyll_errors().size());
  }
  EXPECT_LE(std::exp(logs), 0.6);
}

}  // namespace
}  // namespace test
