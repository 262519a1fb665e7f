#include "fit/passes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "calibration/calibration.hpp"
#include "curve/compare.hpp"
#include "fit/choice.hpp"
#include "model/statistics.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

// The reference pass: the one whose calibration has the widest range, and among those the most greys.
std::size_t fullest_of(const std::vector<Screening>& passes) {
  const auto fullness = [](const Screening& pass) {
    double reach = 0;
    for (const Curve& curve : pass.loaded) reach += std::abs(curve(1) - curve(0));
    return std::tuple(std::lround(200 * reach), is_identity(pass.loaded),
                      series_of(pass.patches, kGreys).size());
  };
  return static_cast<std::size_t>(std::ranges::max_element(passes, {}, fullness) - passes.begin());
}

// Gives a pass the levels that would send the same signals through `loaded`. Returns how many rows are lost
// because none would.
std::size_t move_to(const Ramp& loaded, Screening& pass) {
  if (same_ramp(pass.loaded, loaded)) return 0;
  const Ramp back{loaded[0].inverse(), loaded[1].inverse(), loaded[2].inverse()};
  std::size_t lost = 0;
  for (Patch& patch : pass.patches) {
    bool is_reached = true;
    for (std::size_t c = 0; c < 3; ++c) {
      const double signal = pass.loaded[c](patch.level[c]);
      patch.level[c] = signal == loaded[c](0) ? 0 : std::clamp(back[c](signal), 0.0, 1.0);
      is_reached &= std::abs(loaded[c](patch.level[c]) - signal) < 0.002;
    }
    for (const std::size_t row : patch.rows) pass.rows[row].level = patch.level;
    if (!is_reached) lost += std::exchange(patch.rows, {}).size();
  }
  std::erase_if(pass.patches, [](const Patch& patch) { return patch.rows.empty(); });
  return lost;
}

struct Comparison {
  // The factor from the pass's luminance to the reference's. Nothing without a bright patch near grey.
  std::optional<double> gain;
  // Median differences.
  double greys = 0;
  double primaries = 0;
};

// One pass's own fit, with which the others are compared.
class ReferencePass {
 public:
  ReferencePass(Screening pass, bool is_pq) : pass_(std::move(pass)), spline_(fitted(pass_, is_pq)) {}

  // The median leave-one-out error of the greys.
  [[nodiscard]] double scatter() const {
    const std::vector<double> errors = left_out_errors(spline_, pass_.patches, pass_.metric);
    std::vector<double> greys;
    for (std::size_t i = 0; i < errors.size(); ++i) {
      if (is_near_grey(pass_.patches[i].level)) greys.push_back(errors[i]);
    }
    return median(greys.empty() ? errors : greys);
  }

  [[nodiscard]] Comparison compare(const Patches& patches) const {
    const Response& response = spline_.problem.response;
    const std::optional<double> found = median_gain(response, patches, 0.03, is_near_grey);
    if (!found) return {};
    const double gain = *found;
    const double gain_at_white =
        median_gain(response, patches, 0.7 * brightest(patches), is_near_grey).value_or(gain);
    std::vector<double> greys;
    std::vector<double> lightnesses;
    std::vector<double> primaries;
    for (const Patch& patch : patches) {
      const double error = pass_.metric.difference(response(patch.level), scaled(patch.xyz, gain));
      // The reference is surest of its own greys, and may not tell how an HDR display rolls off any others.
      const Xyz grey = response(scaled(kGreys, patch.level[1]));
      const double leeway = kTuning.mixing_error * pass_.metric.difference(response(patch.level), grey);
      if (is_near_grey(patch.level) &&
          (is_grey(patch.level) || level_of(&patch) <= response.roll_off.start)) {
        greys.push_back(std::max(error - leeway, 0.0));
        // Where white was moved, that leeway would hide a curve of another shape. Lightness needs far less.
        const DifferenceMetric lightness{pass_.metric.white, false, pass_.metric.hdr_scale};
        lightnesses.push_back(lightness.difference(response(patch.level), scaled(patch.xyz, gain_at_white)) -
                              kTuning.mixing_error * lightness.difference(response(patch.level), grey));
      }
      if (std::ranges::min(pass_.guess.is_measured) && std::ranges::count(patch.level, 0.0) == 2 &&
          level_of(&patch) > kTuning.min_primary)
        primaries.push_back(error);
    }
    const auto upper_middle = [](const std::vector<double>& all) {
      return all.empty() ? 0 : quantile(all, 0.6);
    };
    return {gain, std::max(upper_middle(greys), predicts_tinted_white() ? upper_middle(lightnesses) : 0),
            primaries.empty() ? 0 : median(primaries)};
  }

