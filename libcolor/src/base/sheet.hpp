// Tables of text as spreadsheets and scripts save them: any separator, quotes, decimal commas.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace color::detail {

// The string views point into the parsed text.
class Sheet {
 public:
  struct Row {
    std::size_t line = 0;
    std::vector<std::string_view> cells;

    // Empty past the row's end.
    [[nodiscard]] std::string_view at(std::size_t column) const {
      return column < cells.size() ? cells[column] : std::string_view{};
    }
  };

  // `data` holds further lines to append after `text`, which are never taken for comments.
  explicit Sheet(std::string_view text, std::span<const Line> data = {});

  // Without blank rows and comments. A comment just above the first row of numbers is kept, since
  // scripts write their headings that way.
  std::vector<Row> rows;
  // A space stands for any run of blanks.
  char separator = ',';
  // The last line, if it has no line end and fewer separators than the one before it. Otherwise 0.
  std::size_t cut_line = 0;

  // DecimalMark::number(), with the mark inferred from all the cells.
  [[nodiscard]] std::optional<double> number(std::string_view cell, std::size_t line) const {
    return mark_.number(cell, line);
  }

  // The index of the first row from which the rows hold numbers; rows.size() where none does.
  [[nodiscard]] std::size_t first_data_row() const;

 private:
  DecimalMark mark_;
};

// The error for a file that is truncated within that line.
Error cut_off_at(std::size_t line);

// The cells of one line, without their outer quotes and without the empty ones at its end.
std::vector<std::string_view> split_cells(std::string_view line, char separator);
// Whether the line is a comment, going by its start alone.
bool is_comment(std::string_view line);

// How many of a row's cells look numeric.
std::size_t numeric_cells(const Sheet::Row& row);

// A heading's words in lower case, without units in brackets: "Pixel_Level [%]" gives "pixel", "level".
std::vector<std::string> heading_words(std::string_view heading);
// Whether one of those words is red's, green's or blue's name, in any language that we know.
std::array<bool, 3> channels_among(const std::vector<std::string>& words);

bool has_word(const std::vector<std::string>& words, std::initializer_list<std::string_view> wanted);

}  // namespace color::detail
