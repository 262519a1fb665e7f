// The page about a lot. Its size does not depend on the number of panels.
#include "report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "batch/tally.hpp"
#include "report/figures.hpp"
#include "signal/encoding.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kBins = 40;
constexpr std::size_t kMostWhites = 299;

// With any bounds drawn in. Nothing is added where no panel has the figure.
void add_histogram(std::vector<Chart>& charts, std::string title, std::string unit,
                   std::vector<double> values, const Limit& limit) {
  if (values.empty()) return;
  std::ranges::sort(values);
  const Figure figure = limit.figure;
  Chart chart{std::move(title), std::move(unit), "Panels",
              fmt::format("From {} to {}, with a median of {}.", shown(figure, values.front()),
                          shown(figure, values.back()), shown(figure, values[values.size() / 2]))};
  const double low = std::min({values.front(), limit.min.value_or(HUGE_VAL), limit.max.value_or(HUGE_VAL)});
  const double high = std::max({values.back(), limit.min.value_or(-HUGE_VAL), limit.max.value_or(-HUGE_VAL)});
  const double width =
      std::max({high - low, 0.01 * high, std::pow(10.0, 1 - rule_of(figure).decimals)}) / kBins;
  // A bound is an edge, so that no bar stands on both sides of it.
  const double edge = limit.min.value_or(limit.max.value_or(low));
  const double first = edge - std::ceil((edge - low) / width) * width;
  std::array<double, kBins + 2> counts{};
  std::array<bool, kBins + 2> has_reject{};
  for (const double value : values) {
    const auto bin = static_cast<std::size_t>(std::clamp((value - first) / width, 0.0, kBins + 1.0));
    ++counts[bin];
    has_reject[bin] |= margin_of(limit, value) < -rule_of(figure).slack;
  }
  const auto x = [&](std::size_t bin) { return first + static_cast<double>(bin) * width; };
  Series bars{"", Pen::kBlue, {{x(0), 0}}, false, true};
  // One panel among thousands would be too low a bar to see.
  Series rejects{"past the limit", Pen::kRed, {}, true};
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    if (counts[bin] == 0) continue;
    bars.points.insert(bars.points.end(),
                       {{x(bin), 0}, {x(bin), counts[bin]}, {x(bin + 1), counts[bin]}, {x(bin + 1), 0}});
    if (has_reject[bin]) rejects.points.push_back({(x(bin) + x(bin + 1)) / 2, counts[bin]});
  }
  chart.low = {x(0), 0};
  chart.high = {x(kBins), std::max(1.05 * std::ranges::max(counts), 5.0)};
  chart.series = {bars};
  for (const std::optional<double>& at : {limit.min, limit.max}) {
    if (at)
      chart.series.push_back({fmt::format("limit, {:g}{}", *at, rule_of(figure).unit),
                              Pen::kRed,
                              {{*at, 0}, {*at, chart.high.y}}});
  }
  if (!rejects.points.empty()) chart.series.push_back(rejects);
  charts.push_back(std::move(chart));
}

// Merges whites on the finest grid that gives at most kMostWhites marks, so that no outlier is dropped.
Series marks_of_whites(const Tally& tally, bool is_after, Verdict result) {
  Series series{std::string(name_of(result)),
                std::array{Pen::kInk, Pen::kBlue, Pen::kRed}[static_cast<std::size_t>(result)],
                {},
                true};
  std::set<std::pair<double, double>> cells;
  double cell = 1e-5;
  do {
    cell *= 1.5;
    cells.clear();
    for (const Tally::Whites& panel : tally.whites) {
      const auto [x, y] = panel.xy[is_after ? 1 : 0];
      if (panel.result == result && std::isfinite(x + y) && cells.size() <= kMostWhites)
        cells.emplace(std::round(x / cell), std::round(y / cell));
    }
  } while (cells.size() > kMostWhites);
  for (const auto& [x, y] : cells) series.points.push_back({x * cell, y * cell});
  return series;
}

void add_whites(std::vector<Chart>& charts, const Tally& tally, bool is_after,
                const std::optional<Chromaticity>& target) {
  Chart chart{is_after ? "Whites" : "Whites without a table", "x", "y",
              "Whites that lie close together share a mark."};
  for (const Verdict result : {Verdict::kPass, Verdict::kUnsure, Verdict::kFail}) {
    if (Series marks = marks_of_whites(tally, is_after, result); !marks.points.empty())
      chart.series.push_back(std::move(marks));
  }
  if (chart.series.empty()) return;
  const XY centre = target ? XY{target->x, target->y} : chart.series.front().points.front();
  chart.low = {centre.x - 0.002, centre.y - 0.002};
  chart.high = {centre.x + 0.002, centre.y + 0.002};
  if (target) chart.series.push_back({"target", Pen::kAmber, {centre}, true});
  charts.push_back(std::move(chart));
}

