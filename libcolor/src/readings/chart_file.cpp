// The patches of a chart that is to be measured.
#include <fmt/core.h>

#include <algorithm>

#include "base/cgats.hpp"
#include "base/errors.hpp"
#include "base/sheet.hpp"
#include "readings/sources.hpp"

namespace color::detail {
namespace {

constexpr const char* kChartForms = "Give a .ti1, or a table with the headings R,G,B";

void add_cgats_patches(std::string_view text, RawReadings& raw) {
  const CgatsTable table = parse_cgats(text).front();
  const std::array at{table.column("RGB_R"), table.column("RGB_G"), table.column("RGB_B")};
  if (!at[0] || !at[1] || !at[2] || table.column("RGB_I"))
    throw Error("this is no chart of RGB patches", kChartForms);
  if (table.type.starts_with("CTI")) raw.declared_white = 100;
  for (std::size_t row = 0; row < table.lines.size(); ++row)
    raw.readings.rows.push_back(
        {{table.number(row, *at[0]), table.number(row, *at[1]), table.number(row, *at[2])},
         {},
         table.lines[row]});
}

// By their headings, or else the three columns of a table that has no others.
std::array<std::size_t, 3> chart_columns(const Sheet& sheet, std::size_t first) {
  std::array<std::size_t, 3> at{0, 1, 2};
  if (first == 0 && numeric_cells(sheet.rows[0]) == 3) return at;
  for (std::size_t c = 0; c < 3; ++c) {
    const Sheet::Row& headings = sheet.rows[first > 0 ? first - 1 : 0];
    const auto found = std::ranges::find_if(headings.cells, [&](std::string_view heading) {
      const std::array<bool, 3> named = channels_among(heading_words(heading));
      return named[c] && std::ranges::count(named, true) == 1;
    });
    if (found == headings.cells.end())
      throw Error(fmt::format("no column is headed {}", kChannelNames[c]), kChartForms,
                  at_line(headings.line));
    at[c] = static_cast<std::size_t>(found - headings.cells.begin());
  }
  return at;
}

void add_sheet_patches(std::string_view text, RawReadings& raw) {
  const Sheet sheet(text);
  const std::size_t first = sheet.first_data_row();
  if (first == sheet.rows.size()) return;
  const std::array at = chart_columns(sheet, first);
  for (const Sheet::Row& row : std::span(sheet.rows).subspan(first)) {
    Reading& patch = raw.readings.rows.emplace_back(Reading{.line = row.line});
    for (std::size_t c = 0; c < 3; ++c) {
      const std::optional<double> level = sheet.number(row.at(at[c]), row.line);
      if (!level)
        throw Error(fmt::format("{} is not a level", quoted_value(row.at(at[c]))), "Correct the row",
                    at_line(row.line));
      patch.level[c] = *level;
    }
  }
}

}  // namespace

std::vector<Rgb> read_chart_file(std::string_view text, const ReadingsOptions& options,
                                 FindingSink findings) {
  RawReadings raw;
  is_cgats(text) ? add_cgats_patches(text, raw) : add_sheet_patches(text, raw);
  if (raw.readings.rows.empty()) throw Error("the chart has no patches", kChartForms);
  for (const Reading& row : raw.readings.rows) raw.readings.chart.push_back(row.level);
  const bool is_told = options.levels || raw.declared_white;
  const Readings chart = settled(std::move(raw), {.levels = options.levels}, findings);
  if (!is_told && chart.levels.white == 100)
    findings.note(Code::kAssumed, "The chart's levels are read as per cent.",
                  option("levels", "0..255") + " makes them codes.");
  return chart.chart;
}

}  // namespace color::detail
