// Fitting each form of curve, and choosing among them.
#pragma once

#include "fit/solver.hpp"

namespace color::detail {

// Dead zones and knees, read straight off the series, for a fit to start from.
Spans suspected_spans(const Screening& screening);

// Whether the readings bear out a model's dead zones and knees.
struct Ends {
  // The model's.
  Spans spans{};
  // For each channel, the highest level that reads as black, and whether a level below 1 reads as white.
  Rgb last_dark{};
  std::array<bool, 3> clips{};
  // Whether the readings rise past a knee.
  bool refutes_knee = false;
};
Ends ends_of(const Response& response, const Screening& screening);

// What an HDR display's colours, which were set aside, tell of how it rolls off.
RollOff roll_off_for(Response response, const Screening& screening);

// Power, sRGB form, gain-offset-gamma and spline.
using Forms = std::vector<Solution>;

// Moves to `screening.outliers` any patch that the others, through the spline, firmly predict otherwise.
Forms fit_forms(Screening& screening);

// The simplest form that predicts left-out patches within 5% as well as the spline, and keeps close to
// the spline on every grey.
const Solution& best_of(const Forms& forms, const Screening& screening);

// The difference between each patch and what the others predict for it. No use of a model reaches past the
// ends of a ramp, so a far miss in extrapolating to one does not count.
std::vector<double> left_out_errors(const Solution& form, const Patches& patches,
                                    const DifferenceMetric& metric);

// Reports what was found in the readings, and how well they were fitted.
void report_fit(const Fit& fit, const Screening& screening, const Solution& chosen, const Ends& ends,
                FindingSink findings);

}  // namespace color::detail
