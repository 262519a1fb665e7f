// From text of any kind to readings with levels in 0..1.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/cgats.hpp"
#include "base/errors.hpp"
#include "base/sheet.hpp"
#include "base/text.hpp"
#include "colorimetry/spaces.hpp"
#include "model/statistics.hpp"
#include "readings/layout.hpp"
#include "readings/sources.hpp"
#include "tags/embedded.hpp"

namespace color::detail {
namespace {

// White's Y: the median at the highest level, since rows come in any order and one may be an outlier.
double median_white_y(const Readings& readings) {
  const auto sum = [](const Reading& row) { return row.level[0] + row.level[1] + row.level[2]; };
  const double top = sum(std::ranges::max(readings.rows, {}, sum));
  std::vector<double> luminances;
  for (const Reading& row : readings.rows) {
    if (sum(row) == top) luminances.push_back(row.xyz[1]);
  }
  return median(luminances);
}

// A loop in steps of 16 ends at 256, one past the last code, which the display shows as its white.
void hold_last_step_to_white(Readings& readings, FindingSink findings) {
  double low = HUGE_VAL;
  double high = 0;
  for (const Rgb& level : readings.chart) {
    low = std::min(low, std::ranges::max(level));
    high = std::max(high, std::ranges::max(level));
  }
  if (low != 0 || (high != 256 && high != 1024 && high != 4096 && high != 65536)) return;
  const auto hold = [&](Rgb& level) { std::ranges::replace(level, high, high - 1); };
  std::ranges::for_each(readings.chart, hold);
  std::ranges::for_each(readings.rows, hold, &Reading::level);
  findings.warn(
      Code::kAssumed,
      fmt::format("The levels are read as codes 0..{:g}, and {:g} as the last of them.", high - 1, high),
      fmt::format("If they were scaled so that {:g} is white, give {}.", high,
                  option("levels", fmt::format("0..{:g}", high))));
}

void normalise_levels(Readings& readings) {
  const LevelRange range = readings.levels;
  const auto normalise = [&](Rgb& levels, std::size_t line) {
    for (double& level : levels) {
      const double fraction = level == kUndriven ? 0 : (level - range.black) / (range.white - range.black);
      if (!(fraction >= -kLevelSlack && fraction <= 1 + kLevelSlack)) {
        throw Error(fmt::format("level {:g} is outside {:g}..{:g}", level, range.black, range.white),
                    "Correct " + option("levels") + ", or remove the row", line > 0 ? at_line(line) : "");
      }
      level = std::clamp(fraction, 0.0, 1.0);
    }
  };
  for (Reading& row : readings.rows) normalise(row.level, row.line);
  for (Rgb& level : readings.chart) normalise(level, 0);
  readings.assumptions.push_back(fmt::format("levels run {:g}..{:g}", range.black, range.white));
}

void settle_luminance(RawReadings& raw, const ReadingsOptions& options, FindingSink findings) {
  Readings& readings = raw.readings;
  const double white = median_white_y(readings);
  // A white of exactly 100 means normalised values, since no meter reads a 100 cd/m2 display so exactly.
  // Files are normalised to one white reading, or to the mean of them.
  const Rgb top = std::ranges::max(readings.rows, {}, &Reading::level).level;
  double sum = 0;
  double count = 0;
  bool is_scaled = false;
  for (const Reading& row : readings.rows) {
    if (row.level != top) continue;
    is_scaled |= std::abs(row.xyz[1] - 100) < 0.005;
    sum += row.xyz[1];
    ++count;
  }
  is_scaled |= std::abs(white - 100) < 0.005 || std::abs(sum / count - 100) < 0.005;
  const bool is_relative =
      !readings.luminance_scale && (raw.relative || is_scaled || std::abs(white - 1) < 0.01);
  if (const auto stated = options.white_luminance; stated && white > 0) {
    // Numbers without a unit may be a meter's counts, which is what the option is for.
    if (const double own = white * readings.luminance_scale.value_or(1);
        !is_relative && std::abs(own / *stated - 1) > 0.01) {
      findings.add(finding_of(
          readings.luminance_scale ? Severity::kWarning : Severity::kNote, Code::kAssumed,
          fmt::format("White reads {:.4g}, and {} scales all the readings to make it {:g} cd/m2.", own,
                      option("white_luminance"), *stated),
          fmt::format("If they are in cd/m2 already, leave it out. To set white's luminance, give {}.",
                      option("luminance"))));
    }
    readings.luminance_scale = *stated / white;
  }
  if (readings.luminance_scale) return;
  if (is_relative) {
    readings.assumptions.emplace_back("luminance is relative; " + option("white_luminance") +
                                      " gives it in cd/m2");
  } else {
    readings.luminance_scale = 1;
    readings.assumptions.emplace_back("luminance is in cd/m2");
  }
}

}  // namespace

RawReadings read_raw(std::string_view text, const ReadingsOptions& options, FindingSink findings) {
  const auto reader = is_cxf(text)     ? read_cxf_readings
                      : is_cgats(text) ? read_cgats_readings
                      : is_dcmtk(text) ? read_dcmtk_readings
                                       : nullptr;
  if (reader == nullptr) return read_sheet_readings(text, options.columns, findings);
  if (!options.columns.empty()) name_as_unused("columns", "the file's format fixes its fields", findings);
  return reader(text, findings);
}

Readings settled(RawReadings raw, const ReadingsOptions& options, FindingSink findings) {
  if (raw.readings.rows.empty())
    throw Error("nothing is measured in any row", "Measure the display, and fill in or export the readings");
  for (const Reading& row : raw.readings.rows) {
    if (std::ranges::any_of(row.xyz, [](double value) { return !(std::abs(value) < 1e12); })) {
      throw Error("the measurement is past the limit of 1e12", "Correct the value", at_line(row.line));
    }
  }
  if (!raw.unmeasured.empty()) {
    const std::span shown(raw.unmeasured.data(), std::min<std::size_t>(raw.unmeasured.size(), 8));
    findings.warn(
        Code::kInput,
        fmt::format("{} without a measurement {} {}{}.", counted(raw.unmeasured.size(), "row"),
                    shown.size() == 1 ? "is left out: line" : "are left out: lines", fmt::join(shown, ", "),
                    shown.size() < raw.unmeasured.size() ? " and more" : ""));
  }
  if (!options.levels) hold_last_step_to_white(raw.readings, findings);
  raw.readings.levels = settle_levels(raw, options, findings);
  // A black level of 1 is one-based counting, as in MATLAB, and not video levels.
  raw.readings.video_levels |= raw.readings.levels.black > 0 && raw.readings.levels.black != 1;
  normalise_levels(raw.readings);
  settle_luminance(raw, options, findings);
  std::optional<double>& ambient = raw.readings.ambient;
  if (ambient && options.ambient && ambient != options.ambient) {
    findings.note(Code::kAssumed,
                  fmt::format("The ambient light is taken from {}, and not as the file's {:g} cd/m2.",
                              option("ambient"), *ambient));
  } else if (ambient) {
    raw.readings.assumptions.push_back(
        fmt::format("the screen reflects {:g} cd/m2 of ambient light", *ambient));
  }
  if (options.ambient) ambient = options.ambient;
  return std::move(raw.readings);
}

bool is_missing(std::string_view cell) {
  constexpr std::array<std::string_view, 10> kMarks{"",  "na", "n/a",  "#n/a", "nan",
                                                    "-", "--", "null", "none", "#nv"};
  return std::ranges::any_of(kMarks, [&](std::string_view mark) { return same_word(mark, cell); });
}

std::optional<Xyz> from_xyy(double x, double y, double luminance) {
  if (luminance == 0) return Xyz{};
  if (y <= 1e-6) return std::nullopt;
  return to_xyz({x, y}, luminance);
}

Xyz from_lab(const std::array<double, 3>& lab) {
  const auto ratio = [](double root) { return lstar_light((116 * root - 16) / 100); };
  const double y = (lab[0] + 16) / 116;
  return {100 * kPcsWhite[0] * ratio(y + lab[1] / 500), 100 * ratio(y),
          100 * kPcsWhite[2] * ratio(y - lab[2] / 200)};
}

Error not_readings(std::string_view text) {
  const std::vector<Line> lines = content_lines(text.substr(0, 65'536));
  const auto most_are = [&](auto test) {
    return lines.size() >= 4 && 2 * std::ranges::count_if(lines, test, &Line::text) > std::ssize(lines) &&
           !trim(text).starts_with('<');
  };
  if (most_are([](std::string_view line) { return looks_numeric(line); }))
    return {"this is one column of numbers, so the levels are missing",
            "Put each reading's level before it, under the headings level,luminance"};
  if (most_are([](std::string_view line) { return std::ranges::any_of(line, is_digit); }))
    return {"its numbers stand in no table with headings, so nothing measured is found in it",
            "Keep only the levels and the readings, under headings such as R,G,B,luminance"};
  return {"not a profile, and nothing is measured in it: no rows of levels and readings",
          "Give a .ti3, CxF or CSV file with rows of measurements"};
}

bool may_be_readings(std::string_view text) {
  if (is_cxf(text) || is_cgats(text)) return true;
  const Sheet start(text.substr(0, 65'536));
  return !trim(text).starts_with('<') &&
         (start.first_data_row() < start.rows.size() || has_headings(start) || without_labels(text));
}

}  // namespace color::detail
