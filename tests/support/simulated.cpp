#include "support/simulated.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace test {
double Random::uniform() { return (static_cast<double>(engine_()) + 0.5) / 4294967296.0; }

double Random::gaussian() {
  const double radius = std::sqrt(-2 * std::log(uniform()));
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

Light display_with(Tone tone, double black) {
  return [tone = std::move(tone), black](const color::Rgb& level) {
    constexpr std::array<color::Xyz, 3> kPrimaries{
        {{80.4, 41.2, 3.2}, {70.8, 143.6, 21.6}, {39.2, 15.2, 208.4}}};
    color::Xyz light{200 * black * 0.98, 200 * black, 200 * black * 1.45};
    for (std::size_t c = 0; c < 3; ++c) {
      for (std::size_t k = 0; k < 3; ++k) light[k] += (1 - black) * kPrimaries[c][k] * tone(c, level[c]);
    }
    return light;
  };
}

Light lcd() {
  return display_with(
      [](std::size_t c, double x) {
        constexpr std::array kToe{2.35, 2.25, 2.05};
        constexpr std::array kShoulder{0.45, 0.5, 0.62};
        const double rise = std::pow(x, kToe[c]);
        return rise * (1 + kShoulder[c]) / (1 + kShoulder[c] * rise);
      },
      0.001);
}

Light lcd_unit(std::uint32_t seed, Faults faults) {
  Random random(seed);
  const double brightness = faults.brightness * (1 + 0.04 * random.gaussian());
  color::Rgb gains{1, 1, faults.blue};
  color::Rgb powers{};
  for (std::size_t c = 0; c < 3; ++c) {
    gains[c] *= 1 + 0.015 * random.gaussian();
    powers[c] = 1 + 0.015 * random.gaussian();
  }
  return [=, model = lcd()](const color::Rgb& level) {
    const color::Xyz black = model({});
    const color::Xyz white = model({1, 1, 1});
    color::Xyz light{};
    for (std::size_t c = 0; c < 3; ++c) {
      color::Rgb alone{};
      alone[c] = std::pow(level[c], powers[c]);
      const color::Xyz lit = model(alone);
      for (std::size_t k = 0; k < 3; ++k)
        light[k] += brightness * (gains[c] * (lit[k] - black[k]) + (black[k] + faults.leak * white[k]) / 3);
    }
    return light;
  };
}

Light oled() {
  return display_with(
      [](std::size_t c, double x) { return std::pow(x, 2.35 - 0.1 * static_cast<double>(c)); }, 0);
}

Light dlp_projector() {
  return [colours = display_with([](std::size_t, double level) { return std::pow(level, 2.2); }, 1e-3)](
             const color::Rgb& level) {
    const double start = std::pow(0.6, 2.2);
    const double clear =
        std::max(std::pow(std::min({level[0], level[1], level[2]}), 2.2) - start, 0.0) / (1 - start);
    const color::Xyz added = color::to_xyz({0.305, 0.345}, 120 * clear);
    const color::Xyz own = colours(level);
    return color::Xyz{own[0] + added[0], own[1] + added[1], own[2] + added[2]};
  };
}

double pq_light(double signal) {
  const double root = std::pow(signal, 32.0 / 2523);
  return 10000 *
         std::pow(std::max(root - 107.0 / 128, 0.0) / (2413.0 / 128 - 2392.0 / 128 * root), 8192.0 / 1305);
}

Light pq_display(double peak, color::Chromaticity white) {
  // From IEC 61966-2-1, to the seven places that are usually quoted.
  constexpr std::array<color::Xyz, 3> kPrimaries{{{0.4123908, 0.2126390, 0.0193308},
                                                  {0.3575843, 0.7151687, 0.1191948},
                                                  {0.1804808, 0.0721923, 0.9505322}}};
  constexpr std::array<color::Xyz, 3> kShares{{{3.2409699, -1.5373832, -0.4986108},
                                               {-0.9692436, 1.8759675, 0.0415551},
                                               {0.0556301, -0.2039770, 1.0569715}}};
  return [=, top = color::to_xyz(white)](const color::Rgb& level) {
    color::Xyz light{};
    for (std::size_t c = 0; c < 3; ++c) {
      const double share = kShares[c][0] * top[0] + kShares[c][1] * top[1] + kShares[c][2] * top[2];
      for (std::size_t k = 0; k < 3; ++k)
        light[k] += share * kPrimaries[c][k] * std::min(pq_light(level[c]), peak);
    }
    return light;
  };
}

color::Ramp earlier_ramp() {
  return {color::Curve::power(1.08, 0, 1), color::Curve::power(1.0, 0, 0.97),
          color::Curve::power(0.92, 0, 0.99)};
}

Light through(Light display, color::Ramp ramp) {
  return [display = std::move(display), ramp = std::move(ramp)](const color::Rgb& level) {
    return display({ramp[0](level[0]), ramp[1](level[1]), ramp[2](level[2])});
  };
}

std::vector<color::Rgb> grey_chart(int count) {
  std::vector<color::Rgb> chart;
  chart.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i) chart.push_back({i / (count - 1.0), i / (count - 1.0), i / (count - 1.0)});
  return chart;
}

