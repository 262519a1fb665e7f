// The columns of a log that tell of a measurement, and are no part of a reading.
#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "model/statistics.hpp"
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

std::optional<double> ambient_in(const Sheet& sheet, const Body& body) {
  const auto column = column_headed(body, {"ambient"}, {"light", "luminance", "cd", "m", "m2", "2", "nits"});
  if (!column) return std::nullopt;
  // In lux, or in an unknown unit such as degrees, it is not the light that the screen reflects.
  const std::string& heading = body.headings[*column];
  const double unit = unit_in(heading).value_or(heading.find_first_of("([") == kNowhere ? 1 : 0);
  std::vector<double> values;
  for (const Sheet::Row& row : body.rows) {
    if (const auto value = sheet.number(row.at(*column), row.line); value >= 0.0)
      values.push_back(*value * unit);
  }
  return values.empty() || unit == 0 ? std::nullopt : std::optional(median(values));
}

}  // namespace

std::optional<std::size_t> take_attempt_column(Body& body) {
  const auto column = column_headed(body, {"attempt"}, {"no", "nr", "number", "id"});
  if (column) body.headings[*column] = "number";
  return column;
}

std::vector<std::size_t> keep_last_attempt(const Sheet& sheet, Body& body, std::size_t column,
                                           FindingSink findings) {
  // An empty cell comes before any number. Other names come in the order of the rows.
  const auto rank = [&](const Sheet::Row& row) {
    const std::string_view cell = row.at(column);
    return cell.empty() ? -HUGE_VAL : sheet.number(cell, row.line).value_or(HUGE_VAL);
  };
  const Sheet::Row last =
      std::ranges::max(body.rows, {}, [&](const Sheet::Row& row) { return std::pair(rank(row), row.line); });
  std::vector<std::size_t> earlier;
  std::erase_if(body.rows, [&](const Sheet::Row& row) {
    const bool is_last = rank(last) == HUGE_VAL ? row.at(column) == last.at(column) : rank(row) == rank(last);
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

void read_log_columns(const Sheet& sheet, const Body& body, Readings& readings) {
  readings.ambient = ambient_in(sheet, body);
  const auto text_under = [&](const std::optional<std::size_t>& column) {
    return column ? printable(first_bytes(body.rows.back().at(*column), 200)) : "";
  };
  readings.display = text_under(
      column_headed(body, {"serial", "sn", "asset", "display", "monitor", "panel"}, {"no", "number", "id"}));
  readings.meter = text_under(column_headed(body, {"meter", "instrument", "probe"}));
  readings.date = text_under(column_headed(body, {"date", "datetime", "timestamp"}));
}

}  // namespace color::detail
