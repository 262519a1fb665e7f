// Readings in CSV and text tables, HCFR's transposed ones too.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "model/statistics.hpp"
#include "readings/columns.hpp"
#include "readings/headings.hpp"
#include "readings/layout.hpp"
#include "readings/sources.hpp"

namespace color::detail {
namespace {

using Row = Sheet::Row;
using Kind = Measurement::Kind;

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

  [[nodiscard]] std::optional<Rgb> levels(const Row& row, const std::array<std::size_t, 3>& columns) const {
    const auto hex = columns[0] == columns[1] ? hex_colour(row.at(columns[0])) : std::nullopt;
    return hex ? hex : values(row, columns);
  }

  [[nodiscard]] std::optional<Xyz> colour(const Row& row, const Measurement& measurement) const {
    // An instrument gives no chromaticity where there is no light.
    const std::size_t luminance = measurement.columns[2];
    if (measurement.kind == Kind::kXyy && values(row, {luminance, luminance, luminance}) == Xyz{})
      return Xyz{};
    const auto read = values(row, measurement.columns);
    if (!read || measurement.kind == Kind::kXyz) return read;
    const auto [first, second, third] = *read;
    if (measurement.kind == Kind::kLuminance) return to_xyz(kD65, third);
    if (measurement.kind == Kind::kLightness) return to_xyz(kD65, from_lab({third, 0, 0})[1]);
    if (!measurement.uv) return from_xyy(first, second, third);
    const double divisor = 6 * first - 16 * second + 12;
    return divisor > 0 ? from_xyy(9 * first / divisor, 4 * second / divisor, third) : std::nullopt;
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
                           bool named, FindingSink findings) {
  const Measurement& first = columns.measurements.front();
  for (const Measurement& other : std::span(columns.measurements).subspan(1)) {
    if (other.driven != first.driven) continue;
    const std::string& heading = body.headings[other.columns[1]];
    const std::string both = quoted_value(body.headings[first.columns[1]]) + " and " + quoted_value(heading);
    const bool alike = named || headed_alike(body.headings[first.columns[1]], heading);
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
                  how_to_name_columns());
    }
    if (!alike) findings.warn(Code::kAssumed, both + " are taken as repeats of one measurement.");
  }
}

// The units that shared a cell with a value, by line and column.
using CellUnits = std::map<std::pair<std::size_t, std::size_t>, std::string_view>;

// Strips the unit from cells such as "0.06 fL", and returns the units.
CellUnits split_off_units(Sheet& sheet) {
  CellUnits units;
  for (Row& row : sheet.rows) {
    for (std::size_t column = 0; column < row.cells.size() && row.cells.size() > 1; ++column) {
      std::string_view& cell = row.cells[column];
      const std::size_t space = cell.find(' ');
      if (space == kNowhere || looks_numeric(cell) || !looks_numeric(cell.substr(0, space))) continue;
      if (const std::string_view unit = trim(cell.substr(space));
          unit.find(' ') == kNowhere && unit_in(unit)) {
        units[{row.line, column}] = unit;
        cell = cell.substr(0, space);
      }
    }
  }
  return units;
}

// Rejoins a unit to the value that it follows in the text.
void put_back(const CellUnits& units, Body& body) {
  for (Row& row : body.rows) {
    for (std::size_t column = 0; column < row.cells.size() && !units.empty() && !body.transposed; ++column) {
      const auto unit = units.find({row.line, column});
      std::string_view& cell = row.cells[column];
      if (unit != units.end() && unit->second.data() == cell.data() + cell.size() + 1)
        cell = {cell.data(), unit->second.data() + unit->second.size()};
    }
  }
}

