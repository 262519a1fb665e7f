// Fitting each form of curve, and choosing among them.
#pragma once

#include "fit/solver.hpp"

namespace color::detail {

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

}  // namespace color::detail
