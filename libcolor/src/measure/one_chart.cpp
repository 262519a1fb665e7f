// Measuring one chart: through whatever is installed for a verdict, or on the bare display for its readings.
#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "calibration/calibration.hpp"
#include "color/measure.hpp"
#include "colours/mixer.hpp"
#include "measure/bench.hpp"
#include "measure/reading_log.hpp"
#include "measure/waiting.hpp"
#include "measure/watch.hpp"
#include "model/statistics.hpp"
#include "readings/sources.hpp"
#include "recipe/recipe.hpp"
#include "signal/target.hpp"
#include "verdict/chart.hpp"
#include "verdict/limits.hpp"

namespace color {
namespace detail {
namespace {

// The colours that check a gamut, beside red, green and blue.
constexpr std::size_t kColoursAsItStands = 6;

Target installed_target(const PatchOptions& patches, FindingSink findings) {
  const std::string remedy = fmt::format("Give {} or {}", option("target"), option("target_of"));
  std::optional<File> profile;
  try {
    profile = profile_installed_for(patches);
  } catch (const Error& error) {
    throw Error("there is no target, and the monitor's profile cannot be found: " + error.problem(), remedy);
  }
  if (!profile) throw Error("there is no target, and the monitor has no profile to take it from", remedy);
  findings.note(Code::kAssumed,
                fmt::format("The target is that of the installed profile, {}.", profile->name));
  return read_target(*profile, false, findings);
}

// One chart on a bench, from placing the meter to the last reading.
class ChartRun {
 public:
  ChartRun(Bench& bench, ReadingLog& log, const Target& target, std::function<Rgb(const Rgb&)> signal_for,
           FindingSink findings)
      : log_(log),
        bench_(bench),
        watch_(bench, log,
               {std::move(signal_for), [this](bool is_measured) { tell_progress(is_measured); }, 2,
                target.tone.kind == Tone::Kind::kPq},
               findings) {
    bench.offer_readout(target);
    bench.find_delay(findings);
    start_ = {now(), bench.readings()};
  }

  Readings read(const std::vector<Rgb>& chart) {
    for (total_ = chart.size();;) {
      try {
        if (!has_resumed_) watch_.resume();
        has_resumed_ = true;
        log_.rewind();
        done_ = 0;
        const std::vector<Xyz> lights = watch_.read(chart);
        Readings readings = log_.with_record({.has_chromaticity = log_.readings().has_chromaticity,
                                              .luminance_scale = 1,
                                              .format = "measured"});
        for (std::size_t i = 0; i < chart.size(); ++i) readings.rows.push_back({chart[i], lights[i], i + 1});
        return readings;
      } catch (const TakeBack&) {
        log_.take_back();
      } catch (const Replay&) {
        // The log has the new readings.
      }
    }
  }

 private:
  void tell_progress(bool is_measured) {
    ++done_;
    if (!is_measured || total_ == 1 || !bench_.dialogue().progress) return;
    const double each = (now() - start_.first) / static_cast<double>(bench_.readings() - start_.second);
    bench_.dialogue().progress(done_, total_, each * static_cast<double>(total_ - done_));
  }

