// A display's greys in terms of its own primaries, and the levels that give a wanted colour.
#pragma once

#include <array>

#include "color/model.hpp"
#include "colorimetry/spaces.hpp"

namespace color::detail {

// The levels between which a channel responds. Below is its dead zone, and above it clips.
struct Span {
  double foot = 0;
  double knee = 1;
};
using Spans = std::array<Span, 3>;

// Finds a response's dead zones and knees.
Spans spans_of(const std::function<Xyz(const Rgb&)>& light);

// The path from each channel's foot to its knee, along which every channel rises.
class GreyAxis {
 public:
  // Throws for a display without three distinct primaries, or whose white is no brighter than its black. The
  // display must outlive the axis.
  //
  // `is_smooth` samples response() coarsely, which is enough for levels_for() to converge on a fitted SDR
  // model. It is not enough on a profile's tables, or near an HDR display's knee.
  explicit GreyAxis(const DisplayModel& display, bool is_smooth = false);

  [[nodiscard]] const Xyz& black() const { return black_; }
  [[nodiscard]] const Xyz& white() const { return white_; }
  // The primaries' XYZ as columns, which sum to white less black.
  [[nodiscard]] const Matrix& primaries() const { return primaries_; }
  [[nodiscard]] const Spans& spans() const { return spans_; }
  // For each primary, from its level to its linear RGB in 0..1. Never falls.
  [[nodiscard]] const Ramp& response() const { return response_; }

  // A colour above black, in the display's own primaries.
  [[nodiscard]] Rgb linear_rgb(const Xyz& colour) const {
    return multiply(to_linear_, minus(colour, black_));
  }
  // The levels that give that linear RGB, or come nearest. `gains` start as ones. They carry what one search
  // found of the channels' crosstalk to the next, which is quicker if its colour is near.
  [[nodiscard]] Rgb levels_for(const Rgb& linear, Rgb& gains) const;
  // The levels of the brightest colour of that chromaticity.
  [[nodiscard]] Rgb brightest(Chromaticity white) const;

 private:
  const DisplayModel& display_;
  bool is_smooth_;
  Xyz black_;
  Xyz white_{};
  Spans spans_;
  Matrix primaries_{};
  Matrix to_linear_{};
  Ramp response_;
  Ramp inverse_;
};

}  // namespace color::detail
