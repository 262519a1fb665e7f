// A target as text, for a profile to keep. Each line is a key and its values, such as "white 0.3127 0.329".
#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "signal/target.hpp"

namespace color::detail {

constexpr std::size_t kCodes = 256;

std::string record_of(const Target& target) {
  std::string text = fmt::format("tone {}\n", tone_name(target.tone));
  const auto add = [&](std::string_view key, const std::vector<double>& values) {
    text += fmt::format("{} {:.7g}\n", key, fmt::join(values, " "));
  };
  if (target.white) add("white", {target.white->x, target.white->y});
  if (target.luminance) add("luminance", {*target.luminance});
  if (target.black) add("black", {*target.black});
  if (target.black_offset != 0) add("black_offset", {target.black_offset});
  if (target.ambient != 0) add("ambient", {target.ambient});
  if (target.absolute) add("absolute", {1});
  if (target.neutral_from) add("neutral_from", {static_cast<double>(*target.neutral_from)});
  if (target.gamut) {
    const auto& [red, green, blue] = *target.gamut;
    add("gamut", {red.x, red.y, green.x, green.y, blue.x, blue.y});
  }
  if (!target.greys.empty()) {
    std::vector<double> values;
    for (const Curve& curve : target.greys) {
      for (std::size_t code = 0; code < kCodes; ++code)
        values.push_back(curve(static_cast<double>(code) / 255));
    }
    add("greys", values);
  }
  return text;
}

Target parse_record(std::string_view text) {
  Target target;
  for (const Line& line : content_lines(text)) {
    const std::vector<std::string_view> words = split_words(line.text);
    // A later release may add keys.
    const auto is = [&](std::string_view key, std::size_t values) {
      return words.size() == values + 1 && words[0] == key;
    };
    const auto at = [&](std::size_t i) { return number_at(words[i], line.number); };
    if (is("tone", 1)) target.tone = parse_tone(words[1]);
    if (is("white", 2)) target.white = {at(1), at(2)};
    if (is("luminance", 1)) target.luminance = at(1);
    if (is("black", 1)) target.black = at(1);
    if (is("black_offset", 1)) target.black_offset = at(1);
    if (is("ambient", 1)) target.ambient = at(1);
    if (is("absolute", 1)) target.absolute = true;
    if (is("neutral_from", 1))
      target.neutral_from = static_cast<int>(count_at(words[1], line.number, 0, 255));
    if (is("gamut", 6)) target.gamut = {{{at(1), at(2)}, {at(3), at(4)}, {at(5), at(6)}}};
    if (!is("greys", 3 * kCodes)) continue;
    std::vector<float> values(kCodes);
    target.greys.resize(3);
    for (std::size_t i = 0; Curve & curve : target.greys) {
      for (float& value : values) value = static_cast<float>(std::clamp(at(++i), 0.0, 1.0));
      curve = Curve::table(values);
    }
  }
  return target;
}

}  // namespace color::detail
