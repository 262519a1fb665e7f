// 1D .cube, in Adobe's dialect and in Resolve's. We write neither range keyword, which suits both.
#include <fmt/core.h>

#include <algorithm>

#include "base/finding.hpp"
#include "curve/data.hpp"
#include "formats/rows.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kMostRows = 65536;

bool recognise_cube(const Document& document) {
  return std::ranges::any_of(content_lines(std::string_view(document.text).substr(0, 16'384)),
                             [](const Line& line) {
                               return same_word(line.text.substr(0, 11), "LUT_1D_SIZE") ||
                                      same_word(line.text.substr(0, 11), "LUT_3D_SIZE");
                             });
}

Ramp read_cube(const Document& document, const ReadOptions& /*options*/, FindingSink /*findings*/) {
  const std::vector<Line> lines = content_lines(document.text);
  std::size_t size = 0;
  std::vector<double> low{0, 0, 0};
  std::vector<double> high{1, 1, 1};
  std::size_t next = 0;
  for (; next < lines.size() && lines[next].text.front() >= 'A'; ++next) {
    const Line& line = lines[next];
    const auto words = split_words(line.text);
    const std::string keyword = lower(words.front());
    if (keyword.starts_with("lut_3d_")) refuse_3d(".cube with LUT_3D_SIZE", line.number);
    if (keyword == "lut_1d_size" && size == 0) {
      size = count_at(words.size() > 1 ? words[1] : "", line.number, 2, kMostRows);
    } else if (keyword == "domain_min") {
      low = keyword_values(line, 3);
    } else if (keyword == "domain_max") {
      high = keyword_values(line, 3);
    } else if (keyword == "lut_1d_input_range") {
      const std::vector<double> range = keyword_values(line, 2);
      low.assign(3, range[0]);
      high.assign(3, range[1]);
    } else if (keyword == "nan" || keyword == "inf") {
      break;
    } else if (keyword != "title") {
      // LUT_IN_VIDEO_RANGE and its like change what the numbers mean.
      throw Error(fmt::format("the .cube keyword {} is repeated, or not one that we read",
                              quoted_value(words.front())),
                  "Export a plain full-range 1D LUT", at_line(line.number));
    }
  }
  if (size == 0) throw Error("no LUT_1D_SIZE comes before the rows", "Put it at the top");
  Channels channels = read_rows(lines, next, size, 3);
  require_end(lines, next + size);
  Ramp ramp;
  for (std::size_t c = 0; c < 3; ++c) ramp[c] = curve_over(low[c], high[c], std::move(channels[c]));
  return ramp;
}

std::string write_cube(const Output& output) {
  const std::size_t rows = output.table.grid.size();
  // OBS computes a buffer size of 8 n^3 bytes in 32 bits, which overflows to 0 for a multiple of 1024.
  if (rows % 1024 == 0 && output.options.points == 0 && !output.options.capabilities) {
    output.findings.note(
        Code::kAdapted,
        fmt::format("The input's {} rows are kept, and OBS Studio cannot open a multiple of 1024.", rows),
        option("points", "1025") + " suits it.");
  }
  std::string out = provenance_comment(output.calibration) + fmt::format("LUT_1D_SIZE {}\n", rows);
  append_rows(out, output.table, ' ');
  return out;
}

}  // namespace

const Format kCube{"cube",
                   "cube",
                   "Adobe and Resolve 1D LUT",
                   {.most_points = kMostRows, .any_value = true, .curve_points = 1025},
                   recognise_cube,
                   read_cube,
                   write_cube};

}  // namespace color::detail
