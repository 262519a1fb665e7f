// Tables of text as spreadsheets and scripts save them: any separator, quotes, decimal commas.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/numbers.hpp"

namespace color::detail {

// Its views point into the text that was parsed.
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

  explicit Sheet(std::string_view text);

  // Without blank rows and comments. A comment just above the first row of numbers is kept, since
  // scripts write their headings that way.
  std::vector<Row> rows;
  // A space stands for any run of blanks.
  char separator = ',';

  // As DecimalMark::number, by all the cells.
  [[nodiscard]] std::optional<double> number(std::string_view cell, std::size_t line) const {
    return mark_.number(cell, line);
  }

  // The index of the first row from which the rows hold numbers; rows.size() where none does.
  [[nodiscard]] std::size_t first_data_row() const;

 private:
  DecimalMark mark_;
};

// A line that starts so gives the number of the next, so that rows cut from a longer table keep theirs.
inline constexpr std::string_view kLineMark = "#gammalut line ";

// The cells of one line, without quotes and without the empty ones at its end. None for a comment.
std::vector<std::string_view> cells_of(std::string_view line, char separator);

// How many of a row's cells look numeric.
std::size_t numeric_cells(const Sheet::Row& row);

// A heading's words in lower case, without units in brackets: "Pixel_Level [%]" gives "pixel", "level".
std::vector<std::string> heading_words(std::string_view heading);
// Whether one of those words is red's, green's or blue's name, in any language that we know.
std::array<bool, 3> channels_among(const std::vector<std::string>& words);

bool has_word(const std::vector<std::string>& words, std::initializer_list<std::string_view> wanted);

}  // namespace color::detail