 private:
  static bool is_near_grey(const Rgb& level) {
    return std::ranges::min(level) >= kTuning.near_grey * std::ranges::max(level);
  }
  // Not where a white segment or an HDR display's roll-off decides it, nor without measured primaries.
  [[nodiscard]] bool predicts_tinted_white() const {
    const Response& response = spline_.problem.response;
    const double sum = response(kChannels[0])[1] + response(kChannels[1])[1] + response(kChannels[2])[1] -
                       2 * response({})[1];
    return pass_.metric.hdr_scale == 0 && std::ranges::min(pass_.guess.is_measured) &&
           std::abs(sum / response(kGreys)[1] - 1) < 0.1;
  }
  [[nodiscard]] double brightest(const Patches& patches) const {
    return spline_.problem.response(std::ranges::max(patches, {}, [](const Patch& patch) {
                                      return std::ranges::min(patch.level);
                                    }).level)[1];
  }
  static Solution fitted(Screening& pass, bool is_pq) {
    estimate_initial_model(pass, is_pq);
    return std::move(fit_forms(pass).all.back());
  }

  Screening pass_;
  Solution spline_;
};

std::vector<Screening> screen_each(std::span<const Readings> passes) {
  std::vector<Screening> screened;
  for (const Readings& readings : passes) {
    if (readings.has_chromaticity != passes.front().has_chromaticity) {
      throw Error(fmt::format("of this and {}, one holds colours and the other luminance alone",
                              printable(passes.front().file)),
                  "Use passes that were measured alike", {}, readings.file);
    }
    Screening& pass = screened.emplace_back(naming(readings.file, [&] { return screen(readings); }));
    // Beside a pass at video levels, one in the full range went through a table that squeezed it.
    if (!readings.video_levels && std::ranges::any_of(passes, &Readings::video_levels))
      pass.passes.front().loaded = pass.loaded = without_video_levels(pass.loaded);
  }
  return screened;
}

void judge(const Comparison& seen, double scatter, const std::string& file, const std::string& other,
           FindingSink findings) {
  const bool has_other_greys = seen.greys > kTuning.other_greys + 2 * scatter;
  if (has_other_greys || seen.primaries > kTuning.other_primaries + 2 * scatter) {
    throw Error(
        fmt::format("these readings and {} are of different displays, or of different settings: "
                    "their {} differ by {:.1f} dE2000",
                    printable(other), has_other_greys ? "greys" : "primaries",
                    has_other_greys ? seen.greys : seen.primaries),
        advice("loaded",
               "See that " + option("loaded") +
                   " names the calibration that was in force, if a file does not hold it",
               "See that nothing changes the picture meanwhile, such as dimming or a night light, and "
               "measure again"),
        {}, file);
  }
  if (seen.greys > kTuning.changed_greys + 2 * scatter) {
    findings.warn(Code::kPasses,
                  fmt::format("The greys of {} and {} differ by {:.1f} dE2000.", printable(file),
                              printable(other), seen.greys),
                  advice("loaded",
                         "See that " + option("loaded") +
                             " names the calibration that was in force, if a file does not hold it. If the "
                             "display has changed, use the last pass alone.",
                         "Let the display warm up, and measure again."));
  }
}

