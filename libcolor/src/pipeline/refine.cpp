// Measuring, calibrating, and measuring again through the result.
#include "pipeline/refine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "calibration/calibration.hpp"
#include "color/chart.hpp"
#include "color/verdict.hpp"
#include "fit/patches.hpp"
#include "model/statistics.hpp"
#include "recipe/recipe.hpp"
#include "signal/encoding.hpp"

namespace color {
namespace detail {
namespace {

// Rereads up to `most` outliers, worst first, and keeps a new reading that halves the residual. Returns how
// many were reread.
std::size_t read_unlikely_again(Readings& pass, const DisplayModel& display, std::size_t most,
                                const Meter& read) {
  // The brightness may have drifted since the model was fitted.
  const double gain = median_gain(display, pass).value_or(1);
  const Xyz white = display.light(kGreys);
  const auto residual = [&](const Rgb& level, const Xyz& light) {
    return difference(display.light(level), scaled(light, gain), white, pass.has_chromaticity);
  };
  std::vector<double> residuals;
  residuals.reserve(pass.rows.size());
  for (const Reading& row : pass.rows) residuals.push_back(residual(row.level, row.xyz));
  // An outlier is visible (over 1 dE2000), and over three times the 80th percentile of the residuals.
  const double least = std::max(1.0, 3 * quantile(residuals, 0.8));
  std::size_t count = 0;
  for (; count < most && std::ranges::max(residuals) > least; ++count) {
    const auto worst = std::ranges::max_element(residuals);
    Reading& row = pass.rows[static_cast<std::size_t>(worst - residuals.begin())];
    if (const Xyz again = read(row.level); residual(row.level, again) < *worst / 2) row.xyz = again;
    *worst = 0;
  }
  return count;
}

// It reads through `meter`, or where that is empty through `reader`.
class Refiner {
 public:
  Refiner(Meter meter, PassReader reader, const Recipe& recipe, std::vector<Readings>& passes,
          const RefineOptions& options)
      : meter_(std::move(meter)),
        reader_(std::move(reader)),
        recipe_(recipe),
        target_(recipe.target.value()),
        passes_(passes),
        options_(options),
        rereads_(meter_ ? options.rereads : 0) {
    const int bits = options.bits != 0 ? options.bits : encoding_of(target_.tone).bits;
    if (bits < 8 || bits > 16) throw OptionError(option("bits") + " is not from 8 to 16");
    top_ = options.video_levels ? VideoRange{bits}.steps() : (1 << bits) - 1;
    for (const Readings& pass : passes) progress_.readings += pass.rows.size();
  }

  Refined run() {
    const WithoutOptions lacking("loaded");
    // A target that cannot be met should fail before a reading is spent on it.
    require_consistent(recipe_);
    wanted_luminance(target_, 0, 0.1, target_.luminance.value_or(1000));
    if (target_.white && !options_.has_chromaticity)
      throw Error("a photometer cannot set the white point",
                  "Leave out " + option("white") + ", or measure XYZ");
    if (target_of(recipe_).gamut && !options_.has_chromaticity)
      throw Error("a photometer cannot set a gamut", "Leave out " + option("gamut") + ", or measure XYZ");
    if (passes_.empty()) begin_pass(std::nullopt);
    for (;;) {
      finish_pass();
      Result result = run_on_readings(passes_, std::nullopt, recipe_);
      if (read_again(result.fit.value())) result = run_on_readings(passes_, std::nullopt, recipe_);
      Calibration& calibration = result.calibration;
      if (passes_.back().loaded) progress_.error = error_of_last_pass(result.fit.value());
      if (!is_met() && progress_.readings + kFewestPatches <= options_.budget) {
        solved_ = calibration.ramp;
        bare_ = with_ramp(result.fit.value().model, {});
        begin_pass(on_codes(calibration.ramp, top_));
        continue;
      }
      return {std::move(calibration), progress_, is_met()};
    }
  }

 private:
  [[nodiscard]] bool is_met() const { return progress_.error && *progress_.error <= options_.tolerance; }

  void begin_pass(const std::optional<Ramp>& loaded) {
    const std::size_t extra = passes_.empty() && options_.has_chromaticity ? options_.extra_patches : 0;
    passes_.push_back({.chart = make_chart({.patches = std::min(options_.patches + extra,
                                                                options_.budget - progress_.readings),
                                            .tone = target_.tone,
                                            .colours = extra > 0}),
                       .has_chromaticity = options_.has_chromaticity,
                       .luminance_scale = 1,
                       .loaded = loaded,
                       .file = fmt::format("pass {}", passes_.size() + 1),
                       .format = "a meter"});
    for (Rgb& patch : passes_.back().chart) {
      for (double& level : patch) level = std::round(level * top_) / top_;
    }
  }

  [[nodiscard]] Rgb shown_for(Rgb level) const {
    const std::optional<Ramp>& loaded = passes_.back().loaded;
    for (std::size_t c = 0; c < 3 && loaded; ++c) level[c] = std::round((*loaded)[c](level[c]) * top_) / top_;
    return level;
  }

