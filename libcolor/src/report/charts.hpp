// The report's charts.
#pragma once

#include <optional>

#include "color/calibration.hpp"
#include "color/fitting.hpp"
#include "color/verify.hpp"
#include "report/svg.hpp"

namespace color::detail {

// A display's greys as a target judges them, from 52 simulated readings.
Verification greys_of(const DisplayModel& display, const Target& target);

Chart ramp_chart(const Ramp& ramp);
Chart departure_chart(const Ramp& ramp);
Chart response_chart(const Fit& fit);
Chart residual_chart(const Fit& fit);
// `after` is the prediction for the calibrated display, where there is one.
Chart gamma_chart(const Verification& before, const std::optional<Verification>& after);
Chart grey_error_chart(const Verification& before, const std::optional<Verification>& after);
// In cd/m2 on a log scale. Without a measured display, it is taken to follow PQ up to its peak.
Chart hdr_chart(const Calibration& calibration);
Chart gamut_chart(const DisplayModel& display, const Calibration& calibration);

}  // namespace color::detail
