#include "verdict/judge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "base/errors.hpp"
#include "model/statistics.hpp"
#include "verdict/compare.hpp"
#include "verdict/figures.hpp"
#include "verdict/limits.hpp"
#include "verdict/uncertainty.hpp"

namespace color::detail {
namespace {

// The most 8-bit codes of a named range that may lie between its readings. A chart of 6 greys has up to 72.
constexpr int kWidestGap = 85;

// One value that must meet the limit. A measured one has no interval.
struct Estimate {
  double value = 0;
  std::optional<Interval> interval{};
  std::optional<int> grey{};
};
using Estimates = std::vector<Estimate>;

// Thrown where the readings cannot give a figure. It holds the remedy, as a sentence.
struct NotKnown : std::runtime_error {
  using runtime_error::runtime_error;
};

template <class Value>
Value known(const std::optional<Value>& value, const std::string& remedy) {
  if (!value) throw NotKnown{remedy};
  return *value;
}

int code_of(const GreyLevel& grey) { return static_cast<int>(std::lround(255 * grey.level)); }

Estimate light_estimate(Figure figure, const Subject& subject) {
  const Figures& of = subject.compared.figures;
  const Intervals& likely = of.intervals;
  const double ambient = subject.target.ambient;
  const auto in_candelas = [] {
    return fmt::format("Measure in cd/m2, or give {}.", option("white_luminance"));
  };
  const auto lit = [&](const std::optional<Interval>& interval) {
    return interval ? std::optional(Interval{interval->low + ambient, interval->high + ambient})
                    : std::nullopt;
  };
  if (figure == Figure::kLuminance)
    return {known(of.luminance, in_candelas()) + ambient, lit(likely.luminance)};
  const double contrast = known(of.contrast, fmt::format("Measure black, or give {}.", option("black")));
  if (figure == Figure::kContrast && ambient == 0) return {contrast, likely.contrast};
  const double black = known(of.black, in_candelas()) + ambient;
  if (figure == Figure::kBlack) return {black, lit(likely.black)};
  Estimate ratio{(known(of.luminance, in_candelas()) + ambient) / black};
  if (const auto high = lit(likely.luminance), low = lit(likely.black); high && low)
    ratio.interval = {high->low / low->high, high->high / low->low};
  return ratio;
}

// How far the figure at that grey may be from its prediction.
double reach_of(Figure figure, const GreyLevel& grey, const Subject& subject) {
  const std::vector<GreyLevel>& greys = subject.compared.greys;
  const GreyLevel& white = greys.back();
  const auto& doubt = subject.doubt->of_grey;
  const GreyDoubt own = doubt(grey);
  // Near white, a distance in u'v' is about as large as the larger of those in x and in y.
  if (figure == Figure::kXy || figure == Figure::kUv) return own.xy;
  // The darkest grey alone decides this, so it needs half the room that the worst of many greys does.
  if (figure == Figure::kLightError) return 100 * own.luminance / 2 / grey.wanted[1];
  if (figure == Figure::kGamma) {
    const double above_black = std::max(grey.measured[1] - greys.front().measured[1], 1e-12);
    return own.luminance / above_black / -std::log(grey.level);
  }
  if (figure != Figure::kContrastResponse) return own.delta_e;
  const GreyLevel& below = *std::ranges::min_element(
      greys, {}, [&](const GreyLevel& other) { return std::abs(grey.level - kContrastStep - other.level); });
  const auto& luminance = subject.compared.figures.luminance;
  const double ambient = luminance ? subject.target.ambient * white.measured[1] / *luminance : 0;
  const auto lit = [&](const GreyLevel& each) { return std::max(each.wanted[1] + ambient, 1e-12); };
  // A step's contrast is tanh(half), where `half` is half the log of its ratio.
  const double half = std::log(lit(grey) / lit(below)) / 2;
  return 100 * std::hypot(own.luminance / lit(grey), doubt(below).luminance / lit(below)) /
         std::sinh(2 * half);
}

void require_enough_greys(const Limit& limit, const Subject& subject) {
  const std::vector<GreyLevel>& greys = subject.compared.greys;
  if (subject.doubt != nullptr && !subject.doubt->has_bright_greys)
    throw NotKnown{"Measure greys up to white."};
  const bool needs_colour =
      limit.figure == Figure::kXy || limit.figure == Figure::kUv ||
      (subject.target.white && (limit.figure == Figure::kDeltaEMean || limit.figure == Figure::kDeltaEMax));
  if (needs_colour && !subject.compared.figures.white)
    throw NotKnown{"Measure X, Y and Z, with a colorimeter."};
  // A native white is at no distance from itself.
  if (limit.figure == Figure::kXy && !subject.target.white && !limit.greys.empty() &&
      std::ranges::min(limit.greys, {}, &GreyRange::first).first == 255)
    throw NotKnown{fmt::format("Give the wanted white with {}.", option("white"))};
  if (limit.greys.empty() &&
      std::ranges::none_of(greys, [](const GreyLevel& grey) { return grey.level > 0.1 && grey.level < 0.9; }))
    throw NotKnown{"Measure greys between black and white, or name those that count."};
  // Steps of over twice TG18's would average its errors away.
  constexpr double kWidestStep = 32.5 / 255;
  for (std::size_t i = 1; i < greys.size() && limit.figure == Figure::kContrastResponse; ++i) {
    const auto overlaps = [&](GreyRange range) {
      return code_of(greys[i]) >= range.first && code_of(greys[i - 1]) < range.last;
    };
    if (greys[i].level - greys[i - 1].level > kWidestStep &&
        (limit.greys.empty() || std::ranges::any_of(limit.greys, overlaps)))
      throw NotKnown{"Measure 18 greys, 15 codes apart."};
  }
}

// The figure at each grey that counts.
Estimates grey_estimates(const Limit& limit, const Subject& subject) {
  require_enough_greys(limit, subject);
  const std::vector<GreyLevel>& greys = subject.compared.greys;
  const Figure figure = limit.figure;
  const bool is_tint = figure == Figure::kXy || figure == Figure::kUv;
  Estimates estimates;
  for (const auto [first, last] :
       limit.greys.empty() ? std::vector{GreyRange{is_tint ? 1 : 0}} : limit.greys) {
    std::vector<int> codes;
    for (const GreyLevel& grey : greys) {
      const int code = code_of(grey);
      if (code < first || code > last) continue;
      codes.push_back(code);
      // White is no evidence of its own distance from white.
      if (figure == Figure::kUv && &grey == &greys.back()) continue;
      std::optional<double> value = figure_at(figure, grey);
      // A grey that gives no light has no colour, and no gamma would give it.
      const bool is_between = &grey != &greys.front() && &grey != &greys.back();
      if (!value && is_between && (is_tint || figure == Figure::kGamma)) value = HUGE_VAL;
      if (!value) continue;
      Estimate& estimate =
          estimates.emplace_back(Estimate{figure == Figure::kGamma ? *value : std::abs(*value), {}, code});
      if (subject.doubt == nullptr) continue;
      const double reach = reach_of(figure, grey, subject);
      estimate.interval = {std::fmax(estimate.value - reach, 0), estimate.value + reach};
    }
    if (limit.greys.empty()) continue;
    if (const auto lack = lack_of_greys({first, last}, codes)) throw NotKnown{*lack};
  }
  if (estimates.empty()) throw NotKnown{"Name and measure greys between black and white."};
  return estimates;
}

Estimate largest_of(const Estimates& estimates) {
  Estimate largest = std::ranges::max(estimates, {}, &Estimate::value);
  for (const Estimate& each : estimates) {
    if (auto& all = largest.interval; all && each.interval)
      all = {std::max(all->low, each.interval->low), std::max(all->high, each.interval->high)};
  }
  return largest;
}

Estimate mean_grey_error(const Limit& limit, const Subject& subject) {
  const Figures& of = subject.compared.figures;
  std::vector<double> errors;
  for (const Estimate& each : grey_estimates(limit, subject)) errors.push_back(each.value);
  if (limit.greys.empty()) return {of.grey_error.value(), of.intervals.grey_error};
  if (subject.doubt == nullptr) return {mean(errors)};
  return {std::hypot(mean(errors), subject.doubt->mean), error_interval(mean(errors), subject.doubt->mean)};
}

Estimate colour_estimate(Figure figure, const Subject& subject) {
  const Primaries gamut =
      known(subject.target.gamut, fmt::format("Name the gamut with {}.", option("gamut")));
  const auto with_doubt = [&](double value, double below, double above) {
    return Estimate{value, subject.doubt == nullptr
                               ? std::nullopt
                               : std::optional(Interval{std::max(value - below, 0.0), value + above})};
  };
  if (figure == Figure::kCoverage) {
    const Primaries own =
        known(subject.compared.figures.primaries, "Measure full red, green and blue, with a colorimeter.");
    // An error of 0.001 in a primary's x or y changes it by up to 0.4.
    const double coverage = 100 * gamut_coverage(gamut, own);
    return with_doubt(coverage, 0.4, std::min(0.4, 100 - coverage));
  }
  const auto& why = subject.no_colours;
  const ErrorStats error = known(subject.compared.colour_error, why ? why->remedy() + "." : "");
  const double doubt = subject.doubt == nullptr ? 0 : subject.doubt->colours;
  return figure == Figure::kColourDeltaEMean
             ? with_doubt(error.mean, std::min(doubt, error.mean / 2), doubt)
             : with_doubt(error.max, std::min(doubt, error.max / 2), 3 * doubt);
}

Estimates estimates_of(const Limit& limit, const Subject& subject) {
  const Figures& of = subject.compared.figures;
  switch (limit.figure) {
    case Figure::kLuminance:
    case Figure::kBlack:
    case Figure::kContrast:
      return {light_estimate(limit.figure, subject)};
    case Figure::kGamma:
      return grey_estimates(limit, subject);
    case Figure::kDeltaEMean:
      return {mean_grey_error(limit, subject)};
    case Figure::kColourDeltaEMean:
    case Figure::kColourDeltaEMax:
    case Figure::kCoverage:
      return {colour_estimate(limit.figure, subject)};
    case Figure::kMismatch:
      throw NotKnown{fmt::format("It is between panels, so give their readings to {}.", job(Job::kBatch))};
    case Figure::kLightGivenUp: {
      Estimate lost{100 * known(of.light_given_up,
                                "Measure white without the table too, in cd/m2, or leave that limit out.")};
      if (const auto& likely = of.intervals.light_given_up)
        lost.interval = {100 * likely->low, 100 * likely->high};
      return {lost};
    }
    default:
      return {largest_of(grey_estimates(limit, subject))};
  }
}

Verdict verdict_on(const Limit& limit, const Estimate& estimate, bool is_measured) {
  // A file of readings that are scaled to white = 100 holds eight digits.
  const double rounding = 1e-8 * limit.min.value_or(limit.max.value_or(0));
  const double slack = is_measured ? rounding : rule_of(limit.figure).slack;
  const auto [low, high] = estimate.interval.value_or(Interval{estimate.value, estimate.value});
  if (margin_of(limit, low) >= -slack && margin_of(limit, high) >= -slack) return Verdict::kPass;
  const bool may_pass = high >= limit.min.value_or(0) - slack && low <= limit.max.value_or(HUGE_VAL) + slack;
  return may_pass ? Verdict::kUnsure : Verdict::kFail;
}

std::string message_for(const Limit& limit, const Estimate& estimate, Verdict verdict,
                        const Subject& subject) {
  const FigureRule& rule = rule_of(limit.figure);
  const bool is_itp = subject.target.tone.kind == Tone::Kind::kPq &&
                      (limit.figure == Figure::kDeltaEMean || limit.figure == Figure::kDeltaEMax);
  const std::string label = std::string(rule.label) + (is_itp ? " in dE ITP" : "");
  const bool is_lit = limit.figure <= Figure::kContrast && subject.target.ambient > 0;
  const std::string where = estimate.grey ? fmt::format(" at grey {}", *estimate.grey)
                            : is_lit
                                ? fmt::format(" with {:g} cd/m2 of ambient light", subject.target.ambient)
                                : "";
  if (const auto& likely = estimate.interval; likely && verdict == Verdict::kUnsure) {
    return fmt::format("{} is predicted at {}{}, but may be from {} to {}, so it may fail the limit of {}.",
                       label, shown(limit.figure, estimate.value), where, shown(limit.figure, likely->low),
                       shown(limit.figure, likely->high), bounds_in_words(limit));
  }
  const bool is_low = limit.min && estimate.value < *limit.min;
  const double bound = (is_low ? limit.min : limit.max).value_or(0);
  int more = 0;
  while (more < 4 && shown(limit.figure, estimate.value, more) == shown(limit.figure, bound, more)) ++more;
  return fmt::format("{} is {}{}, {} the limit of {:g}{}.", label, shown(limit.figure, estimate.value, more),
                     where, is_low ? "below" : "above", bound, rule.unit);
}

}  // namespace

std::optional<double> figure_at(Figure figure, const GreyLevel& grey) {
  const auto per_cent = [](const std::optional<double>& value) {
    return value ? std::optional(100 * *value) : std::nullopt;
  };
  switch (figure) {
    case Figure::kXy:
      return grey.xy;
    case Figure::kUv:
      return grey.uv;
    case Figure::kGamma:
      return grey.gamma;
    case Figure::kContrastResponse:
      return per_cent(grey.contrast_error);
    case Figure::kLightError:
      return per_cent(grey.light_error);
    default:
      return grey_error_of(grey);
  }
}

std::optional<std::string> lack_of_greys(GreyRange range, std::span<const int> codes) {
  const auto [first, last] = range;
  std::optional<int> previous;
  int widest = 0;
  for (const int code : codes) {
    if (code >= first && code <= last)
      widest = std::max(widest, code - std::exchange(previous, code).value_or(first));
  }
  if (previous && std::max(widest, last - *previous) <= kWidestGap) return std::nullopt;
  return first == last
             ? fmt::format("Measure the grey {}.", first)
             : fmt::format("Measure greys from {} to {}, at most {} codes apart.", first, last, kWidestGap);
}

LimitResult judge_mismatch(const Limit& limit, double value, int grey, double doubt,
                           const std::string& pair) {
  const Estimate estimate{
      value, doubt > 0 ? std::optional(Interval{std::max(value - doubt, 0.0), value + doubt}) : std::nullopt,
      grey};
  LimitResult result{limit,
                     verdict_on(limit, estimate, doubt == 0),
                     value,
                     grey,
                     estimate.interval,
                     margin_of(limit, value)};
  if (result.result == Verdict::kPass) return result;
  const Verification none;
  const Target plain;
  result.message = message_for(limit, estimate, result.result, {none, plain});
  result.message.insert(rule_of(limit.figure).label.size(), " between " + pair);
  if (result.result == Verdict::kUnsure)
    result.remedy = "Load the tables, measure the greys through them, and verify.";
  return result;
}

LimitResult judge(const Limit& limit, const Subject& subject) {
  require_valid(limit);
  try {
    const Estimate worst = std::ranges::max(estimates_of(limit, subject), {}, [&](const Estimate& estimate) {
      return std::pair(verdict_on(limit, estimate, subject.is_measured), -margin_of(limit, estimate.value));
    });
    LimitResult result{limit,          verdict_on(limit, worst, subject.is_measured),
                       worst.value,    worst.grey,
                       worst.interval, margin_of(limit, worst.value)};
    if (result.result != Verdict::kPass) result.message = message_for(limit, worst, result.result, subject);
    if (result.result == Verdict::kUnsure && subject.doubt != nullptr) result.remedy = subject.doubt->remedy;
    return result;
  } catch (const NotKnown& lack) {
    return {
        .limit = limit,
        .message = fmt::format("{} is not known, so its limit cannot be met.", rule_of(limit.figure).label),
        .remedy = lack.what()};
  }
}

}  // namespace color::detail
