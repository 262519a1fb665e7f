// The columns of a log that tell of a measurement, and are no part of a reading.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "readings/columns.hpp"
#include "readings/headings.hpp"
#include "readings/layout.hpp"
#include "readings/sources.hpp"

namespace color::detail {
namespace {

// The first column whose heading is one of `names`, with no further word but some of `others`.
std::optional<std::size_t> column_headed(const Body& body, std::initializer_list<std::string_view> names,
                                         std::initializer_list<std::string_view> others = {}) {
  for (std::size_t column = 0; column < body.headings.size() && !body.transposed; ++column) {
    std::vector<std::string> words = heading_words(body.headings[column]);
    std::erase_if(words, [&](const std::string& word) { return std::ranges::count(others, word) > 0; });
    if (words.size() == 1 && has_word(words, names)) return column;
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::size_t> take_attempt_column(Body& body) {
  const auto column = column_headed(body, {"attempt"}, {"no", "nr", "number", "id"});
  if (column) body.headings[*column] = "number";
  return column;
}

std::vector<std::size_t> keep_last_attempt(const Sheet& sheet, Body& body, std::size_t column,
                                           FindingSink findings) {
  const auto is_named = [&](const Sheet::Row& row) { return !row.at(column).empty(); };
  // The first attempt may be left blank.
  const auto named = std::span(std::ranges::find_if(body.rows, is_named), body.rows.end());
  if (const auto blank = std::ranges::find_if_not(named, is_named); blank != named.end())
    throw Error("the attempt is ambiguous: this row has none, though an earlier row has",
                "Fill in its number", at_line(blank->line));
  if (named.empty()) return {};
  const auto number = [&](const Sheet::Row& row) { return sheet.number(row.at(column), row.line); };
  const bool is_numbered =
      std::ranges::all_of(named, [&](const Sheet::Row& row) { return number(row).has_value(); });
  const Sheet::Row last = is_numbered ? std::ranges::max(named, {}, number) : named.back();
  std::vector<std::size_t> earlier;
  std::erase_if(body.rows, [&](const Sheet::Row& row) {
    const bool is_last = is_numbered ? number(row) == number(last) : row.at(column) == last.at(column);
    if (!is_last) earlier.push_back(row.line);
    return !is_last;
  });
  if (!earlier.empty()) {
    findings.note(Code::kAssumed,
                  fmt::format("Only the last attempt, {}, counts. {} of earlier ones {} passed over.",
                              quoted_value(last.at(column)), counted(earlier.size(), "row"),
                              earlier.size() == 1 ? "is" : "are"));
  }
  return earlier;
}

std::optional<double> ambient_in(const Sheet& sheet, const Body& body,
                                 const std::function<std::optional<double>(std::size_t)>& unit_of,
                                 FindingSink findings) {
  const auto column =
      column_headed(body, {"ambient"}, {"light", "luminance", "cd", "m", "m2", "2", "nits", "lux", "lx"});
  if (!column) return std::nullopt;
  // In lux, or in an unknown unit such as degrees, it is not the light that the screen reflects.
  const std::string& heading = body.headings[*column];
  const double unit = unit_of(*column).value_or(heading.find_first_of("([") == kNowhere ? 1 : 0);
  std::vector<double> values;
  for (const Sheet::Row& row : body.rows) {
    if (const auto value = sheet.number(row.at(*column), row.line); value >= 0.0)
      values.push_back(value.value_or(0) * unit);
  }
  if (values.empty() || unit == 0) {
    findings.note(
        Code::kAssumed,
        quoted_value(heading) + " holds no luminance in cd/m2, so it is not used as the ambient light.");
    return std::nullopt;
  }
  const auto [least, most] = std::ranges::minmax(values);
  if (most > 1.2 * least)
    findings.note(
        Code::kAssumed,
        fmt::format("The ambient light runs from {:g} to {:g} cd/m2, and the most is used.", least, most));
  return most;
}

void read_log_columns(const Body& body, const ReadingColumns& columns, Readings& readings) {
  const auto text_under = [&](const std::optional<std::size_t>& column) {
    return column ? printable(first_bytes(body.rows.back().at(*column), 200)) : "";
  };
  readings.display = text_under(
      column_headed(body, {"serial", "sn", "asset", "display", "monitor", "panel"}, {"no", "number", "id"}));
  readings.meter = text_under(column_headed(body, {"meter", "instrument", "probe"}));
  readings.date = text_under(column_headed(body, {"date", "datetime", "timestamp"}));
  for (std::size_t column = 0; column < body.headings.size() && !body.transposed; ++column) {
    const auto reads = [&](const Measurement& each) { return std::ranges::count(each.columns, column) > 0; };
    if (std::ranges::count(columns.levels, column) > 0 || std::ranges::any_of(columns.measurements, reads) ||
        columns.gun == column || body.headings[column].empty())
      continue;
    std::string_view first;
    std::string_view last;
    for (const Sheet::Row& row : body.rows) {
      if (!row.at(column).empty()) last = row.at(column);
      if (first.empty()) first = last;
    }
    const std::string value = std::string(first_bytes(first, 200)) +
                              (first == last ? "" : " to " + std::string(first_bytes(last, 200)));
    readings.columns.emplace_back(printable(first_bytes(body.headings[column], 200)), printable(value));
  }
}

}  // namespace color::detail
