#include "fit/like.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "fit/patches.hpp"
#include "model/fitted.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

constexpr const char* kCheckTheUnit = "Check the unit's model and settings, or measure 17 greys or more.";

// A rising cubic through points from (0, 0) to (1, 1), and straight beyond them. Its slopes are those of
// parabolas, limited as by Fritsch and Carlson (1980).
class MonotoneCubic {
 public:
  void add(double x, double y) {
    if (x < x_.back() + 1e-4 || x > 1 - 1e-4) return;
    x_.push_back(x);
    y_.push_back(std::clamp(y, y_.back(), 1.0));
  }

  void finish() {
    x_.push_back(1);
    y_.push_back(1);
    const std::size_t last = x_.size() - 1;
    const auto chord = [&](std::size_t i) { return (y_[i + 1] - y_[i]) / (x_[i + 1] - x_[i]); };
    slopes_.assign(x_.size(), 1);
    for (std::size_t i = 1; i < last; ++i) {
      slopes_[i] = std::min(std::lerp(chord(i - 1), chord(i), (x_[i] - x_[i - 1]) / (x_[i + 1] - x_[i - 1])),
                            3 * std::min(chord(i - 1), chord(i)));
    }
    slopes_[0] = std::max(2 * chord(0) - slopes_[1], chord(0) / 4);
    slopes_[last] = std::max(2 * chord(last - 1) - slopes_[last - 1], chord(last - 1) / 4);
  }

  double operator()(double x) const {
    if (x <= 0 || x >= 1) return x;
    const auto i = static_cast<std::size_t>(std::ranges::upper_bound(x_, x) - x_.begin()) - 1;
    const double run = x_[i + 1] - x_[i];
    const double chord = (y_[i + 1] - y_[i]) / run;
    const double t = (x - x_[i]) / run;
    const double cubic = slopes_[i] + slopes_[i + 1] - 2 * chord;
    return y_[i] + run * t * (slopes_[i] + t * (chord - slopes_[i] - cubic + t * cubic));
  }

 private:
  std::vector<double> x_{0};
  std::vector<double> y_{0};
  std::vector<double> slopes_;
};

// From levels to linear RGB, which is 0 at black and 1 at white.
using LinearResponse = std::function<Rgb(const Rgb&)>;

// The primaries' XYZ above black, one a row.
Matrix primary_colours(const DisplayModel& display) {
  Matrix colours{};
  for (std::size_t c = 0; c < 3; ++c) colours[c] = minus(display.light(kChannels[c]), display.light({}));
  return colours;
}

LinearResponse linear_response_of(const DisplayModel& display) {
  const Xyz black = display.light({});
  const Matrix to_linear =
      invert(adding_up_to(primary_colours(display), minus(display.light(kGreys), black)));
  return [=, light = display.light](const Rgb& level) {
    return multiply(to_linear, minus(light(level), black));
  };
}

// The response with primaries `colours` whose linear RGB follows `shape`, warped to pass through the greys.
Light warped(const LinearResponse& shape, const Matrix& colours, const Series& greys) {
  constexpr double kGamma = 2.2;
  const Xyz black = greys.front()->xyz;
  const Matrix primaries = adding_up_to(colours, minus(greys.back()->xyz, black));
  const Matrix to_linear = invert(primaries);
  std::array<MonotoneCubic, 3> warps;
  for (const Patch* grey : greys) {
    const Rgb from = shape(grey->level);
    const Rgb to = multiply(to_linear, minus(grey->xyz, black));
    for (std::size_t c = 0; c < 3; ++c)
      warps[c].add(signed_power(from[c], 1 / kGamma), signed_power(to[c], 1 / kGamma));
  }
  for (MonotoneCubic& warp : warps) warp.finish();
  return [=](const Rgb& level) {
    Rgb linear = shape(level);
    for (std::size_t c = 0; c < 3; ++c)
      linear[c] = signed_power(warps[c](signed_power(linear[c], 1 / kGamma)), kGamma);
    return plus(black, multiply(primaries, linear));
  };
}

// The mean dE2000 with which each grey between black and white is predicted from the others.
double left_out_error(const LinearResponse& shape, const Matrix& colours, const Series& greys,
                      bool has_colour) {
  std::vector<double> errors;
  for (std::size_t i = 1; i + 1 < greys.size(); ++i) {
    Series others = greys;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
    errors.push_back(difference(warped(shape, colours, others)(greys[i]->level), greys[i]->xyz,
                                greys.back()->xyz, has_colour));
  }
  return mean(errors);
}

bool runs_black_to_white(const Series& greys, std::size_t fewest) {
  return greys.size() >= fewest && greys.front()->is_black() && greys.back()->is_white();
}

// A meter gives 0 below its floor, and an LCD would then pass for one of any contrast.
bool is_black_unseen(const Series& greys, const DisplayModel& known) {
  return greys.front()->xyz[1] <= 0 && known.light({})[1] > 4 * kTuning.dark_noise * known.light(kGreys)[1];
}

}  // namespace

