#include "colours/score.hpp"

#include "model/statistics.hpp"
#include "verdict/chart.hpp"

namespace color::detail {

std::vector<Rgb> colour_cube(int steps) {
  std::vector<Rgb> cube;
  for (int r = 0; r <= steps; ++r) {
    for (int g = 0; g <= steps; ++g) {
      for (int b = 0; b <= steps; ++b) cube.push_back({1.0 * r / steps, 1.0 * g / steps, 1.0 * b / steps});
    }
  }
  return cube;
}

ColourScore score_colours(const std::function<ColourPatch(const Rgb&)>& compare,
                          const std::function<bool(const Rgb&)>& counts) {
  // The worst colours are often on the cube's faces, which the even spread does not touch.
  std::vector<Rgb> levels = colour_cube(4);
  for (std::size_t i = 0; i < 768; ++i) levels.push_back(spread_colour(i));
  std::vector<double> errors;
  for (const Rgb& level : levels) {
    if (!counts || counts(level)) errors.push_back(compare(level).delta_e);
  }
  ColourScore score{error_stats(std::move(errors))};
  levels = gamut_colours(kMostColours);
  levels.insert(levels.begin(), kChannels.begin(), kChannels.end());
  for (const Rgb& level : levels) score.examples.push_back(compare(level));
  return score;
}

}  // namespace color::detail
