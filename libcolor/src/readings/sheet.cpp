// Readings in CSV and text tables, HCFR's transposed ones too.
#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "readings/columns.hpp"
#include "readings/sources.hpp"

namespace color::detail {
namespace {

using Row = Sheet::Row;
using Kind = Measurement::Kind;

constexpr std::size_t kMostTitleRows = 100;

// Headings, and the rows under them.
struct Body {
  std::vector<std::string> headings;
  std::vector<Row> rows;
  bool transposed = false;
};

// "Luminance (cd/m2)" falls in two where spaces separate the cells.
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

std::optional<Body> under_headings(std::vector<Row>& rows) {
  for (std::size_t i = 0; i + 1 < std::min(rows.size(), kMostTitleRows); ++i) {
    const std::size_t first = i + (is_units_row(rows[i + 1]) ? 2 : 1);
    if (first == rows.size() || !names_a_measurement(rows[i]) || names_a_measurement(rows[first]) ||
        numeric_cells(rows[first]) == 0 ||
        rows[first].cells.size() < std::min<std::size_t>(2, rows[i].cells.size() - 1)) {
      continue;
    }
    Body body{joined_headings(rows[i]), {}};
    for (std::size_t k = 0; first == i + 2 && k < body.headings.size(); ++k) {
      body.headings[k] += fmt::format(" [{}]", rows[i + 1].at(k));
    }
    // R writes row names under no heading.
    const auto numbered = [&](std::size_t k) {
      return first + k < rows.size() && rows[first + k].cells.size() == body.headings.size() + 1 &&
             rows[first + k].cells.front() == std::to_string(k + 1);
    };
    if (numbered(0) && numbered(1) && numbered(2)) body.headings.insert(body.headings.begin(), "row");
    const std::vector<std::string_view> repeated = rows[i].cells;
    rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(first));
    std::erase_if(rows, [&](const Row& row) { return row.cells == repeated; });
    body.rows = std::move(rows);
    return body;
  }
  return std::nullopt;
}

// One column for each patch, with the headings down the side.
std::optional<Body> beside_headings(const std::vector<Row>& rows) {
  if (rows.size() > kMostTitleRows) return std::nullopt;
  Row side;
  std::vector<const Row*> series;
  for (const Row& row : rows) {
    // Under ordinary headings, a patch may be named Y for yellow.
    if (row.cells.size() > 2 && names_a_measurement(row) &&
        std::any_of(row.cells.begin() + 1, row.cells.end(), names_luminance))
      return std::nullopt;
    if (looks_numeric(row.at(0)) || numeric_cells(row) < 3 || numeric_cells(row) * 2 < row.cells.size())
      continue;
    side.cells.push_back(row.at(0));
    series.push_back(&row);
  }
  const auto measured = std::ranges::find_if(side.cells, names_luminance);
  if (measured == side.cells.end() || series.size() < 2 || series.size() * 2 < rows.size())
    return std::nullopt;
  Body body{{side.cells.begin(), side.cells.end()}, {}, true};
  const Row& luminance = *series[static_cast<std::size_t>(measured - side.cells.begin())];
  require_within(luminance.cells.size() * series.size(), kMaxValues, "values");
  for (std::size_t column = 1; column < luminance.cells.size(); ++column) {
    Row& row = body.rows.emplace_back(Row{luminance.line, {}});
    for (const Row* source : series) row.cells.push_back(source->at(column));
  }
  return body;
}

Body without_headings(Sheet& sheet, Warnings* warnings) {
  std::vector<Row>& rows = sheet.rows;
  rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(sheet.first_data_row()));
  if (rows.empty()) throw Error("nothing is measured: there are no rows of numbers", kExportAgain);
  if (rows.back().cells.size() != 2) {
    throw Error("no row names the columns, so their meaning is ambiguous",
                "Add headings: R, G, B or Level, and X, Y, Z or x, y, Y or Luminance",
                at_line(rows.front().line));
  }
  warn(warnings, "No known headings name the two columns, so they are read as grey level and luminance.");
  return {{"column 1 level", "column 2 luminance"}, std::move(rows)};
}

bool is_summary(const Row& row) {
  constexpr std::array<std::string_view, 5> kLabels{"total", "totals", "sum", "mean", "average"};
  const std::vector<std::string> words = heading_words(row.at(0));
  return words.size() == 1 && std::ranges::find(kLabels, words[0]) != kLabels.end();
}

class RowReader {
 public:
  RowReader(const Sheet& sheet, const Body& body) : sheet_(sheet), body_(body) {}

