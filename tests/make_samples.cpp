// Writes the simulated samples into the folder named.
#include <fmt/core.h>

#include <cmath>

#include "support/process.hpp"
#include "support/simulated.hpp"
#include "support/windows_model.hpp"

namespace {

// A line's logs of 24 panels: a short chart of each, and the greys of those that were flashed.
void write_lot(const std::filesystem::path& folder, const color::Readings& known) {
  const auto like = std::make_shared<const color::Fit>(color::fit(known));
  const std::vector<color::Rgb> chart = color::make_chart({.patches = 9, .like = like});
  std::array<std::string, 2> logs;
  logs.fill("# Simulated readings\nSerial,R,G,B,X,Y,Z\n");
  for (std::uint32_t unit = 1; unit <= 24; ++unit) {
    // One is dim, one leaks light, and one has a weak blue.
    const test::Light panel =
        test::lcd_unit(unit, {unit == 7 ? 0.6 : 1, unit == 12 ? 0.002 : 0, unit == 19 ? 0.55 : 1});
    const std::string serial = fmt::format("SN{:04}", unit);
    const color::Readings readings = test::measure(panel, chart, 0.0005, unit);
    logs[0] += test::as_log(serial, readings);
    if (unit == 7 || unit == 12 || unit == 19) continue;
    const color::Ramp ramp =
        color::calibrate(color::fit(readings, {.like = like}).model, {.white = color::kD65});
    logs[1] +=
        test::as_log(serial, test::measure(test::through(panel, ramp), test::grey_chart(16), 0.0005, unit));
  }
  color::write_file(folder / "simulated-lot.csv", logs[0]);
  color::write_file(folder / "simulated-lot-flashed.csv", logs[1]);
}

// A wall of six panels: a full chart of each, and their greys once they are matched.
void write_wall(const std::filesystem::path& folder) {
  const auto log_of = [](const auto& panel, const std::vector<color::Rgb>& chart) {
    std::string log = "# Simulated readings\nPanel,R,G,B,X,Y,Z\n";
    for (std::uint32_t unit = 1; unit <= 6; ++unit)
      log += test::as_log(fmt::format("W{}", unit), test::measure(panel(unit), chart, 0.0005, unit));
    return log;
  };
  const auto bare = [](std::uint32_t unit) { return test::lcd_unit(100 + unit); };
  const std::string log = log_of(bare, color::make_chart({}));
  const test::Scratch scratch;
  scratch.write("wall.csv", log);
  test::run(
      "gammalut batch wall.csv --split-by Panel --target 2.2 --match --format mem --bits 12 --out-dir .",
      scratch);
  const auto matched = [&](std::uint32_t unit) {
    return test::through(bare(unit),
                         color::read_ramp(color::read_file(scratch.path() / fmt::format("W{}.mem", unit))));
  };
  color::write_file(folder / "simulated-wall.csv", log);
  color::write_file(folder / "simulated-wall-matched.csv", log_of(matched, test::grey_chart(18)));
}

// A bluish monitor with P3's primaries: bare, and then through its clamp to sRGB.
void write_wide_gamut(const std::filesystem::path& folder) {
  const test::Light wide = [](color::Rgb level) {
    constexpr color::Rgb kWhite{190, 200, 215};
    for (std::size_t c = 0; c < 3; ++c) level[c] = std::lerp(0.2, kWhite[c], std::pow(level[c], 2.3));
    return test::times(test::kP3, level);
  };
  const auto write = [&](const char* name, const test::Light& display, const color::ChartOptions& chart) {
    color::File file{name, "# Simulated readings\n" +
                               test::as_csv(test::measure(display, color::make_chart(chart), 0.0005))};
    color::write_file(folder / name, file.bytes);
    return file;
  };
  const color::Recipe to_srgb{.target = color::Target{color::Tone::srgb(), color::kD65},
                              .gamut = color::Gamut::kSrgb};
  const test::WindowsPipeline windows(color::encode(
      color::make_calibration(write("simulated-wide.csv", wide, {}), to_srgb), {.format = "mhc2"}));
  write("simulated-wide-clamped.csv", [&](const color::Rgb& level) { return wide(windows.sdr(level)); },
        {.patches = 78, .colours = true});
}

// A projector whose channels do not add up, and its four colours as two meters read them.
void write_projector(const std::filesystem::path& folder) {
  const auto write = [&](const char* name, const test::Light& display, const std::vector<color::Rgb>& chart) {
    color::write_file(folder / name,
                      "# Simulated readings\n" + test::as_csv(test::measure(display, chart, 0.0005)));
  };
  write("simulated-projector.csv", test::dlp_projector(),
        color::make_chart({.patches = 200, .colours = true}));
  const std::vector<color::Rgb> four{{1, 1, 1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  write("simulated-spectrometer.csv", test::oled(), four);
  constexpr test::Rows kFilters{{{0.98, 0.015, -0.004}, {-0.01, 1.02, 0}, {0.003, -0.02, 0.96}}};
  write(
      "simulated-colorimeter.csv",
      [&](const color::Rgb& level) { return test::times(kFilters, test::oled()(level)); }, four);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const std::filesystem::path folder = argv[1];
  const color::Target target{.white = color::kD65};
  const auto measure = [](const test::Light& display) {
    return test::measure(display, test::usual_chart(), 0.0005);
  };

  const color::File readings{"simulated-lcd.ti3", test::as_ti3(measure(test::lcd()))};
  const color::Calibration calibration = color::make_calibration(readings, {.target = target});
  color::write_file(folder / readings.name, readings.bytes);
  color::write_file(folder / "simulated-lcd.icc", color::encode(calibration, {.format = "icc"}));
  write_lot(folder, color::read_readings(readings));
  color::write_file(folder / "simulated-oled.ti3", test::as_ti3(measure(test::oled())));
  write_wall(folder);
  write_wide_gamut(folder);
  write_projector(folder);

  color::Readings after = measure(test::through(test::lcd(), calibration.ramp));
  after.loaded = calibration.ramp;
  color::write_file(folder / "simulated-lcd-calibrated.ti3", test::as_ti3(after));

  // A television whose greys are too dark and too blue in HDR mode.
  const test::Light television = [ideal = test::pq_display(700, {0.305, 0.32})](color::Rgb level) {
    for (double& value : level) value = std::pow(value, 1.04);
    return ideal(level);
  };
  std::vector<color::Rgb> chart = test::grey_chart(31);
  chart.insert(chart.end(), {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  color::write_file(folder / "simulated-hdr.ti3", test::as_ti3(test::measure(television, chart)));

  std::string table = "Simulated photometer readings\nLevel,Luminance (cd/m2)\n";
  for (const color::Reading& row : test::measure(test::lcd(), test::grey_chart(18), 0.002).rows) {
    table += fmt::format("{},{:.3f}\n", std::lround(255 * row.level[0]), row.xyz[1]);
  }
  color::write_file(folder / "simulated-photometer.csv", table);
}
