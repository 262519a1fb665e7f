#include "gammalut/describe.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace cli {
namespace {

struct RampFacts {
  std::array<std::size_t, 3> dips{};
  double departure = 0;  // from the identity

  [[nodiscard]] bool is_identity() const { return departure <= 0.51 / 65535; }
};

RampFacts facts_of(const color::Ramp& ramp, std::size_t entries) {
  const color::Grid grid = color::Grid::even(entries < 2 ? 1021 : entries);
  std::vector<float> values(grid.size());
  RampFacts facts;
  for (std::size_t c = 0; c < 3; ++c) {
    color::resample(ramp[c], grid, values);
    const float direction = values.back() >= values.front() ? 1 : -1;
    for (std::size_t i = 0; i < values.size(); ++i) {
      facts.dips[c] += i > 0 && direction * (values[i - 1] - values[i]) > 1e-6 ? 1U : 0U;
      facts.departure = std::max(facts.departure, std::abs(values[i] - grid.positions()[i]));
    }
  }
  return facts;
}

// Calibrations lie close to the diagonal, so what is plotted is their departure from it.
std::string plot(const color::Ramp& ramp) {
  constexpr std::size_t kColumns = 57;
  constexpr std::size_t kRows = 11;
  const auto departure = [&](std::size_t c, std::size_t column) {
    const double x = static_cast<double>(column) / (kColumns - 1);
    return ramp[c](x) - x;
  };
  double low = 0;
  double high = 1e-4;
  for (std::size_t i = 0; i < 3 * kColumns; ++i) {
    low = std::min(low, departure(i % 3, i / 3));
    high = std::max(high, departure(i % 3, i / 3));
  }
  const auto row_of = [&](double value) {
    return static_cast<std::size_t>(std::lround((high - value) / (high - low) * (kRows - 1)));
  };
  std::vector<std::string> rows(kRows, std::string(kColumns, ' '));
  rows[row_of(0)].assign(kColumns, '.');
  for (std::size_t i = 0; i < 3 * kColumns; ++i) {
    char& cell = rows[row_of(departure(i % 3, i / 3))][i / 3];
    cell = cell == ' ' || cell == '.' ? "RGB"[i % 3] : '*';
  }
  std::string out = "  Output minus input (* where channels meet):\n";
  for (std::size_t r = 0; r < kRows; ++r) {
    const bool labelled = r == 0 || r == kRows - 1;
    out += fmt::format("  {:>8} |{}\n", labelled ? fmt::format("{:+.4f}", r == 0 ? high : low) : "",
                       rows[r].substr(0, rows[r].find_last_not_of(' ') + 1));
  }
  return out + fmt::format("{:11}+{:-<{}}\n{:12}0{:^{}}1\n", "", "", kColumns, "", "input", kColumns - 2);
}

struct ChartFacts {
  std::set<color::Rgb> patches;
  std::size_t greys = 0;
  std::array<std::size_t, 3> single{};
  double darkest = HUGE_VAL;
  double brightest = -HUGE_VAL;
};

ChartFacts facts_of(const color::Readings& readings) {
  ChartFacts facts;
  for (const color::Reading& reading : readings.rows) {
    facts.darkest = std::min(facts.darkest, reading.xyz[1]);
    facts.brightest = std::max(facts.brightest, reading.xyz[1]);
    const color::Rgb& level = reading.level;
    if (!facts.patches.insert(level).second) continue;
    facts.greys += level[0] == level[1] && level[1] == level[2] ? 1U : 0U;
    for (std::size_t c = 0; c < 3; ++c)
      facts.single[c] += level[c] > 0 && std::ranges::count(level, 0.0) == 2 ? 1U : 0U;
  }
  return facts;
}

}  // namespace

std::string row(std::string_view label, std::string_view value) {
  return fmt::format("{:<15} {}\n", label.empty() ? "" : std::string(label) + ":", value);
}

std::string text_of(color::Chromaticity white) {
  const auto kelvin = color::temperature_of(white);
  return fmt::format("x {:.4f}, y {:.4f}{}", white.x, white.y,
                     kelvin ? fmt::format(" ({:.0f} K)", *kelvin) : "");
}

Json white_json(color::Chromaticity white) {
  Json json = json_of(white);
  json["temperature"] = or_null(color::temperature_of(white));
  return json;
}

Json white_json(const color::Figures& figures) {
  Json json = figures.white ? white_json(*figures.white) : Json::object();
  json["luminance"] = or_null(figures.luminance);
  return json;
}

