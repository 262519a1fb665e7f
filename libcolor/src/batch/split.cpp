#include "batch/split.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <sstream>
#include <unordered_map>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/limits.hpp"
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
};

PanelColumn find_panel_column(std::string_view start, std::string_view name) {
  const std::string text = plain_text(start).value_or("");
  const Sheet sheet(text);
  const std::size_t data = sheet.first_data_row();
  for (std::size_t i = 0; i < std::min(data + 1, sheet.rows.size()); ++i) {
    const Sheet::Row& row = sheet.rows[i];
    const auto cell =
        std::ranges::find_if(row.cells, [&](std::string_view word) { return same_word(word, trim(name)); });
    // A title such as "Serial,1234" is not the headings.
    if (cell == row.cells.end() || (i + 2 < data && row.cells.size() < 3)) continue;
    if (sheet.separator == ' ' && data < sheet.rows.size() &&
        sheet.rows[data].cells.size() != row.cells.size())
      throw Error("the headings are not one word for each column", "Separate the columns by commas or tabs",
                  at_line(row.line));
    return {row.line, static_cast<std::size_t>(cell - row.cells.begin()), std::string(*cell),
            sheet.separator};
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
    decoded_ = text_of(read_file(from_utf8(path == "-" ? "./-" : path)));
    start = decoded_.substr(0, kTableStart);
  }
  if (start.size() == kTableStart) start.resize(start.rfind('\n') + 1);
  const PanelColumn key = find_panel_column(start, column);

  std::istringstream memory(decoded_);
  std::istream& lines = decoded_.empty() ? raw.seekg(0) : memory;
  std::unordered_map<std::string, std::size_t> index_of;
  Stretch here{.line = 1};
  for (std::string line; std::getline(lines, line); here.offset += here.size, ++here.line) {
    require_within(line.size(), kTableStart, "bytes on a line");
    here.size = static_cast<std::uint32_t>(line.size() + (lines.eof() ? 0 : 1));
    const bool is_ascii = std::ranges::all_of(line, [](char c) { return (c & 0x80) == 0; });
    const std::string text = is_ascii ? line : plain_text(line).value_or(line);
    const Sheet::Row row{
        here.line,
        cells_of(std::string_view(text).substr(0, text.find_last_not_of("\r\n") + 1), key.separator)};
    const std::string name(row.at(key.index));
    const bool has_numbers = numeric_cells(row) > 0;
    // Titles, the headings and their units. A log may repeat them.
    if (here.line <= key.line || (panels.empty() && !has_numbers && name.size() < 2)) {
      head_ += line + '\n';
      continue;
    }
    if (name == key.heading || (name.empty() && !has_numbers)) continue;
    if (name.empty())
      throw Error("the row has nothing under " + quoted_value(key.heading), "Name its panel, or remove it",
                  at_line(here.line));
    const auto [entry, is_new] = index_of.try_emplace(name, panels.size());
    if (is_new) panels.push_back({name});
    require_within(panels.size(), kMaxRows, "panels in a table");
    std::vector<Stretch>& stretches = panels[entry->second].stretches;
    if (!is_new && stretches.back().offset + stretches.back().size == here.offset &&
        stretches.back().size < kMaxFileBytes) {
      stretches.back().size += here.size;
    } else {
      stretches.push_back(here);
    }
  }
  if (lines.bad()) throw Error("cannot be read to its end", kExportAgain);
  if (panels.empty()) throw Error("nothing is measured: no rows follow the headings", kExportAgain);
}

File SplitTable::extract(const Panel& panel) const {
  File file{fmt::format("{} ({})", path, safe_name(panel.name)), head_};
  std::ifstream raw;
  if (decoded_.empty()) raw.open(from_utf8(path), std::ios::binary);
  for (const Stretch& stretch : panel.stretches) {
    naming(file.name,
           [&] { require_within(file.bytes.size(), kMaxFileBytes, "bytes (64 MiB) for a panel"); });
    std::string rows =
        decoded_.empty() ? std::string(stretch.size, '\0') : decoded_.substr(stretch.offset, stretch.size);
    if (decoded_.empty() &&
        !raw.seekg(static_cast<std::streamoff>(stretch.offset)).read(rows.data(), stretch.size))
      throw Error("the table was changed while it was read", "Run the batch again", {}, path);
    file.bytes += fmt::format("{}{}\n{}", kLineMark, stretch.line, rows);
  }
  return file;
}

}  // namespace color::detail
