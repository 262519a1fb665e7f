// A table for people and spreadsheets, and the like from lab software.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/finding.hpp"
#include "base/sheet.hpp"
#include "formats/integer.hpp"

namespace color::detail {
namespace {

struct Columns {
  std::optional<std::size_t> input;
  std::array<std::optional<std::size_t>, 3> output;
};

// Nothing where the headings are those of readings, or of something else.
std::optional<Columns> columns_of(const Sheet::Row& headings) {
  Columns columns;
  std::optional<std::size_t> common;
  bool says_output = false;
  bool has_other = false;
  for (std::size_t i = 0; i < headings.cells.size(); ++i) {
    const auto words = heading_words(headings.cells[i]);
    const bool is_output = has_word(words, {"out", "output"});
    says_output |= is_output;
    const std::array<bool, 3> is_channel = channels_among(words);
    const auto channel = static_cast<std::size_t>(std::ranges::find(is_channel, true) - is_channel.begin());
    if (lower(headings.cells[i]).find("cd/m") != std::string::npos ||
        has_word(words, {"y", "yxy", "lv", "lum", "luminance", "nits"})) {
      has_other = true;
    } else if (channel < 3) {
      if (columns.output[channel]) return std::nullopt;
      columns.output[channel] = i;
    } else if (is_output) {
      common = i;
    } else if (has_word(words, {"position", "in", "input"}) ||
               (!columns.input && has_word(words, {"index", "i", "x", "entry", "code"}))) {
      columns.input = i;
    } else {
      has_other |= !words.empty();
    }
  }
  if (common && !columns.output[0]) columns.output.fill(common);
  if (!columns.output[0] || !columns.output[1] || !columns.output[2]) return std::nullopt;
  const bool ours = columns.input && (same_word(headings.cells[*columns.input], "position") ||
                                      parse_integer_size(headings.cells[*columns.input]));
  if (has_other && !ours && !(says_output && columns.input)) return std::nullopt;
  return columns;
}

struct Layout {
  std::size_t first_row = 0;
  Columns columns;
  bool bare = false;
};

std::optional<Layout> headed_layout(const Sheet& sheet) {
  constexpr std::size_t kMostRowsAbove = 50;
  for (std::size_t i = 0; i < std::min(sheet.rows.size(), kMostRowsAbove); ++i) {
    const auto columns = i + 1 < sheet.rows.size() || i == 0 ? columns_of(sheet.rows[i]) : std::nullopt;
    // A row of units may follow the headings.
    if (columns)
      return Layout{i + 1 < sheet.rows.size() && numeric_cells(sheet.rows[i + 1]) == 0 ? i + 2 : i + 1,
                    *columns};
  }
  return std::nullopt;
}

// Where three or four columns of numbers start, with at most a title above them.
std::optional<std::size_t> bare_start(const Sheet& sheet) {
  const std::size_t first = sheet.first_data_row();
  if (first + 2 > sheet.rows.size()) return std::nullopt;
  const std::size_t width = sheet.rows[first].cells.size();
  if (width < 3 || width > 4 || numeric_cells(sheet.rows[first]) != width) return std::nullopt;
  if (first > 0 && (sheet.rows[first - 1].cells.size() == width || numeric_cells(sheet.rows[first - 1]) > 0))
    return std::nullopt;
  return first;
}

// A table without headings: red, green and blue, perhaps after an input column. Readings look similar, so the
// three must be smooth with similar maxima, in 0..1 or integer codes. A few bad cells are tolerated here, so
// that read_csv() can name them.
std::optional<Layout> bare_layout(const Sheet& sheet) {
  const auto first = bare_start(sheet);
  if (!first) return std::nullopt;
  const std::size_t from = sheet.rows[*first].cells.size() - 3;
  Channels channels;
  bool all_integers = true;
  for (const Sheet::Row& row : std::span(sheet.rows).subspan(*first)) {
    for (std::size_t c = 0; c < 3; ++c) {
      const auto value = sheet.number(row.at(from + c), row.line);
      if (!value) continue;
      all_integers &= *value == std::floor(*value);
      channels[c].push_back(*value);
    }
  }
  const std::size_t rows = sheet.rows.size() - *first;
  const std::size_t readable = std::min({channels[0].size(), channels[1].size(), channels[2].size()});
  if (readable < 2 || rows - readable > 1 + rows / 10) return std::nullopt;
  const auto [least, most] = std::minmax(
      {std::ranges::max(channels[0]), std::ranges::max(channels[1]), std::ranges::max(channels[2])});
  if (!is_plausible(channels) || least < most / 2 || (most > 1.1 && !(all_integers && most > 128)))
    return std::nullopt;
  return Layout{
      *first, {from == 1 ? std::optional<std::size_t>(0) : std::nullopt, {from, from + 1, from + 2}}, true};
}

bool recognise_csv(const Document& document) {
  constexpr std::size_t kStart = 16'384;
  const std::string_view start = std::string_view(document.text).substr(0, kStart);
  if (start.find("BEGIN_DATA") != std::string_view::npos || trim(start).starts_with('<')) return false;
  const Sheet sheet(start.size() < kStart ? start : start.substr(0, start.rfind('\n') + 1));
  return headed_layout(sheet) || (bare_start(sheet) && bare_layout(Sheet(document.text)));
}

constexpr const char* kDivide = "Divide them by their full scale, so that they run 0..1";

// Whether `value` could be a full scale: 2^n - 1, or 2^n as in tables of 2^n + 1 knots.
bool is_binary_top(double value, double least) {
  for (double power = least; power <= 65536; power *= 2) {
    if (value == power - 1 || value == power) return true;
  }
  return false;
}

// Brings inputs that count entries, codes or per cent to 0..1, and returns their former full scale.
double normalise_inputs(std::vector<double>& inputs, FindingSink findings) {
  const double first = inputs.front();
  const double last = inputs.back();
  const double step = (last - first) / static_cast<double>(inputs.size() - 1);
  const bool even = std::abs(inputs[1] - first - step) < 1e-3 * step;
  if (last < 0.98 || (even && last < 1 - step / 2)) {
    throw Error(fmt::format("the inputs stop at {:g}, so the table seems cut off", last),
                "Give rows up to input 1");
  }
  const bool counts = even && step == 1 && (first == 0 || first == 1);
  const double span = last - first;
  if ((first == 0 || counts) && (span == 100 || is_binary_top(span, counts ? 8 : 64) ||
                                 (counts && (span == 10 || span == 20 || span == 51)))) {
    for (double& input : inputs) input = (input - first) / span;
    findings.warn(Code::kAssumed, fmt::format("The inputs are read as {:g}..{:g}.", first, last));
    return span;
  }
  // A domain may reach past white, but then it still has points from black to white.
  const auto within = std::ranges::count_if(inputs, [](double input) { return input >= 0 && input <= 1; });
  if (last > 4 && (within < 3 || 10 * within < std::ssize(inputs))) {
    throw Error(fmt::format("the inputs run {:g}..{:g}, so their scale is ambiguous, or the table is cut off",
                            first, last),
                kDivide);
  }
  return 1;
}

// The full scale of codes up to `highest`. A dim ramp on a large scale looks like a bright one on a small
// one, so anything that hints at that is refused.
double full_scale(double highest, double input_scale) {
  if (input_scale == 100 && highest <= 110) return 100;
  for (const double top : {255.0, 1023.0, 4095.0, 16383.0, 32767.0, 65535.0}) {
    if (highest > top + 1) continue;
    if (highest < 0.55 * top || input_scale > top + 1) break;
    return highest == top + 1 || input_scale == top + 1 ? top + 1 : top;
  }
  throw Error(fmt::format("the values reach {:g}, so their scale is ambiguous", highest), kDivide);
}

void normalise_outputs(Channels& channels, double input_scale, FindingSink findings) {
  double highest = 0;
  bool all_integers = true;
  for (const auto& values : channels) {
    highest = std::max(highest, std::ranges::max(values));
    all_integers &= std::ranges::all_of(values, [](double value) { return value == std::floor(value); });
  }
  if (highest <= 16 || (!all_integers && input_scale == 1)) return;
  const double scale = full_scale(highest, input_scale);
  for (auto& values : channels) {
    for (double& value : values) value /= scale;
  }
  findings.warn(Code::kAssumed, fmt::format("The values are read as 0..{:g}.", scale));
}

// Our own table of integers, whose first heading gives the entry count and the depth.
Ramp read_integer_csv(const Sheet& sheet, const Layout& layout, IntegerSize size) {
  const auto rows = std::span(sheet.rows).subspan(layout.first_row);
  std::vector<double> numbers(3 * rows.size());
  // Uneven inputs stand in place of the index.
  const std::string heading = lower(sheet.rows[layout.first_row - 1].at(layout.columns.input.value()));
  std::vector<double> positions;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Sheet::Row& row = rows[i];
    const std::string_view entry = row.at(layout.columns.input.value());
    if (const std::optional<double> input = sheet.number(entry, row.line);
        input && heading.starts_with("input")) {
      positions.push_back(*input / top_input_in(heading.substr(5)));
    } else if (input != static_cast<double>(i)) {
      throw Error(fmt::format("entry {} is expected, not {}", i, quoted_value(entry)),
                  "Keep one row for each entry, in order", at_line(row.line));
    }
    for (std::size_t c = 0; c < 3; ++c) {
      const std::string_view cell = row.at(layout.columns.output[c].value());
      numbers[c * rows.size() + i] = integer_at(sheet.number(cell, row.line), cell, size, row.line);
    }
  }
  return ramp_of_integers(numbers, size, WordLayout::kPlanar, positions);
}

Ramp read_csv(const Document& document, const ReadOptions& /*options*/, FindingSink findings) {
  const Sheet sheet(document.text);
  std::optional<Layout> layout = headed_layout(sheet);
  if (!layout) layout = bare_layout(sheet);
  if (layout && layout->first_row >= sheet.rows.size())
    throw Error("no rows follow the headings", kExportAgain);
  if (!layout || sheet.rows.size() < layout->first_row + 2) {
    throw Error("the table has fewer than 2 rows under its headings", kExportAgain);
  }
  if (const auto input = layout->columns.input; input && !layout->bare) {
    if (const auto size = parse_integer_size(sheet.rows[layout->first_row - 1].at(*input)))
      return read_integer_csv(sheet, *layout, *size);
  }
  if (layout->bare) {
    findings.warn(Code::kAssumed,
                  fmt::format("The table has no headings, so its columns are read as {}red, green and blue.",
                              layout->columns.input ? "input, " : ""));
  }
  const auto rows = std::span(sheet.rows).subspan(layout->first_row);
  require_within(rows.size(), kMaxEntries, "entries");
  const auto value = [&](const Sheet::Row& row, std::size_t column) {
    const std::string_view cell = row.at(column);
    if (const auto number = sheet.number(cell, row.line)) return *number / (cell.ends_with('%') ? 100 : 1);
    throw Error(fmt::format("{} in column {} is not a finite number", quoted_value(cell), column + 1),
                "Correct or remove the row", at_line(row.line));
  };
  std::vector<std::pair<double, const Sheet::Row*>> sorted;
  for (const Sheet::Row& row : rows) {
    const double even = static_cast<double>(sorted.size()) / static_cast<double>(rows.size() - 1);
    sorted.emplace_back(layout->columns.input ? value(row, *layout->columns.input) : even, &row);
    if (row.cells.size() > rows.front().cells.size() &&
        (layout->bare || row.cells.size() > (&rows.front() - 1)->cells.size())) {
      throw Error("the row has more values than there are headings", "Correct the row", at_line(row.line));
    }
  }
  std::ranges::sort(sorted);
  std::vector<double> inputs;
  Channels channels;
  for (const auto& [input, row] : sorted) {
    if (!inputs.empty() && input == inputs.back()) {
      throw Error(fmt::format("input {:g} stands twice", input), "Keep one row for each input",
                  at_line(row->line));
    }
    inputs.push_back(input);
    for (std::size_t c = 0; c < 3; ++c) channels[c].push_back(value(*row, *layout->columns.output[c]));
  }
  if (!layout->columns.input)
    findings.warn(Code::kAssumed,
                  "The table has no column of inputs, so its rows are taken as evenly spaced.");
  const double input_scale = normalise_inputs(inputs, findings);
  normalise_outputs(channels, input_scale, findings);
  return ramp_through(inputs, std::move(channels), findings);
}

std::string write_csv(const Output& output) {
  if (output.options.bits != 0) {
    output.findings.note(Code::kAdapted,
                         fmt::format("The table is written as fractions: whole numbers need {} bits or more.",
                                     kFewestIntegerBits));
  }
  std::string out = "position,red,green,blue\n";
  append_rows(out, output.table, ',', true);
  return out;
}

std::string write_integer_csv(const Output& output) {
  const bool is_even = output.table.grid.is_even();
  const IntegerInputs inputs = is_even ? IntegerInputs{} : inputs_of(output.table.grid);
  std::string out = fmt::format("{} ({}),red,green,blue\n", is_even ? "index" : "input" + inputs.depth(),
                                describe_size(output));
  const Words words = integers_of(output);
  for (std::size_t i = 0; i < words[0].size(); ++i)
    out += fmt::format("{},{},{},{}\n", is_even ? std::to_string(i) : inputs.numbers[i], words[0][i],
                       words[1][i], words[2][i]);
  return out;
}

}  // namespace

const Format kIntegerCsv{"csv",
                         "csv",
                         "",
                         {.usual_points = 256, .records_signal = false, .holds_integers = true},
                         nullptr,
                         nullptr,
                         write_integer_csv};

const Format kCsv{"csv",
                  "csv",
                  "position,red,green,blue for spreadsheets",
                  {.any_grid = true, .any_value = true, .records_signal = false},
                  recognise_csv,
                  read_csv,
                  write_csv};

}  // namespace color::detail
