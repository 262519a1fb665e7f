#include "readings/layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "readings/columns.hpp"
#include "readings/sources.hpp"

namespace color::detail {
namespace {

using Row = Sheet::Row;

constexpr std::size_t kMostTitleRows = 100;

// Rejoins headings such as "Luminance (cd/m2)", which split where spaces separate the cells.
std::vector<std::string> joined_headings(const Row& row) {
  std::vector<std::string> headings;
  bool open = false;
  for (const std::string_view cell : row.cells) {
    if (!headings.empty() && (open || cell.starts_with('(') || cell.starts_with('['))) {
      headings.back().append(" ").append(cell);
    } else {
      headings.emplace_back(cell);
    }
    const std::size_t bracket = headings.back().find_last_of("([)]");
    open =
        bracket != std::string::npos && (headings.back()[bracket] == '(' || headings.back()[bracket] == '[');
  }
  return headings;
}

bool is_units_row(const Row& row) {
  return numeric_cells(row) == 0 &&
         std::ranges::all_of(row.cells,
                             [](std::string_view cell) {
                               return cell.size() < 2 || cell.starts_with('(') || cell.starts_with('[') ||
                                      cell.starts_with("cd") || cell.starts_with("nit") ||
                                      cell.starts_with("0") || cell.starts_with('-');
                             }) &&
         std::ranges::none_of(row.cells, [](std::string_view cell) { return same_word(cell, "y"); });
}

// The rows from `first` on, under the headings in row `top` and the units between the two, if any.
Body body_from(std::vector<Row>& rows, std::size_t top, std::size_t first) {
  Body body{joined_headings(rows[top]), {}};
  for (std::size_t k = 0; first == top + 2 && k < body.headings.size(); ++k)
    body.headings[k] += fmt::format(" [{}]", rows[top + 1].at(k));
  for (const Row& title : std::span(rows).first(top)) {
    const std::string text = fmt::format("{}", fmt::join(title.cells, " "));
    if (const auto words = heading_words(text);
        words.size() > 1 && (words[0] == "unit" || words[0] == "units"))
      body.unit = unit_in(text);
  }
  // R writes row names under no heading.
  const auto numbered = [&](std::size_t k) {
    return first + k < rows.size() && rows[first + k].cells.size() == body.headings.size() + 1 &&
           rows[first + k].cells.front() == std::to_string(k + 1);
  };
  if (numbered(0) && numbered(1) && numbered(2)) body.headings.insert(body.headings.begin(), "row");
  const std::vector<std::string_view> repeated = rows[top].cells;
  rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(first));
  std::erase_if(rows, [&](const Row& row) { return row.cells == repeated; });
  body.rows = std::move(rows);
  return body;
}

std::optional<Body> under_headings(std::vector<Row>& rows) {
  for (std::size_t i = 0; i + 1 < std::min(rows.size(), kMostTitleRows); ++i) {
    const std::size_t first = i + (is_units_row(rows[i + 1]) ? 2 : 1);
    if (first < rows.size() && names_a_measurement(rows[i]) && !names_a_measurement(rows[first]) &&
        numeric_cells(rows[first]) > 0 &&
        rows[first].cells.size() >= std::min<std::size_t>(2, rows[i].cells.size() - 1)) {
      return body_from(rows, i, first);
    }
  }
  return std::nullopt;
}

// The rows from `first` on, under whatever words stand just above them in as many columns. There may be none.
Body under_any_headings(std::vector<Row>& rows, std::size_t first) {
  const auto heads = [&](std::size_t above) {
    return first >= above && numeric_cells(rows[first - above]) * 2 < rows[first - above].cells.size() &&
           joined_headings(rows[first - above]).size() == rows[first].cells.size();
  };
  if (heads(2) && is_units_row(rows[first - 1])) return body_from(rows, first - 2, first);
  if (heads(1)) return body_from(rows, first - 1, first);
  // The first rows may have a level and no reading.
  std::size_t above = 1;
  while (above <= first && looks_numeric(rows[first - above].at(0))) ++above;
  if (heads(above)) return body_from(rows, first - above, first - above + 1);
  rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(first));
  return {{}, std::move(rows)};
}

// HCFR's sheet of primaries and secondaries heads each patch with its colour, and gives no levels. These are
// those of full drive, as a row of the same length. Nothing for a row of another kind.
std::optional<Row> levels_by_name(const Row& row) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> kColours{
      {{"#ff0000", " red rouge rot "},
       {"#00ff00", " green vert gr\u00FCn "},
       {"#0000ff", " blue bleu blau "},
       {"#ffff00", " yellow jaune gelb "},
       {"#00ffff", " cyan "},
       {"#ff00ff", " magenta "},
       {"#ffffff", " white blanc weiss "},
       {"#000000", " black noir schwarz "}}};
  if (row.cells.size() <= 3) return std::nullopt;
  Row levels{row.line, {"level of the named colour"}};
  for (const std::string_view cell : std::span(row.cells).subspan(1)) {
    const auto* const found =
        std::ranges::find_if(kColours, [name = fmt::format(" {} ", lower(cell))](const auto& colour) {
          return colour.second.find(name) != kNowhere;
        });
    if (found == kColours.end()) return std::nullopt;
    levels.cells.push_back(found->first);
  }
  return levels;
}

