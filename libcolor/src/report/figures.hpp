// What a report says of a display, in numbers and words.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "color/calibration.hpp"
#include "color/verdict.hpp"
#include "model/transform.hpp"
#include "report/page.hpp"
#include "verdict/compare.hpp"

namespace color::detail {

// A display before or after its calibration, as it was measured or as a model has it.
struct DisplayState {
  // In lower case, such as "before".
  std::string name;
  Verification verification;
  std::optional<double> luminance_scale{};

  [[nodiscard]] const Figures& figures() const { return verification.figures; }
  [[nodiscard]] double error() const { return figures().grey_error.value_or(0); }
  [[nodiscard]] std::string_view unit() const { return figures().error_unit; }
  [[nodiscard]] bool is_pq() const { return verification.error_itp.has_value(); }
  [[nodiscard]] const Xyz& white() const { return verification.greys.back().measured; }
};

// One state, or those before and after.
using DisplayStates = std::span<const DisplayState>;

// Shows luminance in cd/m2, or else in per cent of white.
struct LightUnit {
  LightUnit(std::optional<double> luminance_scale, const Xyz& white)
      : factor(luminance_scale.value_or(100 / white[1])),
        name(luminance_scale ? "cd/m\u00B2" : "% of white") {}
  // In per cent unless all the states are in cd/m2.
  LightUnit(const DisplayState& state, DisplayStates all);

  double factor;
  std::string_view name;
};

// A table with a column for each state.
std::string figures_table(DisplayStates states);

// Such as "177 in lcd.ti3".
std::string readings_in_words(const Readings& readings);

// The display, the meter, its correction and the date. What the readings do not tell is said to be missing,
// or without `names_missing` left out.
Facts record_of(const Readings& readings, bool names_missing);

// The percentages of sRGB and of P3 that the primaries cover, in words.
std::string coverage_of(const Primaries& primaries);

// With the names that a person types, such as "linear, white D65".
std::string as_typed(const Target& target);

}  // namespace color::detail
