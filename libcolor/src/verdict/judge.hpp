// The one place where a figure is held against a limit, for readings and for predictions alike.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "color/verdict.hpp"

namespace color::detail {

// How far a predicted grey may be from the one that will be measured, 19 times in 20.
struct GreyDoubt {
  // In the units of GreyLevel::measured, in x or y, and in the unit of the grey error.
  double luminance = 0;
  double xy = 0;
  double delta_e = 0;
};

// What a prediction from readings does not know.
struct Doubt {
  std::function<GreyDoubt(const GreyLevel&)> of_grey;
  // As Uncertainty::mean.
  double mean = 0;
  // How much larger the colours' errors may be than predicted, in their unit.
  double colours = 0;
  // What to measure to be surer.
  std::string remedy;
  // False where no grey from half drive up was read, as in a run that was cut short.
  bool has_bright_greys = true;
};

// A display, as measured or as predicted.
struct Subject {
  const Verification& compared;
  const Target& target;
  // Why `compared` has no colour error, where that is so.
  std::optional<Error> no_colours{};
  // Null for a measurement.
  const Doubt* doubt = nullptr;
  // False for a prediction, even one without doubt.
  bool is_measured = false;
};

LimitResult judge(const Limit& limit, const Subject& subject);

// Where `codes`, which ascend, are too few to stand for the range: what to measure, as a sentence.
std::optional<std::string> lack_of_greys(GreyRange range, std::span<const int> codes);

// For the figure that only a lot has. `doubt` is 0 for a measurement, and `pair` is such as "A and B".
LimitResult judge_mismatch(const Limit& limit, double value, int grey, double doubt, const std::string& pair);

// A figure at one grey, in the figure's unit. Errors keep their sign. Nothing where that grey has none.
std::optional<double> figure_at(Figure figure, const GreyLevel& grey);

}  // namespace color::detail
