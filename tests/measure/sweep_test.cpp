// One disturbance at each place in a run, of a kind and a length that a seed chooses.
#include "measure/fixture.hpp"

namespace test {
namespace {

class Sweep : public Measure, public testing::WithParamInterface<int> {};

TEST_P(Sweep, NoDisturbanceGivesAWrongTableOrLosesAReading) {
  constexpr std::array kKinds{"dim", "dim", "stuck", "stuck", "slow stray", "stray", "late", "kill"};
  const std::string options = "--white D65 --show none --meter-command bin/meter --meter-timeout 0.5";
  Random random(static_cast<std::uint32_t>(38 + GetParam()));
  int runs = 0;
  int passes = 0;
  for (int place = 1 + GetParam(); place <= 144; place += 2, ++runs) {
    const std::string fault = fmt::format("{}@{}", kKinds.at(random.below(kKinds.size())), place);
    const std::string how = fmt::format("rm -f d.* meter.log; export FOR={} DIM={:.2f}; ",
                                        1 + random.below(12), random.between(0.1, 0.9));
    SCOPED_TRACE(how + fault);
    Result result = run(how + command(fault, options), scratch);
    // A stray line takes the place of one answer, and a kill comes before one.
    EXPECT_GE(
        readings_kept() + (fault.find("stray") != std::string::npos || fault.starts_with("kill") ? 1 : 0),
        readings_taken());
    if (result.code == 128 + 9) result = run(command("", options + " --resume"), scratch);
    if (result.code != 0) continue;
    ++passes;
    EXPECT_LT(truth().mean, 0.2);
    EXPECT_LT(truth().max, 1);
  }
  RecordProperty("passes", fmt::format("{} of {}", passes, runs));
  EXPECT_GE(passes, 0.95 * runs);
}

// The odd places, and the even ones.
INSTANTIATE_TEST_SUITE_P(Places, Sweep, testing::Values(0, 1));

}  // namespace
}  // namespace test
