// What a lot's report is made from. It keeps a few numbers of each panel, and does not depend on their order.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "batch/judge.hpp"

namespace color::detail {

struct Tally {
  explicit Tally(const std::vector<Limit>& limits);

  // One figure over all panels that have it.
  struct Column {
    Limit limit;
    std::vector<double> values{};
  };
  struct Whites {
    // x and y, without the table and with it. NaN where they are not known.
    std::array<std::array<float, 2>, 2> xy;
    Verdict result;
  };
  struct Named {
    // As from least_margin().
    double margin;
    BatchItem item;
  };
  // The minimum, maximum and sum of the ramps, at each point of their sketches.
  struct Spread {
    std::size_t count = 0;
    Sketch least{};
    Sketch most{};
    std::array<std::array<std::uint64_t, kSketchPoints>, 3> sum{};
  };

  void add(const BatchItem& item, const std::optional<Sketch>& sketch);
  // Of the limits alone.
  [[nodiscard]] std::vector<LimitStatistics> statistics() const;
  // An item's figure in one of the columns.
  [[nodiscard]] std::optional<double> value_in(std::size_t column, const BatchItem& item) const;

  // One for each limit, then one without bounds for each of a panel's usual figures that has no limit.
  std::vector<Column> columns;
  std::size_t limit_count;
  std::vector<double> errors_before;
  std::vector<Whites> whites;
  // For each finding code: how many panels have it as a reason to fail, and as a warning.
  std::map<std::string, std::size_t> reasons;
  std::map<std::string, std::size_t> warnings;
  // Over the panels that pass.
  Spread spread;
  // The first few of each, worst first.
  std::vector<Named> worst;
  std::vector<Named> errors;
};

// One self-contained web page. There is a tally and a lot for each of the batch's recipes.
std::string lot_page(const Batch& batch, const std::vector<Tally>& tallies, const std::vector<Lot>& lots);

}  // namespace color::detail
