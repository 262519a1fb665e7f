// ArgyllCMS's calibration file, which madVR and DisplayCAL load too.
#include <fmt/core.h>

#include <algorithm>

#include "base/cgats.hpp"
#include "base/finding.hpp"
#include "formats/rows.hpp"

namespace color::detail {
namespace {

constexpr std::string_view kVideoLutKeyword = "VIDEO_LUT_CALIBRATION_POSSIBLE";

bool recognise_cal(const Document& document) {
  const std::string_view first = first_content_line(document.text);
  return first.substr(0, first.find_first_of(" \t")) == "CAL";
}

Ramp read_cal(const Document& document, const ReadOptions& options, FindingSink findings) {
  const std::vector<CgatsTable> tables = parse_cgats(document.text);
  if (tables.front().says(kTvLevelsKeyword, "YES") && !options.video_levels) {
    findings.warn(Code::kSignal,
                  "The calibration is marked for TV levels (16..235), which its values do not include.",
                  "A .cal keeps the mark; for anything else, add " + option("video_levels") + ".");
  }
  return read_cal_table(tables.front(), findings);
}

std::string write_cal(const Output& output) {
  std::string note = provenance(output.calibration);
  std::ranges::replace(note, '"', '\'');  // Argyll looks for a closing quote even in a comment
  std::string marks = cgats_keyword("DEVICE_CLASS", "DISPLAY") + cgats_keyword("COLOR_REP", "RGB");
  if (output.calibration.marked_no_video_lut) marks += cgats_keyword(kVideoLutKeyword, "NO");
  if (output.calibration.marked_video_levels) marks += cgats_keyword(kTvLevelsKeyword, "YES");
  std::string out;
  // Argyll types a column with no decimal point as integer and refuses it, so 0 and 1 get ".0".
  const std::span<const double> positions = output.table.grid.positions();
  for (std::size_t i = 0; i < positions.size(); ++i) {
    for (std::size_t column = 0; column < 4; ++column) {
      const float value =
          column == 0 ? static_cast<float>(positions[i]) : output.table.heights[column - 1][i];
      append_number(out, value);
      if (value == 0 || value == 1) out += ".0";
      out += column < 3 ? ' ' : '\n';
    }
  }
  return fmt::format(
      "CAL    \n\n# {}\nDESCRIPTOR \"Argyll Device Calibration Curves\"\nORIGINATOR "
      "\"libcolor\"\n{}\nKEYWORD \"RGB_I\"\n{}",
      note, marks, cgats_data("RGB_I RGB_R RGB_G RGB_B", out));
}

}  // namespace

void read_cal_marks(std::string_view text, Calibration& calibration) {
  const std::vector<CgatsTable> tables = parse_cgats(text);
  calibration.marked_video_levels = tables.front().says(kTvLevelsKeyword, "YES");
  calibration.marked_no_video_lut = tables.front().says(kVideoLutKeyword, "NO");
}

Ramp read_cal_table(const CgatsTable& table, FindingSink findings) {
  if (const std::string_view kind = table.keyword("DEVICE_CLASS");
      !kind.empty() && !table.says("DEVICE_CLASS", "DISPLAY")) {
    throw Error(
        fmt::format("DEVICE_CLASS is {}, so this calibrates a printer or another device, not a display",
                    quoted_value(kind)),
        "Use an RGB display's .cal");
  }
  std::array<std::vector<double>, 4> columns;
  constexpr std::array<std::string_view, 4> kFields{"RGB_I", "RGB_R", "RGB_G", "RGB_B"};
  for (std::size_t k = 0; k < kFields.size(); ++k) {
    const auto column = table.column(kFields[k]);
    if (!column)
      throw Error(fmt::format("the calibration has no {} field", kFields[k]), "Use an RGB display's .cal");
    for (std::size_t row = 0; row < table.lines.size(); ++row) {
      columns[k].push_back(table.number(row, *column));
      if (columns[k].back() < -0.5 || columns[k].back() > 1.5) {
        throw Error(fmt::format("{} is {:g}, far outside 0..1", kFields[k], columns[k].back()),
                    "Correct the value", at_line(table.lines[row]));
      }
      if (k == 0 && row > 0 && columns[0][row] <= columns[0][row - 1]) {
        throw Error("RGB_I does not ascend", "Sort the rows, and give each input once",
                    at_line(table.lines[row]));
      }
    }
  }
  if (const auto sets = to_number(table.keyword("NUMBER_OF_SETS"));
      sets && *sets != static_cast<double>(table.lines.size())) {
    throw Error(
        fmt::format("NUMBER_OF_SETS is {:g}, but the calibration has {} rows", *sets, table.lines.size()),
        "Correct the number, or restore the rows");
  }
  if (table.says(kVideoLutKeyword, "NO")) {
    findings.warn(
        Code::kInput,
        "The calibration says that its display cannot load a video LUT, so a table may have no effect "
        "there. Only a .cal keeps that mark.");
  }
  return ramp_through(columns[0], {std::move(columns[1]), std::move(columns[2]), std::move(columns[3])},
                      findings);
}

const Format kCal{"cal",
                  "cal",
                  "ArgyllCMS, DisplayCAL and madVR calibration",
                  {.usual_points = 256, .sdr_only = true, .marks_video_levels = true},
                  recognise_cal,
                  read_cal,
                  write_cal};

}  // namespace color::detail
