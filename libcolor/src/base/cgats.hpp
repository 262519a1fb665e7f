// CGATS tables, as in Argyll's .cal and .ti3 and other makers' measurement files.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/numbers.hpp"

namespace color::detail {

// The string views point into the parsed text.
struct CgatsTable {
  // Such as "CTI3" or "CAL"; empty where the file gives none.
  std::string_view type;
  std::map<std::string_view, std::string_view> keywords;
  std::vector<std::string_view> fields;
  // The cells in row-major order, and the line on which each row starts.
  std::vector<std::string_view> cells;
  std::vector<std::size_t> lines;
  DecimalMark mark;

  [[nodiscard]] std::optional<std::size_t> column(std::string_view field) const;
  [[nodiscard]] std::string_view keyword(std::string_view name) const;
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    return cells[row * fields.size() + column];
  }
  [[nodiscard]] double number(std::size_t row, std::size_t column) const {
    return mark.required(cell(row, column), lines[row]);
  }
  // Whether a keyword has that value, ignoring case.
  [[nodiscard]] bool says(std::string_view name, std::string_view value) const;
};

bool is_cgats(std::string_view text);

// Returns at least one table. lcms2's parser refuses DisplayCAL's files, and reads bad numbers as 0.
std::vector<CgatsTable> parse_cgats(std::string_view text);

// Declares a keyword and gives its value, in which a quote becomes an apostrophe.
std::string cgats_keyword(std::string_view name, std::string value);
// The end of a table. `fields` are separated by spaces, and each of the `rows` ends in a line feed.
std::string cgats_data(std::string_view fields, std::string_view rows);

}  // namespace color::detail
