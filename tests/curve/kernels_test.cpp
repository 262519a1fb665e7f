// Every kernel, on every instruction set, against double precision. Needs only the core, so it runs for ARM
// and Windows too.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "color/adjust.hpp"
#include "color/hardware.hpp"

namespace {

using color::Curve;
using color::Grid;

constexpr double kBound = 0.05 / 65535;

class Kernels : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override { color::use_instruction_set(GetParam()); }
  void TearDown() override { color::use_instruction_set(color::instruction_sets().front()); }

  std::vector<float> noise(std::size_t count, float low = 0, float high = 1) {
    std::vector<float> values(count);
    for (float& value : values) value = std::uniform_real_distribution(low, high)(random_);
    return values;
  }

  // Even, uneven, crowded at black and reaching past 0..1, at odd lengths too.
  std::vector<Grid> grids() {
    std::vector<Grid> all{Grid({0.5F}), Grid({-1, 2}), Grid({0, 1e-30F, 1e-10F, 1e-5F, 1})};
    for (const std::size_t count : {2U, 3U, 7U, 15U, 16U, 17U, 31U, 33U, 256U, 1025U, 4099U}) {
      all.push_back(Grid::even(count));
      for (const float reach : {0.0F, 0.25F}) {
        std::vector<float> positions = noise(count, -reach, 1 + reach);
        for (float& position : positions) position *= std::abs(position);
        std::ranges::sort(positions);
        positions.erase(std::unique(positions.begin(), positions.end()), positions.end());
        all.emplace_back(positions);
      }
    }
    return all;
  }

  // `exact` gives the values in 0..1; the curve's own reference, those past them.
  template <class Exact>
  void expect_exact(const Curve& curve, const Exact& exact) {
    for (const Grid& grid : grids()) {
      std::vector<float> out(grid.size() + 1, -7);
      color::resample(curve, grid, std::span(out).first(grid.size()));
      ASSERT_EQ(out.back(), -7) << "wrote past the end";
      for (std::size_t i = 0; i < grid.size(); ++i) {
        const double x = grid.positions()[i];
        ASSERT_NEAR(out[i], curve(x), kBound) << "at " << x << " of " << grid.size();
        if (x < 0 || x > 1) continue;
        ASSERT_NEAR(out[i], exact(x), kBound) << "at " << x << " of " << grid.size();
      }
    }
  }

  // Ascending from 0 to 1, crowded at black as a calibration's are.
  std::vector<double> knots(std::size_t count) {
    std::vector<double> x{0};
    for (const float step : noise(count - 1, 0.01F, 1)) x.push_back(x.back() + step);
    for (double& each : x) each = std::pow(each / x.back(), 2);
    return x;
  }

  Curve noise_at(const std::vector<double>& x) {
    const std::vector<float> y = noise(x.size());
    return Curve::points(x, {y.begin(), y.end()});
  }

  // Sharing work between channels must not change a bit of any.
  static void expect_as_each_alone(const color::Ramp& ramp, const Grid& grid) {
    const color::Table table = color::make_table(ramp, {.grid = grid, .min = -9, .max = 9});
    std::vector<float> alone(grid.size());
    for (std::size_t c = 0; c < 3; ++c) {
      color::resample(ramp[c], grid, alone);
      ASSERT_EQ(table.heights[c], alone) << "channel " << c;
      for (std::size_t i = 0; i < alone.size(); ++i)
        ASSERT_NEAR(alone[i], ramp[c](grid.positions()[i]), kBound) << "channel " << c << " at " << i;
    }
  }

  std::mt19937 random_{7};
};

double interpolate(const std::vector<float>& values, double x) {
  const double scaled = x * static_cast<double>(values.size() - 1);
  const std::size_t i = std::min(static_cast<std::size_t>(scaled), values.size() - 2);
  return std::lerp(double{values[i]}, double{values[i + 1]}, scaled - static_cast<double>(i));
}

double srgb(double x) { return x < 0.04045 ? x / 12.92 : std::pow((x + 0.055) / 1.055, 2.4); }

TEST_P(Kernels, TablesOfNoiseUpAndDown) {
  for (const std::size_t size : {2U, 3U, 17U, 255U, 256U, 1024U, 4096U, 65535U}) {
    const std::vector<float> values = noise(size);
    expect_exact(Curve::table(values), [&](double x) { return interpolate(values, x); });
  }
}

