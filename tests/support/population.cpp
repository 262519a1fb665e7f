#include "support/population.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

namespace test {
namespace {

using color::Rgb;
using color::Xyz;
using Primaries = std::array<Xyz, 3>;

double volume(const Primaries& p) {
  return p[0][0] * (p[1][1] * p[2][2] - p[1][2] * p[2][1]) -
         p[0][1] * (p[1][0] * p[2][2] - p[1][2] * p[2][0]) +
         p[0][2] * (p[1][0] * p[2][1] - p[1][1] * p[2][0]);
}

// How much of each primary a colour holds above black, by Cramer's rule.
Rgb split(const Primaries& primaries, const Xyz& colour, const Xyz& black = {}) {
  Rgb amounts{};
  for (std::size_t c = 0; c < 3; ++c) {
    Primaries with = primaries;
    with[c] = {colour[0] - black[0], colour[1] - black[1], colour[2] - black[2]};
    amounts[c] = volume(with) / volume(primaries);
  }
  return amounts;
}

Primaries random_primaries(Random& random) {
  constexpr std::array<std::array<color::Chromaticity, 3>, 3> kGamuts{
      {{{{0.645, 0.335}, {0.31, 0.61}, {0.152, 0.055}}},
       {{{0.675, 0.315}, {0.22, 0.70}, {0.148, 0.05}}},
       {{{0.58, 0.36}, {0.345, 0.57}, {0.157, 0.11}}}}};
  const auto& gamut = kGamuts[random.below(3)];
  Primaries primaries{};
  for (std::size_t c = 0; c < 3; ++c)
    primaries[c] =
        color::to_xyz({gamut[c].x + 0.004 * random.gaussian(), gamut[c].y + 0.004 * random.gaussian()});
  const double warmth = 0.008 * random.gaussian();
  const color::Chromaticity white{0.309 + warmth, 0.324 + warmth + 0.004 * random.gaussian()};
  const Rgb shares = split(primaries, color::to_xyz(white, random.between(90, 400)));
  for (std::size_t c = 0; c < 3; ++c) {
    for (double& value : primaries[c]) value *= shares[c];
  }
  return primaries;
}

constexpr std::array kShapes{"straight toe", "S-curve",     "soft shoulder",
                             "ripple",       "exponential", "long shoulder"};

// `size` in 0..1 sets how marked the shape is.
double shaped(std::size_t shape, double size, double gamma, double x) {
  const auto ending_at_one = [&](const auto& bend) { return bend(std::pow(x, gamma)) / bend(1.0); };
  switch (shape) {
    case 0: {
      const double offset = 0.02 + 0.08 * size;
      const double at = std::max(x, offset / (gamma - 1));
      return std::pow((at + offset) / (1 + offset), gamma) * x / at;
    }
    case 1:
      return ending_at_one([&](double y) { return y / (1 + 1.3 * size * y); });
    case 2:
      return ending_at_one(
          [&](double y) { return y / std::pow(1 + std::pow((1.05 + 0.25 * size) * y, 6), 1 / 6.0); });
    case 3:
      return std::pow(x + (0.004 + 0.008 * size) * std::sin(4 * std::numbers::pi * x) * x * (1 - x) * 4,
                      gamma);
    case 4:
      return std::expm1((gamma + 2 * size) * x) / std::expm1(gamma + 2 * size);
    default:
      return ending_at_one([&](double y) { return std::tanh((0.6 + size) * y); });
  }
}

std::vector<Rgb> chart_of(std::size_t kind) {
  constexpr std::array kGreys{9, 11, 13, 17, 21, 33, 17, 26};
  std::vector<Rgb> chart = grey_chart(kGreys[kind]);
  const auto add_primaries = [&](double on, double off) {
    chart.insert(chart.end(), {{on, off, off}, {off, on, off}, {off, off, on}});
  };
  add_primaries(kind == 3 || kind == 4 ? 0.75 : 1, 0);
  if (kind == 2 || kind == 4 || kind == 7) add_primaries(0, kind == 4 ? 0.75 : 1);
  for (int step = 1; step < 8 && kind == 6; ++step) add_primaries(step / 8.0, 0);
  for (const double other : {0.0, 1.0}) {
    if (kind != 7) break;
    add_primaries(0.5, other);
    add_primaries(other, 0.5);
  }
  return chart;
}

Xyz wanted(const color::Target& target, const Xyz& black, const Xyz& white, double signal) {
  double share = std::pow(signal, target.tone.exponent);
  if (target.tone.kind == color::Tone::Kind::kSrgb)
    share = signal <= 0.04045 ? signal / 12.92 : std::pow((signal + 0.055) / 1.055, 2.4);
  if (target.tone.kind == color::Tone::Kind::kBt1886) {
    const double floor = std::max(black[1], 0.0) / white[1];
    share = (std::pow(std::lerp(std::pow(floor, 1 / 2.4), 1, signal), 2.4) - floor) / (1 - floor);
  }
  return {std::lerp(black[0], white[0], share), std::lerp(black[1], white[1], share),
          std::lerp(black[2], white[2], share)};
}

color::Ramp interpolated(const color::Readings& readings, const color::Target& target) {
  std::map<double, Xyz> greys;
  std::array<std::map<double, Xyz>, 3> alone;
  for (const color::Reading& row : readings.rows) {
    if (std::ranges::min(row.level) == std::ranges::max(row.level)) greys[row.level[0]] = row.xyz;
    for (std::size_t c = 0; c < 3; ++c) {
      if (row.level[c] == row.level[0] + row.level[1] + row.level[2]) alone[c][row.level[c]] = row.xyz;
    }
  }
  const Xyz black = greys[0];
  Primaries primaries{};
  for (std::size_t i = 0; i < 9; ++i)
    primaries[i / 3][i % 3] = alone[i / 3].rbegin()->second[i % 3] - black[i % 3];
  const Rgb top = split(primaries, greys[1]);
  const Rgb unit = split(primaries, color::to_xyz(target.white.value()));
  const Xyz white =
      color::to_xyz(target.white.value(), std::min({top[0] / unit[0], top[1] / unit[1], top[2] / unit[2]}));
  color::Ramp ramp;
  for (std::size_t c = 0; c < 3; ++c) {
    const auto root = [&](const Xyz& colour) {
      return std::pow(std::max(split(primaries, colour, black)[c], 0.0), 0.45);
    };
    std::vector<double> roots;
    std::vector<double> levels;
    for (const auto& [level, colour] : greys) {
      roots.push_back(roots.empty() ? 0 : std::max(root(colour), roots.back() + 1e-9));
      levels.push_back(level);
    }
    const color::Curve inverse = color::Curve::points(roots, levels);
    std::vector<float> table;
    for (const Rgb& signal : grey_chart(256))
      table.push_back(
          static_cast<float>(inverse(std::min(root(wanted(target, black, white, signal[0])), roots.back()))));
    ramp[c] = color::Curve::table(table);
  }
  return ramp;
}

// Returns the row that is spoilt, if any is.
std::optional<std::size_t> spoil(color::Readings& readings, Fault fault, Random& random) {
  std::vector<color::Reading>& rows = readings.rows;
  if (fault == Fault::kDrift) {
    const double size = random.between(0.04, 0.15) * (random.chance(0.5) ? 1 : -1);
    const double pace = random.between(0.01, 3);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double time = static_cast<double>(i) / static_cast<double>(rows.size() - 1);
      for (double& value : rows[i].xyz)
        value *= 1 + size * (1 - std::expm1(-pace * time) / std::expm1(-pace));
    }
  }
  if (fault != Fault::kSlip) return std::nullopt;
  const std::size_t row = random.below(rows.size());
  const double factor = random.chance(0.5) ? 10 : 0.1;
  const std::size_t only = random.below(6);
  for (std::size_t k = 0; k < 3; ++k) rows[row].xyz[k] *= only > 2 || only == k ? factor : 1;
  return row;
}

// In L*: by how much black is raised, or white is dimmer than the baseline's, which uses all the light.
// Spoilt readings spoil the baseline's too.
double range_lost(const Light& bare, const Light& shown, const Light& baseline, Fault fault) {
  const auto lightness = [white = bare({1, 1, 1})[1]](const Xyz& light) {
    const double y = light[1] / white;
    return y > 216 / 24389.0 ? 116 * std::cbrt(y) - 16 : 24389 / 27.0 * y;
  };
  const double dimmed =
      fault == Fault::kNone ? lightness(baseline({1, 1, 1})) - lightness(shown({1, 1, 1})) : 0;
  return std::max(lightness(shown({})) - lightness(bare({})), dimmed);
}

bool is_wrong(const color::ErrorStats& error) { return !(error.mean <= 1 && error.max <= 3); }

double middle_of(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

}  // namespace

Panel random_panel(std::uint32_t seed) {
  Random random(seed);
  const Primaries primaries = random_primaries(random);
  const double white = primaries[0][1] + primaries[1][1] + primaries[2][1];
  const Xyz black =
      color::to_xyz({0.28, 0.27}, random.chance(0.15) ? 0 : white / std::exp(random.between(6.1, 8.4)));
  Panel panel;
  const std::size_t shape = random.below(kShapes.size());
  panel.traits = kShapes[shape];
  const auto sometimes = [&](double chance, const char* trait, double low, double high) {
    const double size = random.between(low, high);
    if (!random.chance(chance)) return 0.0;
    panel.traits += fmt::format(", {}", trait);
    return size;
  };
  const double sag = sometimes(0.4, "sags", 0, 0.12);
  const double crosstalk = sometimes(0.3, "crosstalk", -0.05, 0.05);
  const double shift = sometimes(0.3, "shifting primaries", -0.015, 0.015);
  const double foot = sometimes(0.08, "dead zone", 0.03, 0.07);
  panel.clips = sometimes(0.15, "clips", 1, 1) > 0;
  const double size = random.between(0, 0.9);
  const double gamma = random.between(1.8, 2.6);
  Rgb sizes{};
  Rgb gammas{};
  Rgb knees{1, 1, 1};
  for (std::size_t c = 0; c < 3; ++c) {
    sizes[c] = size + random.between(0, 0.1);
    gammas[c] = gamma + 0.06 * random.gaussian();
    if (panel.clips) knees[c] = std::min(random.between(0.8, 1.04), 1.0);
  }
  panel.light = [=](const Rgb& level) {
    Rgb tones{};
    for (std::size_t c = 0; c < 3; ++c)
      tones[c] =
          shaped(shape, sizes[c], gammas[c], std::clamp((level[c] - foot) / (knees[c] - foot), 0.0, 1.0));
    Xyz light = black;
    for (std::size_t c = 0; c < 3; ++c) {
      const double next = tones[(c + 1) % 3];
      const double others = (std::sqrt(next) + std::sqrt(tones[(c + 2) % 3])) / 2;
      const double amount =
          tones[c] * (1 + crosstalk * (others - 1)) * (1 - sag * (tones[0] + tones[1] + tones[2]) / 3) +
          shift * next * (1 - std::sqrt(next));
      for (std::size_t k = 0; k < 3; ++k) light[k] += amount * primaries[c][k];
    }
    return light;
  };
  return panel;
}

color::Readings meter(const Light& display, const std::vector<Rgb>& chart, double scatter,
                      std::uint32_t seed) {
  Random random(seed);
  color::Readings readings = measure(display, chart);
  for (color::Reading& row : readings.rows) {
    const double gain = 1 + scatter * random.gaussian();
    for (double& value : row.xyz) value = value * gain + (value > 0 ? 0.003 * random.gaussian() : 0);
  }
  return readings;
}

color::ErrorStats true_error(const Light& calibrated, const color::Target& target) {
  const Xyz black = calibrated({});
  const Xyz white = color::to_xyz(target.white.value(), calibrated({1, 1, 1})[1]);
  color::ErrorStats error;
  for (const Rgb& level : grey_chart(256)) {
    const double delta = color::delta_e(calibrated(level), wanted(target, black, white, level[0]), white);
    error.mean += delta / 256;
    error.max = std::max(error.max, delta);
  }
  return error;
}

Survey survey(std::uint32_t count, Fault fault) {
  Survey result;
  std::vector<double> means;
  std::vector<double> baseline_means;
  for (std::uint32_t seed = 0; seed < count; ++seed) {
    const Panel panel = random_panel(seed);
    Random random(~seed);
    std::vector<Rgb> chart = chart_of(seed % 8);
    const auto patches = static_cast<std::ptrdiff_t>(chart.size());
    for (int i = 4; i >= 0 && fault == Fault::kDrift; --i)
      chart.insert(chart.begin() + patches * i / 4, {1, 1, 1});
    color::Readings readings =
        meter(panel.light, chart, std::array{0.002, 0.005, 0.01}[random.below(3)], seed + 1'000'000);
    const std::optional<std::size_t> spoilt = spoil(readings, fault, random);
    const color::Target target{random.chance(0.5) ? color::Tone{} : color::Tone::bt1886(),
                               random.chance(0.5) ? color::kD65 : color::kD50};

    color::Warnings warnings;
    color::ErrorStats error{HUGE_VAL};
    try {
      const color::Fit fit = color::fit(readings, {}, &warnings);
      result.accused +=
          std::ranges::any_of(fit.outliers, [&](const color::Outlier& wild) { return wild.row != spoilt; });
      result.drifted += static_cast<int>(std::ranges::count(fit.findings, "drift", &color::Finding::code));
      const Light shown = through(panel.light, color::calibrate(fit.model, target, &warnings));
      error = true_error(shown, target);
      error.max = std::max(
          error.max,
          range_lost(panel.light, shown, through(panel.light, interpolated(readings, target)), fault));
    } catch (const color::Error& refusal) {
      warnings.emplace_back(refusal.what());
    }
    const color::ErrorStats baseline =
        true_error(through(panel.light, interpolated(readings, target)), target);
    means.push_back(error.mean);
    baseline_means.push_back(std::fmin(baseline.mean, HUGE_VAL));
    result.baseline_wrong += is_wrong(baseline);
    if (!is_wrong(error)) continue;
    ++result.wrong;
    result.silently_wrong += warnings.empty();
    result.wrong_ones +=
        fmt::format("seed {}, {} patches, {}: mean {:.2f}, max {:.2f}. {}\n", seed, chart.size(),
                    panel.traits, error.mean, error.max, warnings.empty() ? "" : warnings.front());
  }
  result.median = middle_of(means);
  result.baseline_median = middle_of(baseline_means);
  return result;
}

TwoPasses two_passes(const std::vector<Rgb>& chart, std::uint32_t count) {
  TwoPasses result;
  for (std::uint32_t seed = 0; seed < count; ++seed) {
    const Light display = random_panel(seed).light;
    const color::Target target{seed % 2 == 0 ? color::Tone{} : color::Tone::bt1886(),
                               seed % 4 < 2 ? color::kD65 : color::kD50};
    std::vector<color::Readings> passes;
    color::Ramp ramp;
    for (color::ErrorStats* total : {&result.first, &result.second}) {
      const bool is_second = !passes.empty();
      color::Readings& pass = passes.emplace_back(
          meter(through(display, ramp), chart, 0.005, seed + (is_second ? 2'000'000 : 1'000'000)));
      pass.loaded = ramp;
      for (color::Reading& row : pass.rows) {
        for (double& value : row.xyz) value *= is_second ? 1.05 : 1;
      }
      ramp = color::calibrate(color::fit_together(passes).model, target);
      const color::ErrorStats error = true_error(through(display, ramp), target);
      total->mean += error.mean / count;
      total->max = std::max(total->max, error.max);
    }
  }
  return result;
}

}  // namespace test
