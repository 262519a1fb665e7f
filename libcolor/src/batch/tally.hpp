// What a lot's report is made from. It keeps 40 bytes of each panel, and does not depend on their order.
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
  // NaN marks an unknown figure.
  struct Panel {
    // In the order of kLimitRules.
    std::array<float, kLimitRules.size()> figures;
    float error_before;
    // x and y, without the table and with it.
    std::array<std::array<float, 2>, 2> whites;
    bool passed;
  };
  struct Named {
    // The largest factor by which a figure is past its limit; 0 if none is.
    double excess;
    BatchItem item;
  };
  // The minimum, maximum and sum of the ramps, at each point of their sketches.
  struct Spread {
    std::size_t count = 0;
    Sketch least{};
    Sketch most{};
    std::array<std::array<std::uint64_t, kSketchPoints>, 3> sum{};
  };

  void add(const BatchItem& item, const std::optional<Sketch>& sketch, const PanelLimits& limits);

  std::vector<Panel> panels;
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
