// Working out the scale of a file's drive levels.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "readings/sources.hpp"

namespace color {
namespace detail {
namespace {

constexpr std::array<double, 6> kWhites{1, 100, 255, 1023, 4095, 65535};

bool holds(LevelRange range, double low, double high) {
  const double slack = kLevelSlack * (range.white - range.black);
  return low >= range.black - slack && high <= range.white + slack;
}

// The range that the levels reach both ends of, or that the file declares.
std::optional<LevelRange> evident_range(const RawReadings& raw, double low, double high) {
  if (low < -0.5 && holds({-1, 1}, low, high)) return LevelRange{-1, 1};
  // Some .ti3 files run 0..1, though the format says 0..100.
  if (raw.declared_white && high > 1 + kLevelSlack && holds({0, *raw.declared_white}, low, high))
    return LevelRange{0, *raw.declared_white};
  for (const double white : kWhites) {
    if (high >= (1 - 1e-4) * white && high < white + 0.5 && holds({0, white}, low, high))
      return LevelRange{0, white};
  }
  return std::nullopt;
}

}  // namespace

LevelRange settle_levels(const RawReadings& raw, const ReadingsOptions& options, FindingSink findings) {
  if (options.levels) return *options.levels;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const Rgb& level : raw.readings.chart) {
    for (const double each : level) low = each == kUndriven ? low : std::min(low, each);
    high = std::max(high, std::ranges::max(level));
  }
  if (const auto range = evident_range(raw, low, high)) return *range;
  if (const auto likely = options.likely_levels;
      likely && holds(*likely, low, high) && (high > 1 || likely->white <= 1)) {
    return *likely;
  }
  // Charts in steps of 8, 10 or 16 stop just short of white. Below 100, 0..255 would fit as well.
  for (const double white : kWhites) {
    if (white != 100 && holds({0, white}, low, high) && high < white && high >= 0.935 * white) {
      findings.warn(Code::kAssumed,
                    fmt::format("The levels stop at {:g} and are read as 0..{:g}.", high, white),
                    option("levels") + " gives another range.");
      return {0, white};
    }
  }
  throw Error(fmt::format("the levels run {:g}..{:g}, so their scale is ambiguous", low, high),
              holds({0, 255}, low, high)
                  ? fmt::format("Give the levels of black and white, as in {} or {}",
                                option("levels", "0..255"), option("levels", "16..235"))
                  : fmt::format("Give the levels of black and white: {} if both were measured",
                                option("levels", fmt::format("{:g}..{:g}", low, high))));
}

}  // namespace detail

LevelRange parse_levels(std::string_view text) {
  const std::size_t dots = text.find("..");
  const auto black = dots == std::string_view::npos ? 0.0 : detail::to_number(text.substr(0, dots));
  const auto white = detail::to_number(dots == std::string_view::npos ? text : text.substr(dots + 2));
  if (!black || !white || *black >= *white) {
    throw Error(detail::quoted_value(text) + " is not a range of levels",
                "Give black..white, such as 0..255 or -1..1");
  }
  return {*black, *white};
}

}  // namespace color
