#include "batch/split.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <sstream>
#include <unordered_map>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/limits.hpp"
#include "base/numbers.hpp"
#include "base/sheet.hpp"
#include "base/text.hpp"
#include "batch/names.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kTableStart = 65'536;

struct PanelColumn {
  std::size_t line = 0;
  std::size_t index = 0;
  std::string heading{};
  char separator = ',';
  // The number of headings.
  std::size_t width = 0;
};

// A heading that is not UTF-8 cannot be typed, so it is known by its ASCII letters.
bool is_heading(std::string_view cell, std::string_view wanted) {
  const auto ascii_of = [](std::string text) {
    std::erase_if(text, [](char c) { return (c & 0x80) != 0; });
    return text;
  };
  const std::string plain = with_ascii_signs(std::string(trim(wanted)));
  return same_word(cell, plain) || (!is_utf8(cell) && !ascii_of(plain).empty() &&
                                    same_word(ascii_of(std::string(cell)), ascii_of(plain)));
}

// Without its line end, and without the zeros and the Ctrl-Z that some loggers leave around a line.
std::string_view bare_line(std::string_view line) {
  using namespace std::string_view_literals;
  line.remove_prefix(std::min(line.find_first_not_of('\0'), line.size()));
  return line.substr(0, line.find_last_not_of("\r\n\x1A\0"sv) + 1);
}

// The name is taken from the line as it stands, since `row` has ASCII in place of dashes and curly quotes.
std::string name_in(std::string_view line, const Sheet::Row& row, const PanelColumn& key) {
  const std::vector<std::string_view> exact = split_cells(line, key.separator);
  const std::string_view cell =
      exact.size() == row.cells.size() && key.index < exact.size() ? exact[key.index] : row.at(key.index);
  std::string name(trim_all_blanks(cell));
  // Within quotes, "" stands for one.
  if (line.find('"' + name + '"') == kNowhere) return name;
  for (std::size_t at = name.find("\"\""); at != kNowhere; at = name.find("\"\"", at + 1)) name.erase(at, 1);
  return name;
}

// Detects a truncated last row (one with no line end) by comparing it with the rows before.
class RowShapes {
 public:
  void add(const Sheet::Row& row) {
    ++count_;
    fewest_cells_ = std::min(fewest_cells_, row.cells.size());
    all_have_decimals_ &= has_decimals(row);
  }
  [[nodiscard]] bool is_cut(const Sheet::Row& row) const {
    constexpr std::size_t kEnoughRows = 8;
    return count_ > 0 && (row.cells.size() < fewest_cells_ ||
                          (count_ >= kEnoughRows && all_have_decimals_ && !has_decimals(row)));
  }

 private:
  static bool has_decimals(const Sheet::Row& row) {
    return !row.cells.empty() && looks_numeric(row.cells.back()) &&
           row.cells.back().find_first_of(".,") < row.cells.back().size() - 1;
  }

  std::size_t count_ = 0;
  std::size_t fewest_cells_ = kNowhere;
  bool all_have_decimals_ = true;
};

PanelColumn find_panel_column(std::string_view start, std::string_view name) {
  const std::string text = plain_text(start).value_or("");
  const Sheet sheet(text);
  const std::size_t data = sheet.first_data_row();
  for (std::size_t i = 0; i < std::min(data + 1, sheet.rows.size()); ++i) {
    const Sheet::Row& row = sheet.rows[i];
    const auto cell =
        std::ranges::find_if(row.cells, [&](std::string_view word) { return is_heading(word, name); });
    // A title such as "Serial,1234" is not the headings.
    if (cell == row.cells.end() || (i + 2 < data && row.cells.size() < 3)) continue;
    if (sheet.separator == ' ' && data < sheet.rows.size() &&
        sheet.rows[data].cells.size() != row.cells.size())
      throw Error("the headings are not one word for each column", "Separate the columns by commas or tabs",
                  at_line(row.line));
    return {row.line, static_cast<std::size_t>(cell - row.cells.begin()), std::string(*cell), sheet.separator,
            row.cells.size()};
  }
  const std::string headings = data > 0 ? fmt::format("{}", fmt::join(sheet.rows[data - 1].cells, ", ")) : "";
  throw Error("no column is headed " + quoted_value(name),
              fmt::format("Give {} a heading of the table{}{}", option("split_by"),
                          headings.empty() ? "" : ": ", printable(headings.substr(0, 200))));
}

}  // namespace