  ReadingLog& log_;
  Bench& bench_;
  Watch watch_;
  bool has_resumed_ = false;
  // The time and the count of readings when the chart began.
  std::pair<double, std::size_t> start_;
  std::size_t done_ = 0;
  std::size_t total_ = 0;
};

void require_log_can_be_written(const MeasureOptions& options) {
  require_log(options);
  if (options.readings.empty()) return;
  static_cast<void>(files_of(options));
  const OutputFile can_be_written(options.readings);
}

}  // namespace
}  // namespace detail

Verified measure_and_verify(const Recipe& recipe, const MeasureOptions& options, FindingSink findings) {
  using namespace detail;
  Tolerances tolerances = options.tolerances;
  if (!tolerances.specification) tolerances.specification = recipe.specification;
  std::vector<Finding> found;
  const FindingSink all(found, findings);
  Verified done{recipe.target ? target_of(without_unused(recipe, {ReadingsAre::kOnMeter}, all))
                              : installed_target(options.patches, all)};
  require_usable(options, done.target.tone);
  require_gamut_can_be_measured(done.target);
  require_log_can_be_written(options);
  const bool video_levels = recipe.adjustments.video_levels;
  Bench bench(options, done.target.tone, false, all);
  // With the ramp that was loaded, the log can be calibrated from.
  Readings kind = readings_to_be(options.meter, video_levels);
  kind.display = bench.display();
  if (bench.table() != nullptr) kind.loaded = bench.table()->held();
  ReadingLog log(options.readings, kind, options.resume);
  std::vector<Rgb> chart =
      verification_chart(specification_of(tolerances, {done.target.tone}).limits,
                         done.target.gamut ? kColoursAsItStands : 0, bench.top(video_levels));
  if (log.readings().rows.size() >= (log.readings().has_chromaticity
                                         ? chart.size()
                                         : static_cast<std::size_t>(std::ranges::count_if(chart, is_grey)))) {
    throw Error("this run is finished, so its verdict would be an old one",
                fmt::format("Leave out {} to measure anew, or give the file to `verify`", option("resume")),
                {}, to_utf8(options.readings));
  }
  const bool needs_colour =
      recipe.target && !tolerances.specification && (done.target.white || done.target.gamut);
  ChartRun run(
      bench, log, done.target, [&](const Rgb& level) { return bench.signal_for(level, video_levels); }, all);
  // White tells whether the meter sees colour. A photometer tells nothing of a gamut.
  if (log.readings().rows.empty()) run.read({kGreys});
  if (!log.readings().has_chromaticity) {
    if (needs_colour)
      throw Error("the meter reads luminance alone, so white and a gamut cannot be checked",
                  fmt::format("Give {} and {}", option("white", "native"), option("gamut", "native")));
    std::erase_if(chart, std::not_fn(is_grey));
  }
  done.readings = run.read(chart);
  done.readings.file = options.readings.empty() ? "the display" : bare_name(to_utf8(options.readings));
  done.readings.findings = found;
  if (!done.readings.has_chromaticity && !recipe.target && (done.target.white || done.target.gamut)) {
    all.warn(Code::kUnused,
             "The meter reads luminance alone, so the profile's white and gamut are not checked.");
    done.target.white.reset();
    done.target.gamut.reset();
  }
  done.verification = verify(done.readings, done.target, tolerances, findings);
  done.count = bench.readings();
  return done;
}

Readings measure_chart(const File& chart, const Recipe& recipe, const MeasureOptions& options,
                       FindingSink findings) {
  using namespace detail;
  const Target target = recipe.target.value_or(Target{});
  const bool video_levels = recipe.adjustments.video_levels;
  require_usable(options, target.tone);
  if (recipe.loaded.size() > 1)
    throw OptionError(fmt::format("a chart is read through one {}", option("loaded")));
  std::vector<Rgb> levels = naming(chart.name, [&] {
    return read_chart_file(plain_text(chart.bytes).value_or(""), recipe.readings, findings);
  });
  require_log_can_be_written(options);
  Bench bench(options, target.tone, true, findings);
  const int top = bench.top(video_levels);
  for (Rgb& patch : levels) {
    for (double& level : patch) level = std::round(level * top) / top;
  }
  Readings kind = readings_to_be(options.meter, video_levels);
  kind.display = bench.display();
  ColourMap through = std::identity{};
  if (!recipe.loaded.empty()) {
    // The bench squeezes the patches, so the table must not.
    const Ramp ramp = video_levels ? without_video_levels(recipe.loaded.front()) : recipe.loaded.front();
    if (const auto mixing = recipe.loaded_mixing.empty() ? std::nullopt : recipe.loaded_mixing.front()) {
      through = then_ramp(*mixing, ramp);
      kind.through_lut = {probe_of(then_ramp(*mixing, recipe.loaded.front())), top};
    } else {
      through = [rounded = kind.loaded.emplace(on_codes(ramp, top))](const Rgb& level) {
        return each_of(rounded, level);
      };
    }
  }
  ReadingLog log(options.readings, kind, options.resume);
  for (const Reading& row : log.readings().rows) {
    if (std::ranges::none_of(levels,
                             [&](const Rgb& level) { return max_norm(minus(level, row.level)) < 1e-6; }))
      throw Error("these readings are of another chart", "Give that chart, or leave out " + option("resume"),
                  {}, to_utf8(options.readings));
  }
  try {
    ChartRun run(
        bench, log, target, [&](const Rgb& level) { return bench.signal_for(through(level), video_levels); },
        findings);
    Readings readings = run.read(levels);
    readings.loaded = kind.loaded;
    readings.through_lut = kind.through_lut;
    readings.video_levels = video_levels;
    readings.file = to_utf8(options.readings);
    return readings;
  } catch (const Unresumable&) {
    throw;
  } catch (const Error& error) {
    throw with_log_advice(error, log, options.readings, true);
  }
}

}  // namespace color
