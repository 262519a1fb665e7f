#include "batch/mismatch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "batch/survey.hpp"
#include "batch/threads.hpp"
#include "model/statistics.hpp"
#include "recipe/recipe.hpp"
#include "signal/encoding.hpp"
#include "verdict/judge.hpp"
#include "verdict/verify.hpp"

namespace color::detail {
namespace {

// Up to this many panels, every pair is compared. In a larger lot each is compared with the outermost in as
// many directions, which lie within 9 degrees of any other. So a distance is missed by about 1% at most.
constexpr std::size_t kDirections = 400;

Lab as_triple(const std::array<float, 3>& values) { return {values[0], values[1], values[2]}; }
std::array<float, 3> as_floats(const Lab& values) {
  return {static_cast<float>(values[0]), static_cast<float>(values[1]), static_cast<float>(values[2])};
}

// A Fibonacci sphere. Near grey, dE2000 weighs a* by 1.5.
Lab direction_in_lab(std::size_t index) {
  const double height = 1 - (2.0 * static_cast<double>(index) + 1) / kDirections;
  const double turn = 2 * std::numbers::pi * std::numbers::phi * static_cast<double>(index);
  const double radius = std::sqrt(1 - height * height);
  return {0.8 * height, 1.5 * radius * std::cos(turn), radius * std::sin(turn)};
}

bool counts_grey(const Limit& limit, int code) {
  return limit.greys.empty() || std::ranges::any_of(limit.greys, [&](GreyRange range) {
           return code >= range.first && code <= range.last;
         });
}

}  // namespace

Mismatches::Mismatches(const Batch& batch, const Plan& plan, const JudgedRecipe& judged)
    : plan_(plan), judged_(judged) {
  if (judged.mismatches.empty()) return;
  doubts_.resize(plan.inputs.size());
  if (batch.verify) {
    const auto read = [&](std::size_t index) -> std::vector<Readings> {
      if (plan.inputs[index].problem) return {};
      try {
        OpenedInput opened(plan.inputs[index]);
        return charts_to_pass(read_readings(opened.classified(), judged.recipe.readings, {}),
                              target_of(judged.recipe));
      } catch (const Error&) {
        return {};  // the run itself tells why
      }
    };
    on_threads(plan.inputs.size(), batch.threads, read,
               [&](std::size_t index, const std::vector<Readings>& charts) {
                 for (const Readings& chart : charts) add(index, chart, 0);
               });
  } else {
    survey(
        batch, plan, judged,
        [&, codes = greys_for(judged.mismatches)](std::size_t index, const Calibration& calibration,
                                                  const Prepared& prepared) {
          const DisplayModel& display = prepared.display().value();
          Readings greys{.has_chromaticity = display.has_chromaticity,
                         .luminance_scale = display.luminance_scale};
          for (const int code : codes)
            greys.rows.push_back({scaled(kGreys, code / 255.0), display.light(scaled(kGreys, code / 255.0))});
          const double doubt =
              prepared.prediction().value().after.intervals.grey_error.value_or(Interval{}).high;
          add(index, greys, doubt / encoding_of(signal_of(calibration)).per_delta_e);
        });
  }
  // The eye is taken to be adapted to the target's white, at the brightest panel's luminance.
  if (const auto white = target_of(judged.recipe).white) brightest_ = to_xyz(*white, brightest_[1]);
  const auto panels = std::ranges::count_if(doubts_, [](const auto& doubt) { return doubt.has_value(); });
  for (auto& [code, grey] : greys_) {
    std::ranges::stable_sort(grey.all, {}, &Point::panel);
    grey.is_usual = 2 * grey.panels > panels;
    for (Point& point : grey.all) point.colour = as_floats(to_lab(as_triple(point.colour), brightest_));
    std::set<const Point*> outermost;
    for (std::size_t i = 0; i < kDirections && grey.all.size() > kDirections; ++i) {
      outermost.insert(
          &*std::ranges::max_element(grey.all, {}, [direction = direction_in_lab(i)](const Point& point) {
            return dot(direction, as_triple(point.colour));
          }));
    }
    for (const Point* point : outermost) grey.outermost.push_back(*point);
    if (outermost.empty()) grey.outermost = grey.all;
  }
}

// A photometer's greys are all D65, and relative readings all equally bright, so neither can show a mismatch.
void Mismatches::add(std::size_t index, const Readings& greys, double doubt) {
  if (!greys.has_chromaticity || !greys.luminance_scale) return;
  doubts_[index] = static_cast<float>(doubt);
  std::map<int, std::vector<Xyz>> repeats;
  for (const Reading& row : greys.rows) {
    if (is_grey(row.level))
      repeats[static_cast<int>(std::lround(255 * row.level[1]))].push_back(
          scaled(row.xyz, *greys.luminance_scale));
  }
  for (const auto& [code, colours] : repeats) {
    const Xyz colour = median_colour(colours);
    if (std::pair(colour[1], colour) > std::pair(brightest_[1], brightest_)) brightest_ = colour;
    if (std::ranges::none_of(judged_.mismatches,
                             [at = code](const Limit& limit) { return counts_grey(limit, at); }))
      continue;
    Grey& grey = greys_[code];
    const Point point{static_cast<std::uint32_t>(index), as_floats(colour)};
    const bool is_first = grey.all.empty() || grey.all.back().panel != point.panel;
    grey.panels += is_first ? 1 : 0;
    if (is_first || grey.all.back().colour != point.colour) grey.all.push_back(point);
  }
}

LimitResult Mismatches::result_of(std::size_t index, const Limit& limit) const {
  const auto not_known = [&](std::string remedy) {
    return LimitResult{.limit = limit,
                       .message = "The mismatch is not known, so its limit cannot be met.",
                       .remedy = std::move(remedy)};
  };
  const std::optional<float>& doubt = doubts_[index];
  if (!doubt) return not_known("Measure X, Y and Z in cd/m2, and mend any other failure of this panel.");
  double worst = -1;
  std::pair<int, std::uint32_t> where;
  std::vector<int> shared;
  for (const auto& [code, grey] : greys_) {
    if (!counts_grey(limit, code)) continue;
    for (auto own = std::ranges::lower_bound(grey.all, index, {}, &Point::panel);
         own != grey.all.end() && own->panel == index; ++own) {
      if (grey.is_usual) shared.push_back(code);
      for (const Point& other : grey.outermost) {
        if (other.panel == index) continue;
        if (const double apart = delta_e_2000(as_triple(own->colour), as_triple(other.colour));
            apart > worst) {
          worst = apart;
          where = {code, other.panel};
        }
      }
    }
  }
  if (worst < 0) return not_known("Measure two panels or more, all with one chart.");
  for (const GreyRange range : limit.greys.empty() ? std::vector{GreyRange{}} : limit.greys) {
    if (const auto lack = lack_of_greys(range, shared))
      return not_known("Only greys that most panels share count, so give all one chart. " + *lack);
  }
  const auto [first, second] = std::minmax({index, std::size_t{where.second}});
  return judge_mismatch(
      limit, worst, where.first, std::hypot(*doubt, doubts_[where.second].value_or(0)),
      fmt::format("{} and {}", name_of_panel(plan_.inputs[first]), name_of_panel(plan_.inputs[second])));
}

void Mismatches::judge(std::size_t index, BatchItem& item) const {
  using enum BatchItem::Status;
  const bool has_no_table = item.status == kRejected && !doubts_.empty() && !doubts_[index];
  if (item.status == kFailed || item.status == kIgnored || has_no_table) return;
  for (const Limit& limit : judged_.mismatches) {
    const LimitResult& result = item.limits.emplace_back(result_of(index, limit));
    if (result.result == Verdict::kPass) continue;
    FindingSink(result.result == Verdict::kFail ? &item.reasons : &item.findings).add(finding_for(result));
    if (item.status == kVerified) item.status = kRejected;
  }
  if (!judged_.mismatches.empty()) item.warnings = warnings_of(item.findings);
}

}  // namespace color::detail
