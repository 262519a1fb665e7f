// 1D .cube, in Adobe's dialect and in Resolve's. We write neither range keyword, which suits both.
#include "formats/cube.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/finding.hpp"
#include "colours/lut3d.hpp"
#include "curve/data.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kMostRows = 65536;

bool recognise_cube(const Document& document) { return has_cube_keyword(document, "LUT_1D_SIZE"); }

Ramp read_cube(const Document& document, const ReadOptions& /*options*/, FindingSink /*findings*/) {
  const std::vector<Line> lines = content_lines(document.text);
  const CubeHead head = read_cube_head(lines);
  if (head.curves.size == 0 || head.colours.size != 0)
    throw Error("no LUT_1D_SIZE comes before the rows", "Put it at the top");
  Channels channels = read_rows(lines, head.first_row, head.curves.size, 3);
  require_end(lines, head.first_row + head.curves.size);
  return cube_curves(head.curves, std::move(channels));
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

bool has_cube_keyword(const Document& document, std::string_view keyword) {
  return std::ranges::any_of(
      content_lines(std::string_view(document.text).substr(0, 16'384)),
      [&](const Line& line) { return same_word(line.text.substr(0, keyword.size()), keyword); });
}

CubeHead read_cube_head(std::span<const Line> lines) {
  CubeHead head;
  // Adobe's dialect has one table, and one domain for it.
  CubeHead::Table domain;
  bool has_domain = false;
  for (; head.first_row < lines.size() && lines[head.first_row].text.front() >= 'A'; ++head.first_row) {
    const Line& line = lines[head.first_row];
    const auto words = split_words(line.text);
    const std::string keyword = lower(words.front());
    const bool is_3d = keyword.starts_with("lut_3d_");
    CubeHead::Table& table = is_3d ? head.colours : head.curves;
    if ((keyword == "lut_1d_size" || keyword == "lut_3d_size") && table.size == 0) {
      const std::string_view size = words.size() > 1 ? words[1] : "";
      if (is_3d && to_number(size) > static_cast<double>(kMostLutSide))
        throw Error(fmt::format("the 3D LUT has {} points a side, past the limit of {}", size, kMostLutSide),
                    "Export it with fewer", at_line(line.number));
      table.size = count_at(size, line.number, 2, kMostRows);
    } else if (keyword == "domain_min" || keyword == "domain_max") {
      (keyword == "domain_min" ? domain.low : domain.high) = keyword_values(line, 3);
      has_domain = true;
    } else if (keyword == "lut_1d_input_range" || keyword == "lut_3d_input_range") {
      const std::vector<double> range = keyword_values(line, 2);
      table.low.assign(3, range[0]);
      table.high.assign(3, range[1]);
    } else if (keyword == "nan" || keyword == "inf") {
      break;
    } else if (keyword != "title") {
      // LUT_IN_VIDEO_RANGE and its like change what the numbers mean.
      throw Error(fmt::format("the .cube keyword {} is repeated, or not one that we read",
                              quoted_value(words.front())),
                  "Export a plain full-range LUT", at_line(line.number));
    }
  }
  if (CubeHead::Table& first = head.curves.size != 0 ? head.curves : head.colours; has_domain)
    first = {first.size, domain.low, domain.high};
  return head;
}

Ramp cube_curves(const CubeHead::Table& table, Channels channels) {
  Ramp ramp;
  for (std::size_t c = 0; c < 3; ++c)
    ramp[c] = curve_over(table.low[c], table.high[c], std::move(channels[c]));
  return ramp;
}

const Format kCube{"cube",
                   "cube",
                   "Adobe and Resolve 1D LUT",
                   {.most_points = kMostRows, .any_value = true, .curve_points = 1025},
                   recognise_cube,
                   read_cube,
                   write_cube};

}  // namespace color::detail
