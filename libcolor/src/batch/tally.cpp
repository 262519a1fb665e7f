#include "batch/tally.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "base/finding.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kMostNamed = 20;

void keep_if_among_worst(std::vector<Tally::Named>& list, const BatchItem& item, double excess) {
  const auto rank = [](const BatchItem& one, double by) {
    return std::tuple(one.reasons.empty(), -by, -one.figures.error_after.value_or(0), one.index);
  };
  const auto place = std::ranges::find_if(
      list, [&](const Tally::Named& other) { return rank(item, excess) < rank(other.item, other.excess); });
  if (place == list.end() && list.size() == kMostNamed) return;
  list.insert(place, {excess, item});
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

void Tally::add(const BatchItem& item, const std::optional<Sketch>& sketch, const PanelLimits& limits) {
  const PanelFigures& figures = item.figures;
  const auto floats = [](const std::optional<Chromaticity>& white) {
    return std::array{static_cast<float>(white ? white->x : NAN), static_cast<float>(white ? white->y : NAN)};
  };
  Panel panel{{},
              static_cast<float>(figures.error_before.value_or(NAN)),
              {floats(figures.white_before), floats(figures.white)},
              item.reasons.empty()};
  double excess = 0;
  for (std::size_t k = 0; k < kLimitRules.size(); ++k) {
    const LimitRule& rule = kLimitRules[k];
    const double value = (figures.*rule.figure).value_or(NAN);
    const double limit = (limits.*rule.limit).value_or(NAN);
    panel.figures[k] = static_cast<float>(value);
    if (rule.is_past(value, limit)) excess = std::max(excess, rule.is_least ? limit / value : value / limit);
  }
  panels.push_back(panel);
  count_codes(item.reasons, reasons);
  count_codes(item.findings, warnings);
  if (sketch && panel.passed) widen(spread, *sketch);
  if (item.status == BatchItem::Status::kFailed) {
    keep_if_among_worst(errors, item, 0);
  } else if (figures.error_after) {
    keep_if_among_worst(worst, item, excess);
  }
}

}  // namespace color::detail
