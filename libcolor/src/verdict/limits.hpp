// What each figure is called, and the limits that flags and tolerances stand for.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/finding.hpp"
#include "color/verdict.hpp"

namespace color::detail {

struct FigureRule {
  std::string_view name;
  // For sentences.
  std::string_view label;
  std::string_view unit;
  int decimals;
  // Whether a limit may name its greys.
  bool takes_greys = false;
  // Why a panel that fails it is rejected.
  Code code = Code::kTolerance;
  // How far past a bound a prediction still passes: half of the last digit shown, so that a white which is
  // set to its limit is not failed for its rounding.
  double slack = 1e-9;
};

// In the order of Figure.
inline constexpr std::array<FigureRule, 15> kFigures{{
    {"luminance", "Luminance", " cd/m2", 1, false, Code::kLuminance, 0.05},
    {"black", "Black", " cd/m2", 3},
    {"contrast", "Contrast", ":1", 0, false, Code::kContrast, 0.5},
    {"xy", "The error in x or y", "", 4, true},
    {"uv", "The distance from white in u'v'", "", 4, true},
    {"gamma", "Gamma", "", 3, true},
    {"delta_e_mean", "Grey error", "", 2, true, Code::kGreyError},
    {"delta_e_max", "The largest grey error", "", 2, true},
    {"colour_delta_e_mean", "The colours' mean dE2000", "", 2},
    {"colour_delta_e_max", "The colours' largest dE2000", "", 2},
    {"contrast_response", "Contrast response error", "%", 1, true},
    {"light_error", "Light error", "%", 2, true},
    {"coverage", "The gamut's coverage", "%", 1},
    {"light_given_up", "Light given up", "%", 1, false, Code::kLightGivenUp, 0.05},
    {"mismatch", "The mismatch", "", 2, true, Code::kMismatch},
}};

inline const FigureRule& rule_of(Figure figure) { return kFigures.at(static_cast<std::size_t>(figure)); }

// A value with its unit, and with `more` decimals than usual.
std::string shown(Figure figure, double value, int more = 0);
// Such as "gamma at 32..224".
std::string figure_in_words(const Limit& limit);
// Such as "2.1 to 2.3" or "at least 250:1".
std::string bounds_in_words(const Limit& limit);
// Such as "32..224" or "64, 128". Empty for all greys.
std::string greys_in_words(const Limit& limit);

// Throws Error for a limit that no display could fail, or that none could pass.
void require_valid(const Limit& limit);

// Whether the user wrote one, which then decides alone.
inline bool is_own(const std::optional<Specification>& specification) {
  return specification && !specification->is_short_form;
}
bool has_limit_on(const std::optional<Specification>& specification, std::initializer_list<Figure> figures);
// Whether ambient light changes the target or a limit.
bool uses_ambient(const Target& target, const std::optional<Specification>& specification);
// The target with the readings' ambient light, if it has none of its own and a use for it.
Target with_ambient_of(const Readings& readings, Target target,
                       const std::optional<Specification>& specification);

// The value's distance inside the nearer bound.
double margin_of(const Limit& limit, double value);
// The least margin among the limits, each as a fraction of its bound, or of half the way between two bounds.
// So figures of different units can be ranked. Minus infinity if a figure is not known.
double least_margin(const std::vector<LimitResult>& limits);

// What the last three of the limits stand for in a verification, and what the first four stand for.
std::vector<Limit> tolerance_limits(const Target& target, const PanelLimits& flags);
std::vector<Limit> panel_limits(const PanelLimits& flags);
// The tolerances' own specification, or else the one that their numbers stand for.
Specification specification_of(const Tolerances& tolerances, const Target& target);

// The 8-bit codes to measure for these limits, ascending: AAPM TG18's 18 greys, and any that a limit names.
std::vector<int> greys_for(std::span<const Limit> limits);

// A failure for a limit that fails, and a warning for one that is unsure.
Finding finding_for(const LimitResult& result);

}  // namespace color::detail
