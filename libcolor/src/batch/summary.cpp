#include "batch/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "input/input.hpp"
#include "verdict/json.hpp"

namespace color::detail {
namespace {

constexpr std::string_view kJsonStart = "{\"format_version\": 1, \"items\": [\n";
// After kSummaryHeadings.
constexpr std::string_view kCsvHeadings =
    "fit_mean_delta_e,fit_max_delta_e,outputs,warnings,error,findings,panel,white_x,white_y,luminance,"
    "contrast,"
    "light_given_up_percent,grey_error_before,grey_error_after,reason";

// A spreadsheet would run a cell that starts like a formula, even in quotes.
std::string cell(const std::string& raw) {
  const std::string text = printable(raw);
  const std::size_t first = text.find_first_not_of(' ');
  std::string out =
      first != std::string::npos && std::string_view("=+-@").find(text[first]) != std::string_view::npos
          ? "\"'"
          : "\"";
  for (const char c : text) out.append(c == '"' ? 2 : 1, c);
  return text.empty() ? "" : out + "\"";
}

std::string figure(const std::optional<double>& value, int decimals, double factor = 1) {
  return value ? fmt::format("{:.{}f}", *value * factor, decimals) : "";
}

Json json_of_columns(const BatchItem& item) {
  Json columns = Json::object();
  for (const auto& [heading, value] : item.columns) columns[heading] = value;
  return columns;
}

Json json_of_match(const Match& match) {
  const Target& target = match.target;
  Json bounds = Json::array();
  for (const auto& [figure, panel, value, without] : match.bounds)
    bounds.push_back({{"figure", figure}, {"panel", panel}, {"value", value}, {"without", without}});
  return {{"white", target.white},
          {"luminance", target.luminance},
          {"black", target.black},
          {"gamut", target.gamut},
          {"bounds", bounds}};
}

Json json_of_lot(const Lot& lot, const Tally& tally) {
  Json limits = Json::array();
  for (const LimitStatistics& each : lot.limits) {
    limits.emplace_back(each.limit)
        .update(
            {{"panels", each.count}, {"mean", each.mean}, {"deviation", each.deviation}, {"cpk", each.cpk}});
  }
  Json worst = Json::array();
  for (const auto& [margin, item] : tally.worst)
    worst.push_back({{"input", item.input},
                     {"panel", item.panel},
                     {"result", name_of(item.result())},
                     {"margin_percent", 100 * margin}});
  return {{"target", lot.recipe},
          {"panels", lot.panels},
          {"passed", lot.passed},
          {"unsure", lot.unsure},
          {"limits", limits},
          {"worst", worst},
          {"match", lot.match ? json_of_match(*lot.match) : Json()}};
}

}  // namespace

Summary::Summary(bool json, const std::vector<JudgedRecipe>& recipes) : json_(json) {
  for (const JudgedRecipe& recipe : recipes) {
    std::vector<std::size_t>& columns = columns_of_.emplace_back();
    std::map<Figure, int> counts;
    for (const Limit& limit : recipe.is_specified ? recipe.all_limits() : std::vector<Limit>{}) {
      const Figure figure = limit.figure;
      const int number = ++counts[figure];
      const std::string heading =
          fmt::format("spec_{}{}", name_of(figure), number > 1 ? fmt::format("_{}", number) : "");
      columns.push_back(
          static_cast<std::size_t>(std::ranges::find(limit_headings_, heading) - limit_headings_.begin()));
      if (columns.back() == limit_headings_.size()) limit_headings_.push_back(heading);
    }
  }
}

bool Summary::is_one(std::string_view start) {
  return start.starts_with(kJsonStart) || start.starts_with(kSummaryHeadings);
}

void Summary::add(const BatchItem& item, std::size_t recipe) {
  constexpr std::array kStatuses{"written", "up-to-date", "ignored", "failed", "rejected", "verified"};
  const char* status = kStatuses[static_cast<std::size_t>(item.status)];
  const std::string_view result = item.status == BatchItem::Status::kIgnored ? "" : name_of(item.result());
  const double margin = 100 * least_margin(item.limits);
  const auto& error = item.fit_error;
  const PanelFigures& figures = item.figures;
  rows_.resize(item.total);
  std::string& row = rows_[item.index];
  if (json_) {
    row = one_line({{"input", item.input},
                    {"target", item.recipe},
                    {"status", status},
                    {"result", result},
                    {"fit_delta_e", error},
                    {"outputs", item.outputs},
                    {"warnings", item.warnings},
                    {"error", item.error},
                    {"findings", item.findings},
                    {"panel", item.panel},
                    {"white", figures.white},
                    {"white_before", figures.white_before},
                    {"luminance", figures.luminance},
                    {"contrast", figures.contrast},
                    {"light_given_up", figures.light_given_up},
                    {"grey_error", {{"before", figures.error_before}, {"after", figures.error_after}}},
                    {"reasons", item.reasons},
                    {"limits", item.limits},
                    {"margin_percent", margin},
                    {"checksums", item.checksums},
                    {"columns", json_of_columns(item)}});
  } else {
    std::vector<std::string_view> codes;
    codes.reserve(item.findings.size());
    for (const Finding& finding : item.findings) codes.emplace_back(finding.code);
    row = fmt::format("{},{},{},{},{},{},{},{},{}", cell(item.input), cell(item.recipe), status, result,
                      error ? fmt::format("{:.4f},{:.4f}", error->mean, error->max) : ",",
                      cell(fmt::format("{}", fmt::join(item.outputs, "; "))),
                      cell(fmt::format("{}", fmt::join(item.warnings, " "))), cell(item.error),
                      fmt::join(codes, " "));
    row += fmt::format(",{},{},{},{},{},{},{},{}", cell(item.panel),
                       figures.white ? fmt::format("{:.4f},{:.4f}", figures.white->x, figures.white->y) : ",",
                       figure(figures.luminance, 2), figure(figures.contrast, 1),
                       figure(figures.light_given_up, 2, 100), figure(figures.error_before, 3),
                       figure(figures.error_after, 3),
                       cell(fmt::format("{}", fmt::join(warnings_of(item.reasons), " "))));
    std::vector<std::string> cells(limit_headings_.size());
    for (std::size_t i = 0; i < std::min(item.limits.size(), columns_of_[recipe].size()); ++i)
      cells[columns_of_[recipe][i]] =
          figure(item.limits[i].value, rule_of(item.limits[i].limit.figure).decimals + 2);
    if (!cells.empty())
      row += fmt::format(",{},{}", fmt::join(cells, ","), std::isfinite(margin) ? figure(margin, 2) : "");
    row += "," + cell(fmt::format("{}", fmt::join(item.checksums, "; ")));
    // Logs may differ in their columns, which are lined up at the end.
    std::vector<std::string> headings;
    for (const auto& [heading, value] : item.columns) {
      headings.push_back(heading);
      row += '\n' + cell(value);
    }
    kind_of_row_.resize(item.total);
    kind_of_row_[item.index] = &*kinds_.insert(std::move(headings)).first;
  }
  row.shrink_to_fit();
}

// `out` holds the fixed headings.
void Summary::append_csv(std::string& out) {
  if (!limit_headings_.empty()) out += fmt::format(",{},margin_percent", fmt::join(limit_headings_, ","));
  out += ",checksums";
  const std::string own = "," + out + ",";
  std::vector<std::string> headings;
  for (const std::vector<std::string>& kind : kinds_) {
    for (const std::string& heading : kind) {
      if (std::ranges::count(headings, heading) > 0) continue;
      headings.push_back(heading);
      out += "," + cell((own.find("," + lower(heading) + ",") != kNowhere ? "log_" : "") + heading);
    }
  }
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    std::string_view rest = rows_[i];
    const auto next_part = [&] {
      const std::string_view part = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(part.size() + 1, rest.size()));
      return part;
    };
    out.append("\n").append(next_part());
    std::map<std::string_view, std::string_view> cells;
    for (const std::string& heading : *kind_of_row_[i]) cells[heading] = next_part();
    for (const std::string& heading : headings) out.append(",").append(cells[heading]);
    rows_[i] = {};
  }
  out += '\n';
}

std::string Summary::take(const std::vector<Lot>& lots, const std::vector<Tally>& tallies) {
  std::size_t size = 400;
  for (const std::string& row : rows_) size += row.size() + 2;
  std::string out;
  out.reserve(size);
  out += json_ ? std::string(kJsonStart) : std::string(kSummaryHeadings).append(kCsvHeadings);
  if (!json_) {
    append_csv(out);
    return out;
  }
  for (const std::string& row : rows_) out.append(row).append(&row != &rows_.back() ? ",\n" : "\n");
  rows_ = {};
  Json totals = Json::array();
  for (std::size_t i = 0; i < lots.size(); ++i) totals.push_back(json_of_lot(lots[i], tallies[i]));
  return out.append("], \"lots\": ").append(one_line(totals)).append("}\n");
}

}  // namespace color::detail