// One column for each patch, with the headings down the side.
std::optional<Body> beside_headings(const std::vector<Row>& rows) {
  if (rows.size() > kMostTitleRows) return std::nullopt;
  Row side;
  std::vector<const Row*> series;
  std::optional<Row> named;
  std::string_view corner;
  for (const Row& row : rows) {
    if (series.empty() && !named) {
      named = levels_by_name(row);
      corner = row.at(0);
    }
    // Under ordinary headings, a patch may be named Y for yellow.
    if (row.cells.size() > 2 && names_a_measurement(row) &&
        std::any_of(row.cells.begin() + 1, row.cells.end(), names_luminance))
      return std::nullopt;
    if (looks_numeric(row.at(0)) || numeric_cells(row) < 3 || numeric_cells(row) * 2 < row.cells.size())
      continue;
    side.cells.push_back(row.at(0));
    series.push_back(&row);
  }
  if (series.size() < 3) named.reset();
  if (named) {
    side.cells.push_back(named->at(0));
    series.push_back(&*named);
  }
  const auto measured = std::ranges::find_if(side.cells, names_luminance);
  if (measured == side.cells.end() || series.size() < 2 || series.size() * 2 < rows.size())
    return std::nullopt;
  Body body{{side.cells.begin(), side.cells.end()}, {}, true};
  if (named) body.before_names = corner;
  const Row& luminance = *series[static_cast<std::size_t>(measured - side.cells.begin())];
  require_within(luminance.cells.size() * series.size(), kMaxValues, "values");
  for (std::size_t column = 1; column < luminance.cells.size(); ++column) {
    Row& row = body.rows.emplace_back(Row{luminance.line, {}});
    for (const Row* source : series) row.cells.push_back(source->at(column));
  }
  return body;
}

// pacsDisplay's lumResponse writes a number, luminance and #rrggbb. Later versions add two counters, dL/L,
// and u', v' or x, y, which a photometer leaves at 0.
std::vector<std::string> pacs_display_headings(const Sheet& sheet, const std::vector<Row>& rows) {
  if (!hex_colour(rows.front().at(2)) || (rows.front().cells.size() < 5 && rows.front().at(0) != "1"))
    return {};
  std::vector<std::string> headings{"number", "luminance (cd/m2)", "level"};
  headings.resize(std::ranges::max(rows, {}, [](const Row& row) { return row.cells.size(); }).cells.size(),
                  "number");
  const auto has_colour = [&](const Row& row) { return sheet.number(row.at(7), row.line) > 0.05; };
  if (headings.size() == 8 && std::ranges::all_of(rows, has_colour)) {
    // A white's y is near 0.33, and its v' near 0.47.
    const Row& white = *std::ranges::max_element(
        rows, {}, [&](const Row& row) { return sheet.number(row.at(1), row.line); });
    const bool is_primed = sheet.number(white.at(7), white.line) > 0.41;
    headings[6] = is_primed ? "u'" : "x";
    headings[7] = is_primed ? "v'" : "y";
  }
  return headings;
}

[[noreturn]] void refuse_without_numbers(const Sheet& sheet) {
  if (has_headings(sheet)) throw NothingMeasured("nothing is measured: no rows follow the headings", kFillIn);
  throw NothingMeasured("nothing is measured: there are no rows of numbers", kExportAgain);
}

}  // namespace

bool has_headings(const Sheet& sheet) {
  return std::ranges::any_of(std::span(sheet.rows).first(std::min(sheet.rows.size(), kMostTitleRows)),
                             names_readings);
}

Body find_body(Sheet& sheet, FindingSink findings) {
  std::optional<Body> found = beside_headings(sheet.rows);
  if (!found) found = under_headings(sheet.rows);
  if (found) return std::move(*found);
  const std::size_t first = sheet.first_data_row();
  if (first == sheet.rows.size()) refuse_without_numbers(sheet);
  Body body = under_any_headings(sheet.rows, first);
  if (auto known = pacs_display_headings(sheet, body.rows); !known.empty()) body.headings = std::move(known);
  if (!body.headings.empty()) return body;
  if (body.rows.back().cells.size() != 2) {
    throw Error("no row names the columns, so their meaning is ambiguous", how_to_name_columns(),
                at_line(body.rows.front().line));
  }
  findings.warn(Code::kAssumed,
                "No headings name the two columns, so they are read as grey level and luminance.",
                option("columns") + " gives another order.");
  body.headings = {"column 1 level", "column 2 luminance"};
  return body;
}

Body find_named_body(Sheet& sheet, const std::vector<std::string>& names) {
  std::optional<Body> body = beside_headings(sheet.rows);
  const ReadingColumns columns = named_columns(names);
  if (!body) {
    const auto first = std::ranges::find_if(sheet.rows, [&](const Row& row) {
      return looks_numeric(row.at(columns.levels[0])) && looks_numeric(row.at(columns.levels[2])) &&
             row.cells.size() >= 2 && (numeric_cells(row) >= 2 || row.cells.size() >= names.size());
    });
    const std::size_t start = first == sheet.rows.end()
                                  ? sheet.first_data_row()
                                  : static_cast<std::size_t>(first - sheet.rows.begin());
    if (start == sheet.rows.size()) refuse_without_numbers(sheet);
    body = under_any_headings(sheet.rows, start);
  }
  // Words may follow the named columns, but not numbers.
  std::size_t width = 0;
  std::size_t numbers = 0;
  for (const Row& row : body->rows) {
    width = std::max(width, row.cells.size());
    for (std::size_t i = numbers; i < row.cells.size(); ++i)
      numbers = looks_numeric(row.cells[i]) ? i + 1 : numbers;
  }
  width = std::max(width, body->headings.size());
  if (numbers > names.size() || width < names.size()) {
    throw Error(fmt::format("the table has {}, and {} names {}", counted(width, "column"), option("columns"),
                            names.size()),
                "Name each column, with - for those to skip", at_line(body->rows.front().line));
  }
  for (std::size_t i = body->headings.size(); i < names.size(); ++i)
    body->headings.push_back(fmt::format("column {}", i + 1));
  return std::move(*body);
}

}  // namespace color::detail