void require_fully_measured(const Fit& known) {
  const Evidence* evidence = fitted_of(known.model);
  const Patches patches = evidence != nullptr ? merge_repeats(evidence->readings.rows) : Patches{};
  if (const Series greys = series_of(patches, kGreys); !runs_black_to_white(greys, kTuning.min_known_greys)) {
    throw Error(fmt::format("the known unit is not fully measured: it has {}", counted(greys.size(), "grey")),
                fmt::format("Give {} readings of {} greys or more, from black to white", option("like"),
                            kTuning.min_known_greys));
  }
  if (known.model.signal.is_pq())
    throw Error("the known unit was measured in HDR mode", option("like") + " is for SDR: leave it out");
}

Fit shaped_like(Fit fit, const Fit& known) {
  require_fully_measured(known);
  const FindingSink findings(&fit.findings);
  DisplayModel& model = fit.model;
  Evidence evidence = *model.evidence;
  const Patches patches = merge_repeats(evidence.readings.rows);
  const Series greys = series_of(patches, kGreys);
  if (!runs_black_to_white(greys, kFewestLikeGreys)) {
    findings.warn(Code::kUnused,
                  fmt::format("{} has no effect, since it needs {} greys, with black and white.",
                              option("like"), kFewestLikeGreys),
                  "Measure the unit again, with the whole chart.");
    return fit;
  }
  if (is_black_unseen(greys, known.model)) {
    findings.warn(Code::kUnlike, "Black reads as no light at all, where the known unit's gives some.",
                  "Measure black again, with a meter that can read so low.");
    model.black_is_extrapolated = true;
  }
  if (greys.size() >= kTuning.min_known_greys) {
    findings.note(Code::kAdapted, fmt::format("With {} greys of its own, the unit needs no {}.", greys.size(),
                                              option("like")));
    return fit;
  }
  DisplayModel source = with_ramp(known.model, model.loaded);
  if (!model.has_chromaticity || !source.has_chromaticity) {
    source.has_chromaticity = source.has_primaries = false;
    source = additive(source);
  }
  const Matrix colours = primary_colours(model.has_primaries ? model : source);
  const LinearResponse shape = linear_response_of(source);
  if (model.signal.is_pq() || !is_mix_of(colours, minus(greys.back()->xyz, greys.front()->xyz))) {
    findings.warn(Code::kUnlike,
                  "The unit's signal or white is unlike the known one's, so its shape is not used.",
                  kCheckTheUnit);
    return fit;
  }
  const auto power = [](const Rgb& level) {
    return Rgb{std::pow(level[0], 2.2), std::pow(level[1], 2.2), std::pow(level[2], 2.2)};
  };
  const double error = left_out_error(shape, colours, greys, model.has_chromaticity);
  double weight = 1;
  // A meter's noise in colour would trouble any fit as much, so the shape is judged mostly by lightness.
  if (error > kTuning.max_mean_error ||
      left_out_error(shape, colours, greys, false) > kTuning.max_like_error) {
    findings.warn(
        Code::kUnlike,
        fmt::format("The unit is unlike the known one, whose curve predicts its greys only to {:.2f} dE2000.",
                    error),
        kCheckTheUnit);
    // The rest of the weight goes to a power law, in inverse proportion to their squared errors.
    weight =
        1 / (1 + std::pow(error / (left_out_error(power, colours, greys, model.has_chromaticity) + 1e-9), 2));
    if (weight < kTuning.min_like_weight) return fit;
  }

  const auto is_wide = [](const Patch* a, const Patch* b) {
    return level_of(b) - level_of(a) > kTuning.widest_like_gap;
  };
  if (std::ranges::adjacent_find(greys, is_wide) == greys.end())
    std::erase_if(fit.findings, [](const Finding& finding) { return finding.is(Code::kSparse); });
  for (const Finding& finding : known.findings) {
    // The ends are a part of the shape.
    if (finding.is(Code::kClipping) || finding.is(Code::kDeadZone)) continue;
    findings.add(found_in("the known unit", finding));
  }
  fit.follows_known_unit = true;
  findings.note(Code::kLike,
                fmt::format("Between its {} greys, the curve follows the known unit's.", greys.size()));

  model.light = warped(shape, colours, greys);
  if (weight < 1) {
    model.light = [weight, like = model.light, plain = warped(power, colours, greys)](const Rgb& level) {
      return plus(scaled(like(level), weight), scaled(plain(level), 1 - weight));
    };
  }
  model.has_primaries |= source.has_primaries;
  // The known unit also tells how the primaries shift.
  Coverage coverage = *evidence.coverage;
  coverage.resolves_shift |= known.model.evidence->coverage->resolves_shift;
  evidence.coverage = std::make_shared<const Coverage>(std::move(coverage));
  evidence.scatter = kTuning.like_scatter * error;
  fit.error = errors_of(model, evidence.readings.rows);
  attach(model, {std::move(evidence), model.light, model.light});
  return fit;
}

}  // namespace color::detail
