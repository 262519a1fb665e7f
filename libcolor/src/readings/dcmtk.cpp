// DCMTK's monitor characteristic file: keywords, then a level and a luminance on each line.
#include <fmt/core.h>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "readings/sources.hpp"

namespace color::detail {
namespace {

bool is_dcmtk_keyword(const std::vector<std::string_view>& words) {
  const std::string word = words.size() == 2 && looks_numeric(words[1]) ? lower(words[0]) : "";
  return word == "max" || word == "amb" || word == "lum" || word == "ord";
}

}  // namespace

bool is_dcmtk(std::string_view text) {
  const std::vector<Line> lines = content_lines(text.substr(0, 16'384));
  for (const Line& line : lines) {
    const auto words = words_before_comment(line.text);
    if (!is_dcmtk_keyword(words))
      return &line != lines.data() && words.size() == 2 && looks_numeric(words[0]);
  }
  return false;
}

RawReadings read_dcmtk_readings(std::string_view text, FindingSink findings) {
  const std::vector<Line> lines = content_lines(text);
  DecimalMark mark;
  for (const Line& line : lines) {
    for (const std::string_view word : words_before_comment(line.text)) mark.see(word);
  }
  RawReadings raw;
  raw.readings.format = "DCMTK characteristic";
  raw.readings.has_chromaticity = false;
  raw.readings.luminance_scale = 1;
  double ambient = 0;
  for (const Line& line : lines) {
    const auto words = words_before_comment(line.text);
    if (words.size() != 2)
      throw Error("the line is not a level and a luminance", "Correct it", at_line(line.number));
    const double value = mark.required(words[1], line.number);
    if (!is_dcmtk_keyword(words)) {
      const double level = mark.required(words[0], line.number);
      raw.readings.rows.push_back({raw.readings.chart.emplace_back(Rgb{level, level, level}),
                                   to_xyz(kD65, value + ambient), line.number});
    } else if (same_word(words[0], "lum")) {
      throw Error(
          "with the keyword lum, these are optical densities of a printer or a scanner, not readings of a "
          "display",
          "Measure the display", at_line(line.number));
    } else if (value < 0 || !raw.readings.rows.empty()) {
      throw Error(quoted_value(words[0]) + " is negative, or follows the readings", "Correct the line",
                  at_line(line.number));
    } else if (same_word(words[0], "max")) {
      raw.declared_white = value;
    } else if (same_word(words[0], "amb")) {
      ambient = value;
    }
  }
  if (ambient > 0) {
    findings.note(
        Code::kAssumed,
        fmt::format(
            "The file's room light, amb {:g} cd/m2, is added to each luminance; {} would add to that.",
            ambient, option("ambient")));
  }
  return raw;
}

}  // namespace color::detail
