#include "report/figures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/text.hpp"
#include "curve/compare.hpp"
#include "report/page.hpp"
#include "signal/target.hpp"
#include "verdict/figures.hpp"

namespace color::detail {
namespace {

std::string gamut_as_typed(const Primaries& primaries) {
  std::string name = lower(gamut_name(primaries));
  std::ranges::replace(name, ' ', '-');
  return name;
}

std::string cell_of(const std::optional<double>& figure, fmt::format_string<double> form) {
  return figure ? fmt::format(form, double{*figure}) : "";
}

}  // namespace

LightUnit::LightUnit(const DisplayState& state, DisplayStates all)
    : LightUnit(
          all.front().luminance_scale && all.back().luminance_scale ? state.luminance_scale : std::nullopt,
          state.white()) {}

std::string figures_table(DisplayStates states) {
  std::vector<Cells> rows{{""}};
  for (const DisplayState& state : states) rows.front().push_back(capitalised(state.name));
  // A cell is empty where the state does not tell the figure, and a row of such cells is left out.
  const auto add = [&](std::string term, const auto& text_of) {
    Cells cells{std::move(term)};
    for (const DisplayState& state : states) cells.push_back(text_of(state.figures()));
    if (std::ranges::count(cells, "") < std::ssize(states)) rows.push_back(std::move(cells));
  };
  add(fmt::format("Mean grey error ({})", states.front().unit()),
      [](const Figures& of) { return cell_of(of.grey_error, "{:.2f}"); });
  add("White", [](const Figures& of) {
    return of.white ? fmt::format("x\u00A0{:.4f}, y\u00A0{:.4f}", of.white->x, of.white->y) : "";
  });
  add("Colour temperature",
      [](const Figures& of) { return of.white ? cell_of(temperature_of(*of.white), "{:.0f} K") : ""; });
  add("Luminance", [](const Figures& of) { return cell_of(of.luminance, "{:.1f} cd/m\u00B2"); });
  add("Black", [](const Figures& of) { return cell_of(of.black, "{:.3g} cd/m\u00B2"); });
  add("Contrast", [](const Figures& of) {
    return of.contrast == HUGE_VAL ? "unbounded" : cell_of(of.contrast, "{:.0f}:1");
  });
  return table_of(rows);
}

std::string readings_in_words(const Readings& readings) {
  return fmt::format("{} in {}{}", readings.rows.size(), bare_name(readings.file),
                     readings.loaded && !is_identity(*readings.loaded) ? ", with a table loaded" : "");
}

Facts record_of(const Readings& readings, bool names_missing) {
  Facts facts{{"Display", readings.display},
              {"Meter", readings.meter},
              {"Correction", readings.correction},
              {"Measured on", readings.date}};
  if (!names_missing) std::erase_if(facts, [](const auto& fact) { return fact.second.empty(); });
  for (auto& [term, value] : facts) {
    if (value.empty()) value = "not recorded";
  }
  return facts;
}

std::string coverage_of(const Primaries& primaries) {
  return fmt::format("{:.1f}% of sRGB and {:.1f}% of P3, by area in CIE 1931 xy",
                     100 * gamut_coverage(gamut_primaries(Gamut::kSrgb).value(), primaries),
                     100 * gamut_coverage(gamut_primaries(Gamut::kP3).value(), primaries));
}

std::string as_typed(const Target& target) {
  Target greys = target;
  greys.gamut.reset();
  const std::string text = describe_as_typed(greys);
  const bool is_linear =
      target.tone.kind == Tone::Kind::kGamma && target.tone.exponent == 1 && target.greys.empty();
  return (is_linear ? "linear" + text.substr(text.find(',')) : text) +
         (target.gamut ? ", gamut " + gamut_as_typed(*target.gamut) : "");
}

}  // namespace color::detail
