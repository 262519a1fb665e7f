#include "pipeline/ti3.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/cgats.hpp"
#include "check/check.hpp"
#include "color/convert.hpp"
#include "colorimetry/spaces.hpp"
#include "curve/compare.hpp"
#include "formats/format.hpp"
#include "readings/correction.hpp"

namespace color::detail {

std::string encode_ti3(const Readings& readings, int decimals, std::string_view head) {
  std::string text = fmt::format("CTI3   \n\nDESCRIPTOR \"Readings of a display\"\n{}\n", kOriginator);
  const auto mark = [&](std::string_view name, const std::string& value) {
    text += cgats_keyword(name, value);
  };
  mark("DEVICE_CLASS", "DISPLAY");
  mark("COLOR_REP", "RGB_XYZ");
  if (readings.luminance_scale == 1.0) {
    mark("NORMALIZED_TO_Y_100", "NO");
  } else if (readings.luminance_scale) {
    const Xyz white = std::ranges::max(readings.rows, {}, [](const Reading& row) { return row.xyz[1]; }).xyz;
    mark("LUMINANCE_XYZ_CDM2",
         fmt::format("{:.6f}", fmt::join(scaled(white, 100 * *readings.luminance_scale / white[1]), " ")));
  }
  for (const auto& [keyword, field] : kRecordKeywords) {
    if (!(readings.*field).empty()) mark(keyword, printable(readings.*field));
  }
  if (readings.video_levels) mark(kTvLevelsKeyword, "YES");
  if (!readings.has_chromaticity) mark(kLuminanceOnlyKeyword, "YES");
  if (!readings.correction.empty()) mark(kCorrectionKeyword, printable(readings.correction));
  if (readings.ambient) mark(kAmbientKeyword, fmt::format("{}", *readings.ambient));
  if (const auto& gamut = readings.gamut) {
    const auto& [red, green, blue] = *gamut;
    mark(kMatrixKeyword, fmt::format("{} {} {} {} {} {}", red.x, red.y, green.x, green.y, blue.x, blue.y));
  }
  if (const auto& lut = readings.through_lut)
    mark(kLutKeyword, fmt::format("{:.6f} {}", fmt::join(lut->probe, " "), lut->top_code));
  const auto fixed = [&](const Xyz& values) {
    return fmt::format("{1:.{0}f} {2:.{0}f} {3:.{0}f}", decimals, values[0], values[1], values[2]);
  };
  std::string rows;
  for (std::size_t number = 0; const Reading& row : readings.rows)
    rows += fmt::format("{} {} {}\n", ++number, fixed(scaled(row.level, 100)), fixed(row.xyz));
  text.append(head) += "\n" + cgats_data("SAMPLE_ID RGB_R RGB_G RGB_B XYZ_X XYZ_Y XYZ_Z", rows);
  if (!readings.loaded) return text;
  const std::size_t points =
      entries_of(*readings.loaded).value_or(is_identity(*readings.loaded) ? 256 : 1024);
  return text + encode({.ramp = *readings.loaded}, {.format = "cal", .points = points});
}

std::vector<std::string> to_embed(std::span<const Readings> passes) {
  std::vector<std::string> texts;
  for (Readings pass : passes) {
    if (pass.format == "simulated") continue;
    // Without a table, a reader must guess whether the profile's own was loaded.
    if (!pass.loaded) pass.loaded.emplace();
    texts.push_back(encode_ti3(pass, 12));
  }
  return texts;
}

}  // namespace color::detail
