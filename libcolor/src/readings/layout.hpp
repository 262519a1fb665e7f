// Where the headings and the rows of a table of readings are.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/sheet.hpp"
#include "color/error.hpp"
#include "color/measurements.hpp"

namespace color::detail {

// Headings, and the rows under them.
struct Body {
  std::vector<std::string> headings;
  std::vector<Sheet::Row> rows;
  bool transposed = false;
  // Where the patches are headed by their colours' names: the cell before those names.
  std::optional<std::string_view> before_names{};
  // The factor to cd/m2 that a title such as "Unit: fL" gives.
  std::optional<double> unit{};
};

// Takes the sheet's rows. Throws where there are none, or nothing tells what the columns are.
Body find_body(Sheet& sheet, FindingSink findings);
// As find_body(), where the user has named the columns, so that headings supply only units.
Body find_named_body(Sheet& sheet, const std::vector<std::string>& names);
// Whether the sheet has headings of readings, with or without numbers under them.
bool has_headings(const Sheet& sheet);

// Throws where a column such as "Serial" shows that the readings are of several displays.
// With `of_all_attempts`, only a heading such as Serial counts, since a retest may be on another station.
void require_one_display(const Body& body, const std::vector<Reading>& readings, bool of_all_attempts);

// Finds a column headed Attempt, and gives it a heading that no reader takes for a level or a measurement.
std::optional<std::size_t> take_attempt_column(Body& body);
// Removes the rows of all attempts but the last, and returns their lines, ascending.
std::vector<std::size_t> keep_last_attempt(const Sheet& sheet, Body& body, std::size_t column,
                                           FindingSink findings);
// In cd/m2, from a column headed Ambient. `unit_of` gives a column's factor to cd/m2, where it names a unit.
std::optional<double> ambient_in(const Sheet& sheet, const Body& body,
                                 const std::function<std::optional<double>(std::size_t)>& unit_of,
                                 FindingSink findings);
// The display, the meter and the date, from columns with such headings, and all that `columns` leave unused.
struct ReadingColumns;
void read_log_columns(const Body& body, const ReadingColumns& columns, Readings& readings);

// A log of lines such as "level=17 luminance=0.43" as a table, with each row on the line that it was on.
struct Unlabelled {
  std::vector<std::string> headings;
  std::string text;
};
// Nothing for text of another kind.
std::optional<Unlabelled> without_labels(std::string_view text);

}  // namespace color::detail