// Appends `pass`, with its readings multiplied by `gain`.
void append(Screening& all, Screening pass, double gain) {
  const std::size_t first = all.rows.size();
  all.passes.emplace_back(pass.passes.front()).first_row = first;
  for (const Reading& row : pass.rows) all.rows.push_back({row.level, scaled(row.xyz, gain), row.line});
  for (const auto list : {&Screening::patches, &Screening::outliers}) {
    for (Patch& patch : pass.*list) {
      for (std::size_t& row : patch.rows) row += first;
      (all.*list).push_back(std::move(patch));
    }
  }
}

void join_equal_levels(Screening& all) {
  std::ranges::stable_sort(all.patches, {}, &Patch::level);
  Patches joined;
  for (Patch& patch : all.patches) {
    if (joined.empty() || joined.back().level != patch.level) joined.push_back({patch.level});
    joined.back().rows.insert(joined.back().rows.end(), patch.rows.begin(), patch.rows.end());
  }
  all.patches = std::move(joined);
  average(all.patches, all.rows);
}

Screening joined(std::vector<Screening> passes, bool is_pq, FindingSink findings) {
  const std::size_t index = fullest_of(passes);
  const Screening fullest = passes[index];
  const std::string& name = fullest.passes.front().file;
  const ReferencePass reference = naming(name, [&] { return ReferencePass(fullest, is_pq); });
  const double scatter = reference.scatter();
  const Comparison own = reference.compare(fullest.patches);
  Screening all{.unit = fullest.unit, .loaded = fullest.loaded, .metric = fullest.metric};
  for (Screening& pass : passes) {
    const std::string file = pass.passes.front().file;
    if (const std::size_t lost = move_to(all.loaded, pass); lost > 0) {
      findings.warn(Code::kPasses,
                    fmt::format("{} of {} reach past the calibration of {}, and are left out.",
                                counted(lost, "reading"), printable(file), printable(name)),
                    "Measure one pass with no calibration loaded.");
    }
    Comparison seen = &pass == &passes[index] ? Comparison{1} : reference.compare(pass.patches);
    // The reference's own residuals are no difference between the passes.
    seen.greys -= own.greys;
    seen.primaries -= own.primaries;
    judge(seen, scatter, file, name, findings);
    // The gain that the files' stated scales imply.
    const double stated =
        pass.unit / all.unit *
        (pass.luminance_scale && fullest.luminance_scale ? *pass.luminance_scale / *fullest.luminance_scale
                                                         : 1);
    const double gain = seen.gain.value_or(stated);
    if (pass.luminance_scale && fullest.luminance_scale && std::abs(std::log(gain / stated)) > 0.02) {
      findings.note(Code::kPasses,
                    fmt::format("The display is {:.0f}% {} in {} than in {}, which is allowed for.",
                                100 * std::abs(stated / gain - 1), stated > gain ? "brighter" : "dimmer",
                                printable(file), printable(name)),
                    "");
    }
    if (pass.luminance_scale) all.luminance_scale = *pass.luminance_scale * pass.unit / (gain * all.unit);
    append(all, std::move(pass), gain);
  }
  join_equal_levels(all);
  return all;
}

}  // namespace

Screening screen_together(std::span<const Readings> passes, bool is_pq, FindingSink findings) {
  Screening all = passes.size() == 1 ? screen(passes.front()) : joined(screen_each(passes), is_pq, findings);
  estimate_initial_model(all, is_pq);
  return all;
}

double disagreement_among(std::span<const Readings> passes, bool is_pq) {
  std::vector<Screening> screened = screen_each(passes);
  const Screening fullest = screened[fullest_of(screened)];
  const ReferencePass reference(fullest, is_pq);
  double sum = 0;
  for (Screening& pass : screened) {
    move_to(fullest.loaded, pass);
    sum += reference.compare(pass.patches).greys;
  }
  return sum;
}

}  // namespace color::detail
