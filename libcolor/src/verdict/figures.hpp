// The one place where a display's figures are worked out, from readings or from a prediction.
#pragma once

#include <optional>
#include <span>

#include "color/verdict.hpp"
#include "signal/target.hpp"

namespace color::detail {

// From the readings of white and of black, and from those of the full primaries if there are any.
Figures figures_of(const Readings& readings, const Xyz& white, const Xyz& black);

// log(light) / log(level), where `light` is a fraction of the way from black to white. Nothing at the ends.
std::optional<double> effective_gamma(double level, double light);

// The fraction of a standard gamut's area in CIE 1931 xy that lies within the display's.
double gamut_coverage(const Primaries& standard, const Primaries& display);

// In CIE 1931 xy.
double area_of(const Primaries& gamut);
// The largest gamut that lies within those of one or more displays. Nothing where they share none.
std::optional<Primaries> common_gamut(std::span<const Primaries> displays);

inline double light_given_up(double before, double after) { return 1 - after / before; }

// The highest mean and the highest single error that pass, in the unit of that tone's errors.
inline std::pair<double, double> limits_for(const Tone& tone, const Tolerances& tolerances = {}) {
  return tone.kind == Tone::Kind::kPq ? std::pair(tolerances.mean_itp, tolerances.max_itp)
                                      : std::pair(tolerances.mean, tolerances.max);
}

// A target's greys on a display with a given black and white, and a measured grey's error from them.
class WantedGreys {
 public:
  // The colours are in units of `luminance_scale` cd/m2.
  WantedGreys(const Target& target, const Xyz& black, const Xyz& white,
              std::optional<double> luminance_scale);

  // How far from black toward white the light of that level should be.
  [[nodiscard]] double fraction(double level) const { return tone_.fraction(level); }
  [[nodiscard]] Xyz at(double level) const { return tone_.colour(level, black_, white_); }
  // The colour difference, in the unit of the target's encoding.
  [[nodiscard]] double error(const Xyz& seen, const Xyz& wanted, bool has_chromaticity) const;

 private:
  const Target& target_;
  Xyz black_;
  Xyz white_;
  double scale_;
  ToneScale tone_;
};

// `before` is the display as it was measured, and `calibrated` the same with the exact solution for the
// target. `ramp` is what is really loaded, over the full range.
Outcome outcome_of(const DisplayModel& before, const DisplayModel& calibrated, const Target& target,
                   const Ramp& ramp);

// The display's figures before and after an outcome.
Prediction prediction_of(const DisplayModel& before, const Target& target, const Outcome& outcome);

}  // namespace color::detail
