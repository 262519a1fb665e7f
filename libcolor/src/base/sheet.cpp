#include "base/sheet.hpp"

#include <algorithm>
#include <array>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace color::detail {
namespace {

// The end of the quoted cell that `line` starts with, where "" stands for a quote.
std::size_t closing_quote(std::string_view line) {
  std::size_t close = line.find('"', 1);
  while (close != kNowhere && line.substr(close + 1).starts_with('"')) close = line.find('"', close + 2);
  return close;
}

// CSV records, untrimmed since a leading tab is an empty cell. Quoted cells may span lines (RFC 4180).
std::vector<Line> records_of(std::string_view text) {
  constexpr std::size_t kLongestQuote = 400;
  std::vector<Line> records;
  for (std::size_t number = 1; !text.empty(); ++number) {
    std::size_t end = std::min(text.find('\n'), text.size());
    const std::size_t first_number = number;
    const std::string_view line = text.substr(0, end);
    if (const std::size_t open = line.rfind('"');
        open != kNowhere && std::ranges::count(line, '"') % 2 == 1) {
      const bool opens_cell = open == 0 || std::string_view(",;\t|").find(line[open - 1]) != kNowhere;
      const std::size_t length = opens_cell ? closing_quote(text.substr(open)) : kNowhere;
      const std::size_t close = length == kNowhere ? kNowhere : open + length;
      // A stray quote must not swallow the rows up to the next one.
      const bool ends_cell =
          close != kNowhere &&
          (close + 1 == text.size() || std::string_view(",;\t|\n").find(text[close + 1]) != kNowhere);
      if (close != kNowhere && close > end && (ends_cell || close < end + kLongestQuote)) {
        number += static_cast<std::size_t>(std::ranges::count(text.substr(end, close - end), '\n'));
        end = std::min(text.find('\n', close), text.size());
      }
    }
    if (!trim(line).empty()) records.push_back({first_number, text.substr(0, end)});
    require_within(records.size(), kMaxRows, "rows");
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return records;
}

// The separator that gives the most rows of numbers. Spaces win only where they give more numbers, as
// with "0,5 1,25".
char separator_of(const std::vector<Line>& records) {
  const std::size_t stride = records.size() / 64 + 1;
  char best = ',';
  std::pair<std::size_t, std::size_t> best_score{0, 0};
  for (const char separator : {';', '\t', '|', ',', ':', ' '}) {
    std::size_t rows = 0;
    std::size_t clean_rows = 0;
    for (std::size_t i = 0; i < records.size(); i += stride) {
      const Sheet::Row row{0, split_cells(records[i].text.substr(0, 4096), separator)};
      if (numeric_cells(row) < 2) continue;
      ++rows;
      // A cell of several numbers, such as "5 1", counts against the separator.
      clean_rows += std::ranges::none_of(row.cells,
                                         [](std::string_view cell) {
                                           return !looks_numeric(cell) && !cell.empty() &&
                                                  cell.find_first_not_of("0123456789+-.,;eE \t") == kNowhere;
                                         })
                        ? 1U
                        : 0U;
    }
    if (const std::pair score{clean_rows, rows}; score.first > best_score.first + best_score.first / 4 ||
                                                 (best_score.first == 0 && score > best_score)) {
      best = separator;
      best_score = score;
    }
  }
  if (best_score.second > 0 || records.empty()) return best;
  // No rows of numbers: the file has only headings, or is a chart still to be filled in.
  for (const char separator : {';', '\t', '|', ','}) {
    if (records.back().text.find(separator) != kNowhere || records.front().text.find(separator) != kNowhere)
      return separator;
  }
  return ' ';
}

std::string_view without_comment_mark(std::string_view line) {
  const std::string_view text = trim(line);
  // A spreadsheet's failed formula is a bad cell, not a comment.
  for (const std::string_view failure : {"#DIV/0", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (text.starts_with(failure)) return line;
  }
  // A colour such as #808080 is not a comment, unless words follow it.
  if (hex_colour(text.substr(0, 7)) && text.size() > 7 && !is_digit(text[7])) {
    const std::string next = lower(trim(text.substr(7)).substr(0, 1));
    if (next < "a" || next > "z") return line;
  }
  for (const std::string_view mark : {"#", "//", "% "}) {
    if (text.starts_with(mark) && !(mark == "% " && text.find_first_of(",;\t") != kNowhere))
      return text.substr(mark.size());
  }
  return line;
}

// A comment with numbers or with settings, such as "avgN=1 R=22.0%", heads no columns.
bool may_be_headings(const Sheet::Row& comment) {
  const auto is_setting = [](std::string_view cell) { return cell.find('=') < cell.find_first_of("(["); };
  return numeric_cells(comment) == 0 && std::ranges::count_if(comment.cells, is_setting) < 2;
}

}  // namespace

std::vector<std::string_view> split_cells(std::string_view line, char separator) {
  if (separator == ' ') return split_words(line);
  std::vector<std::string_view> cells;
  for (;;) {
    require_within(cells.size(), kMaxEntries, "values on a line");
    line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
    const std::size_t close = line.starts_with('"') ? closing_quote(line) : kNowhere;
    const std::size_t end = line.find(separator, close == kNowhere ? 0 : close);
    cells.push_back(trim(close == kNowhere ? line.substr(0, end) : line.substr(1, close - 1)));
    if (end == kNowhere) break;
    line.remove_prefix(end + 1);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool is_comment(std::string_view line) { return without_comment_mark(line).size() != line.size(); }

Error cut_off_at(std::size_t line) {
  return {"the file is cut off inside this row",
          "Copy or export it again, or remove the row and end the line", at_line(line)};
}

std::size_t numeric_cells(const Sheet::Row& row) {
  return static_cast<std::size_t>(std::ranges::count_if(row.cells, looks_numeric));
}

Sheet::Sheet(std::string_view text, std::span<const Line> data) {
  std::vector<Line> records = records_of(text);
  records.insert(records.end(), data.begin(), data.end());
  std::optional<char> declared;
  if (!records.empty()) {
    const std::string_view first = records.front().text.substr(records.front().text.starts_with('"') ? 1 : 0);
    if (first.size() > 4 && same_word(first.substr(0, 4), "sep=")) {
      declared = first[4];
      records.erase(records.begin());
    }
  }
  separator = declared ? *declared : separator_of(records);

  // Semicolons come from locales that write a thousand as 1.000.
  mark_ = DecimalMark(separator == ';');

  std::optional<Row> comment;
  std::size_t cells = 0;
  for (const Line& record : records) {
    const std::string_view content = !data.empty() && record.number >= data.front().number
                                         ? record.text
                                         : without_comment_mark(record.text);
    Row row{record.number, split_cells(content, separator)};
    require_within(cells += row.cells.size(), kMaxValues, "values");
    if (row.cells.empty()) continue;
    if (content.size() != record.text.size()) {
      // "#,R,G,B" heads a column of row numbers, and is no comment.
      if (rows.empty() && (row.cells.size() > 1 || !comment)) comment = std::move(row);
      continue;
    }
    if (rows.empty() && comment && numeric_cells(row) >= 2 && may_be_headings(*comment))
      rows.push_back(*comment);
    rows.push_back(std::move(row));
  }

  for (const Row& row : rows) {
    for (const std::string_view cell : row.cells) mark_.see(cell);
  }
  const auto separators = [&](const Line& record) { return std::ranges::count(record.text, separator); };
  if (data.empty() && records.size() > 2 && !text.ends_with('\n') &&
      separators(records.back()) < separators(records[records.size() - 2]))
    cut_line = records.back().number;
}

std::size_t Sheet::first_data_row() const {
  // A title may hold a number or two, so a data row must be followed by another.
  const auto is_data = [&](std::size_t i) { return numeric_cells(rows[i]) >= 2; };
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (is_data(i) && (i + 1 == rows.size() || numeric_cells(rows[i + 1]) >= 1)) return i;
  }
  return rows.size();
}

bool has_word(const std::vector<std::string>& words, std::initializer_list<std::string_view> wanted) {
  return std::ranges::find_first_of(words, wanted) != words.end();
}

std::array<bool, 3> channels_among(const std::vector<std::string>& words) {
  return {has_word(words, {"r", "red", "rot", "rouge", "rojo", "rosso"}),
          has_word(words, {"g", "green", "grün", "gr\xFCn", "gruen", "vert", "verde"}),
          has_word(words, {"b", "blue", "blau", "bleu", "azul", "blu"})};
}

std::vector<std::string> heading_words(std::string_view heading) {
  std::vector<std::string> words(1);
  int depth = 0;
  char previous = ' ';
  for (const char c : heading.substr(0, 200)) {
    if (c == '(' || c == '[') ++depth;
    const bool upper = c >= 'A' && c <= 'Z';
    const bool in_word = depth == 0 && (is_letter(c) || is_digit(c) || (c & 0x80) != 0);
    // "IntensityIn" and "Luminance0" are two words each.
    const bool starts_word =
        (upper && previous >= 'a' && previous <= 'z') || is_digit(c) != is_digit(previous);
    if ((!in_word || starts_word) && !words.back().empty()) words.emplace_back();
    if (in_word) words.back() += lower({&c, 1});
    if ((c == ')' || c == ']') && depth > 0) --depth;
    previous = c;
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

}  // namespace color::detail
