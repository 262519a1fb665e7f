// Measuring, calibrating, and measuring again through the result.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "color/chart.hpp"
#include "color/refine.hpp"
#include "color/verify.hpp"
#include "display/statistics.hpp"
#include "fit/patches.hpp"
#include "pipeline/recipe.hpp"

namespace color {
namespace detail {
namespace {

class Refiner {
 public:
  Refiner(const Meter& meter, const Target& target, std::vector<Readings>& passes,
          const RefineOptions& options)
      : meter_(meter), target_(target), passes_(passes), options_(options) {
    for (const Readings& pass : passes) progress_.readings += pass.rows.size();
  }

  Calibration run(FindingSink findings) {
    // A target that cannot be met should fail before a reading is spent on it.
    const Recipe recipe{
        .target = target_, .fit = options_.fit, .black = options_.black, .gamut = options_.gamut};
    require_consistent(recipe);
    wanted_luminance(target_, 0, 0.1, target_.luminance.value_or(1000));
    if (target_.white && !options_.has_chromaticity)
      throw Error("a photometer cannot set the white point",
                  "Leave out " + option("white") + ", or measure XYZ");
    if (passes_.empty()) begin_pass(std::nullopt);
    for (;;) {
      finish_pass();
      Result result = run_on_readings(passes_, std::nullopt, recipe);
      Calibration& calibration = result.calibration;
      if (passes_.back().loaded) progress_.error = error_of_last_pass(result.fit.value());
      if (!is_met() && progress_.readings + kFewestPatches <= options_.budget) {
        begin_pass(calibration.ramp);
        continue;
      }
      if (!is_met()) {
        FindingSink(&calibration.findings)
            .warn("tolerance",
                  progress_.error ? fmt::format("After {} readings the last check found the greys {:.2f} "
                                                "from the target, above the tolerance of {:g}.",
                                                progress_.readings, *progress_.error, options_.tolerance)
                                  : "The budget left no readings to check the calibration with.",
                  "Allow more readings, or a wider tolerance if the meter's own scatter is that large.");
      }
      calibration.source = "a meter";
      for (const Finding& finding : calibration.findings) findings.add(finding);
      return calibration;
    }
  }

 private:
  [[nodiscard]] bool is_met() const { return progress_.error && *progress_.error <= options_.tolerance; }

  void begin_pass(const std::optional<Ramp>& loaded) {
    passes_.push_back({.chart = make_chart(
                           {std::min(options_.patches, options_.budget - progress_.readings), target_.tone}),
                       .has_chromaticity = options_.has_chromaticity,
                       .luminance_scale = 1,
                       .loaded = loaded,
                       .file = fmt::format("pass {}", passes_.size() + 1),
                       .format = "a meter"});
  }

  // A pass from a file may have rows that were never measured, and is left as it is.
  void finish_pass() {
    Readings& pass = passes_.back();
    progress_.pass = passes_.size();
    const Ramp ramp = pass.loaded.value_or(Ramp{});
    while (pass.format == "a meter" && pass.rows.size() < pass.chart.size()) {
      const Rgb& level = pass.chart[pass.rows.size()];
      const Xyz light = meter_({ramp[0](level[0]), ramp[1](level[1]), ramp[2](level[2])});
      const Reading row{level, pass.has_chromaticity ? light : to_xyz(kD65, light[1]), pass.rows.size() + 1};
      if (!std::isfinite(row.xyz[0] + row.xyz[1] + row.xyz[2]))
        throw Error("the meter's reading is not a number", "Check the meter, and go on with the same passes",
                    at_line(row.line), pass.file);
      pass.rows.push_back(row);
      ++progress_.readings;
      if (options_.progress) options_.progress(progress_);
    }
  }

  [[nodiscard]] double error_of_last_pass(const Fit& fitted) const {
    Readings pass = passes_.back();
    // Black and white stay, since the other greys are judged against them.
    for (auto wild = fitted.outliers.rbegin();
         wild != fitted.outliers.rend() && wild->pass + 1 == passes_.size(); ++wild) {
      if (const double level = pass.rows[wild->row].level[1]; level > 0 && level < 1)
        pass.rows.erase(pass.rows.begin() + static_cast<std::ptrdiff_t>(wild->row));
    }
    const Verification check = verify(pass, target_);
    return check.error_itp ? check.error_itp->mean / kItpPerDeltaE : check.error.mean;
  }

  const Meter& meter_;
  const Target& target_;
  std::vector<Readings>& passes_;
  const RefineOptions& options_;
  Progress progress_;
};

}  // namespace
}  // namespace detail

Calibration refine(const Meter& meter, const Target& target, std::vector<Readings>& passes,
                   const RefineOptions& options, FindingSink findings) {
  return detail::Refiner(meter, target, passes, options).run(findings);
}

}  // namespace color
