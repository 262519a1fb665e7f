// Fitting each form of curve, and choosing among them.
#pragma once

#include "fit/solver.hpp"

namespace color::detail {

// Dead zones and knees, read straight off the series, for a fit to start from.
Spans suspected_spans(const Screening& screening);

// Whether the readings bear out a model's dead zones and knees.
struct Ends {
  // The model's dead zones and knees.
  Spans spans{};
  // For each channel, the highest level that reads as black, and whether a level below 1 reads as white.
  Rgb last_dark{};
  std::array<bool, 3> clips{};
  // Whether the readings rise past a knee.
  bool refutes_knee = false;
};
Ends ends_of(const Response& response, const Screening& screening);

// Fits an HDR display's roll-off to the colours in `screening.set_aside`.
RollOff roll_off_for(Response response, const Screening& screening);

// Power, sRGB form, gain-offset-gamma and spline.
using Forms = std::vector<Solution>;

// Fits every form. Patches that the spline's leave-one-out predictions contradict move to
// `screening.outliers`.
Forms fit_forms(Screening& screening);

// The simplest form that predicts left-out patches within 5% as well as the spline, and keeps close to
// the spline on every grey.
const Solution& best_of(const Forms& forms, const Screening& screening);

// Each patch's leave-one-out colour difference. Black and the top of each series get their fitted error,
// since no use of a model extrapolates past them.
std::vector<double> left_out_errors(const Solution& form, const Patches& patches,
                                    const DifferenceMetric& metric);

// Reports what was found in the readings, and how well they were fitted.
void report_fit(const Fit& fit, const Screening& screening, const Solution& chosen, const Ends& ends,
                FindingSink findings);

}  // namespace color::detail
