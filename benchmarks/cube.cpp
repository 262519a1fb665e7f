// A 3D LUT of 65 a side from 500 readings, beside Argyll's colprof and collink, on a simulated projector.
#include <fmt/core.h>

#include "commands.hpp"
#include "support/simulated.hpp"

int main() {
  const test::Scratch scratch;
  bench::print_argyll_version(scratch);
  const auto chart = color::make_chart({.patches = 500, .colours = true});
  scratch.write("a.ti3", test::as_ti3(test::measure(test::dlp_projector(), chart, 0.002)));
  const std::string ours = "gammalut calibrate a.ti3 --target 2.2 --white D65 --gamut rec709 -o a.3d.cube";
  const double seconds = bench::seconds_of(ours, scratch, 5);
  const double peer = bench::seconds_of(
      "colprof -ax -qm a && collink -qh -r65 -G -ir -3c /usr/share/color/argyll/ref/sRGB.icm a.icc link.icm",
      scratch);
  fmt::print("| A cube of 65 a side | Seconds | Faster, x | Peak memory, MB |\n|---|---|---|---|\n");
  fmt::print("| `colprof -ax -qm` and `collink -qh -G` | {:.0f} | | |\n", peer);
  fmt::print("| `calibrate` | {:.2f} | {:.0f} | {:.0f} |\n\n", seconds, peer / seconds,
             bench::peak_megabytes(ours, scratch));
}
