// The report's charts.
#pragma once

#include <optional>
#include <vector>

#include "color/fitting.hpp"
#include "report/figures.hpp"
#include "report/svg.hpp"

namespace color::detail {

std::vector<Chart> ramp_charts(const Calibration& calibration);
std::vector<Chart> fit_charts(const Fit& fit);
// Error, grey balance, gamma, luminance and contrast response, as far as the states have them. Each limit on
// a figure of the greys is drawn into that figure's chart.
std::vector<Chart> grey_charts(DisplayStates states, const std::vector<LimitResult>& limits);
// The primaries of each state that has them, and those that a matrix aims at.
Chart gamut_chart(DisplayStates states, const std::optional<Primaries>& aim = {});
// For tables that act on PQ, where only the display's peak is known.
Chart hdr_chart(const Calibration& calibration);

}  // namespace color::detail