// The unit that the column's heading names, or else a word that follows each of its values or stands under
// Unit.
std::optional<double> unit_of(const Body& body, const CellUnits& units, std::size_t column,
                              std::optional<std::size_t> column_of_units = {}) {
  std::optional<double> unit = unit_in(body.headings[column]);
  const auto within = [&](const Row& row) {
    // In a transposed table, a series is one line of the file.
    const auto found = body.transposed ? units.lower_bound({row.line, 0}) : units.find({row.line, column});
    return found != units.end() && found->first.first == row.line ? found->second : "";
  };
  const auto word_after = [&](const Row& row) {
    return within(row).empty() ? row.at(column_of_units.value_or(column + 1)) : within(row);
  };
  const auto after = [&](const Row& row) {
    const std::string_view word = word_after(row);
    return looks_numeric(word) || word.find(' ') != kNowhere ? std::nullopt : unit_in(word);
  };
  const auto named = std::ranges::count_if(body.rows, [&](const Row& row) { return after(row).has_value(); });
  // Units in a cell of their own are remarks, unless at least half the rows have a unit.
  const bool are_remarks = 2 * named < std::ssize(body.rows);
  // A few values with a unit must agree with the others, which are taken as cd/m2.
  if (are_remarks && !unit &&
      std::ranges::any_of(body.rows, [&](const Row& row) { return !within(row).empty(); }))
    unit = 1;
  for (const Row& row : body.rows) {
    const std::optional<double> own = after(row);
    if (!own || (are_remarks && within(row).empty())) continue;
    if (unit && unit != own) {
      throw Error(fmt::format("the unit is ambiguous: {} is not that of the other readings",
                              quoted_value(word_after(row))),
                  "Give all readings in one unit", at_line(row.line));
    }
    unit = own;
  }
  return unit;
}

void describe_columns(const Body& body, const CellUnits& units, const ReadingColumns& columns,
                      RawReadings& raw) {
  const auto names = [&](const std::array<std::size_t, 3>& at) {
    std::string text = quoted_value(body.headings[at[0]]);
    if (at[1] != at[0])
      text += ", " + quoted_value(body.headings[at[1]]) + ", " + quoted_value(body.headings[at[2]]);
    return text;
  };
  const Measurement& first = columns.measurements.front();
  constexpr std::array<const char*, 4> kKinds{"XYZ", "xyY", "luminance", "luminance"};
  const std::size_t more = columns.measurements.size() - 1;
  raw.readings.assumptions.push_back(
      fmt::format("level from {}; {} from {}{}", names(columns.levels),
                  first.uv ? "u'v'Y" : kKinds[static_cast<std::size_t>(first.kind)], names(first.columns),
                  more > 0 ? fmt::format(" and {} more", more) : ""));
  if (columns.gun)
    raw.readings.assumptions.push_back("the channel from " + quoted_value(body.headings[*columns.gun]));
  raw.readings.format = body.transposed ? "transposed table" : "table";
  raw.readings.has_chromaticity = first.kind == Kind::kXyz || first.kind == Kind::kXyy;

  const std::string level = lower(body.headings[columns.levels[0]]);
  if (level.find('%') != std::string::npos || level.find("percent") != std::string::npos ||
      body.rows.front().at(columns.levels[0]).ends_with('%')) {
    raw.declared_white = 100;
  }
  if (hex_colour(body.rows.front().at(columns.levels[0]))) raw.declared_white = 255;
  const std::size_t luminance = first.columns[first.kind == Kind::kXyy ? 2 : 1];
  std::optional<double> unit = unit_of(body, units, luminance);
  for (std::size_t column = 0; column < body.headings.size() && !unit && !body.transposed; ++column) {
    if (const auto words = heading_words(body.headings[column]);
        words.size() == 1 && has_word(words, {"unit", "units"}))
      unit = unit_of(body, units, luminance, column);
  }
  if (!unit) unit = body.unit;
  raw.relative = first.kind == Kind::kLightness || unit == 0.0;
  if (!raw.relative) raw.readings.luminance_scale = unit;
}

void require_something_measured(const Sheet& sheet, const Body& body) {
  const auto holds_sentinel = [&](const Row& row) {
    return std::ranges::any_of(row.cells, [&](std::string_view cell) {
      return cell.starts_with("-9") && is_sentinel(sheet.number(cell, row.line).value_or(0));
    });
  };
  if (body.transposed && std::ranges::all_of(body.rows, holds_sentinel)) {
    throw NothingMeasured("nothing is measured: every patch is marked as not measured",
                          "Leave this file out, or measure its patches and export it again");
  }
}

