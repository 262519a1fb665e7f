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
  // The most readings past any channel's knee.
  std::size_t plateau_readings = 0;
  // Whether the readings rise within a dead zone, and past a knee.
  bool refutes_foot = false;
  bool refutes_knee = false;
};
Ends ends_of(const Response& response, const Screening& screening);

// Fits an HDR display's roll-off to the colours in `screening.set_aside`.
RollOff roll_off_for(Response response, const Screening& screening);
// The response to the greys, with that roll-off, and with a conversion where those colours show one.
Response with_hdr_colours(const Response& greys, const Screening& screening);
// The Cauchy loss over those colours.
double cost_of_colours(const Response& response, const Screening& screening);
// A mixed colour further from grey than a new white goes.
bool is_hdr_mixture(const Rgb& level);
// Fewer mixed colours tell too little of how well the others are predicted.
inline constexpr std::ptrdiff_t kFewestMixtures = 6;

// Fits the spline in every shape that the readings suggest, starting from the parametric fit `plain`. Returns
// the best, and lists them all in `tried`.
Solution fit_spline(const Screening& screening, const Response& plain, std::vector<TriedShape>& tried);

// Moves the colours that the other patches contradict to `screening.outliers`. False where there are none.
bool remove_model_outliers(const Solution& power, const Solution& spline, Screening& screening);

struct Forms {
  // Power, sRGB form, gain-offset-gamma and spline.
  std::vector<Solution> all{};
  std::vector<TriedShape> shapes{};

  [[nodiscard]] const Solution& spline() const { return all.back(); }
};

// Fits every form, without the model's outliers.
Forms fit_forms(Screening& screening);

// The simplest form that predicts left-out patches nearly as well as the spline, and keeps close to the
// spline on every grey.
const Solution& best_of(const Forms& forms, const Screening& screening);

// A form's parameters for one channel, with their standard errors.
std::vector<Parameter> parameters_of(const Solution& form, const Solution& spline, std::size_t channel);

// Each patch's leave-one-out colour difference. Black and the top of each series get their fitted error,
// since no use of a model extrapolates past them.
std::vector<double> left_out_errors(const Solution& form, const Patches& patches,
                                    const DifferenceMetric& metric);

// For Fit::choice.
std::string describe_choice(const Fit& fit, bool is_asked_for);

// Reports what was found in the readings, and how well they were fitted.
void report_fit(const Fit& fit, const Screening& screening, const Solution& chosen, const Ends& ends,
                FindingSink findings);

}  // namespace color::detail
