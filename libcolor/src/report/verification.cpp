// The page about a verification. Every figure on it is measured, and none comes from a model.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/finding.hpp"
#include "base/text.hpp"
#include "color/report.hpp"
#include "report/charts.hpp"
#include "report/page.hpp"
#include "report/swatches.hpp"
#include "verdict/verify.hpp"

namespace color {
namespace detail {
namespace {

std::string pass_or_fail(DisplayStates states, const Target& target) {
  const DisplayState& after = states.back();
  const std::vector<std::string>& failures = after.verification.failures;
  std::string text = fmt::format("As measured, greys are {:.2f} {} on average from the target ({}).",
                                 after.error(), after.unit(), as_typed(target));
  if (states.size() > 1) text += fmt::format(" Before, they were {:.2f}.", states.front().error());
  if (const auto& colours = after.verification.colour_error)
    text += fmt::format(" Colours are {:.2f} off on average.", colours->mean);
  for (const std::string& failure : failures) text += " " + failure;
  return failures.empty() ? verdict(Severity::kNote, "Pass.", text)
                          : verdict(Severity::kFailure, "Fail.", text);
}

Facts measured_facts(DisplayStates states) {
  const DisplayState& after = states.back();
  const Verification& result = after.verification;
  Facts facts;
  if (const auto& light = result.light_error) {
    facts.emplace_back("Linearity", fmt::format("{:.2f}% off the wanted light on average, {:.2f}% at most",
                                                100 * light->mean, 100 * light->max));
  }
  if (const auto& lost = after.figures().light_given_up) facts.push_back(light_given_up_fact(*lost));
  if (const auto& primaries = after.figures().primaries) facts.emplace_back("Gamut", coverage_of(*primaries));
  return facts;
}

std::string number_cell(const std::optional<double>& value, int decimals, double factor = 1) {
  return value ? fmt::format("{:.{}f}", *value * factor, decimals) : "";
}

// The greys of the last state, with the first one's where it has the same level.
std::string greys_table(DisplayStates states) {
  const DisplayState& after = states.back();
  const LightUnit light(after, states);
  const bool is_gsdf = after.verification.max_contrast_error.has_value();
  std::vector<Cells> rows{{"Level", "Wanted", "Measured", std::string(after.unit())}};
  const bool is_linear = after.verification.light_error.has_value();
  if (!after.is_pq())
    rows[0].emplace_back(is_gsdf ? "Contrast error (%)" : (is_linear ? "Light error (%)" : "Gamma"));
  const std::size_t own_columns = rows[0].size();
  std::size_t matched = 0;
  if (states.size() > 1)
    rows[0].insert(rows[0].end(), {"Measured before", fmt::format("{} before", after.unit())});
  for (const GreyLevel& grey : after.verification.greys) {
    Cells cells{number_cell(grey.level, 3), number_cell(grey.wanted[1], 3, light.factor),
                number_cell(grey.measured[1], 3, light.factor), number_cell(grey_error_of(grey), 2)};
    if (!after.is_pq())
      cells.push_back(is_gsdf
                          ? number_cell(grey.contrast_error, 1, 100)
                          : (is_linear ? number_cell(grey.light_error, 2, 100) : number_cell(grey.gamma, 2)));
    // Files round their levels differently.
    constexpr double kSameLevel = 1e-4;
    const std::vector<GreyLevel>& earlier = states.front().verification.greys;
    const auto same = std::ranges::lower_bound(earlier, grey.level - kSameLevel, {}, &GreyLevel::level);
    if (states.size() > 1 && same != earlier.end() && same->level <= grey.level + kSameLevel) {
      cells.push_back(number_cell(same->measured[1], 3, LightUnit(states.front(), states).factor));
      cells.push_back(number_cell(grey_error_of(*same), 2));
      ++matched;
    }
    cells.resize(rows[0].size());
    rows.push_back(std::move(cells));
  }
  // Two different charts have few levels in common.
  for (Cells& cells : rows)
    cells.resize(2 * matched < after.verification.greys.size() ? own_columns : cells.size());
  return fmt::format("<h2>The greys</h2>\n<p>Levels run from 0 to 1, and luminance is in {}.</p>\n{}",
                     light.name, table_of(rows));
}

std::string colours_table(const DisplayState& state, const LightUnit& light) {
  if (state.verification.colours.empty()) return "";
  const auto xyy = [&](const Xyz& colour) {
    return fmt::format("{:.4f}, {:.4f}, {:.2f}", chromaticity(colour).x, chromaticity(colour).y,
                       colour[1] * light.factor);
  };
  std::vector<Cells> rows{{"Red, green, blue", "Wanted x, y, Y", "Measured x, y, Y", "dE2000"}};
  for (const ColourPatch& patch : state.verification.colours) {
    rows.push_back({fmt::format("{:.2f}, {:.2f}, {:.2f}", patch.level[0], patch.level[1], patch.level[2]),
                    xyy(patch.wanted), xyy(patch.measured), number_cell(patch.delta_e, 2)});
  }
  return swatches_of(state.verification.colours, state.verification.greys.back().wanted,
                     "Each pair has the wanted colour on the left and the measured one on the right, above "
                     "its dE2000 and its codes.") +
         table_of(rows);
}

}  // namespace
}  // namespace detail

std::string verification_report(const std::optional<Readings>& before, const Readings& after,
                                const Target& target, const Tolerances& tolerances, FindingSink findings) {
  using namespace detail;
  std::vector<DisplayState> states;
  std::vector<Finding> all;
  Facts facts = record_of(after, true);
  if (const auto& own = tolerances.specification; own && !own->name.empty())
    facts.emplace_back("Specification", own->name);
  const auto add = [&](const std::string& name, const Readings& readings, const Target& wanted) {
    // The readings' own findings go on the page, but not to the caller a second time.
    std::vector<Finding> found = readings.findings;
    states.push_back({name,
                      verify_knowing({states.empty() ? std::nullopt : states.front().figures().luminance},
                                     readings, wanted, tolerances, &found),
                      readings.luminance_scale});
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (before) found[i] = found_in(printable(readings.file), found[i]);
      if (i >= readings.findings.size()) findings.add(found[i]);
      all.push_back(found[i]);
    }
    facts.emplace_back(before ? "Readings " + name : "Readings", readings_in_words(readings));
  };
  // The chart from before need not hold the colours that a gamut is judged on.
  Target greys = target;
  greys.gamut.reset();
  if (before) add("before", *before, greys);
  add(before ? "after" : "measured", after, target);
  Target lit = target;
  lit.ambient = states.back().verification.ambient;
  if (lit.ambient > 0)
    facts.emplace_back("Ambient light",
                       fmt::format("{:g} cd/m\u00B2, which only the limits include", lit.ambient));
  std::ranges::copy(measured_facts(states), std::back_inserter(facts));

  const std::vector<LimitResult>& limits = states.back().verification.limits;
  std::vector<Chart> charts = grey_charts(states, limits);
  if (states.back().figures().primaries) charts.push_back(gamut_chart(states, target.gamut));
  return html_page(
      bare_name(after.file), "verification",
      pass_or_fail(states, lit) + table_of(rows_of(limits)) + summary_of(figures_table(states), facts) +
          section("The display, as measured", "", charts) + findings_list("On the readings", all) +
          colours_table(states.back(), LightUnit(states.back(), states)) + greys_table(states));
}

}  // namespace color
