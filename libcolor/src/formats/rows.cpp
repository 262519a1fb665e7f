#include "formats/rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/finding.hpp"
#include "base/numbers.hpp"
#include "curve/data.hpp"
#include "output/rules.hpp"

namespace color::detail {

Channels read_rows(std::span<const Line> lines, std::size_t first, std::size_t count, std::size_t width) {
  if (lines.size() < first + count) {
    throw Error(fmt::format("the file is cut off after {} of its {} rows",
                            lines.size() - std::min(first, lines.size()), count),
                kExportAgain, at_line(lines.back().number));
  }
  DecimalMark mark;
  const auto has_comma = [](const Line& line) { return line.text.find(',') != std::string_view::npos; };
  if (std::ranges::any_of(lines.subspan(first, count), has_comma)) {
    for (const Line& line : lines.subspan(first, count)) {
      for (const std::string_view word : words_before_comment(line.text)) mark.see(word);
    }
  }
  Channels channels;
  for (const Line& line : lines.subspan(first, count)) {
    const auto words = words_before_comment(line.text);
    if (words.size() != width) {
      throw Error(fmt::format("the row has {} values, not {}", words.size(), width), "Correct the row",
                  at_line(line.number));
    }
    for (std::size_t c = 0; c < 3; ++c) channels[c].push_back(mark.required(words[c % width], line.number));
  }
  return channels;
}

void require_end(std::span<const Line> lines, std::size_t first) {
  if (first >= lines.size()) return;
  throw Error("more follows the rows that the header announces", "Correct the size, or remove the extra rows",
              at_line(lines[first].number));
}

std::vector<double> keyword_values(const Line& line, std::size_t count) {
  const auto words = words_before_comment(line.text);
  if (words.size() != count + 1) {
    throw Error(fmt::format("{} takes {}", quoted_value(words.front()), counted(count, "number")),
                "Correct the line", at_line(line.number));
  }
  std::vector<double> values;
  for (std::size_t i = 1; i < words.size(); ++i) values.push_back(number_at(words[i], line.number));
  return values;
}

Ramp ramp_over(double low, double high, Channels channels) {
  Ramp ramp;
  for (std::size_t c = 0; c < 3; ++c) ramp[c] = curve_over(low, high, std::move(channels[c]));
  return ramp;
}

Ramp ramp_through(const std::vector<double>& positions, Channels channels, FindingSink findings) {
  Ramp ramp;
  for (std::size_t c = 0; c < 3; ++c) ramp[c] = curve_through(positions, std::move(channels[c]));
  if (positions.front() > 1e-5 || positions.back() < 1 - 1e-5) {
    findings.warn(Code::kInput,
                  fmt::format("The inputs cover only {:g}..{:g}; the end values are held beyond them.",
                              positions.front(), positions.back()));
  }
  return ramp;
}

void refuse_3d(std::string_view dialect, std::size_t line) {
  throw Error(fmt::format("this is a 3D LUT ({}), and those are read only as .cube", dialect),
              "Export it as .cube, or give a 1D LUT or a profile", at_line(line));
}

bool is_plausible(const Channels& channels) {
  bool varies = false;
  for (const auto& values : channels) {
    double travel = 0;
    for (std::size_t i = 1; i < values.size(); ++i) travel += std::abs(values[i] - values[i - 1]);
    const auto [low, high] = std::ranges::minmax(values);
    if (!(travel <= 3 * std::abs(values.back() - values.front()) + (high - low) / 2)) return false;
    varies |= high > low;
  }
  return varies;
}

void append_rows(std::string& out, const Table& table, char separator, bool with_positions) {
  const std::span<const double> positions = table.grid.positions();
  out.reserve(out.size() + positions.size() * (with_positions ? 56 : 36));
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (with_positions) {
      append_number(out, static_cast<float>(positions[i]));
      out += separator;
    }
    for (std::size_t c = 0; c < 3; ++c) {
      append_number(out, static_cast<float>(shown(table, c, i)));
      out += c < 2 ? separator : '\n';
    }
  }
}

}  // namespace color::detail