// HCFR's colour checker sheet has R, G and B that it computes from each reading, and their dE.
void check_for_computed_levels(const Body& body, const Readings& readings, FindingSink findings) {
  if (!are_levels_computed(readings.rows)) return;
  if (std::ranges::any_of(body.headings,
                          [](const std::string& text) { return Heading(text).is(Sense::kDeltaE); })) {
    throw Error(
        "R, G and B are measured values, computed from each reading as HCFR does, and not the levels that "
        "drove the display",
        "Export the grey scale instead, or add the levels and name the columns with " + option("columns"));
  }
  findings.warn(Code::kAssumed,
                "R, G and B follow the light exactly, so they may be measured values and not levels.",
                "If the display is linear, " + option("columns") + " says that they are levels.");
}

// Some meters' programs give Y, x, y or x, y, Y, which then get filled in under X, Y and Z.
void require_true_xyz(const Readings& readings, const ReadingColumns& columns, std::size_t count) {
  if (columns.measurements.front().kind != Kind::kXyz || readings.rows.size() < 4) return;
  Xyz most{};
  std::vector<double> y_values;
  for (const Reading& row : readings.rows) {
    for (std::size_t k = 0; k < 3; ++k) most[k] = std::max(most[k], row.xyz[k]);
    y_values.push_back(row.xyz[1]);
  }
  const bool is_first = most[0] > most[2];
  // A chromaticity stays near that of grey, however dark the patch.
  if (std::max(most[1], most[is_first ? 2 : 0]) > 0.85 || std::max(most[0], most[2]) < 1.3 * most[1] ||
      quantile(y_values, 0.25) < 0.2)
    return;
  std::vector<std::string_view> names(count, "-");
  for (std::size_t k = 0; k < 3; ++k) {
    names[columns.levels[k]] =
        columns.levels[0] == columns.levels[1] ? "level" : std::string_view("RGB").substr(k, 1);
    names[columns.measurements.front().columns[k]] = std::string_view(is_first ? "Yxy" : "xyY").substr(k, 1);
  }
  throw Error(fmt::format("the columns under X, Y and Z look like {}", is_first ? "Y, x, y" : "x, y, Y"),
              "If they are, give " + option("columns", fmt::format("{}", fmt::join(names, ","))));
}

// The level at which colours that are only named were shown. Test discs have them at 100% and at 75%, and the
// readings cannot tell: primaries at 75% look like those of a white OLED at 100%.
double drive_of_named_colours(const Sheet& sheet, const Body& body, FindingSink findings) {
  if (!body.before_names) return 1;
  const std::string_view cell = *body.before_names;
  const double percent = cell.ends_with('%') ? sheet.number(cell, 1).value_or(0) : 0;
  if (percent > 1 && percent <= 100) return percent / 100;
  findings.warn(
      Code::kAssumed,
      "The sheet does not say at which level its colours were shown, so that is taken as 100%. A new "
      "white is far off if it was less.",
      "Write the level in the cell before the colours' names, such as 75% or 100%.");
  return 1;
}

ReadingColumns columns_in(const Sheet& sheet, Body& body) {
  // HCFR numbers its patches in a row called "Measure", which is neither level nor measurement.
  if (body.transposed && body.headings.front() == "Measure") body.headings.front() = "number";
  if (same_word(body.headings.front(), "position")) {
    throw Error("this is a ramp, in which nothing is measured",
                fmt::format("Use {}, or {} if it does hold readings", job(Job::kConvert), option("columns")));
  }
  return interpret_headings(sheet, body.headings, body.rows, body.transposed);
}

// `lines` ascend.
void drop_lines(const std::vector<std::size_t>& lines, RawReadings& raw) {
  if (lines.empty()) return;
  const auto is_dropped = [&](std::size_t line) { return std::ranges::binary_search(lines, line); };
  std::erase_if(raw.unmeasured, is_dropped);
  std::erase_if(raw.readings.rows, [&](const Reading& row) { return is_dropped(row.line); });
  raw.readings.chart.clear();
  for (const Reading& row : raw.readings.rows) raw.readings.chart.push_back(row.level);
}

