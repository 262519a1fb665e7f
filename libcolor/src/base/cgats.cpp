#include "base/cgats.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace color::detail {
namespace {

using Tokens = std::vector<std::string_view>;

// A line's words, up to a comment.
Tokens tokens_of(const Line& line) {
  Tokens words = split_words(line.text);
  const auto is_comment = [](std::string_view word) {
    return word.starts_with('#') && *(word.data() - 1) != '"';
  };
  if (!words.empty()) words.erase(std::find_if(words.begin() + 1, words.end(), is_comment), words.end());
  return words;
}

class Parser {
 public:
  explicit Parser(std::string_view text) : lines_(content_lines(text)) {}

  std::vector<CgatsTable> run() {
    std::vector<CgatsTable> tables;
    CgatsTable table;
    while (next_ < lines_.size()) {
      const Tokens words = tokens_of(lines_[next_++]);
      const std::string_view word = words.front();
      if (word == "BEGIN_DATA_FORMAT") {
        read_fields(table, Tokens(words.begin() + 1, words.end()));
      } else if (word == "BEGIN_DATA") {
        read_rows(table);
        tables.push_back(std::exchange(table, {}));
        require_within(tables.size(), kMaxTags, "tables");
      } else if (word.starts_with("BEGIN_")) {
        skip_block("END_" + std::string(word.substr(6)));
      } else if (words.size() > 1) {
        table.keywords[word] = words[1];
      } else if (table.type.empty()) {
        table.type = word;
      }
    }
    if (tables.empty() || !table.fields.empty() || table.type == "CAL") throw cut_off("BEGIN_DATA");
    return tables;
  }

 private:
  [[nodiscard]] Error cut_off(std::string_view wanted) const {
    return {fmt::format("the file is cut off before {}", wanted), kExportAgain,
            at_line(lines_.empty() ? 1 : lines_.back().number)};
  }

  const Line& take(std::string_view wanted) {
    if (next_ == lines_.size()) throw cut_off(wanted);
    return lines_[next_++];
  }

  // DisplayCAL's BEGIN_ARGYLL_*_ARGS blocks hold free text.
  void skip_block(const std::string& end) {
    while (!take(end).text.starts_with(end)) {
    }
  }

  void read_fields(CgatsTable& table, Tokens words) {
    for (;; words = tokens_of(take("END_DATA_FORMAT"))) {
      for (const std::string_view word : words) {
        if (word == "END_DATA_FORMAT") return;
        table.fields.push_back(word);
        require_within(table.fields.size(), 10'000, "fields");
      }
    }
  }

  void read_rows(CgatsTable& table) {
    const std::size_t width = table.fields.size();
    if (width == 0) {
      throw Error("data begins before its fields are named", "Add BEGIN_DATA_FORMAT",
                  at_line(lines_[next_ - 1].number));
    }
    // A row may wrap over several lines, but it ends where a line ends.
    std::size_t filled = 0;
    for (;;) {
      const Line& line = take("END_DATA");
      const Tokens words = tokens_of(line);
      const bool at_end = words.front() == "END_DATA";
      if (at_end && filled == 0) break;
      if (filled == 0) table.lines.push_back(line.number);
      if (at_end || filled + words.size() > width) {
        if (!at_end && next_ == lines_.size()) throw cut_off("END_DATA");
        throw Error(
            fmt::format("the row has {} values for {} fields", filled > 0 ? filled : words.size(), width),
            "Correct or remove the row", at_line(table.lines.back()));
      }
      for (const std::string_view word : words) table.mark.see(word);
      table.cells.insert(table.cells.end(), words.begin(), words.end());
      require_within(cells_ += words.size(), kMaxValues, "values");
      filled = (filled + words.size()) % width;
    }
  }

  std::vector<Line> lines_;
  std::size_t next_ = 0;
  std::size_t cells_ = 0;
};

}  // namespace

std::optional<std::size_t> CgatsTable::column(std::string_view field) const {
  const auto found =
      std::ranges::find_if(fields, [&](std::string_view name) { return same_word(name, field); });
  if (found == fields.end()) return std::nullopt;
  return static_cast<std::size_t>(found - fields.begin());
}

std::string_view CgatsTable::keyword(std::string_view name) const {
  const auto found = keywords.find(name);
  return found == keywords.end() ? std::string_view{} : found->second;
}

bool CgatsTable::says(std::string_view name, std::string_view value) const {
  return same_word(trim(keyword(name)), value);
}

bool is_cgats(std::string_view text) {
  const std::string_view first = first_content_line(text);
  return first == "CAL" || first == "CTI3" || text.find("BEGIN_DATA_FORMAT") != std::string_view::npos;
}

std::vector<CgatsTable> parse_cgats(std::string_view text) { return Parser(text).run(); }

std::string cgats_keyword(std::string_view name, std::string value) {
  std::ranges::replace(value, '"', '\'');
  return fmt::format("KEYWORD \"{0}\"\n{0} \"{1}\"\n", name, value);
}

std::string cgats_data(std::string_view fields, std::string_view rows) {
  return fmt::format(
      "NUMBER_OF_FIELDS {}\nBEGIN_DATA_FORMAT\n{}\nEND_DATA_FORMAT\n\nNUMBER_OF_SETS "
      "{}\nBEGIN_DATA\n{}END_DATA\n",
      std::ranges::count(fields, ' ') + 1, fields, std::ranges::count(rows, '\n'), rows);
}

}  // namespace color::detail