std::string title_of(const Limit& limit) {
  return std::string(rule_of(limit.figure).label) +
         (limit.greys.empty() ? "" : " at " + greys_in_words(limit));
}

std::vector<Chart> figure_charts(const Tally& tally, const BatchRecipe& recipe) {
  const Target target = recipe.recipe.target.value_or(Target{});
  const std::string error_unit = fmt::format("Mean {}", encoding_of(target.tone).error_unit);
  std::vector<Chart> charts;
  for (const auto& [limit, values] : tally.columns) {
    const std::string_view unit = rule_of(limit.figure).unit;
    add_histogram(charts, title_of(limit),
                  limit.figure == Figure::kDeltaEMean ? error_unit
                  : unit == ":1"                      ? "White over black"
                  : unit == "%"                       ? "Per cent"
                  : unit.empty()                      ? std::string(name_of(limit.figure))
                                                      : "cd/m\u00B2",
                  values, limit);
  }
  add_histogram(charts, "Grey error without a table", error_unit, tally.errors_before, {Figure::kDeltaEMean});
  return charts;
}

std::vector<Chart> spread_charts(const Tally::Spread& spread) {
  std::vector<Chart> charts;
  for (std::size_t c = 0; c < 3; ++c) {
    Chart chart{std::array{"Red", "Green", "Blue"}[c],
                "Input",
                "Output minus input (8-bit codes)",
                "",
                {{"mean", std::array{Pen::kRed, Pen::kGreen, Pen::kBlue}[c]},
                 {"lowest and highest", Pen::kGuide},
                 {"", Pen::kGuide}}};
    chart.high.y = 1;
    int widest = 0;
    for (std::size_t i = 0; i < kSketchPoints; ++i) {
      const double input = static_cast<double>(i) / (kSketchPoints - 1);
      const std::array<double, 3> heights{
          static_cast<double>(spread.sum[c][i]) / static_cast<double>(spread.count), 1.0 * spread.least[c][i],
          1.0 * spread.most[c][i]};
      for (std::size_t k = 0; k < 3; ++k)
        chart.series[k].points.push_back({input, heights[k] / 257 - 255 * input});
      widest = std::max(widest, spread.most[c][i] - spread.least[c][i]);
    }
    chart.caption = fmt::format("The ramps are at most {:.1f} codes apart.", widest / 257.0);
    charts.push_back(std::move(chart));
  }
  return charts;
}

std::string reason_in_words(const std::string& code) {
  for (const FigureRule& rule : kFigures) {
    if (code == code_name(rule.code) && rule.code != Code::kTolerance)
      return fmt::format("{} past its limit", rule.label);
  }
  if (code == code_name(Code::kReach)) return "Short of the target's luminance";
  if (code == code_name(Code::kFit)) return "Poor fit";
  return code == code_name(Code::kTolerance) ? "Past a tolerance" : "Error";
}

std::string counts_table(std::string_view heading, const std::map<std::string, std::size_t>& counts,
                         std::size_t panels, std::string (*label)(const std::string&)) {
  if (counts.empty()) return "";
  std::multimap<std::size_t, std::string, std::greater<>> by_count;
  for (const auto& [code, count] : counts) by_count.emplace(count, code);
  std::string out = fmt::format("<table><tr><th>{}</th><th>Panels</th><th>Of the lot</th></tr>\n", heading);
  for (const auto& [count, code] : by_count) {
    out += fmt::format("<tr><td>{}</td><td>{}</td><td>{:.2f}%</td></tr>\n", escape_markup(label(code)), count,
                       100.0 * static_cast<double>(count) / static_cast<double>(panels));
  }
  return out + "</table>\n";
}