RawReadings readings_in(Sheet& sheet, const std::vector<std::string>& names, FindingSink findings) {
  const CellUnits units = split_off_units(sheet);
  Body body = names.empty() ? find_body(sheet, findings) : find_named_body(sheet, names);
  if (body.rows.empty()) throw NothingMeasured("nothing is measured: no rows follow the headings", kFillIn);
  require_something_measured(sheet, body);
  const std::optional<std::size_t> attempts = take_attempt_column(body);
  const ReadingColumns columns = names.empty() ? columns_in(sheet, body) : named_columns(names);
  // Totals and notes may follow the readings.
  while (body.rows.size() > 1 &&
         (!looks_numeric(body.rows.back().at(columns.levels[0])) || is_summary(body.rows.back()))) {
    findings.warn(Code::kAssumed,
                  fmt::format("Line {} is no reading and is passed over.", body.rows.back().line));
    body.rows.pop_back();
  }

  RawReadings raw;
  describe_columns(body, units, columns, raw);
  const RowReader reader(sheet, body);
  const double drive = drive_of_named_colours(sheet, body, findings);
  for (const Row& row : body.rows) {
    if (row.cells.size() > body.headings.size() && looks_numeric(row.cells.back())) {
      throw Error(
          fmt::format("the row has {} values under {} headings", row.cells.size(), body.headings.size()),
          "Head every column, and quote numbers that hold the separator", at_line(row.line));
    }
    auto level = reader.levels(row, columns.levels);
    if (level)
      level = raw.readings.chart.emplace_back(driving(scaled(*level, drive), reader.guns(row, columns.gun)));
    const std::size_t before = raw.readings.rows.size();
    for (const Measurement& measurement : columns.measurements) {
      const auto colour = level ? reader.colour(row, measurement) : std::nullopt;
      if (!colour) continue;
      raw.readings.rows.push_back({driving(*level, measurement.driven), *colour, row.line});
    }
    if (raw.readings.rows.size() == before) raw.unmeasured.push_back(row.line);
    if (raw.readings.rows.size() == before && row.line == sheet.cut_line && !body.transposed)
      throw cut_off_at(row.line);
    require_within(raw.readings.rows.size(), kMaxRows, "readings");
  }
  // Before any attempt is dropped, since that could leave one panel of many.
  if (attempts) require_one_display(body, raw.readings.rows, true);
  const auto ambient = [&](FindingSink sink) {
    return ambient_in(
        sheet, body, [&](std::size_t column) { return unit_of(body, units, column); }, sink);
  };
  // A later attempt need not give the ambient light again.
  const std::optional<double> of_any_attempt = attempts ? ambient({}) : std::nullopt;
  if (attempts) drop_lines(keep_last_attempt(sheet, body, *attempts, findings), raw);
  require_one_display(body, raw.readings.rows, false);
  raw.readings.ambient = of_any_attempt && !ambient({}) ? of_any_attempt : ambient(findings);
  require_repeats_agree(reader, body, columns, !names.empty(), findings);
  if (names.empty()) require_true_xyz(raw.readings, columns, body.headings.size());
  if (columns.guessed != ReadingColumns::Guess::kNothing) {
    const bool is_light = columns.guessed == ReadingColumns::Guess::kLight;
    findings.warn(
        Code::kAssumed,
        fmt::format(
            "{} is taken as the {}, since it is the only column beside the {}.",
            quoted_value(
                body.headings[is_light ? columns.measurements.front().columns[0] : columns.levels[0]]),
            is_light ? "light" : "level", is_light ? "level" : "light"),
        option("columns") + " says so without this warning.");
  }
  if (names.empty() && columns.levels[0] != columns.levels[1])
    check_for_computed_levels(body, raw.readings, findings);
  if (columns.measurements.front().kind == Kind::kLightness) findings.warn(Code::kAssumed, kLabWithoutWhite);
  if (attempts) body.headings[*attempts] = "Attempt";
  put_back(units, body);
  read_log_columns(body, columns, raw.readings);
  return raw;
}

}  // namespace

RawReadings read_sheet_readings(std::string_view text, const std::vector<std::string>& names,
                                FindingSink findings) {
  const std::optional<Unlabelled> log = without_labels(text);
  Sheet sheet(log ? std::string_view(log->text) : text);
  if (log && !sheet.rows.empty())
    sheet.rows.insert(sheet.rows.begin(), Row{0, {log->headings.begin(), log->headings.end()}});
  return readings_in(sheet, names, findings);
}

RawReadings read_sheet_readings(std::string_view head, std::span<const Line> rows,
                                const std::vector<std::string>& names, FindingSink findings) {
  Sheet sheet(head, rows);
  return readings_in(sheet, names, findings);
}

}  // namespace color::detail
