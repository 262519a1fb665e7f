// The part of prepare() that needs no list of formats and no Eigen, so that the Windows loader has it too.
#pragma once

#include <optional>

#include "check/check.hpp"
#include "color/checking.hpp"
#include "formats/format.hpp"

namespace color::detail {

struct PreparedData {
  Destination destination;
  std::vector<Finding> findings{};
  std::optional<Error> refusal{};
  Ramp ramp{};
  Table table{};
  std::string bytes{};
  Check check{};
  ScanoutOptions scanout{};
  std::optional<DisplayModel> display{};
  std::optional<Outcome> outcome{};
  std::optional<Prediction> prediction{};
  std::optional<GamutMatrix> matrix{};
  std::vector<LimitResult> limits{};
  WrittenColours colours{};
};

// The formats and functions that make a destination's table and bytes.
struct Route {
  // The format whose rules apply: for a header, that of its API.
  const Format& rules;
  // The format that was named.
  const Format& format = rules;
  std::string (*write)(const Output&) = nullptr;
  // From a ramp to heights.
  Table (*sample)(const Ramp&, const Capabilities&, FindingSink) = make_table;
  // False leaves out the drawing of the table, with its Check and its findings, none of which refuses it.
  bool draws = true;
};

Prepared prepare_on(const Route& route, const Calibration& calibration, Destination destination,
                    FindingSink findings);

// These two need the list of formats.
Route route_of(const WriteOptions& options);
Destination destination_of(const CheckOptions& options);

}  // namespace color::detail