  // Nothing where a value is missing.
  [[nodiscard]] std::optional<Xyz> values(const Row& row, const std::array<std::size_t, 3>& columns) const {
    Xyz values{};
    for (std::size_t k = 0; k < 3; ++k) {
      const std::string_view cell = row.at(columns[k]);
      const auto value = k > 0 && columns[k] == columns[0] ? values[0] : sheet_.number(cell, row.line);
      if (!value && !is_missing(cell)) {
        throw Error(fmt::format("{} under {} is not a finite number", quoted_value(cell),
                                quoted_value(body_.headings[columns[k]])),
                    "Correct the value, or leave the cell empty", at_line(row.line));
      }
      if (!value || is_sentinel(*value)) return std::nullopt;
      values[k] = *value;
    }
    return values;
  }

  [[nodiscard]] std::optional<Xyz> colour(const Row& row, const Measurement& measurement) const {
    // An instrument gives no chromaticity where there is no light.
    const std::size_t luminance = measurement.columns[2];
    if (measurement.kind == Kind::kXyy && values(row, {luminance, luminance, luminance}) == Xyz{})
      return Xyz{};
    const auto read = values(row, measurement.columns);
    if (!read || measurement.kind == Kind::kXyz) return read;
    const auto [first, second, light] = *read;
    if (measurement.kind == Kind::kLuminance) return to_xyz(kD65, light);
    if (!measurement.uv) return from_xyy(first, second, light);
    const double divisor = 6 * first - 16 * second + 12;
    return divisor > 0 ? from_xyy(9 * first / divisor, 4 * second / divisor, light) : std::nullopt;
  }

  [[nodiscard]] std::array<bool, 3> guns(const Row& row, std::optional<std::size_t> column) const {
    if (!column) return {true, true, true};
    if (const auto named = channels_named(row.at(*column))) return *named;
    throw Error(fmt::format("{} under {} is ambiguous: it names no channel", quoted_value(row.at(*column)),
                            quoted_value(body_.headings[*column])),
                "Write R, G, B or W there, or remove the column", at_line(row.line));
  }

 private:
  const Sheet& sheet_;
  const Body& body_;
};

Rgb driving(Rgb level, const std::array<bool, 3>& channels) {
  for (std::size_t c = 0; c < 3; ++c) level[c] = channels[c] ? level[c] : kUndriven;
  return level;
}

// Repeats are headed alike, but for a number or a letter.
bool headed_alike(std::string_view a, std::string_view b) {
  const auto stem = [](std::string_view heading) {
    std::vector<std::string> words = heading_words(heading);
    std::erase_if(words, [](const std::string& word) { return word.size() == 1 || looks_numeric(word); });
    return words;
  };
  return stem(a) == stem(b);
}

// Columns that were taken for repeats must agree, or they are different things.
void require_repeats_agree(const RowReader& reader, const Body& body, const ReadingColumns& columns,
                           Warnings* warnings) {
  const Measurement& first = columns.measurements.front();
  for (const Measurement& other : std::span(columns.measurements).subspan(1)) {
    if (other.driven != first.driven) continue;
    const std::string& heading = body.headings[other.columns[1]];
    const std::string both = quoted_value(body.headings[first.columns[1]]) + " and " + quoted_value(heading);
    const bool alike = headed_alike(body.headings[first.columns[1]], heading);
    std::size_t compared = 0;
    std::size_t apart = 0;
    for (const Row& row : body.rows) {
      const auto a = reader.colour(row, first);
      const auto b = reader.colour(row, other);
      compared += a && b ? 1U : 0U;
      apart += a && b && std::abs((*a)[1] - (*b)[1]) > (alike ? 0.15 : 0.03) * std::max((*a)[1], (*b)[1])
                   ? 1U
                   : 0U;
    }
    if ((alike ? 2 : 3) * apart > compared) {
      throw Error(fmt::format("the measurement is ambiguous: {} differ too much to be repeats", both),
                  "Rename or remove one of them");
    }
    if (!alike) warn(warnings, both + " are taken as repeats of one measurement.");
  }
}

