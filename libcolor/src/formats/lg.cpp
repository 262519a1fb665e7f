// LG televisions' .1dlut: three lines of 1024 integers in 0..32767.
#include <fmt/format.h>

#include <cmath>

#include "formats/rows.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kEntries = 1024;
constexpr double kLgTop = 32767;

bool recognise_lg(const Document& document) {
  const std::string_view first = first_content_line(document.text);
  return first.size() >= 2 * kEntries - 1 &&
         first.find_first_not_of("0123456789 \t") == std::string_view::npos;
}

Ramp read_lg(const Document& document, const ReadOptions& /*options*/, FindingSink /*findings*/) {
  const std::vector<Line> lines = content_lines(document.text);
  Channels channels;
  for (std::size_t c = 0; c < 3; ++c) {
    const Line& line = lines[std::min(c, lines.size() - 1)];
    const auto words = split_words(line.text);
    if (lines.size() != 3 || words.size() != kEntries) {
      throw Error(fmt::format("an LG .1dlut has 3 lines of {} values, not {} of {}", kEntries, lines.size(),
                              words.size()),
                  kExportAgain, at_line(line.number));
    }
    for (const std::string_view word : words) {
      channels[c].push_back(
          static_cast<double>(count_at(word, line.number, 0, static_cast<std::size_t>(kLgTop))) / kLgTop);
    }
  }
  return ramp_over(0, 1, std::move(channels));
}

std::string write_lg(const Output& output) {
  std::string out;
  for (const auto& heights : output.table.heights) {
    for (const float height : heights)
      out.append(fmt::format_int(std::lround(height * kLgTop)).c_str()).push_back(' ');
    out.back() = '\n';
  }
  return out;
}

}  // namespace

const Format kLg{"1dlut",
                 "1dlut",
                 "LG television 1D LUT: 3 x 1024 x 15 bits",
                 {.usual_points = kEntries,
                  .least_points = kEntries,
                  .most_points = kEntries,
                  .video_bits = 10,
                  .records_signal = false,
                  .names_output = true},
                 recognise_lg,
                 read_lg,
                 write_lg};

}  // namespace color::detail
