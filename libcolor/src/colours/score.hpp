// How far a file's colours are from the right ones.
#pragma once

#include "color/colours.hpp"
#include "color/verdict.hpp"

namespace color::detail {

// In dE2000: what is just visible side by side, and the most that DisplayCAL recommends for any one colour.
inline constexpr double kVisibleError = 1;
inline constexpr double kPlainError = 3;

struct ColourScore {
  ErrorStats error{};
  std::vector<ColourPatch> examples{};

  // `unit` is Encoding::per_delta_e.
  [[nodiscard]] bool is_large(double unit = 1) const {
    return error.mean > unit * kVisibleError || error.max > unit * kPlainError;
  }
};

// `compare` judges one level. The error is over the levels of the RGB cube that `counts` accepts, most of
// which lie between the points of any table.
ColourScore score_colours(const std::function<ColourPatch(const Rgb&)>& compare,
                          const std::function<bool(const Rgb&)>& counts = {});

// Even steps along each channel, with blue the fastest.
std::vector<Rgb> colour_cube(int steps);

}  // namespace color::detail