std::string worst_tables(const Tally& tally) {
  std::string out;
  if (!tally.worst.empty()) {
    out +=
        "<h2>The worst panels</h2>\n<p>Those that fail come first, then the unsure. Within each, they are "
        "ranked by their least margin, "
        "in per cent of its limit, or else by their grey error.</p>\n<div "
        "class=\"wide\"><table><tr><th>Panel</th>";
    for (const Tally::Column& column : tally.columns)
      out += fmt::format("<th>{}</th>", escape_markup(figure_in_words(column.limit)));
    out += "<th>Margin</th><th>Result</th></tr>\n";
    for (const Tally::Named& named : tally.worst) {
      const BatchItem& item = named.item;
      out += fmt::format("<tr><td>{}</td>",
                         escape_markup((item.panel.empty() ? item.input : item.panel).substr(0, 300)));
      for (std::size_t k = 0; k < tally.columns.size(); ++k) {
        const std::optional<double> value = tally.value_in(k, item);
        out += fmt::format("<td>{}</td>", value ? shown(tally.columns[k].limit.figure, *value) : "");
      }
      out += fmt::format("<td>{}</td>",
                         std::isfinite(named.margin) ? fmt::format("{:.1f}%", 100 * named.margin) : "");
      std::string result =
          std::array{"Pass", "Unsure", "<strong>Fail.</strong>"}[static_cast<std::size_t>(item.result())];
      for (const Finding& reason : item.reasons) result.append(" ").append(escape_markup(reason.message));
      out += fmt::format("<td>{}</td></tr>\n", result);
    }
    out += "</table></div>\n";
  }
  if (tally.errors.empty()) return out;
  out += fmt::format("<h2>Errors: {} of {}</h2>\n<ul>\n", tally.errors.size(),
                     tally.reasons.at(std::string(code_name(Code::kError))));
  for (const Tally::Named& named : tally.errors)
    out += "<li>" + escape_markup(named.item.error.substr(0, 600)) + "</li>\n";
  return out + "</ul>\n";
}

std::string about_lot(const BatchRecipe& recipe, const Tally& tally, const Lot& lot, bool is_measured) {
  std::string out =
      fmt::format("<p class=\"verdict {}\"><strong>Yield {:.1f}%.</strong> {} of {} pass{}.{}</p>\n<dl>\n",
                  lot.passed + lot.unsure == 0 ? "failure" : (lot.passed < lot.panels ? "warning" : "good"),
                  yield_of(lot), lot.passed, counted(lot.panels, "panel"),
                  lot.recipe.empty() ? "" : " for " + escape_markup(lot.recipe),
                  lot.unsure == 0 ? "" : fmt::format(" {} more may pass: measure to be sure.", lot.unsure));
  const auto add = [&](std::string_view term, const std::string& value) {
    out += fmt::format("<dt>{}</dt><dd>{}</dd>\n", term, escape_markup(value));
  };
  if (const auto& target = recipe.recipe.target) {
    add("Target", as_typed(lot.match ? lot.match->target : *target));
    add("The figures are", is_measured ? "measured, with each panel's table loaded"
                                       : "predicted, for each panel with its table loaded");
  }
  if (const auto& own = recipe.recipe.specification; own && !own->name.empty())
    add("Specification", own->name);
  if (!lot.mean.empty()) add("Mean ramp", lot.mean);
  for (const Finding& finding : lot.findings)
    add(finding.is(Code::kMean) ? "One table for all" : (finding.is(Code::kMatch) ? "Matching" : ""),
        finding.message);
  out += "</dl>\n";
  if (!lot.limits.empty()) out += "<h2>The limits</h2>\n" + table_of(rows_of(lot.limits));
  if (!tally.reasons.empty() || !tally.warnings.empty()) {
    out +=
        "<h2>Reasons and warnings</h2>\n<p>A panel may have several.</p>\n<div class=\"charts\" "
        "style=\"align-items:start\">" +
        counts_table("Reason for failing", tally.reasons, lot.panels, reason_in_words) +
        counts_table("Warning", tally.warnings, lot.panels, [](const std::string& code) { return code; }) +
        "</div>\n";
  }
  if (const std::vector<Chart> charts = figure_charts(tally, recipe); !charts.empty())
    out += section("The panels", "", charts);
  std::vector<Chart> whites;
  for (const bool is_after : {false, true})
    add_whites(whites, tally, is_after, recipe.recipe.target.value_or(Target{}).white);
  if (!whites.empty()) out += section("Their whites", "", whites);
  if (tally.spread.count > 0)
    out += section("The ramps of the panels that do not fail", "", spread_charts(tally.spread));
  return out + worst_tables(tally);
}

}  // namespace

std::string lot_page(const Batch& batch, const std::vector<Tally>& tallies, const std::vector<Lot>& lots) {
  std::string body;
  for (std::size_t i = 0; i < lots.size(); ++i)
    body += about_lot(batch.recipes[i], tallies[i], lots[i], batch.verify);
  const std::string name =
      batch.inputs.size() == 1 && batch.listed.empty() ? ": " + to_utf8(batch.inputs.front()) : "";
  return html_page("Lot" + name, "yield", body);
}

}  // namespace color::detail
