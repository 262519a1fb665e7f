// What is predicted for a ramp, against what the display then shows.
#include <map>

#include "support/expect.hpp"
#include "support/population.hpp"

namespace test {
namespace {

const color::Target kToD65{.white = color::kD65};

std::vector<color::Rgb> greys_and_primaries() {
  std::vector<color::Rgb> chart = grey_chart(18);
  chart.insert(chart.end(), {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  return chart;
}

color::Calibration calibrated(const color::Readings& readings, const color::Target& target = kToD65) {
  return color::calibration_for(color::fit(readings).model, target);
}

bool holds(const std::optional<color::Interval>& interval, double value) {
  return interval.value().low <= value && value <= interval.value().high;
}

double median_of(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

TEST(Promise, CoversPrimariesThatShiftUnseen) {
  for (const std::string name : {"blue-tn", "shifting-primaries"}) {
    const auto path = source_root() / "tests/fit/files" / name;
    const color::Calibration made = calibrated(color::read_readings(path.string() + ".csv"));
    const double seen = color::verify(color::read_readings(path.string() + ".after.csv"), kToD65).error.mean;
    const color::Outcome& outcome = made.outcome.value();
    EXPECT_TRUE(holds(outcome.intervals.grey_error, seen)) << name;
    EXPECT_THAT(outcome.error_after, AllOf(testing::Gt(seen / 2), testing::Lt(2 * seen))) << name;
    EXPECT_THAT(made.findings,
                Contains(AllOf(testing::Field(&color::Finding::code, "accuracy"),
                               testing::Field(&color::Finding::remedy, HasSubstr("at half drive")))));
  }
}

TEST(Promise, IntervalsHoldTheTruthAndAreNotBoughtWithCaution) {
  constexpr std::uint32_t kCount = 120;
  std::map<std::string, std::uint32_t> held;
  std::vector<double> promised;
  std::vector<double> errors;
  for (std::uint32_t seed = 5000; seed < 5000 + kCount; ++seed) {
    const Light display = random_panel(seed).light;
    const color::Calibration made =
        calibrated(meter(display, seed % 2 == 0 ? color::make_chart() : greys_and_primaries(), 0.003, seed));
    const Light shown = through(display, made.ramp);
    const color::Xyz white = shown({1, 1, 1});
    const color::Intervals& intervals = made.outcome.value().intervals;
    errors.push_back(true_error(shown, kToD65).mean);
    promised.push_back(made.outcome.value().error_after);
    held["grey error"] += holds(intervals.grey_error, errors.back()) ? 1U : 0U;
    held["x"] += holds(intervals.white_x, color::chromaticity(white).x) ? 1U : 0U;
    held["y"] += holds(intervals.white_y, color::chromaticity(white).y) ? 1U : 0U;
    held["luminance"] += holds(intervals.luminance, white[1]) ? 1U : 0U;
    held["black"] += holds(intervals.black, shown({})[1]) ? 1U : 0U;
    held["contrast"] += holds(intervals.contrast, white[1] / shown({})[1]) ? 1U : 0U;
    held["light given up"] +=
        holds(intervals.light_given_up, std::max(1 - white[1] / display({1, 1, 1})[1], 0.0)) ? 1U : 0U;
  }
  // 95%, less two standard errors of such a count.
  for (const auto& [figure, count] : held) EXPECT_GE(count, 0.91 * kCount) << figure;
  EXPECT_LT(median_of(promised), 2 * median_of(errors) + 0.1);
}

TEST(Promise, NarrowsWithWhatIsMeasured) {
  const color::Target warm{.white = color::kD50};
  const auto promise = [&](const std::vector<color::Readings>& passes) {
    return color::calibration_for(color::fit_together(passes).model, warm).outcome.value().error_after;
  };
  const color::Readings sparse = measure(lcd(), greys_and_primaries());
  const color::Ramp first = calibrated(sparse, warm).ramp;
  color::Readings again = measure(through(lcd(), first), grey_chart(18));
  again.loaded = first;
  EXPECT_GT(promise({measure(lcd(), grey_chart(18))}), 2 * promise({sparse}));
  EXPECT_GT(promise({sparse}), 2 * promise({measure(lcd(), color::make_chart())}));
  EXPECT_GT(promise({sparse}), 2 * promise({sparse, again}));
  // A white that stays asks for no colour that was not measured.
  EXPECT_GT(promise({sparse}), 2 * calibrated(sparse, {}).outcome.value().error_after);
}

TEST(Promise, OnlyReadingsGiveIntervals) {
  const color::DisplayModel described{.light = lcd(), .luminance_scale = 1};
  EXPECT_FALSE(color::calibration_for(described, kToD65).outcome.value().intervals.grey_error);
}

// Each real display has all 256 levels of grey, red, green and blue. A mixture is taken as the grey at its
// middle level, plus each channel's measured change from there.
Light reconstructed(const color::Readings& readings) {
  std::array<std::array<color::Xyz, 256>, 4> series{};
  for (const color::Reading& row : readings.rows) {
    const double top = std::ranges::max(row.level);
    for (std::size_t s = 0; s < 4; ++s) {
      color::Rgb level{top, top, top};
      for (std::size_t c = 0; c < 3 && s < 3; ++c) level[c] = c == s ? top : 0;
      if (row.level == level) series[s][static_cast<std::size_t>(std::lround(255 * top))] = row.xyz;
    }
  }
  return [=](const color::Rgb& level) {
    color::Rgb sorted = level;
    std::ranges::sort(sorted);
    color::Xyz light{};
    const auto add = [&](std::size_t s, double at, double sign) {
      const std::size_t code = std::min<std::size_t>(static_cast<std::size_t>(255 * at), 254);
      for (std::size_t k = 0; k < 3; ++k)
        light[k] += sign * std::lerp(series[s][code][k], series[s][code + 1][k],
                                     255 * at - static_cast<double>(code));
    };
    add(3, sorted[1], 1);
    for (std::size_t c = 0; c < 3; ++c) {
      add(c, level[c], 1);
      add(c, sorted[1], -1);
    }
    return light;
  };
}

TEST(Promise, IsKeptOnRealDisplays) {
  SKIP_WITHOUT_CORPUS("ramps");
  std::vector<double> ratios;
  for (const auto& path : corpus("ramps")) {
    const Light display = reconstructed(color::read_readings(path));
    const color::Calibration made = calibrated(measure(display, greys_and_primaries()));
    const double error = true_error(through(display, made.ramp), kToD65).mean;
    EXPECT_TRUE(holds(made.outcome.value().intervals.grey_error, error)) << path;
    EXPECT_EQ(made.ramp[1](0), 0) << path;
    ratios.push_back(error / made.outcome.value().error_after);
  }
  EXPECT_THAT(median_of(ratios), AllOf(testing::Gt(0.7), testing::Lt(1.3)));
}

TEST(Promise, HoldsOnRealDisplaysFromOurOwnChart) {
  SKIP_WITHOUT_CORPUS("ramps");
  std::size_t held = 0;
  for (const auto& path : corpus("ramps")) {
    const Light display = reconstructed(color::read_readings(path));
    const color::Calibration made = calibrated(measure(display, color::make_chart()));
    held +=
        holds(made.outcome.value().intervals.grey_error, true_error(through(display, made.ramp), kToD65).mean)
            ? 1U
            : 0U;
  }
  EXPECT_GE(held + 1, corpus("ramps").size());
}

// Toward black each primary takes on up to 6% of the next.
TEST(Promise, StandardErrorsCoverTheTrueGammaOfPrimariesThatShift) {
  for (const std::vector<color::Rgb>& chart : {greys_and_primaries(), color::make_chart()}) {
    int covered = 0;
    std::vector<double> errors;
    for (std::uint32_t seed = 0; seed < 40; ++seed) {
      Random random(seed);
      const color::Rgb gammas{random.between(2.1, 2.3), random.between(2.1, 2.3), random.between(2.1, 2.3)};
      const Light linear = display_with([](std::size_t, double x) { return x; }, 0.001);
      const Light display = [&, shift = random.between(0, 0.06)](const color::Rgb& level) {
        color::Rgb light{};
        for (std::size_t c = 0; c < 3; ++c) {
          light[c] += std::pow(level[c], gammas[c]);
          light[(c + 1) % 3] += shift * (1 - level[c]) * std::pow(level[c], gammas[c]);
        }
        return linear(light);
      };
      const color::Fit fit = color::fit(meter(display, chart, 0.002, seed), {color::Model::kPower});
      for (std::size_t c = 0; c < 3; ++c) {
        const color::Parameter& gamma = fit.parameters[c][0];
        errors.push_back(gamma.standard_error.value());
        covered += std::abs(gamma.value - gammas[c]) < 2 * errors.back() ? 1 : 0;
      }
    }
    EXPECT_GE(covered, 0.91 * 120) << chart.size();
    EXPECT_LT(median_of(errors), 0.05) << chart.size();
  }
}

}  // namespace
}  // namespace test