SplitTable::SplitTable(std::string file, std::string_view column) : path(std::move(file)) {
  const InputFile can_be_opened(from_utf8(path));
  std::ifstream raw(from_utf8(path), std::ios::binary);
  std::string start(kTableStart, '\0');
  start.resize(static_cast<std::size_t>(raw.read(start.data(), kTableStart).gcount()));
  raw.clear();
  if (start.find('\0') != kNowhere || start.find('\n') == kNowhere) {
    const std::string bytes = read_file(from_utf8(path == "-" ? "./-" : path)).bytes;
    // Without its zeros, a name beyond Latin-1 would be another name.
    if (is_wide_without_mark(bytes) && 2 * std::ranges::count(bytes, '\0') + 1 < std::ssize(bytes))
      throw Error("this seems to be UTF-16 without a byte-order mark, of which only ASCII is read",
                  "Save it as UTF-8");
    std::optional<std::string> text = decode_text(bytes);
    if (!text) throw Error("not a text file", "Save it as UTF-8");
    decoded_ = std::move(*text);
    start = decoded_.substr(0, kTableStart);
  }
  if (start.size() == kTableStart) start.resize(start.rfind('\n') + 1);
  const PanelColumn key = find_panel_column(start, column);

  std::istringstream memory(decoded_);
  std::istream& lines = decoded_.empty() ? raw.seekg(0) : memory;
  std::unordered_map<std::string, std::size_t> index_of;
  RowShapes shapes;
  Stretch here{.line = 1};
  // Room for one byte past the limit, and the zero that getline() adds.
  std::string room(kTableStart + 2, '\0');
  for (; lines.getline(room.data(), std::ssize(room)).gcount() > 0; here.offset += here.size, ++here.line) {
    here.size = static_cast<std::uint32_t>(lines.gcount());
    const std::string_view whole(room.data(), here.size - (lines.good() ? 1 : 0));
    require_within(whole.size(), kTableStart, "bytes on a line");
    const std::string_view line = bare_line(whole);
    const std::string text = with_ascii_signs(std::string(line));
    const Sheet::Row row{here.line, split_cells(text, key.separator)};
    std::string name = name_in(line, row, key);
    const bool is_escaped = !is_utf8(name);
    if (is_escaped) name = escaped_name(name);
    // A name such as #1 starts like a comment. A row of readings has every column, and no space after the
    // mark.
    const bool is_marked = is_comment(text);
    const std::string entry_key = is_marked ? name + '\n' : name;
    const auto columns = key.separator == ' '
                             ? row.cells.size()
                             : 1 + static_cast<std::size_t>(std::ranges::count(text, key.separator));
    const bool is_full_row = columns >= key.width && numeric_cells(row) >= 2 && !name.empty();
    const bool is_remark = is_marked && !index_of.contains(entry_key) &&
                           (!trim(text).starts_with('#') || trim(text).starts_with("# ") || !is_full_row);
    if (is_remark && is_full_row && here.line > key.line && commented_row_ == 0) commented_row_ = here.line;
    const bool has_numbers = !is_remark && numeric_cells(row) > 0;
    // Titles, the headings and their units. A log may repeat them.
    if (here.line <= key.line || (panels.empty() && !has_numbers && (is_remark || name.size() < 2))) {
      head_ += text + '\n';
      continue;
    }
    if (is_remark || row.cells.empty() || (row.at(key.index) == key.heading && !is_full_row)) continue;
    const bool is_cut = lines.eof() && whole.back() != '\r' && shapes.is_cut(row);
    if (is_cut && row.cells.size() <= key.index + 1) {
      blame_cut(here);
      continue;
    }
    if (name.empty() && !has_numbers) continue;
    if (name.empty())
      throw Error("the row has nothing under " + quoted_value(key.heading), "Name its panel, or remove it",
                  at_line(here.line));
    if (has_numbers) shapes.add(row);

    const auto [entry, is_new] = index_of.try_emplace(entry_key, panels.size());
    if (is_new) panels.push_back({.name = name, .is_escaped = is_escaped, .is_marked = is_marked});
    require_within(panels.size(), kMaxRows, "panels in a table");
    Panel& panel = panels[entry->second];
    ++panel.rows;
    if (is_cut) panel.cut_line = here.line;
    if (!is_new && panel.stretches.back().offset + panel.stretches.back().size == here.offset &&
        panel.stretches.back().size < kMaxFileBytes) {
      panel.stretches.back().size += here.size;
      ++panel.stretches.back().rows;
    } else {
      panel.stretches.push_back(here);
    }
  }
  if (lines.bad()) throw Error("cannot be read to its end", kExportAgain);

  // Rows that start with '#' are commented out where their panel has more rows that do not.
  for (Panel& marked : panels) {
    const auto twin =
        marked.is_marked ? index_of.find(marked.name.substr(key.index == 0 ? 1 : 0)) : index_of.end();
    if (twin == index_of.end() || (key.index == 0 && panels[twin->second].rows <= marked.rows)) continue;
    panels[twin->second].commented_line = marked.stretches.front().line;
    marked.name.clear();
  }
  std::erase_if(panels, [](const Panel& panel) { return panel.name.empty(); });
  if (panels.empty()) throw Error("nothing is measured: no rows follow the headings", kExportAgain);
}

