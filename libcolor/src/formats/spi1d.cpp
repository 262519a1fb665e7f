// Sony Pictures Imageworks' 1D LUT.
#include <fmt/core.h>

#include "formats/rows.hpp"

namespace color::detail {
namespace {

bool recognise_spi1d(const Document& document) {
  const std::string_view first = first_content_line(document.text);
  const std::string_view start = std::string_view(document.text).substr(0, 4096);
  return first.starts_with("SPILUT") ||
         (first.starts_with("Version") && start.find("Components") != std::string_view::npos);
}

Ramp read_spi1d(const Document& document, const ReadOptions& /*options*/, FindingSink /*findings*/) {
  const std::vector<Line> lines = content_lines(document.text);
  if (lines.front().text.starts_with("SPILUT")) refuse_3d(".spi3d", lines.front().number);
  std::vector<double> range{0, 1};
  std::size_t length = 0;
  std::size_t components = 0;
  std::size_t next = 0;
  for (; next < lines.size() && lines[next].text != "{"; ++next) {
    const Line& line = lines[next];
    const auto words = split_words(line.text);
    if (words.front() == "From") {
      range = keyword_values(line, 2);
    } else if (words.front() == "Length") {
      length = count_at(words.back(), line.number, 2, kMaxEntries);
    } else if (words.front() == "Components" && (words.back() == "1" || words.back() == "3")) {
      components = words.back() == "1" ? 1 : 3;
    } else if (words.front() != "Version" || words.back() != "1") {
      throw Error(quoted_value(line.text) + " is not in a .spi1d of version 1 with 1 or 3 components",
                  "Correct the line", at_line(line.number));
    }
  }
  if (length == 0 || components == 0) throw Error("the header lacks Length or Components", kExportAgain);
  Channels channels = read_rows(lines, next + 1, length, components);
  const std::size_t close = next + 1 + length;
  if (close == lines.size())
    throw Error("the file is cut off before }", kExportAgain, at_line(lines.back().number));
  require_end(lines, lines[close].text == "}" ? close + 1 : close);
  return ramp_over(range[0], range[1], std::move(channels));
}

std::string write_spi1d(const Output& output) {
  std::string out =
      fmt::format("Version 1\nFrom 0.0 1.0\nLength {}\nComponents 3\n{{\n", output.table.grid.size());
  append_rows(out, output.table, ' ');
  // Readers stop at the brace, so a comment is safe only after it.
  return out + "}\n# " + provenance(output.calibration) + "\n";
}

}  // namespace

const Format kSpi1d{
    "spi1d",    "spi1d",    "Sony Pictures Imageworks 1D LUT", {.any_value = true}, recognise_spi1d,
    read_spi1d, write_spi1d};

}  // namespace color::detail
