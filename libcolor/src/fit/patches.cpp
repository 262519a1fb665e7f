#include "fit/patches.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "model/statistics.hpp"
#include "model/tuning.hpp"
#include "signal/signal.hpp"

namespace color::detail {
namespace {

// Whether two repeats differ by more than drift explains. White's luminance is near 1.
bool differ_grossly(const Xyz& a, const Xyz& b) {
  const double floor = 5e-4 + 0.02 * std::ranges::max(b);
  for (std::size_t k = 0; k < 3; ++k) {
    if (std::abs(a[k] - b[k]) > kTuning.max_repeat_gap * std::min(std::abs(a[k]), std::abs(b[k])) + floor)
      return true;
  }
  return false;
}

}  // namespace

double DifferenceMetric::difference(const Xyz& a, const Xyz& b) const {
  if (hdr_scale == 0) return detail::difference(a, b, white, has_chromaticity);
  // PQ is infinitely steep at no light, so a little flare is added.
  const auto lit = [&](const Xyz& colour) {
    return plus(scaled(has_chromaticity ? colour : to_xyz(kD65, colour[1]), hdr_scale), to_xyz(kD65, 0.005));
  };
  return delta_e_itp(lit(a), lit(b)) / kPqEncoding.per_delta_e;
}

// For a small change d the squared difference is d' G d, so six changes give G. Returns G's inverse.
Matrix DifferenceMetric::unit_covariance(Xyz colour) const {
  if (hdr_scale > 0) {
    // No real colour leaves a kind of cone dark, but a noisy reading may.
    for (double& value : colour) value = std::max(value, 0.0);
    colour = plus(colour, to_xyz(kD65, 0.05 * dot(colour, kGreys)));
  }
  const double step =
      1e-5 * (std::max(dot(colour, kGreys), 0.0) + (hdr_scale > 0 ? 0.005 / hdr_scale : 0.01));
  const auto square = [&](const Xyz& along) {
    const Xyz change = scaled(along, step / 2);
    return std::pow(difference(minus(colour, change), plus(colour, change)) / step, 2);
  };
  if (!has_chromaticity) return {{{}, {0, 1 / square(kGreys), 0}, {}}};
  Matrix form{};
  for (std::size_t j = 0; j < 3; ++j) {
    form[j][j] = square(kChannels[j]);
    for (std::size_t k = 0; k < j; ++k)
      form[j][k] = form[k][j] = (square(plus(kChannels[j], kChannels[k])) - form[j][j] - form[k][k]) / 2;
  }
  return invert(form);
}

Patches merge_repeats(std::span<const Reading> rows) {
  std::vector<std::size_t> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return std::tie(rows[i].level, rows[i].xyz); });
  Patches patches;
  for (auto first = order.begin(), end = first; first != order.end(); first = end) {
    const Rgb& level = rows[*first].level;
    end = std::find_if(first, order.end(), [&](std::size_t i) { return rows[i].level != level; });
    // Repeats that are linked by small steps belong together, however far a drift takes them.
    patches.push_back({.level = level, .rows = {*first}});
    const std::size_t start = patches.size() - 1;
    for (const std::size_t row : std::span(first + 1, end)) {
      const auto like = std::find_if(
          patches.begin() + static_cast<std::ptrdiff_t>(start), patches.end(),
          [&](const Patch& patch) { return !differ_grossly(rows[row].xyz, rows[patch.rows.back()].xyz); });
      (like == patches.end() ? patches.emplace_back(Patch{level}) : *like).rows.push_back(row);
    }
    // Repeats that confirm each other are not misread: the display changed.
    const auto groups =
        std::stable_partition(patches.begin() + static_cast<std::ptrdiff_t>(start), patches.end(),
                              [](const Patch& patch) { return patch.rows.size() == 1; });
    for (auto count = patches.end() - groups; count > 1; --count) {
      std::ranges::copy(patches.back().rows, std::back_inserter(groups->rows));
      patches.pop_back();
    }
  }
  average(patches, rows);
  return patches;
}

