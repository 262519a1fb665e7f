// Apple's video card gamma tag. lcms2's reader refuses one-channel tags and flattens falling formulas.
#include <fmt/core.h>

#include "base/bytes.hpp"
#include "base/finding.hpp"
#include "curve/kernels.hpp"
#include "output/rules.hpp"
#include "tags/calibration.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kTableStart = 18;

CalibrationTag decode_table(std::string_view tag) {
  const std::size_t channels = big_endian(tag, 12, 2);
  const std::size_t entries = big_endian(tag, 14, 2);
  std::size_t width = big_endian(tag, 16, 2);
  if ((channels != 1 && channels != 3) || entries < 2 || (width != 1 && width != 2)) {
    throw Error(fmt::format("{} channels of {} entries of {} bytes make no table", channels, entries, width),
                kExportAgain);
  }
  CalibrationTag result{.kind = "table", .entries = entries};
  // Adobe Gamma labels 16-bit entries as 8-bit; the tag's length gives it away.
  if (width == 1 && channels == 3 && entries == 256 && tag.size() == 1584) {
    width = 2;
    FindingSink(&result.findings)
        .note(Code::kAssumed,
              "The vcgt labels its 16-bit entries as 8-bit, as Adobe Gamma does; they are read as 16-bit.");
  }
  result.bits = static_cast<int>(8 * width);

  Ramp ramp;
  for (std::size_t c = 0; c < channels; ++c) {
    const std::string_view data = slice(tag, kTableStart + c * entries * width, entries * width);
    EvenTable table = blank_table(entries);
    table.is_in_unit = true;
    if (width == 2) float_kernels().from_big_endian(data.data(), {table.values.data(), entries});
    for (std::size_t i = 0; width == 1 && i < entries; ++i)
      table.values[i] = static_cast<float>(static_cast<std::uint8_t>(data[i])) / 255;
    ramp[c] = curve_of(std::move(table));
  }
  if (channels == 1) ramp[1] = ramp[2] = ramp[0];
  result.ramp = ramp;
  return result;
}

CalibrationTag decode_formula(std::string_view tag) {
  Ramp ramp;
  for (std::size_t c = 0; c < 3; ++c) {
    const std::size_t at = 12 + 12 * c;
    ramp[c] = Curve::power(fixed_point(tag, at), fixed_point(tag, at + 4), fixed_point(tag, at + 8));
  }
  return {.kind = "formula", .ramp = ramp};
}

}  // namespace

std::optional<CalibrationTag> decode_vcgt(std::string_view tag) {
  const std::uint32_t kind = big_endian(tag, 8);
  if (!tag.starts_with("vcgt") || kind > 1)
    throw Error("the tag holds neither a table nor a formula", kExportAgain);
  CalibrationTag result = kind == 0 ? decode_table(tag) : decode_formula(tag);
  const Ramp& ramp = *result.ramp;
  const auto is_dark = [](const Curve& curve) { return std::max(curve(0), curve(1)) < 0.01; };
  if (is_dark(ramp[0]) && is_dark(ramp[1]) && is_dark(ramp[2])) {
    FindingSink(&result.findings)
        .warn(Code::kInput,
              "The vcgt's white is below 1% in every channel: loading it would turn the screen black.");
  }
  return result;
}

std::string encode_vcgt(const Table& table) {
  std::string tag("vcgt");
  append_big_endian(tag, 0, 8);  // reserved, then kind 0
  for (const std::size_t field : {std::size_t{3}, table.grid.size(), std::size_t{2}})
    append_big_endian(tag, field, 2);
  for (const auto& channel : to_words(table)) {
    for (const std::uint16_t word : channel) append_big_endian(tag, word, 2);
  }
  return tag;
}

}  // namespace color::detail
