#include "report/figures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/text.hpp"
#include "curve/compare.hpp"
#include "report/page.hpp"
#include "signal/target.hpp"

namespace color::detail {
namespace {

using Polygon = std::vector<Chromaticity>;

// Twice the area of a triangle, which is positive if it runs anticlockwise.
double turn_of(Chromaticity a, Chromaticity b, Chromaticity c) {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

// The part to the left of the line from `a` to `b`, after Sutherland and Hodgman (1974).
Polygon left_of(const Polygon& polygon, Chromaticity a, Chromaticity b) {
  Polygon kept;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Chromaticity from = polygon[i];
    const Chromaticity to = polygon[(i + 1) % polygon.size()];
    const double start = turn_of(a, b, from);
    const double end = turn_of(a, b, to);
    if (start >= 0) kept.push_back(from);
    if ((start >= 0) == (end >= 0)) continue;
    const double crossing = start / (start - end);
    kept.push_back({std::lerp(from.x, to.x, crossing), std::lerp(from.y, to.y, crossing)});
  }
  return kept;
}

// The fraction of a standard gamut's area that lies within the display's.
double share_of(const Primaries& standard, const Primaries& display) {
  Polygon common(display.begin(), display.end());
  for (std::size_t i = 0; i < 3; ++i) common = left_of(common, standard[i], standard[(i + 1) % 3]);
  double area = 0;
  for (std::size_t i = 2; i < common.size(); ++i) area += turn_of(common[0], common[i - 1], common[i]);
  return std::abs(area) / turn_of(standard[0], standard[1], standard[2]);
}

// Above black, where full red, green and blue were each read.
std::optional<Primaries> measured_primaries(const Readings& readings, const Xyz& black) {
  Primaries corners;
  for (std::size_t c = 0; c < 3; ++c) {
    Rgb level{};
    level[c] = 1;
    const auto row = std::ranges::find(readings.rows, level, &Reading::level);
    if (!readings.has_chromaticity || row == readings.rows.end()) return std::nullopt;
    corners[c] = chromaticity(minus(row->xyz, black));
  }
  return corners;
}

std::string white_as_typed(Chromaticity white) {
  constexpr double kRounding = 1e-12;
  if (xy_distance(white, kD65) < kRounding) return "D65";
  if (xy_distance(white, kD50) < kRounding) return "D50";
  // temperature_of() is no exact inverse, since daylight lies beside the black body's locus.
  for (int kelvin = 1000; kelvin <= 25000; ++kelvin) {
    if (xy_distance(white, white_of_temperature(kelvin)) < kRounding) return fmt::format("{}K", kelvin);
  }
  return fmt::format("{:g},{:g}", white.x, white.y);
}

std::string gamut_as_typed(const Primaries& primaries) {
  std::string name = lower(gamut_name(primaries));
  std::ranges::replace(name, ' ', '-');
  return name;
}

// The table's cells. Each is empty where the state does not tell it.

std::string white_cell(const DisplayState& state) {
  const auto [x, y] = chromaticity(state.white());
  return state.has_chromaticity ? fmt::format("x\u00A0{:.4f}, y\u00A0{:.4f}", x, y) : "";
}

std::string temperature_cell(const DisplayState& state) {
  const auto kelvin = temperature_of(chromaticity(state.white()));
  return kelvin && state.has_chromaticity ? fmt::format("{:.0f} K", *kelvin) : "";
}

std::string luminance_cell(const DisplayState& state) {
  if (!state.luminance_scale) return "";
  return fmt::format("{:.1f} cd/m\u00B2", state.white()[1] * *state.luminance_scale);
}

// A model's black is never quite 0.
bool has_lit_black(const DisplayState& state) { return state.black()[1] > 1e-7 * state.white()[1]; }

std::string black_cell(const DisplayState& state) {
  if (!state.luminance_scale || !state.has_black) return "";
  return fmt::format("{:.3g} cd/m\u00B2",
                     has_lit_black(state) ? state.black()[1] * *state.luminance_scale : 0);
}

std::string contrast_cell(const DisplayState& state) {
  if (!state.has_black) return "";
  return has_lit_black(state) ? fmt::format("{:.0f}:1", state.white()[1] / state.black()[1]) : "unbounded";
}

}  // namespace

DisplayState state_of(std::string name, const Readings& readings, const Target& target,
                      const Tolerances& tolerances, FindingSink findings) {
  DisplayState state{std::move(name), verify(readings, target, tolerances, findings),
                     readings.luminance_scale, readings.has_chromaticity};
  state.primaries = measured_primaries(readings, state.black());
  state.error = state.verification.error_itp.value_or(state.verification.error).mean;
  return state;
}

DisplayState state_of(std::string name, const DisplayModel& display, Target target) {
  target.gamut.reset();
  DisplayModel greys = display;
  greys.has_primaries = false;
  DisplayState state = state_of(std::move(name), simulate_readings(greys), target);
  state.has_black = display.has_black;
  if (display.has_primaries && display.has_chromaticity) state.primaries = primaries_of(display);
  return state;
}

LightUnit::LightUnit(const DisplayState& state, DisplayStates all)
    : LightUnit(
          all.front().luminance_scale && all.back().luminance_scale ? state.luminance_scale : std::nullopt,
          state.white()) {}

std::string figures_table(DisplayStates states) {
  std::vector<Cells> rows{{""}};
  for (const DisplayState& state : states) rows.front().push_back(capitalised(state.name));
  const auto add = [&](std::string term, const auto& cell_of) {
    Cells cells{std::move(term)};
    for (const DisplayState& state : states) cells.push_back(cell_of(state));
    if (std::ranges::count(cells, "") < std::ssize(states)) rows.push_back(std::move(cells));
  };
  add(fmt::format("Mean grey error ({})", states.front().unit()),
      [](const DisplayState& state) { return fmt::format("{:.2f}", state.error); });
  add("White", white_cell);
  add("Colour temperature", temperature_cell);
  add("Luminance", luminance_cell);
  add("Black", black_cell);
  add("Contrast", contrast_cell);
  return table_of(rows);
}

std::string readings_in_words(const Readings& readings) {
  return fmt::format("{} in {}{}", readings.rows.size(), bare_name(readings.file),
                     readings.loaded && !is_identity(*readings.loaded) ? ", with a table loaded" : "");
}

std::string coverage_of(const Primaries& primaries) {
  return fmt::format("{:.1f}% of sRGB and {:.1f}% of P3, by area in CIE 1931 xy",
                     100 * share_of(gamut_primaries(Gamut::kSrgb).value(), primaries),
                     100 * share_of(gamut_primaries(Gamut::kP3).value(), primaries));
}

std::string as_typed(const Target& target) {
  // describe() gives the curve, the white and then the rest.
  const std::string start = describe({target.tone, target.white});
  Target greys = target;
  greys.gamut.reset();
  const bool is_linear = target.tone.kind == Tone::Kind::kGamma && target.tone.exponent == 1;
  return (is_linear ? "linear" : start.substr(0, start.find(','))) +
         (target.white ? ", white " + white_as_typed(*target.white) : ", native white") +
         describe(greys).substr(start.size()) +
         (target.gamut ? ", gamut " + gamut_as_typed(*target.gamut) : "");
}

}  // namespace color::detail