std::string contrast_text(const color::Figures& figures) {
  if (!figures.contrast) return "not known, since the input does not tell black";
  return std::isinf(*figures.contrast) ? "unbounded: black gives no light"
                                       : fmt::format("{:.0f}:1", *figures.contrast);
}

std::string text_of(const color::Primaries& primaries) {
  std::string out;
  for (std::size_t c = 0; c < 3; ++c)
    out += row(c == 0 ? "Primaries" : "",
               fmt::format("{:<5} x {:.4f}, y {:.4f}", kChannels[c], primaries[c].x, primaries[c].y));
  return out;
}

std::string text_of(const color::ErrorStats& error) {
  return fmt::format("mean {:.3f}, 95th percentile {:.3f}, maximum {:.3f}", error.mean, error.p95, error.max);
}

std::string table_text(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& cells : rows) {
    for (std::size_t i = 0; i < cells.size(); ++i) widths[i] = std::max(widths[i], cells[i].size());
  }
  std::string out;
  for (const auto& cells : rows) {
    for (std::size_t i = 0; i < cells.size(); ++i) out += fmt::format("  {:<{}}", cells[i], widths[i]);
    out.resize(out.find_last_not_of(' ') + 1);
    out += '\n';
  }
  return out;
}

std::string text_of(const std::vector<color::LimitResult>& limits) {
  if (limits.empty()) return "";
  return "\n" + table_text(color::rows_of(limits)) + "\n" +
         row("Result",
             std::array{"PASS", "UNSURE", "FAIL"}[static_cast<std::size_t>(color::verdict_of(limits))]);
}

Json json_of(const std::vector<color::LimitResult>& limits) {
  return Json::parse(color::json_text_of(limits));
}

std::string text_of(const color::Readings& readings) {
  const ChartFacts facts = facts_of(readings);
  std::string out =
      row("Readings", fmt::format("{}, in {} ({})", readings.rows.size(),
                                  readings.has_chromaticity ? "XYZ" : "luminance alone", readings.format));
  out += row("Patches", fmt::format("{} distinct: {} greys; {}, {} and {} of pure red, green and blue",
                                    facts.patches.size(), facts.greys, facts.single[0], facts.single[1],
                                    facts.single[2]));
  const double scale = readings.luminance_scale.value_or(1);
  out += row("Luminance", fmt::format("{:.4g} to {:.4g}{}", facts.darkest * scale, facts.brightest * scale,
                                      readings.luminance_scale ? " cd/m2" : ", relative"));
  for (const auto& [label, value] :
       {std::pair{"Display", &readings.display}, {"Meter", &readings.meter}, {"Date", &readings.date}}) {
    if (!value->empty()) out += row(label, *value);
  }
  if (readings.loaded)
    out += row("Measured", fmt::format("with a calibration{} loaded",
                                       readings.is_behind_matrix ? " and its matrix" : ""));
  for (const std::string& assumption : readings.assumptions) out += row("Assumed", assumption);
  return out;
}

Json json_of(const color::Readings& readings) {
  const ChartFacts facts = facts_of(readings);
  return {{"format", readings.format},
          {"rows", readings.rows.size()},
          {"patches", facts.patches.size()},
          {"greys", facts.greys},
          {"levels", {readings.levels.black, readings.levels.white}},
          {"has_chromaticity", readings.has_chromaticity},
          {"luminance_scale", or_null(readings.luminance_scale)},
          {"through_calibration", readings.loaded.has_value()},
          {"through_matrix", readings.is_behind_matrix},
          {"assumptions", readings.assumptions}};
}

std::string text_of(const color::Ramp& ramp, std::size_t entries) {
  const RampFacts facts = facts_of(ramp, entries);
  if (facts.is_identity()) return "  It is the identity.\n";
  std::string out;
  for (std::size_t c = 0; c < 3; ++c) {
    out += fmt::format("  {:<5} from {:.5f} to {:.5f}, {}\n", kChannels[c], ramp[c](0), ramp[c](1),
                       facts.dips[c] == 0 ? "no dips" : counted(facts.dips[c], "dip"));
  }
  return out + plot(ramp);
}

Json json_of(const color::Ramp& ramp, std::size_t entries) {
  const RampFacts facts = facts_of(ramp, entries);
  return {{"identity", facts.is_identity()},
          {"black", {ramp[0](0), ramp[1](0), ramp[2](0)}},
          {"white", {ramp[0](1), ramp[1](1), ramp[2](1)}},
          {"dips", facts.dips}};
}

}  // namespace cli
