// Dead zones and knees: where the readings suggest them, and whether they bear a model's out.
#pragma once

#include "fit/response.hpp"
#include "fit/screen.hpp"

namespace color::detail {

// Read straight off the series, for a fit to start from.
Spans suspected_spans(const Screening& screening);

struct Ends {
  // The model's.
  Spans spans{};
  // For each channel, the highest level that reads as black, and whether a level below 1 reads as white.
  Rgb last_dark{};
  std::array<bool, 3> clips{};
  // Whether the readings rise past a knee.

  bool refute_knee = false;
};

Ends ends_of(const Response& response, const Screening& screening);

}  // namespace color::detail
