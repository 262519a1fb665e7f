// A 3D .cube.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/finding.hpp"
#include "colours/lut3d.hpp"
#include "formats/cube.hpp"
#include "formats/lut3d.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kGamescopeSide = 128;

bool recognise_cube3d(const Document& document) { return has_cube_keyword(document, "LUT_3D_SIZE"); }

// Takes the next mebibyte or so of whole lines, since the largest cube has more than a text's usual limit.
std::vector<Line> next_lines(std::string_view& text, std::size_t& lines_before) {
  const std::string_view piece = text.substr(0, std::min(text.find('\n', 1 << 20), text.size() - 1) + 1);
  std::vector<Line> lines = content_lines(piece);
  for (Line& line : lines) line.number += lines_before;
  lines_before += static_cast<std::size_t>(std::ranges::count(piece, '\n'));
  text.remove_prefix(piece.size());
  return lines;
}

// The rows of both tables.
std::pair<CubeHead, std::vector<std::array<float, 3>>> read_cube_rows(std::string_view text) {
  std::size_t lines_before = 0;
  std::vector<Line> lines = next_lines(text, lines_before);
  const CubeHead head = read_cube_head(lines);
  const std::size_t side = head.colours.size;
  if (side == 0) throw Error("no LUT_3D_SIZE comes before the rows", "Put it at the top");
  const std::size_t total = head.curves.size + side * side * side;
  std::vector<std::array<float, 3>> rows;
  for (std::size_t first = head.first_row;; first = 0) {
    const std::size_t count = std::min(lines.size() - first, total - rows.size());
    if (text.empty() && rows.size() + count < total)
      throw Error(fmt::format("the 3D LUT is cut off after {} of its {} rows", rows.size() + count, total),
                  kExportAgain, at_line(lines.empty() ? lines_before : lines.back().number));
    const Channels channels = read_rows(lines, first, count, 3);
    require_end(lines, first + count);
    for (std::size_t i = 0; i < count; ++i) {
      const Rgb row{channels[0][i], channels[1][i], channels[2][i]};
      if (max_norm(row) > 1e30)
        throw Error("the value is past the limit of 1e30", "Correct it", at_line(lines[first + i].number));
      rows.push_back({static_cast<float>(row[0]), static_cast<float>(row[1]), static_cast<float>(row[2])});
    }
    if (text.empty()) return {head, std::move(rows)};
    lines = next_lines(text, lines_before);
  }
}

// Whether each channel depends on its own level alone.
bool is_separable(const Lut3d& lut) {
  const std::size_t side = lut.side;
  for (std::size_t i = 0; i < lut.nodes.size(); ++i) {
    for (std::size_t c = 0, rest = i; c < 3; ++c, rest /= side) {
      if (std::abs(lut.nodes[i][c] - lut.nodes[rest % side * (1 + side + side * side)][c]) > 2e-6)
        return false;
    }
  }
  return true;
}

// The ramp is the LUT's greys. A LUT for a look may have greys that fall, and then the ramp is the identity.
Calibration read_cube3d(const Document& document) {
  auto [head, rows] = read_cube_rows(document.text);
  // A number that is cut short still parses. In the last row, that is white's blue.
  const std::string_view last = std::string_view(document.text).substr(document.text.rfind('\n') + 1);
  if (const auto words = split_words(last); words.size() == 3 &&
                                            words[2].size() < std::min(words[0].size(), words[1].size()) &&
                                            rows.back()[2] < rows.end()[-2][2] - 0.02F)
    throw Error("the file seems cut off in its last number",
                "Export it again, or end the line if that is meant", "the last line");
  std::optional<Ramp> shaper;
  if (head.curves.size > 0) {
    Channels channels;
    for (std::size_t i = 0; i < 3 * head.curves.size; ++i) channels[i % 3].push_back(rows[i / 3][i % 3]);
    shaper = cube_curves(head.curves, std::move(channels));
    rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(head.curves.size));
  }
  const CubeHead::Table domain = head.colours;
  if (!std::ranges::equal(domain.low, domain.high, std::less{}))
    throw Error("the 3D LUT's domain is empty", "Give its lower end first");
  const auto lut = std::make_shared<const Lut3d>(Lut3d{domain.size, std::move(rows)});
  const ColourMap whole = [lut, shaper, domain](Rgb level) {
    if (shaper) level = each_of(*shaper, level);
    for (std::size_t c = 0; c < 3; ++c)
      level[c] = (level[c] - domain.low[c]) / (domain.high[c] - domain.low[c]);
    return (*lut)(level);
  };

  const bool is_plain =
      !shaper && domain.low == CubeHead::Table{}.low && domain.high == CubeHead::Table{}.high;
  const std::size_t steps = is_plain ? lut->side - 1 : 4096;
  Channels greys;
  for (std::size_t i = 0; i <= steps; ++i) {
    const Rgb grey = whole(scaled(kGreys, static_cast<double>(i) / static_cast<double>(steps)));
    for (std::size_t c = 0; c < 3; ++c) greys[c].push_back(grey[c]);
  }
  const bool rises = std::ranges::all_of(greys, [](const std::vector<double>& values) {
    return std::ranges::is_sorted(values) && values.back() > values.front() + 0.1;
  });
  Calibration calibration{.ramp = ramp_over(0, 1, std::move(greys)), .lut_side = lut->side};
  if (is_separable(*lut)) return calibration;
  if (!rises) calibration.ramp = {};
  calibration.matrix = {
      .inherited = true, .exact = Mixing{.map = before_ramp(whole, calibration.ramp)}, .needs_3d_lut = true};
  return calibration;
}

// Seven decimals are within 0.01 of a 16-bit step, and keep the largest cube within the limit for reading.
std::string cube_rows_of(std::span<const std::array<float, 3>> nodes) {
  std::string text;
  std::array<char, 64> digits{};
  for (const std::array<float, 3>& node : nodes) {
    for (const double value : node) {
      text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value,
                                               std::chars_format::fixed, 7)
                                     .ptr);
      text += ' ';
    }
    text.back() = '\n';
  }
  return text;
}

std::string write_cube3d(const Output& output) {
  const Lut3d& lut = lut_for(output, LutUse::kFloatsTetrahedral);
  if (lut.side > kGamescopeSide)
    output.findings.warn(
        Code::kFormat, fmt::format("gamescope refuses a LUT of more than {} points a side.", kGamescopeSide),
        fmt::format("For it, give {}.", option("points", "65")));
  const std::size_t plane = lut.side * lut.side;
  std::vector<std::string> planes(lut.side);
  on_all_cores(lut.side, [&](std::size_t blue) {
    planes[blue] = cube_rows_of(std::span(lut.nodes).subspan(blue * plane, plane));
  });
  std::string out = provenance_comment(output.calibration) + fmt::format("LUT_3D_SIZE {}\n", lut.side);
  out.reserve(out.size() + 30 * lut.nodes.size());
  for (std::string& rows : planes) out += std::exchange(rows, {});
  return out;
}

}  // namespace

const Format kCube3d{
    "cube3d",
    "3d.cube",
    "A 3D LUT, which can hold a gamut, for mpv, Resolve, ffmpeg and gamescope",
    {.usual_points = 65, .most_points = kMostLutSide, .any_value = true, .matrix = MatrixUse::kExact},
    recognise_cube3d,
    nullptr,
    write_cube3d,
    {},
    read_cube3d};

}  // namespace color::detail