// For a row truncated before its panel's name: blames the last panel, unless that has all its rows.
void SplitTable::blame_cut(const Stretch& row) {
  const auto last =
      std::ranges::max_element(panels, {}, [](const Panel& panel) { return panel.stretches.back().offset; });
  const auto has_more = [&](const Panel& other) { return other.rows > last->rows; };
  if (panels.size() == 1 || std::ranges::any_of(panels, has_more)) {
    last->cut_line = row.line;
  } else {
    panels.push_back({.name = at_line(row.line), .stretches = {row}, .cut_line = row.line});
  }
}

std::vector<Finding> SplitTable::Panel::findings() const {
  std::vector<Finding> found;
  if (is_escaped) {
    FindingSink(&found).warn(
        Code::kName, "The panel's name is not in UTF-8, so its bytes are kept as escapes such as %8F.",
        "Save the table as UTF-8 to keep its letters.");
  }
  if (commented_line != 0) {
    FindingSink(&found).note(
        Code::kAssumed,
        fmt::format("Its rows that start with #, from line {} on, are taken as commented out.",
                    commented_line));
  }
  return found;
}

void SplitTable::note_comments(FindingSink findings) const {
  if (commented_row_ == 0) return;
  findings.warn(Code::kAssumed,
                fmt::format("In {}: line {} has the columns of a reading, but starts like a comment. Such "
                            "rows are not counted.",
                            printable(path), commented_row_),
                "If they are a panel's, give it a name that starts otherwise.");
}

void SplitTable::extract(const Panel& panel, File& file, std::vector<Line>& rows) const {
  file = {fmt::format("{} ({})", path, safe_name(panel.name)), head_};
  if (panel.cut_line != 0) naming(file.name, [&] { throw cut_off_at(panel.cut_line); });
  std::ifstream raw;
  if (decoded_.empty()) raw.open(from_utf8(path), std::ios::binary);
  for (const Stretch& stretch : panel.stretches) {
    naming(file.name,
           [&] { require_within(file.bytes.size(), kMaxFileBytes, "bytes (64 MiB) for a panel"); });
    std::string text =
        decoded_.empty() ? std::string(stretch.size, '\0') : decoded_.substr(stretch.offset, stretch.size);
    if (decoded_.empty() &&
        !raw.seekg(static_cast<std::streamoff>(stretch.offset)).read(text.data(), stretch.size))
      throw Error("the table was changed while it was read", "Run the batch again", {}, path);
    file.bytes += with_ascii_signs(std::move(text));
  }
  std::string_view rest = std::string_view(file.bytes).substr(head_.size());
  for (const Stretch& stretch : panel.stretches) {
    for (std::size_t i = 0; i < stretch.rows && !rest.empty(); ++i) {
      const std::size_t size = std::min(rest.find('\n'), rest.size() - 1) + 1;
      rows.push_back({stretch.line + i, bare_line(rest.substr(0, size))});
      rest.remove_prefix(size);
    }
  }
}

}  // namespace color::detail
