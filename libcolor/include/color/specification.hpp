// What a display's owner requires of it. docs/specifications.md defines each figure.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "color/export.hpp"

namespace color {

// What a limit can be set on. New ones are added at the end.
enum class Figure {
  // In cd/m2, and their ratio. All three include the target's ambient light.
  kLuminance,
  kBlack,
  kContrast,
  // Of each grey: the larger of its distances in x and in y from the target's white, its distance in u'v'
  // from the display's own white, and its effective gamma.
  kXy,
  kUv,
  kGamma,
  // dE2000 from the target, or dE ITP for PQ's greys.
  kDeltaEMean,
  kDeltaEMax,
  kColourDeltaEMean,
  kColourDeltaEMax,
  // In per cent: the largest error in a step's contrast, and in a grey's light.
  kContrastResponse,
  kLightError,
  // In per cent, of the target's gamut and of white.
  kCoverage,
  kLightGivenUp,
  // In a batch: a panel's largest dE2000 from any other at the same grey.
  kMismatch,
};

// As a specification's file and JSON spell it, such as "delta_e_mean".
COLOR_API std::string_view name_of(Figure figure);

// The greys from one 8-bit code to another. Both are the same for a single grey.
struct GreyRange {
  int first = 0;
  int last = 255;

  bool operator==(const GreyRange&) const = default;
};

struct Limit {
  Figure figure = Figure::kLuminance;
  // At least one is needed. A value that equals a bound passes.
  std::optional<double> min{};
  std::optional<double> max{};
  // For a figure of the greys: those that count. Each range needs a reading. Empty stands for all greys,
  // though not for black's colour.
  std::vector<GreyRange> greys{};

  bool operator==(const Limit&) const = default;
};

// read_specification(), in options.hpp, makes one from a file.
struct Specification {
  std::vector<Limit> limits{};
  // The file's name, for reports.
  std::string name{};
  // Whether it only stands for flags. Readings that lack a colour or a mid-tone are then still an Error, and
  // a table for the GSDF still gets its usual warning.
  bool is_short_form = false;
};

// Where a predicted figure is expected to be measured, 19 times in 20.
struct Interval {
  double low = 0;
  double high = 0;
};

// From best to worst. Only a prediction can be unsure.
enum class Verdict { kPass, kUnsure, kFail };

// "pass", "unsure" or "fail".
COLOR_API std::string_view name_of(Verdict verdict);

struct LimitResult {
  Limit limit{};
  Verdict result = Verdict::kFail;
  // Nothing where the readings cannot give the figure, which is a failure. For a figure of each grey it is
  // the worst grey's, whose 8-bit code is `grey`.
  std::optional<double> value{};
  std::optional<int> grey{};
  // Only for a prediction from readings.
  std::optional<Interval> interval{};
  // How far the value is inside the nearer bound, in the figure's unit. Negative where it is outside.
  std::optional<double> margin{};
  // Unless it passes: why, and perhaps what to measure.
  std::string message{};
  std::string remedy{};
};

// The worst of the results. A pass where there are none.
COLOR_API Verdict verdict_of(const std::vector<LimitResult>& limits);

// A table for people, whose first row holds the headings: each limit's figure, value, margin and result.
COLOR_API std::vector<std::vector<std::string>> rows_of(const std::vector<LimitResult>& limits);

// The same for programs, as the text of a JSON array.
COLOR_API std::string json_text_of(const std::vector<LimitResult>& limits);

}  // namespace color
