// The shapes that a spline may take, and the one score that chooses among them.
#include <algorithm>
#include <cmath>

#include "fit/choice.hpp"
#include "model/statistics.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

// Something that a display's curve may have and a smooth curve lacks. The nameless one adds nothing.
struct Feature {
  std::string name{};
  std::function<void(SplineShape&)> add_to = [](SplineShape&) {};
};
// A shape takes one of these.
using Alternatives = std::vector<Feature>;

// The base EOTF: PQ for HDR, else the parametric fit. The spline models dead zones.
Base base_for(const Screening& screening, const Response& plain) {
  if (screening.metric.hdr_scale > 0) return {Base::Kind::kPq};
  if (plain.tone.kind() == Model::kPower) return {};
  const double offset =
      median({plain.tone_parameters(0)[1], plain.tone_parameters(1)[1], plain.tone_parameters(2)[1]});
  return {plain.tone.kind() == Model::kGog ? Base::Kind::kGog : Base::Kind::kSrgb, std::max(offset, 0.0)};
}

// Whether white is far brighter than the primaries together.
bool may_have_segment(const Screening& screening) {
  const Series greys = series_of(screening.patches, kGreys);
  double sum_of_primaries = 0;
  for (const Rgb& channel : kChannels) {
    const Series own = series_of(screening.patches, channel);
    if (own.empty() || greys.empty() || level_of(own.back()) != level_of(greys.back())) return false;
    sum_of_primaries += own.back()->xyz[1] - screening.guess.black[1];
  }
  return greys.back()->xyz[1] - screening.guess.black[1] > kTuning.min_segment * sum_of_primaries;
}

// Fits power laws and a white segment of `whites` terms, searching for the level where the segment starts.
Response fit_segment(const Screening& screening, std::size_t whites) {
  Solution best = solve(power_problem(screening, whites), screening);
  const auto attempt = [&](double start) {
    Solution other = solve(power_problem(screening, whites, start), screening);
    if (other.negative_log_likelihood < best.negative_log_likelihood) best = std::move(other);
  };
  for (int tenths = 1; tenths < 10; ++tenths) attempt(tenths / 10.0);
  for (const double step : {0.05, 0.025, 0.012, 0.006}) {
    const double middle = best.problem.response.segment.value().foot;
    for (const double start : {middle - step, middle + step}) attempt(std::max(start, 0.0));
  }
  return best.problem.response;
}

// A projector's white segment may rise straight, or along a curve.
Alternatives whites_for(const Screening& screening) {
  Alternatives all(1);
  if (!may_have_segment(screening)) return all;
  for (const auto& [name, terms] : {std::pair{"white segment", 1U}, {"curved white segment", 2U}}) {
    all.push_back({name, [&, plain = fit_segment(screening, terms)](SplineShape& shape) {
                     shape.start = plain;
                     shape.base = base_for(screening, plain);
                   }});
  }
  return all;
}

// Many HDR displays round their knee off more tightly than a spline can turn.
Alternatives tops_for(const Spans& suspected, bool is_hdr) {
  Alternatives all(1);
  if (std::ranges::min(suspected, {}, &Span::knee).knee == 1) return all;
  const auto knee = [=](double shoulder) {
    return [=](SplineShape& shape) {
      for (std::size_t c = 0; c < 3; ++c) shape.spans[c].knee = suspected[c].knee;
      shape.base.shoulder = shoulder;
    };
  };
  all.push_back({"knee", knee(0)});
  for (const auto& [name, width] :
       {std::pair{"tight shoulder", 0.025}, {"shoulder", 0.05}, {"wide shoulder", 0.1}}) {
    if (is_hdr && std::ranges::max(suspected, {}, &Span::knee).knee * (1 + 2 * width) <= 1)
      all.push_back({name, knee(width)});
  }
  return all;
}

// A dead zone hides a toe from the parametric forms, so sRGB's is tried too.
Alternatives bottoms_for(const Spans& suspected, bool is_hdr) {
  Alternatives all(1);
  if (std::ranges::max(suspected, {}, &Span::foot).foot == 0) return all;
  const auto foot = [=](SplineShape& shape) {
    for (std::size_t c = 0; c < 3; ++c) shape.spans[c].foot = suspected[c].foot;
  };
  all.push_back({"dead zone", foot});
  if (is_hdr) return all;
  all.push_back({"dead zone and toe", [=](SplineShape& shape) {
                   foot(shape);
                   shape.base = {Base::Kind::kSrgb, 0.055};
                 }});
  return all;
}

// A knee or a dead zone is favoured where two readings agree on it, and ruled out where readings contradict
// it.
double penalty_for_ends(const SplineShape& shape, const Ends& ends, bool is_hdr) {
  const bool has_knee = std::ranges::min(shape.spans, {}, &Span::knee).knee < 1;
  const bool has_foot = std::ranges::max(shape.spans, {}, &Span::foot).foot > 0;
  if ((has_knee && ends.refutes_knee) || (has_foot && ends.refutes_foot)) return HUGE_VAL;
  // A wide dead zone with no reading in it may be a slow start, whose shadows a ramp must not skip.
  if (has_foot && std::ranges::max(ends.last_dark) == 0 &&
      std::ranges::max(ends.spans, {}, &Span::foot).foot > 0)
    return HUGE_VAL;
  // An HDR display's long plateau drifts, and a smooth curve gains by following that at each reading.
  const double for_knee = is_hdr ? std::pow(static_cast<double>(ends.plateau_readings), 2) : 0;
  return (has_knee && std::ranges::max(ends.clips) ? -kTuning.confirmed_bonus - for_knee : 0) +
         (has_foot && std::ranges::max(ends.last_dark) > 0 ? -kTuning.confirmed_bonus : 0);
}

}  // namespace

Solution fit_spline(const Screening& screening, const Response& plain, std::vector<TriedShape>& tried) {
  const Spans suspected = suspected_spans(screening);
  const bool is_hdr = screening.metric.hdr_scale > 0;
  std::vector<std::pair<TriedShape, SplineShape>> candidates{{{}, {plain, {}, base_for(screening, plain)}}};
  for (const Alternatives& alternatives :
       {whites_for(screening), bottoms_for(suspected, is_hdr), tops_for(suspected, is_hdr)}) {
    for (const auto& before : std::exchange(candidates, {})) {
      for (const Feature& feature : alternatives) {
        auto& [shape, spline] = candidates.emplace_back(before);
        shape.name += (shape.name.empty() || feature.name.empty() ? "" : ", ") + feature.name;
        feature.add_to(spline);
      }
    }
  }
  tried.clear();
  std::vector<Solution> solutions;
  for (auto& [shape, spline] : candidates) {
    const Solution& solution = solutions.emplace_back(solve(spline_problem(screening, spline), screening));
    if (shape.name.empty()) shape.name = "smooth";
    shape.misfit =
        solution.termination == Termination::kFailure ? HUGE_VAL : solution.negative_log_likelihood;
    if (candidates.size() > 1)
      shape.penalty = penalty_for_ends(spline, ends_of(solution.problem.response, screening), is_hdr);
    tried.push_back(shape);
  }
  const auto best = std::ranges::min_element(tried, {}, &TriedShape::score);
  best->is_chosen = true;
  return std::move(solutions[static_cast<std::size_t>(best - tried.begin())]);
}

}  // namespace color::detail
