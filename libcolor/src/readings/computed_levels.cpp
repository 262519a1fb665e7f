// Telling R, G and B that were computed from a reading from those that drove the display.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "readings/sources.hpp"

namespace color::detail {
namespace {

using Column = std::vector<double>;

double inner_product(const Column& a, const Column& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// Whether Y is a weighted sum of R, G and B to the digits that files hold, which no instrument's noise
// allows.
bool is_weighted_sum(const std::vector<Reading>& rows) {
  std::array<Column, 4> series;
  for (const Reading& row : rows) {
    for (std::size_t k = 0; k < 4; ++k) series[k].push_back(k < 3 ? row.level[k] : row.xyz[1]);
  }
  const double y_squares = inner_product(series[3], series[3]);
  const double rgb_squares = inner_product(series[0], series[0]) + inner_product(series[1], series[1]) +
                             inner_product(series[2], series[2]);
  // Gram-Schmidt that skips dependent columns, since with only greys R, G and B are equal.
  for (std::size_t k = 0; k < 3; ++k) {
    const double size = inner_product(series[k], series[k]);
    for (std::size_t later = k + 1; later < 4 && size > 1e-14 * rgb_squares; ++later) {
      const double projection = inner_product(series[later], series[k]) / size;
      for (std::size_t i = 0; i < rows.size(); ++i) series[later][i] -= projection * series[k][i];
    }
  }
  return inner_product(series[3], series[3]) < 1e-7 * y_squares;
}

// Whether the levels are integers, or multiples of one step of their range, as a chart's are.
bool are_in_steps(const std::vector<Reading>& rows) {
  double top = 0;
  for (const Reading& row : rows) top = std::max(top, std::ranges::max(row.level));
  const auto all_integers = [&](double factor) {
    return std::ranges::all_of(rows, [&](const Reading& row) {
      return std::ranges::all_of(row.level, [&](double level) {
        return std::abs(level * factor - std::round(level * factor)) < 0.01;
      });
    });
  };
  for (int steps = 2; steps <= 1024; ++steps) {
    if (all_integers(steps / top)) return true;
  }
  return top > 1024 && all_integers(1);
}

}  // namespace

bool are_levels_computed(const std::vector<Reading>& rows) {
  return rows.size() >= 5 && is_weighted_sum(rows) && !are_in_steps(rows);
}

}  // namespace color::detail
