// A colorimeter's correction, from the same patches as two meters read them.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/cgats.hpp"
#include "base/errors.hpp"
#include "base/text.hpp"
#include "color/correction.hpp"
#include "curve/compare.hpp"
#include "model/statistics.hpp"
#include "readings/correction.hpp"

namespace color {
namespace detail {
namespace {

// Each patch's mean reading, in cd/m2 where that is known. The keys are 8-bit codes, since files round their
// levels differently.
using ByPatch = std::map<Rgb, Xyz>;
constexpr Rgb kWhiteCodes{255, 255, 255};

ByPatch by_patch(const Readings& readings) {
  const auto require = [&](bool holds, const std::string& problem, const char* remedy) {
    if (!holds) throw Error(problem, remedy, {}, readings.file);
  };
  require(readings.has_chromaticity, "only luminance was measured, which gives no matrix",
          "Measure X, Y and Z");
  std::map<Rgb, std::vector<Xyz>> repeats;
  for (const Reading& row : readings.rows) {
    const Rgb codes{std::round(255 * row.level[0]), std::round(255 * row.level[1]),
                    std::round(255 * row.level[2])};
    repeats[codes].push_back(scaled(row.xyz, readings.luminance_scale.value_or(1)));
  }
  ByPatch means;
  for (const auto& [codes, colours] : repeats) {
    for (const Xyz& colour : colours)
      means[codes] = plus(means[codes], scaled(colour, 1 / static_cast<double>(colours.size())));
  }
  constexpr const char* kFourColours = "Measure white and full red, green and blue with both meters";
  require(means.contains(kWhiteCodes), "white is not among the patches", kFourColours);
  Matrix primaries{};
  for (std::size_t c = 0; c < 3; ++c) {
    require(means.contains(scaled(kChannels[c], 255)),
            fmt::format("full {} is not among the patches", kChannelNames[c]), kFourColours);
    primaries[c] = means[scaled(kChannels[c], 255)];
  }
  require(is_mix_of(primaries, means[kWhiteCodes]) &&
              are_red_green_blue(
                  {chromaticity(primaries[0]), chromaticity(primaries[1]), chromaticity(primaries[2])}),
          "red, green and blue do not read as those colours, around white",
          "Check the columns, and the order of the patches");
  return means;
}

void require_same_patches(const ByPatch& patches, const Readings& of, const ByPatch& others,
                          const Readings& of_others) {
  for (const auto& [codes, colour] : patches) {
    if (others.contains(codes)) continue;
    throw Error(fmt::format("the two files are of different patches: {} is here, and not in {}",
                            fmt::join(codes, ","), printable(of_others.file)),
                "Measure one chart with both meters", {}, of.file);
  }
}

// The primaries as columns, scaled to add up to white. So only their chromaticities count, which are steadier
// than their luminances.
Matrix four_colours_of(const ByPatch& patches) {
  return adding_up_to({patches.at({255, 0, 0}), patches.at({0, 255, 0}), patches.at({0, 0, 255})},
                      patches.at(kWhiteCodes));
}

std::string ccmx_of(const Matrix& matrix, const Readings& meter, const Readings& reference) {
  const auto keyword = [](std::string_view name, const std::string& value, const std::string& otherwise) {
    return cgats_keyword(name, printable(value.empty() ? otherwise : value));
  };
  std::string rows;
  for (const Xyz& row : matrix) rows += fmt::format("{:.8f}\n", fmt::join(row, " "));
  return "CCMX   \n\nDESCRIPTOR \"Four-colour correction\"\nORIGINATOR \"libcolor\"\n" +
         keyword("INSTRUMENT", meter.meter, bare_name(meter.file)) +
         keyword("DISPLAY", meter.display.empty() ? reference.display : meter.display, "Unknown") +
         keyword("REFERENCE", reference.meter, bare_name(reference.file)) +
         keyword("DISPLAY_TYPE_BASE_ID", meter.display_type_base, "1") + cgats_keyword("COLOR_REP", "XYZ") +
         "\n" + cgats_data("XYZ_X XYZ_Y XYZ_Z", rows);
}

}  // namespace
}  // namespace detail

Correction make_correction(const Readings& meter, const Readings& reference, FindingSink findings) {
  using namespace detail;
  const ByPatch read = by_patch(meter);
  ByPatch truth = by_patch(reference);
  require_same_patches(read, meter, truth, reference);
  require_same_patches(truth, reference, read, meter);
  if (!same_ramp(meter.loaded.value_or(Ramp{}), reference.loaded.value_or(Ramp{})))
    throw Error("the two files were measured through different calibrations", "Measure both with none loaded",
                {}, meter.file);
  if (!meter.correction.empty())
    throw Error(
        fmt::format("these readings have been corrected already, with {}", printable(meter.correction)),
        "Measure with no correction, or give the meter's readings first and the reference's second", {},
        meter.file);
  if (!meter.luminance_scale || !reference.luminance_scale) {
    findings.warn(Code::kAssumed,
                  fmt::format("The luminance in {} is relative, so the matrix corrects colour alone.",
                              printable(meter.luminance_scale ? reference.file : meter.file)),
                  "Give both files in cd/m2 to correct luminance too.");
    const double scale = read.at(kWhiteCodes)[1] / truth.at(kWhiteCodes)[1];
    for (auto& [codes, colour] : truth) colour = scaled(colour, scale);
  }
  const Matrix matrix = multiply(four_colours_of(truth), invert(four_colours_of(read)));
  if (!is_plausible_correction(matrix))
    throw Error("the two files differ by more than any two meters do",
                "Measure one display with both, and give both in cd/m2", {}, meter.file);

  const Xyz white = truth.at(kWhiteCodes);
  if (const double ratio = white[1] / read.at(kWhiteCodes)[1]; std::abs(std::log(ratio)) > 0.15) {
    findings.warn(
        Code::kFit,
        fmt::format(
            "The reference reads white {:.2f} times as bright as the meter does, which few meters differ by.",
            ratio),
        "See that the screen did not dim between the two.");
  }
  std::vector<double> before;
  std::vector<double> after;
  for (const auto& [codes, colour] : read) {
    before.push_back(delta_e(colour, truth.at(codes), white));
    after.push_back(delta_e(multiply(matrix, colour), truth.at(codes), white));
  }
  Correction correction{matrix,
                        read.size(),
                        error_stats(before),
                        error_stats(after),
                        delta_e(read.at(kWhiteCodes), white, white),
                        ccmx_of(matrix, meter, reference)};
  // On one steady display, a matrix leaves little but the meters' noise.
  if (correction.after.mean > 1 || correction.after.max > 3) {
    findings.warn(
        Code::kFit,
        fmt::format(
            "With the matrix, the meters still differ by {:.1f} dE2000 on average and {:.1f} at most.",
            correction.after.mean, correction.after.max),
        "Measure the same spot of one display with both, once it is warm, and with the same settings.");
  }
  return correction;
}

}  // namespace color
