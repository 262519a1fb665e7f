// A new profile of a display, tag by tag as ICC.1 lays them out.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/bytes.hpp"
#include "colorimetry/spaces.hpp"
#include "display/grey_axis.hpp"
#include "icc/display.hpp"
#include "tags/directory.hpp"

namespace color::detail {
namespace {

std::string tag_of_type(std::string_view type) { return std::string(type) + std::string(4, '\0'); }

void append_numbers(std::string& out, const Xyz& numbers) {
  for (const double number : numbers) {
    const double held = std::fmin(std::fmax(number, -32767), 32767);
    append_big_endian(out,
                      static_cast<std::uint32_t>(static_cast<std::int32_t>(std::floor(held * 65536 + 0.5))));
  }
}

// Version 2 holds ASCII only.
std::string text_tag(std::string text, int version, bool is_name) {
  std::ranges::replace_if(
      text, [](char c) { return c < ' ' || c > '~'; }, '_');
  if (version == 2) text += '\0';
  if (version == 2 && !is_name) return tag_of_type("text") + text;
  std::string wide;
  for (const char c : text) wide.append({'\0', c});
  std::string tag = tag_of_type(version == 2 ? "desc" : "mluc");
  if (version == 4) {
    // One record of 12 bytes: its language, length and place.
    for (const std::size_t field : {std::size_t{1}, std::size_t{12}}) append_big_endian(tag, field);
    tag += "enUS";
    for (const std::size_t field : {wide.size(), std::size_t{28}}) append_big_endian(tag, field);
    return tag + wide;
  }
  // In ASCII, in Unicode of no language, and in an empty Macintosh field of 70 bytes.
  append_big_endian(tag, text.size());
  tag += text;
  append_big_endian(tag, text.size(), 8);
  tag += wide;
  tag.resize((tag.size() + 70 + 3) / 4 * 4);
  return tag;
}

std::string curve_tag(const Curve& curve) {
  const Grid grid = Grid::even(1024);
  std::vector<float> values(grid.size());
  std::vector<std::uint16_t> words(grid.size());
  resample(curve, grid, values);
  quantize(values, words);
  std::string tag = tag_of_type("curv");
  append_big_endian(tag, words.size());
  for (const std::uint16_t word : words) append_big_endian(tag, word, 2);
  return tag;
}

// A fixed date, and no platform, give the same bytes for the same input.
std::string display_header(int version) {
  if (version != 2 && version != 4)
    throw Error(fmt::format("ICC version {} is not written", version), "Use 2 or 4");
  std::string header = std::string(4, '\0') + "lcms";
  append_big_endian(header, version == 2 ? 0x0240'0000 : 0x0430'0000);
  header += "mntrRGB XYZ ";
  for (const unsigned field : {2000U, 1U, 1U, 0U, 0U, 0U}) append_big_endian(header, field, 2);
  header += "acsp";
  header.resize(68);
  append_numbers(header, kPcsWhite);
  header += "lcms";
  header.resize(kProfileHeaderSize);
  return header;
}

}  // namespace

std::string xyz_tag(const Xyz& colour) {
  std::string tag = tag_of_type("XYZ ");
  append_numbers(tag, colour);
  return tag;
}

std::string plain_text_tag(const std::string& text) { return text_tag(text, 2, false); }

std::string new_profile(const DisplayModel& display, const std::string& name, int version) {
  const GreyAxis axis(display);
  const Xyz white = scaled(axis.white(), 1 / axis.white()[1]);
  const Matrix adapt = adaptation(white, kPcsWhite);
  // Black in the primaries' terms, and the share of white that each primary then carries.
  const Rgb black = multiply(invert(axis.primaries()), axis.black());

  const std::string header = display_header(version);
  std::vector<Tag> tags{{"desc", text_tag(name, version, true)},
                        {"cprt", text_tag("No copyright claimed", version, false)},
                        {"wtpt", xyz_tag(version == 2 ? white : kPcsWhite)}};
  if (version == 4) {
    tags.push_back({"chad", tag_of_type("sf32")});
    for (const Xyz& row : adapt) append_numbers(tags.back().bytes, row);
  }
  for (std::size_t c = 0; c < 3; ++c) {
    const std::string channel(1, "rgb"[c]);
    Rgb amount{};
    amount[c] = (1 + black[c]) / axis.white()[1];
    tags.push_back({channel + "XYZ", xyz_tag(multiply(adapt, multiply(axis.primaries(), amount)))});
    tags.push_back(
        {channel + "TRC", curve_tag(axis.response()[c].then(Curve::power(1, black[c] / (1 + black[c]), 1)))});
  }
  if (display.luminance_scale)
    tags.push_back({"lumi", xyz_tag({0, axis.white()[1] * *display.luminance_scale, 0})});
  return assemble_profile(header, tags);
}

}  // namespace color::detail