  [[nodiscard]] Xyz read(const Rgb& level) const {
    const Readings& pass = passes_.back();
    const Xyz light = meter_(shown_for(level));
    const Xyz seen = pass.has_chromaticity ? light : to_xyz(kD65, light[1]);
    if (std::isfinite(seen[0] + seen[1] + seen[2])) return seen;
    throw Error("the meter's reading is not a number", "Check the meter, and go on with the same passes",
                at_line(pass.rows.size() + 1), pass.file);
  }

  // Rereads outliers. They are judged against the smooth spline, since the final model follows every grey.
  bool read_again(const Fit& fitted) {
    Readings& pass = passes_.back();
    if (rereads_ == 0 || pass.format != "a meter") return false;
    const DisplayModel display = with_ramp(fitted.candidates.back().model, pass.loaded.value_or(Ramp{}));
    const std::size_t count =
        read_unlikely_again(pass, display, rereads_, [this](const Rgb& level) { return read(level); });
    rereads_ -= count;
    return count > 0;
  }

  // A pass from a file may have rows that were never measured, and is left as it is.
  void finish_pass() {
    Readings& pass = passes_.back();
    progress_.pass = passes_.size();
    if (reader_) {
      std::vector<Rgb> signals = pass.chart;
      for (Rgb& level : signals) level = shown_for(level);
      for (const Xyz& light : reader_(signals, bare_ ? &*bare_ : nullptr))
        pass.rows.push_back({pass.chart[pass.rows.size()], light, pass.rows.size() + 1});
      progress_.readings += pass.rows.size();
    }
    while (pass.format == "a meter" && pass.rows.size() < pass.chart.size()) {
      const Rgb& level = pass.chart[pass.rows.size()];
      pass.rows.push_back({level, read(level), pass.rows.size() + 1});
      ++progress_.readings;
      if (options_.progress) options_.progress(progress_);
    }
  }

  [[nodiscard]] double error_of_last_pass(const Fit& fitted) const {
    Readings pass = passes_.back();
    // Black and white stay, since the other greys are judged against them.
    for (auto outlier = fitted.outliers.rbegin();
         outlier != fitted.outliers.rend() && outlier->pass + 1 == passes_.size(); ++outlier) {
      if (const double level = pass.rows[outlier->row].level[1]; level > 0 && level < 1)
        pass.rows.erase(pass.rows.begin() + static_cast<std::ptrdiff_t>(outlier->row));
    }
    // Removes the patches' rounding, so that only the ramp is judged. A pass from an earlier call was taken
    // through the ramp of the passes before it.
    if (pass.format == "a meter" && passes_.size() > 1) {
      const Ramp solved =
          solved_
              ? *solved_
              : run_on_readings({passes_.begin(), passes_.end() - 1}, std::nullopt, recipe_).calibration.ramp;
      const DisplayModel display = with_ramp(fitted.model, solved);
      for (Reading& row : pass.rows)
        row.xyz = unrounded(row.xyz, row.level, display, pass.loaded.value_or(Ramp{}));
    }
    // Passes are measured without the matrix, so the gamut is not judged.
    Target greys = target_;
    greys.gamut.reset();
    return verify(pass, greys).grey_error.mean / encoding_of(greys.tone).per_delta_e;
  }

  Meter meter_;
  PassReader reader_;
  const Recipe& recipe_;
  const Target& target_;
  std::vector<Readings>& passes_;
  const RefineOptions& options_;
  std::size_t rereads_;
  // White's code.
  int top_ = 0;
  // The last pass's ramp, before it was rounded.
  std::optional<Ramp> solved_;
  // The display as the passes so far show it.
  std::optional<DisplayModel> bare_;
  Progress progress_;
};

}  // namespace

Refined refine_to(const PassReader& reader, const Recipe& recipe, std::vector<Readings>& passes,
                  const RefineOptions& options) {
  return Refiner({}, reader, recipe, passes, options).run();
}

Xyz unrounded(const Xyz& light, const Rgb& level, const DisplayModel& display, const Ramp& rounded) {
  const Xyz change = minus(display.light(level), with_ramp(display, rounded).light(level));
  return plus(light, scaled(change, display.luminance_scale.value_or(1)));
}

}  // namespace detail

Calibration refine(const Meter& meter, const Target& target, std::vector<Readings>& passes,
                   const RefineOptions& options, FindingSink findings) {
  const Recipe recipe{.target = target, .fit = options.fit, .black = options.black, .gamut = options.gamut};
  auto [calibration, progress, is_met] = detail::Refiner(meter, {}, recipe, passes, options).run();
  if (!is_met) {
    FindingSink(&calibration.findings)
        .warn(FindingCode::kTolerance,
              progress.error ? fmt::format("After {} readings the last check found the greys {:.2f} "
                                           "from the target, above the tolerance of {:g}.",
                                           progress.readings, *progress.error, options.tolerance)
                             : "The budget left no readings to check the calibration with.",
              "Allow more readings, or a wider tolerance if the meter's own scatter is that large.");
  }
  calibration.source = "a meter";
  for (const Finding& finding : calibration.findings) findings.add(finding);
  return std::move(calibration);
}

}  // namespace color