void average(Patches& patches, std::span<const Reading> rows) {
  for (Patch& patch : patches) {
    Xyz sum{};
    for (const std::size_t row : patch.rows) sum = plus(sum, rows[row].xyz);
    patch.xyz = scaled(sum, 1 / static_cast<double>(patch.rows.size()));
  }
}

// The median of the whites that the brightest patches imply, given sRGB's primaries and gamma 2.
Xyz rough_white(std::span<const Reading> rows) {
  std::vector<std::pair<double, Xyz>> estimates;
  for (const Reading& row : rows) {
    const Rgb& level = row.level;
    const double expected =
        dot(srgb_matrix()[1], {level[0] * level[0], level[1] * level[1], level[2] * level[2]});
    if (expected > 1e-6)
      estimates.emplace_back(expected,
                             scaled(is_grey(level) ? row.xyz : to_xyz(kD65, row.xyz[1]), 1 / expected));
  }
  std::ranges::sort(estimates, std::greater{});
  std::vector<Xyz> colours;
  for (const auto& estimate : estimates) {
    if (colours.size() < 3 || estimate.first > 0.8 * estimates.front().first)
      colours.push_back(estimate.second);
  }
  const Xyz white = colours.empty() ? Xyz{} : median_colour(colours);
  if (!(std::ranges::min(white) > 1e-12))
    throw Error("no light is measured at the high levels", "Check the columns and the instrument");
  return white;
}

double level_of(const Patch* step) { return std::ranges::max(step->level); }

std::vector<double> levels_of(const Patches& patches, std::size_t channel) {
  std::vector<double> levels;
  levels.reserve(patches.size());
  for (const Patch& patch : patches) levels.push_back(patch.level[channel]);
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  return levels;
}

Series series_of(const Patches& patches, const Rgb& direction) {
  Series series;
  for (const Patch& patch : patches) {
    if (direction == kGreys ? is_grey(patch.level) : patch.level == scaled(direction, level_of(&patch)))
      series.push_back(&patch);
  }
  return series;
}

std::optional<Tone> tone_shown_by(const Series& series) {
  std::vector<double> levels;
  std::vector<double> roots;
  for (const Patch* step : series) {
    if (!levels.empty() && level_of(step) == levels.back()) continue;
    levels.push_back(level_of(step));
    roots.push_back(std::pow(std::max(step->xyz[1] - series.front()->xyz[1], 0.0), 0.25));
  }
  if (levels.size() < 5 || levels.front() > 0.1 || levels.back() < 0.5) return std::nullopt;
  const Curve root = Curve::points(std::move(levels), std::move(roots));
  return tone_shown_by([&](double level) { return std::pow(root(level), 4); });
}

std::vector<bool> extremes_of(const Patches& patches) {
  std::vector<bool> ends(patches.size());
  ends.front() = patches.front().is_black();
  for (const Rgb& direction : {kGreys, kChannels[0], kChannels[1], kChannels[2]}) {
    if (const Series series = series_of(patches, direction); !series.empty())
      ends[static_cast<std::size_t>(series.back() - patches.data())] = true;
  }
  return ends;
}

std::optional<double> scatter_of(const Patches& patches, std::span<const Reading> rows) {
  std::vector<double> x;
  std::vector<double> y;
  for (const Patch* step : series_of(patches, kGreys)) {
    const double light = rows[std::ranges::min(step->rows)].xyz[1];
    if (light < 0.01 || level_of(step) == 0 || (!x.empty() && std::log(level_of(step)) <= x.back())) continue;
    x.push_back(std::log(level_of(step)));
    y.push_back(std::log(light));
  }
  const std::vector<double> residuals = roughness(x, y);
  if (residuals.size() < 3) return std::nullopt;
  return quantile(residuals, 0.68);
}

}  // namespace color::detail