TEST_P(Kernels, ATableOnItsOwnGridIsUnchanged) {
  for (const std::size_t size : {2U, 50U, 256U, 1024U, 4096U}) {
    const std::vector<float> values = noise(size);
    std::vector<float> out(size);
    color::resample(Curve::table(values), Grid::even(size), out);
    EXPECT_EQ(out, values);
  }
}

TEST_P(Kernels, OneGridServesManySizesOfTable) {
  const Grid grid = Grid::even(333);
  std::vector<float> out(grid.size());
  for (std::size_t size = 2; size < 40; ++size) {
    const std::vector<float> values = noise(size);
    color::resample(Curve::table(values), grid, out);
    for (std::size_t i = 0; i < out.size(); ++i)
      ASSERT_NEAR(out[i], interpolate(values, grid.positions()[i]), kBound);
  }
}

TEST_P(Kernels, PowerLaws) {
  for (const double gamma : {0.01, 0.1, 1 / 2.2, 1.0, 1.8, 2.2, 2.6, 10.0, 200.0}) {
    expect_exact(Curve::power(gamma), [=](double x) { return std::pow(x, gamma); });
    expect_exact(Curve::power(gamma, 0.9, 0.1), [=](double x) { return 0.9 - 0.8 * std::pow(x, gamma); });
  }
}

TEST_P(Kernels, ParametricCurves) {
  expect_exact(Curve::srgb(), srgb);
  for (const double gamma : {0.3, 1.0, 2.4, 3.0, 7.0}) {
    for (const double b : {-0.1, 1e-4, 0.055, 0.6}) {
      expect_exact(Curve::parametric(
                       {.gamma = gamma, .a = 1 - b, .b = b, .c = 0.08, .d = 0.03, .e = -0.001, .f = 0.002}),
                   [=](double x) {
                     return x < 0.03 ? 0.08 * x + 0.002
                                     : std::pow(std::max((1 - b) * x + b, 0.0), gamma) - 0.001;
                   });
    }
  }
}