void describe_columns(const Body& body, const ReadingColumns& columns, RawReadings& raw) {
  const auto names = [&](const std::array<std::size_t, 3>& at) {
    std::string text = quoted_value(body.headings[at[0]]);
    if (at[1] != at[0])
      text += ", " + quoted_value(body.headings[at[1]]) + ", " + quoted_value(body.headings[at[2]]);
    return text;
  };
  const Measurement& first = columns.measurements.front();
  constexpr std::array<const char*, 3> kKinds{"XYZ", "xyY", "luminance"};
  const std::size_t more = columns.measurements.size() - 1;
  raw.readings.assumptions.push_back(
      fmt::format("level from {}; {} from {}{}", names(columns.levels),
                  first.uv ? "u'v'Y" : kKinds[static_cast<std::size_t>(first.kind)], names(first.columns),
                  more > 0 ? fmt::format(" and {} more", more) : ""));
  if (columns.gun)
    raw.readings.assumptions.push_back("the channel from " + quoted_value(body.headings[*columns.gun]));
  raw.readings.format = body.transposed ? "transposed table" : "table";
  raw.readings.has_chromaticity = first.kind != Kind::kLuminance;

  const std::string level = lower(body.headings[columns.levels[0]]);
  if (level.find('%') != std::string::npos || level.find("percent") != std::string::npos ||
      body.rows.front().at(columns.levels[0]).ends_with('%')) {
    raw.declared_white = 100;
  }
  const std::string unit = lower(body.headings[first.columns[first.kind == Kind::kXyy ? 2 : 1]]);
  const auto says = [&](std::initializer_list<std::string_view> units) {
    return std::ranges::any_of(units,
                               [&](std::string_view name) { return unit.find(name) != std::string::npos; });
  };
  if (says({"cd", "nit"})) raw.readings.luminance_scale = says({"mcd"}) ? 1e-3 : 1;
  if (says({"fl)", "fl]", "ftl", "ft-l", "lambert"})) raw.readings.luminance_scale = 3.4262591;
  raw.relative = says({"%", "rel", "lux", "lx", "volt", "(v)", "[v]", "a.u."});
}

void require_something_measured(const Sheet& sheet, const Body& body) {
  const auto holds_sentinel = [&](const Row& row) {
    return std::ranges::any_of(row.cells, [&](std::string_view cell) {
      return cell.starts_with("-9") && is_sentinel(sheet.number(cell, row.line).value_or(0));
    });
  };
  if (body.transposed && std::ranges::all_of(body.rows, holds_sentinel)) {
    throw Error("nothing is measured: every patch is marked as not measured",
                "Measure a grey scale, and export it");
  }
}

}  // namespace

RawReadings read_sheet_readings(std::string_view text, Warnings* warnings) {
  Sheet sheet(text);
  std::optional<Body> found = beside_headings(sheet.rows);
  if (!found) found = under_headings(sheet.rows);
  Body body = found ? std::move(*found) : without_headings(sheet, warnings);
  require_something_measured(sheet, body);
  // HCFR numbers its patches in a row called "Measure", which is neither level nor measurement.
  if (body.transposed && body.headings.front() == "Measure") body.headings.front() = "time";
  if (same_word(body.headings.front(), "position")) {
    throw Error("this is a ramp, in which nothing is measured", "Use `gammalut convert`");
  }
  const ReadingColumns columns = interpret_headings(sheet, body.headings, body.rows, body.transposed);
  // Totals and notes may follow the readings.
  while (body.rows.size() > 1 &&
         (!looks_numeric(body.rows.back().at(columns.levels[0])) || is_summary(body.rows.back()))) {
    warn(warnings, fmt::format("Line {} is no reading and is passed over.", body.rows.back().line));
    body.rows.pop_back();
  }

  RawReadings raw;
  describe_columns(body, columns, raw);
  const RowReader reader(sheet, body);
  for (const Row& row : body.rows) {
    if (row.cells.size() > body.headings.size() && looks_numeric(row.cells.back())) {
      throw Error(
          fmt::format("the row has {} values under {} headings", row.cells.size(), body.headings.size()),
          "Head every column, and quote numbers that hold the separator", at_line(row.line));
    }
    auto level = reader.values(row, columns.levels);
    if (level) level = raw.readings.chart.emplace_back(driving(*level, reader.guns(row, columns.gun)));
    const std::size_t before = raw.readings.rows.size();
    for (const Measurement& measurement : columns.measurements) {
      const auto colour = level ? reader.colour(row, measurement) : std::nullopt;
      if (!colour) continue;
      raw.readings.rows.push_back({driving(*level, measurement.driven), *colour, row.line});
    }
    if (raw.readings.rows.size() == before) raw.unmeasured.push_back(row.line);
    require_within(raw.readings.rows.size(), kMaxRows, "readings");
  }
  require_repeats_agree(reader, body, columns, warnings);
  return raw;
}

}  // namespace color::detail
