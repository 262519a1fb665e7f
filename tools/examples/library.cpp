// Three jobs through the C++ library: a profile to a table, readings to a file, and a meter to a calibration.
//
//   library PROFILE READINGS OUTPUT.cal
//
// <color/color.hpp> includes all of these headers.
#include <array>
#include <color/formats.hpp>
#include <color/icc.hpp>
#include <color/job_files.hpp>
#include <color/prepare.hpp>
#include <color/read.hpp>
#include <color/refine.hpp>
#include <iostream>
#include <vector>

namespace {

void profile_to_table(const char* profile) {
  const color::Ramp ramp = color::read_ramp(profile);
  const color::Table table = color::make_table(ramp, color::read_capabilities("dxvk"));
  std::cout << table.grid.size() << " points\n";
}

void readings_to_file(const char* readings, const char* output) {
  const std::array inputs{color::read_file(readings)};
  const color::Target target{color::Tone::bt1886(), color::kD65};
  const color::Result result = color::run(inputs, {.target = target});
  const color::Prepared file = color::prepare(result.calibration, {.output = {.format = "cal"}});
  color::JobFiles().write(output, file.bytes());
}

void meter_to_calibration(const color::Meter& show_and_read) {
  std::vector<color::Readings> passes;
  const color::Calibration calibration = color::refine(show_and_read, {.white = color::kD65}, passes);
  for (const color::Finding& finding : calibration.findings) std::cout << finding.message << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  try {
    profile_to_table(argv[1]);
    readings_to_file(argv[2], argv[3]);
    // The display that the profile describes stands in for a window and a meter.
    const color::DisplayModel display = color::read_display(argv[1]);
    meter_to_calibration([&](const color::Rgb& level) {
      color::Xyz light = display.light(level);
      for (double& part : light) part *= display.luminance_scale.value_or(1);
      return light;
    });
  } catch (const color::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