TEST_P(Kernels, DenseGridsKeepTheBoundAndNeverFall) {
  const Grid grid = Grid::even(262'145);
  std::vector<float> out(grid.size());
  for (const Curve& curve : {Curve::power(2.2), Curve::power(1 / 2.2), Curve::srgb(),
                             Curve::parametric({.gamma = 3, .a = 0.86, .b = 0.14})}) {
    color::resample(curve, grid, out);
    for (std::size_t i = 0; i < out.size(); ++i) ASSERT_NEAR(out[i], curve(grid.positions()[i]), kBound);
    EXPECT_TRUE(std::ranges::is_sorted(out));
    EXPECT_EQ(out.back(), 1);
  }
}

TEST_P(Kernels, CompositionsAndInverses) {
  const std::vector<float> values = noise(1024);
  expect_exact(Curve::srgb().then(Curve::table(values)).then(Curve::power(0.4)),
               [&](double x) { return std::pow(interpolate(values, srgb(x)), 0.4); });
  expect_exact(Curve::power(2.2).inverse(), [](double x) { return std::pow(x, 1 / 2.2); });
  expect_exact(Curve::power(1, 1, 0).then(Curve::points({0, 0.1, 1}, {0, 0.5, 1})),
               [](double x) { return x > 0.9 ? 5 * (1 - x) : 0.5 + (0.9 - x) / 1.8; });
}

// A table of noise with 65535 entries magnifies an error in its input as many times.
TEST_P(Kernels, SteepTablesAfterPowerLaws) {
  const std::vector<float> values = noise(65535);
  for (const double gamma : {0.01, 1 / 1.3, 2.2, 100.0}) {
    expect_exact(Curve::power(gamma).then(Curve::table(values)),
                 [&](double x) { return interpolate(values, std::pow(x, gamma)); });
  }
}

// Chains of even tables are drawn in floats as far as their slopes allow, so these lie on both sides of that.
TEST_P(Kernels, ChainsOfEvenTables) {
  const auto rough_power = [&](std::size_t size, double gamma, float roughness) {
    std::vector<float> values = noise(size, 0, roughness);
    for (std::size_t i = 0; i < size; ++i) {
      const double x = static_cast<double>(i) / static_cast<double>(size - 1);
      values[i] += static_cast<float>(std::pow(x, gamma)) * (1 - roughness);
    }
    return Curve::table(values);
  };
  for (const float roughness : {0.F, 0.001F, 0.01F, 1.F}) {
    for (const std::size_t size : {2U, 17U, 1024U, 2049U}) {
      for (const Curve& index :
           {rough_power(4081, 0.7, 0), rough_power(40, 2, 1), Curve::table(std::array{1.F, 0.F})}) {
        const Curve table = index.then(rough_power(size, 1.2, roughness));
        const color::Ramp ramp{table, table.then(rough_power(256, 0.95, roughness)),
                               index.then(rough_power(size, 1, 0)).then(rough_power(1025, 2.3, 0))};
        // The second use of a grid takes the places that it keeps.
        for (const Grid& grid : {Grid::even(5), Grid::even(1500)}) {
          expect_as_each_alone(ramp, grid);
          expect_as_each_alone({ramp[1], ramp[1], ramp[1]}, grid);
        }
      }
    }
  }
}

TEST_P(Kernels, AKeptTableIsFilledInPlace) {
  const Curve curve = Curve::table(noise(256));
  color::Table table;
  color::fill_table({}, {.min = 0.25F, .max = 0.5F, .scale_and_offset = true}, table);
  const float* memory = table.heights[2].data();
  color::fill_table({curve, curve, curve}, {}, table);
  EXPECT_EQ(table.heights[2].data(), memory);
  EXPECT_EQ(table.scale[2], 1);
  EXPECT_EQ(table.offset[2], 0);
  for (std::size_t i = 0; i < 1025; ++i)
    ASSERT_NEAR(table.heights[2][i], curve(static_cast<double>(i) / 1024), kBound);
}

TEST_P(Kernels, UnevenPointsWithInputsInAnyOrder) {
  const std::vector<float> shuffle = noise(100);
  for (const std::size_t size : {2U, 3U, 6U, 700U, 30'000U}) {
    const std::vector<double> x = knots(size);
    const std::vector<float> y = noise(size);
    const Curve points = Curve::points(x, {y.begin(), y.end()});
    const auto exact = [&](double at) {
      const auto i = static_cast<std::size_t>(std::upper_bound(x.begin(), x.end() - 1, at) - x.begin());
      return std::lerp(double{y[i - 1]}, double{y[i]}, (at - x[i - 1]) / (x[i] - x[i - 1]));
    };
    expect_exact(points, exact);
    expect_exact(Curve::power(1, 1, 0).then(points), [&](double at) { return exact(1 - at); });
    expect_exact(Curve::table(shuffle).then(points),
                 [&](double at) { return exact(interpolate(shuffle, at)); });
  }
  expect_exact(Curve::points({0.25, 0.5}, {0.2, 0.6}),
               [](double x) { return std::clamp(1.6 * x - 0.2, 0.2, 0.6); });
}

TEST_P(Kernels, AJumpTakesItsFirstValue) {
  std::vector<float> out(5);
  color::resample(Curve::table(std::array{0.0F, 0.5F, 0.5F, 0.5F, 1.0F}).inverse(), Grid::even(5), out);
  EXPECT_EQ(out, (std::vector{0.0F, 0.125F, 0.25F, 0.875F, 1.0F}));
}

TEST_P(Kernels, ChannelsShareOnlyWhatTheyHaveInCommon) {
  const auto table = [&](std::size_t size) { return Curve::table(noise(size)); };
  const std::vector<double> x = knots(603);
  std::vector<double> early = x;
  std::vector<double> late = x;
  early[1] /= 2;
  late[601] = (late[601] + 1) / 2;
  const Curve grey = table(256);
  const Curve places = table(300);
  const std::vector<color::Ramp> calibrations{
      {},
      {grey, grey, grey},
      {table(256), table(256), table(256)},
      {table(256), table(255), table(256)},
      {table(256), table(256).then(Curve::power(2)), table(256)},
      {places.then(table(99)), places.then(table(99)), places.then(table(99))},
      {places.then(grey), places, places.then(table(99))},
      {Curve(), noise_at(x), table(17)},
      {noise_at(x), noise_at(x), noise_at(x)},
      {noise_at(x), noise_at(early), noise_at(x)},
      {noise_at(x), noise_at(x), noise_at(late)},
      {noise_at(x).then(table(256)), noise_at(x).then(table(256)), noise_at(x)}};
  const std::vector<color::Adjustments> adjustments{{},
                                                    {.gamma = 1.3},
                                                    {.invert = true, .contrast = 1.2, .video_levels = true},
                                                    {.gamma = 0.8, .temperature = 4000},
                                                    {.channel_gamma = {1.1, 1.1, 1}}};
  for (const Grid& grid : {Grid::even(1025), Grid({-0.25F, 0, 0.3F, 1, 1.25F})}) {
    for (const color::Ramp& calibration : calibrations) {
      for (const color::Adjustments& each : adjustments)
        expect_as_each_alone(color::adjust(calibration, each), grid);
    }
  }
}

TEST_P(Kernels, AGridIsCheckedAtEveryPosition) {
  std::vector<float> even(37);
  for (std::size_t i = 0; i < even.size(); ++i) even[i] = static_cast<float>(i) / 36;
  EXPECT_TRUE(Grid(even).is_even());
  for (std::size_t i = 0; i < even.size(); ++i) {
    std::vector<float> changed = even;
    changed[i] += 1e-6F;
    EXPECT_FALSE(Grid(changed).is_even()) << i;
    for (const float bad :
         {even[i == 0 ? 1 : i - 1], std::numeric_limits<float>::quiet_NaN(), HUGE_VALF, -HUGE_VALF}) {
      changed[i] = bad;
      EXPECT_THROW(Grid{changed}, color::Error) << i;
    }
  }
}

TEST_P(Kernels, QuantisingKeepsEveryWord) {
  std::vector<float> values{-1, 2, std::numeric_limits<float>::quiet_NaN(), 0.6F / 65535, 0.4F / 65535};
  std::vector<std::uint16_t> wanted{0, 65535, 0, 1, 0};
  for (int word = 0; word <= 65535; ++word) {
    values.push_back(static_cast<float>(word / 65535.0));
    wanted.push_back(static_cast<std::uint16_t>(word));
    values.push_back(static_cast<float>(word) / 65536);
    wanted.push_back(static_cast<std::uint16_t>(std::lrint(word * (65535.0 / 65536))));
  }
  std::vector<std::uint16_t> words(values.size());
  color::quantize(values, words);
  EXPECT_EQ(words, wanted);
}

TEST_P(Kernels, ScanOutAgreesWithItsReference) {
  using color::Surface;
  const color::Ramp ramp{Curve::power(2.2), Curve::srgb(), Curve::power(1.1, 0.9, 0.1)};
  std::vector<float> values = noise(3001, -0.5F, 1.5F);
  values.insert(values.end(),
                {0, 1, 1e-6F, 1e30F, HUGE_VALF, -HUGE_VALF, std::numeric_limits<float>::quiet_NaN()});
  std::vector<float> crowded(300);
  color::resample(Curve::power(3), Grid::even(crowded.size()), crowded);
  values.insert(values.end(), crowded.begin(), crowded.end());
  for (const Grid& grid :
       {Grid::even(17), Grid::even(1025), Grid({-0.25F, 0, 1e-6F, 2e-6F, 0.3F, 0.31F, 1, 1.25F}),
        Grid(crowded), Grid({0.1F, 0.9F})}) {
    const color::Table table = color::make_table(ramp, {.grid = grid, .min = -1, .max = 2});
    for (const color::ScanoutOptions& options :
         std::vector<color::ScanoutOptions>{{},
                                            {.linear = true},
                                            {Surface::k8Bit},
                                            {Surface::k10Bit, 10},
                                            {Surface::kXrBias, 8, true},
                                            {Surface::kFloat16}}) {
      const color::Scanout scanout(table, options);
      for (std::size_t c = 0; c < 3; ++c) {
        std::vector<float> out = values;
        scanout.apply(c, out);
        // A value within a float's rounding of half-way between two codes may go to either.
        std::size_t ties = 0;
        for (std::size_t i = 0; i < out.size(); ++i) {
          const double error = std::abs(out[i] - scanout(c, values[i]));
          ties += error <= kBound ? 0U : 1U;
          ASSERT_LE(error, options.bits > 0 ? 1.001 / ((1 << options.bits) - 1) : kBound) << values[i];
        }
        EXPECT_LE(ties, 8U);
      }
    }
  }
}

#if defined(__x86_64__) && !defined(_MSC_VER)
// Otherwise a build that lost its vector code would pass all of the above.
TEST(InstructionSets, IncludeThoseOfTheCpu) {
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) GTEST_SKIP() << "no AVX2";
  EXPECT_EQ(std::ranges::count(color::instruction_sets(), "AVX2"), 1);
}
#endif

INSTANTIATE_TEST_SUITE_P(All, Kernels, testing::ValuesIn(color::instruction_sets()),
                         [](const auto& each) { return each.param; });

}  // namespace
