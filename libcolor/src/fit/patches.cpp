#include "fit/patches.hpp"

#include <fmt/core.h>

#include <numbers>
#include <tuple>

#include "base/errors.hpp"
#include "display/statistics.hpp"

namespace color::detail {
namespace {

// Repeats further than this from their median stay apart, so that a wild one can be found.
constexpr double kRepeatTolerance = 1.5;

bool is_grey(const Rgb& level) { return std::ranges::max(level) - std::ranges::min(level) < 0.02; }

Xyz median_colour(std::span<const Xyz> colours) {
  Xyz result{};
  std::vector<double> values(colours.size());
  for (std::size_t k = 0; k < 3; ++k) {
    std::ranges::transform(colours, values.begin(), [k](const Xyz& colour) { return colour[k]; });
    result[k] = median(values);
  }
  return result;
}

// A first white that no single reading can spoil: each bright patch's vote, were the display like sRGB.
Xyz rough_white(const Readings& readings) {
  std::vector<std::pair<double, Xyz>> votes;
  for (const Reading& row : readings.rows) {
    const Xyz usual = multiply(srgb_matrix(), Rgb{row.level[0] * row.level[0], row.level[1] * row.level[1],
                                                  row.level[2] * row.level[2]});
    if (usual[1] > 1e-6)
      votes.emplace_back(usual[1],
                         scaled(is_grey(row.level) ? row.xyz : to_xyz(kD65, row.xyz[1]), 1 / usual[1]));
  }
  std::ranges::sort(votes, std::greater{});
  std::vector<Xyz> colours;
  for (const auto& vote : votes) {
    if (colours.size() < 3 || vote.first > 0.6 * votes.front().first) colours.push_back(vote.second);
  }
  const Xyz white = colours.empty() ? Xyz{} : median_colour(colours);
  if (!(std::ranges::min(white) > 1e-12))
    throw Error("no light is measured at the high levels", "Check the columns and the instrument");
  return white;
}

// CIEDE2000's weights at a colour (Sharma, Wu and Dalal, 2005), as a linear map of changes in Lab.
Matrix local_metric(const Lab& lab) {
  constexpr double kDegree = std::numbers::pi / 180;
  const auto weight = [](double chroma) {
    const double seventh = std::pow(chroma, 7);
    return std::sqrt(seventh / (seventh + 6103515625.0));
  };
  const double stretch = 1.5 - weight(std::hypot(lab[1], lab[2])) / 2;
  const double chroma = std::hypot(stretch * lab[1], lab[2]);
  const double hue = std::atan2(-lab[2], -stretch * lab[1]) + std::numbers::pi;
  const double t = 1 - 0.17 * std::cos(hue - 30 * kDegree) + 0.24 * std::cos(2 * hue) +
                   0.32 * std::cos(3 * hue + 6 * kDegree) - 0.20 * std::cos(4 * hue - 63 * kDegree);
  const double from_mid = (lab[0] - 50) * (lab[0] - 50);
  const double from_blue = (hue / kDegree - 275) / 25;
  const double turn = -weight(chroma) * std::sin(60 * kDegree * std::exp(-from_blue * from_blue));
  const Lab along = scaled({0, stretch * std::cos(hue), std::sin(hue)}, 1 / (1 + 0.045 * chroma));
  const Lab across = scaled({0, -stretch * std::sin(hue), std::cos(hue)}, 1 / (1 + 0.015 * chroma * t));
  return {{{1 / (1 + 0.015 * from_mid / std::sqrt(20 + from_mid)), 0, 0},
           plus(along, scaled(across, turn)),
           scaled(across, std::sqrt(1 - turn * turn))}};
}

// Whether no channel's level follows from the others', as it does among greys.
bool drives_channels_apart(const std::vector<Patch>& patches) {
  Matrix products{};
  for (const Patch& patch : patches) {
    for (std::size_t r = 0; r < 3; ++r) products[r] = plus(products[r], scaled(patch.level, patch.level[r]));
  }
  const Matrix inverse = invert(products);
  return std::ranges::all_of(Rgb{inverse[0][0], inverse[1][1], inverse[2][2]},
                             [](double v) { return v > 0 && v < 20; });
}

std::size_t count_levels(const std::vector<Patch>& patches, std::size_t rows, Warnings* warnings) {
  std::size_t most = 0;
  for (std::size_t c = 0; c < 3; ++c) {
    std::vector<double> levels;
    levels.reserve(patches.size());
    for (const Patch& patch : patches) levels.push_back(patch.level[c]);
    std::ranges::sort(levels);
    levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
    const bool has_middle =
        std::ranges::any_of(levels, [](double level) { return level > 0.1 && level < 0.9; });
    if (levels.size() < 3 || patches.size() < 4 || !has_middle) {
      throw Error(fmt::format("too few patches to fit a curve: {} readings hold {} level(s) of {}{}", rows,
                              levels.size(), kChannelNames[c], has_middle ? "" : ", none in the mid-tones"),
                  "Measure at least 4 greys from black to white, and better 17");
    }
    if (levels.front() > 0.05 || levels.back() < 0.95) {
      warn(
          warnings,
          fmt::format("Levels were measured only from {:.2f} to {:.2f}; beyond them the fit is extrapolated.",
                      levels.front(), levels.back()));
    }
    most = std::max(most, levels.size());
  }
  return most;
}

}  // namespace

double weight_of_repeats(std::size_t count) { return std::min(std::sqrt(static_cast<double>(count)), 3.0); }

Patches::Patches(const Readings& readings, Warnings* warnings)
    : order(readings.rows.size()), has_chromaticity(readings.has_chromaticity) {
  const std::vector<Reading>& rows = readings.rows;
  for (const Reading& row : rows) {
    if (!std::isfinite(row.xyz[0] + row.xyz[1] + row.xyz[2]) ||
        !std::ranges::all_of(row.level, [](double level) { return level >= 0 && level <= 1; })) {
      throw Error("a reading is not finite, or its level is outside 0..1", "Correct it", at_line(row.line));
    }
  }
  const Xyz rough = rough_white(readings);
  unit = rough[1];
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return std::tie(rows[i].level, rows[i].xyz); });

  const auto add = [&](std::size_t first, std::size_t count) {
    Xyz sum{};
    for (const std::size_t i : std::span(order).subspan(first, count)) sum = plus(sum, rows[i].xyz);
    const auto n = static_cast<double>(count);
    list.push_back(
        {rows[order[first]].level, scaled(sum, 1 / (n * unit)), weight_of_repeats(count), first, count});
  };
  for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
    std::vector<Xyz> colours;
    for (; end < order.size() && rows[order[end]].level == rows[order[first]].level; ++end)
      colours.push_back(rows[order[end]].xyz);
    std::size_t agreeing = colours.size();
    if (colours.size() > 1) {
      const Xyz middle = median_colour(colours);
      const std::span group = std::span(order).subspan(first, colours.size());
      const auto agrees = [&](std::size_t i) {
        return difference(rows[i].xyz, middle, rough, has_chromaticity) < kRepeatTolerance;
      };
      agreeing =
          static_cast<std::size_t>(std::stable_partition(group.begin(), group.end(), agrees) - group.begin());
    }
    if (agreeing > 0) add(first, agreeing);
    for (std::size_t i = first + agreeing; i < end; ++i) add(i, 1);
  }
  levels = count_levels(list, rows.size(), warnings);
  has_colours = drives_channels_apart(list);
  judge_against(scaled(rough, 1 / unit));
}

void Patches::judge_against(const Xyz& reference) {
  constexpr Matrix kRootsToLab{{{0, 116, 0}, {500, -500, 0}, {0, 200, -200}}};
  white = reference;
  for (Patch& patch : list) {
    for (std::size_t k = 0; k < 3; ++k) patch.roots[k] = lab_root(patch.xyz[k] / white[k]);
    Matrix metric = local_metric(minus(multiply(kRootsToLab, patch.roots), {16, 0, 0}));
    if (!has_chromaticity) metric[1] = metric[2] = {};
    patch.metric = multiply(metric, kRootsToLab);
  }
}

}  // namespace color::detail
