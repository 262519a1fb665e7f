#include "batch/tally.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <span>
#include <tuple>

#include "base/finding.hpp"
#include "model/statistics.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kMostNamed = 20;

void keep_if_among_worst(std::vector<Tally::Named>& list, const BatchItem& item, double margin) {
  const auto rank = [](const BatchItem& one, double by) {
    return std::tuple(-static_cast<int>(one.result()), by, -one.figures.error_after.value_or(0), one.index);
  };
  const auto place = std::ranges::find_if(
      list, [&](const Tally::Named& other) { return rank(item, margin) < rank(other.item, other.margin); });
  if (place == list.end() && list.size() == kMostNamed) return;
  list.insert(place, {margin, item});
  if (list.size() > kMostNamed) list.pop_back();
}

void count_codes(const std::vector<Finding>& findings, std::map<std::string, std::size_t>& counts) {
  std::set<std::string> codes;
  for (const Finding& finding : findings) {
    if (finding.severity != Severity::kNote && codes.insert(finding.code).second) ++counts[finding.code];
  }
}

void widen(Tally::Spread& spread, const Sketch& sketch) {
  if (spread.count++ == 0) spread.least = sketch;
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < kSketchPoints; ++i) {
      spread.least[c][i] = std::min(spread.least[c][i], sketch[c][i]);
      spread.most[c][i] = std::max(spread.most[c][i], sketch[c][i]);
      spread.sum[c][i] += sketch[c][i];
    }
  }
}

}  // namespace

Tally::Tally(const std::vector<Limit>& limits) : limit_count(limits.size()) {
  for (const Limit& limit : limits) columns.push_back({limit});
  for (const Figure figure :
       {Figure::kLuminance, Figure::kContrast, Figure::kLightGivenUp, Figure::kDeltaEMean}) {
    if (std::ranges::count(limits, figure, &Limit::figure) == 0) columns.push_back({{figure}});
  }
}

std::optional<double> Tally::value_in(std::size_t column, const BatchItem& item) const {
  if (column < limit_count) return column < item.limits.size() ? item.limits[column].value : std::nullopt;
  const PanelFigures& of = item.figures;
  switch (columns[column].limit.figure) {
    case Figure::kLuminance:
      return of.luminance;
    case Figure::kContrast:
      return of.contrast;
    case Figure::kLightGivenUp:
      return of.light_given_up ? std::optional(100 * *of.light_given_up) : std::nullopt;
    default:
      return of.error_after;
  }
}

std::vector<LimitStatistics> Tally::statistics() const {
  std::vector<LimitStatistics> all;
  for (Column column : std::span(columns).first(limit_count)) {
    std::vector<double>& values = column.values;
    LimitStatistics& each = all.emplace_back(LimitStatistics{column.limit, values.size()});
    if (values.empty()) continue;
    // So that the sums do not depend on the order in which threads finish.
    std::ranges::sort(values);
    const double centre = each.mean.emplace(mean(values));
    if (values.size() < 2) continue;
    double squares = 0;
    for (const double value : values) squares += (value - centre) * (value - centre);
    const double deviation =
        each.deviation.emplace(std::sqrt(squares / static_cast<double>(values.size() - 1)));
    if (deviation > 1e-9 * std::abs(centre)) each.cpk = margin_of(column.limit, centre) / (3 * deviation);
  }
  return all;
}

void Tally::add(const BatchItem& item, const std::optional<Sketch>& sketch) {
  const PanelFigures& figures = item.figures;
  const auto floats = [](const std::optional<Chromaticity>& white) {
    return std::array{static_cast<float>(white ? white->x : NAN), static_cast<float>(white ? white->y : NAN)};
  };
  whites.push_back({{floats(figures.white_before), floats(figures.white)}, item.result()});
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (const double value = value_in(k, item).value_or(NAN); std::isfinite(value))
      columns[k].values.push_back(value);
  }
  if (figures.error_before) errors_before.push_back(*figures.error_before);
  count_codes(item.reasons, reasons);
  count_codes(item.findings, warnings);
  if (sketch && item.reasons.empty()) widen(spread, *sketch);
  if (item.status == BatchItem::Status::kFailed) {
    keep_if_among_worst(errors, item, 0);
  } else if (figures.error_after) {
    keep_if_among_worst(worst, item, least_margin(item.limits));
  }
}

}  // namespace color::detail

namespace color {

std::vector<std::vector<std::string>> rows_of(const std::vector<LimitStatistics>& limits) {
  using namespace detail;
  std::vector<std::vector<std::string>> rows{{"Figure", "Limit", "Panels", "Mean", "Deviation", "Cpk"}};
  for (const auto& [limit, count, centre, deviation, cpk] : limits) {
    rows.push_back({figure_in_words(limit), bounds_in_words(limit), std::to_string(count),
                    centre ? shown(limit.figure, *centre) : "",
                    deviation ? fmt::format("{:.{}f}", *deviation, rule_of(limit.figure).decimals + 1) : "",
                    cpk ? fmt::format("{:.2f}", *cpk) : ""});
  }
  return rows;
}

}  // namespace color