std::vector<color::Rgb> usual_chart() {
  std::vector<color::Rgb> chart = grey_chart(52);
  for (int r = 0; r < 5; ++r) {
    for (int g = 0; g < 5; ++g) {
      for (int b = 0; b < 5; ++b) chart.push_back({r / 4.0, g / 4.0, b / 4.0});
    }
  }
  return chart;
}

std::vector<color::Rgb> random_chart(std::size_t count, std::uint32_t seed) {
  Random random(seed);
  std::vector<color::Rgb> chart(count);
  for (color::Rgb& level : chart) level = {random.uniform(), random.uniform(), random.uniform()};
  return chart;
}

color::Readings measure(const Light& display, const std::vector<color::Rgb>& chart, double noise,
                        std::uint32_t seed) {
  Random random(seed);
  color::Readings readings{.luminance_scale = 1};
  for (const color::Rgb& level : chart) {
    color::Xyz light = display(level);
    for (double& value : light) value *= 1 + noise * random.gaussian();
    readings.rows.push_back({level, light, readings.rows.size() + 1});
  }
  return readings;
}

std::string as_ti3(const color::Readings& readings) {
  std::string text = fmt::format(
      "CTI3\n\nDESCRIPTOR \"Simulated readings\"\nORIGINATOR \"libcolor\"\nDEVICE_CLASS "
      "\"DISPLAY\"\nCOLOR_REP \"RGB_XYZ\"\n"
      "NORMALIZED_TO_Y_100 \"NO\"\n\nNUMBER_OF_FIELDS 7\nBEGIN_DATA_FORMAT\nSAMPLE_ID RGB_R RGB_G RGB_B "
      "XYZ_X XYZ_Y XYZ_Z\n"
      "END_DATA_FORMAT\n\nNUMBER_OF_SETS {}\nBEGIN_DATA\n",
      readings.rows.size());
  for (const color::Reading& row : readings.rows) {
    text += fmt::format("{} {:.5f} {:.5f} {:.5f} {:.6f} {:.6f} {:.6f}\n", row.line, 100 * row.level[0],
                        100 * row.level[1], 100 * row.level[2], row.xyz[0], row.xyz[1], row.xyz[2]);
  }
  text += "END_DATA\n";
  return readings.loaded ? text + color::encode({.ramp = *readings.loaded}, {.format = "cal"}) : text;
}

std::string as_csv(const color::Readings& readings) {
  std::string text = "R,G,B,X,Y,Z\n";
  for (const color::Reading& row : readings.rows) {
    text += fmt::format("{:g},{:g},{:g},{:.6f},{:.6f},{:.6f}\n", 255 * row.level[0], 255 * row.level[1],
                        255 * row.level[2], row.xyz[0], row.xyz[1], row.xyz[2]);
  }
  return text;
}

std::string as_log(const std::string& serial, const color::Readings& readings) {
  std::string rows;
  const double scale = readings.luminance_scale.value_or(1);
  for (const color::Reading& row : readings.rows) {
    rows += fmt::format("{},{:.0f},{:.0f},{:.0f},{:.4f},{:.4f},{:.4f}\n", serial, 255 * row.level[0],
                        255 * row.level[1], 255 * row.level[2], scale * row.xyz[0], scale * row.xyz[1],
                        scale * row.xyz[2]);
  }
  return rows;
}

}  // namespace test
