// The whole run: two passes on the bare display, and a check through the result.
#include "color/measure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "calibration/calibration.hpp"
#include "calibration/mixing.hpp"
#include "check/check.hpp"
#include "measure/bench.hpp"
#include "measure/reading_log.hpp"
#include "measure/waiting.hpp"
#include "measure/watch.hpp"
#include "model/statistics.hpp"
#include "pipeline/refine.hpp"
#include "pipeline/ti3.hpp"
#include "recipe/recipe.hpp"
#include "signal/target.hpp"
#include "verdict/chart.hpp"
#include "verdict/limits.hpp"
#include "verdict/verify.hpp"

namespace color {
namespace detail {
namespace {

constexpr std::size_t kLeastBudget = 40;
constexpr std::size_t kUsualBudget = 150;
// Colour patches in the check of a gamut, including red, green and blue.
constexpr std::size_t kCheckColours = 12;

std::filesystem::path check_log_of(std::filesystem::path readings) {
  return readings.replace_extension(".check.ti3");
}

bool is_3d_lut(const Destination& destination) {
  const Format* format = find_format(destination.output.format);
  return format != nullptr && matrix_use_of(destination, *format) == MatrixUse::kExact;
}

// What would fail at the end must fail before a reading is spent.
void require_feasible(const Recipe& recipe, const Destination& destination, const MeasureOptions& options) {
  if (!recipe.target) throw OptionError("a measurement needs " + option("target"));
  require_consistent(recipe);
  const auto require = [](bool holds, const std::string& problem, const std::string& remedy) {
    if (!holds) throw OptionError(problem, remedy);
  };
  require_usable(options, recipe.target->tone);
  require(options.refine.budget >= kLeastBudget, option("budget") + " leaves no readings for a check",
          fmt::format("Allow {} or more", kLeastBudget));
  if (const Target target = target_of(recipe); target.gamut) {
    require_gamut_can_be_measured(target);
    gamut_matrix(target, to_xyz(target.white.value_or(kD65)));
    require(options.refine.budget >= kLeastBudget + kCheckColours,
            option("budget") + " leaves no readings to check the gamut",
            fmt::format("Allow {} or more", kLeastBudget + kCheckColours));
    Destination quick = destination;
    quick.strict = false;
    if (is_3d_lut(destination) && !quick.output.capabilities) quick.output.points = 2;
    static_cast<void>(prepare({.matrix = GamutMatrix{}}, quick).table());
  }
  static_cast<void>(files_of(options));
  const OutputFile can_be_written(options.readings);
}

class MeasuringRun {
 public:
  MeasuringRun(const Recipe& recipe, const Destination& destination, const MeasureOptions& options,
               ReadingLog& log, bool& is_fitting, FindingSink findings)
      : destination_(destination),
        options_(options),
        log_(log),
        is_fitting_(is_fitting),
        findings_to_caller_(findings),
        findings_(found_, findings_to_caller_),
        recipe_(without_unused(recipe, {ReadingsAre::kOnMeter}, findings_)),
        target_(target_of(recipe_)),
        bench_(options, target_.tone, true, findings_),
        plan_(options.refine),
        tolerances_(options.tolerances) {
    log.name_display(bench_.display());
    if (!tolerances_.specification) tolerances_.specification = recipe.specification;
    // The budget's split is fixed, so that a resumed run asks for the same patches.
    const bool is_typed = options.meter.kind == MeterOptions::Kind::kManual;
    const bool is_timed =
        !is_typed && !options.patches.settle && options.patches.show != PatchOptions::Show::kNone;
    greys_ = std::clamp<std::size_t>(plan_.budget / 6, 12, 26);
    checks_ = greys_ + (target_.gamut ? kCheckColours : 0);
    // What the usual run leaves of a larger budget goes to colours, where the output can use them.
    const std::size_t usual = std::max(kUsualBudget, 2 * plan_.patches + 30);
    const Format* format = find_format(destination.output.format);
    if (plan_.budget > usual && (target_.gamut || (format != nullptr && format->shape.is_profile &&
                                                   target_.tone.kind != Tone::Kind::kPq)))
      plan_.extra_patches = plan_.budget - usual - 2 * (plan_.budget / 40 - usual / 40);
    // After a gamut's colours, the check reads white once more.
    const std::size_t spare = is_typed ? 0 : 2 * (plan_.budget / 40);
    plan_.budget -=
        checks_ + spare + (target_.gamut && !is_typed ? 1 : 0) + (is_timed ? Bench::kMostProbes : 0);
    // A specification has its own greys, which may take the run past its budget.
    if (const auto& own = tolerances_.specification) {
      named_greys_ = greys_for(own->limits);
      checks_ = checks_ - greys_ + named_greys_.size() + 1;
    }
    plan_.bits = bench_.bits();
    plan_.video_levels = recipe.adjustments.video_levels;
    watch_.emplace(watch_on(
        log_, spare, [this](const Rgb& level) { return bench_.signal_for(level, plan_.video_levels); }));
  }

  Measurement run() {
    bench_.offer_readout(target_);
    bench_.find_delay(findings_);
    start_ = {now(), bench_.readings()};
    for (bool has_resumed = false;; is_fitting_ = false, is_replay_ = true) {
      try {
        if (!has_resumed) watch_.value().resume();
        has_resumed = true;
        return attempt();
      } catch (const TakeBack&) {
        if (!check_ || !check_->take_back()) log_.take_back();
      } catch (const Replay&) {
        // The log has the new readings.
      }
      if (bench_.table() != nullptr) bench_.table()->load({});
    }
  }

 private:
  Watch watch_on(ReadingLog& log, std::size_t spare, std::function<Rgb(const Rgb&)> signal_for) {
    const auto progress = [this](bool is_measured) {
      ++done_;
      if (!is_measured || !options_.dialogue.progress) return;
      const std::size_t total = std::max(
          done_, std::min(plan_.budget, std::max(2 * plan_.patches + plan_.extra_patches, done_)) + checks_);
      const double each = (now() - start_.first) / static_cast<double>(bench_.readings() - start_.second);
      options_.dialogue.progress(done_, total, each * static_cast<double>(total - done_));
    };
    return {bench_,
            log,
            {std::move(signal_for), progress, spare, target_.tone.kind == Tone::Kind::kPq},
            findings_};
  }

  // Adjustments leave the target on purpose, so this calibration and its check are made without them.
  Calibration measure_bare(std::vector<Readings>& passes) {
    const auto meter = [&](const std::vector<Rgb>& signals, const DisplayModel* expected) {
      is_fitting_ = false;
      std::vector<Xyz> lights = watch_.value().read(signals, expected);
      is_fitting_ = true;
      return lights;
    };
    // White, with which every chart starts, tells whether the meter sees colour.
    if (log_.readings().rows.empty()) meter({kGreys}, nullptr);
    log_.rewind();
    done_ = 0;
    plan_.has_chromaticity = log_.readings().has_chromaticity;
    Recipe plain = recipe_;
    plain.adjustments = {};
    Calibration calibration = refine_to(meter, plain, passes, plan_).calibration;
    // The check judges the limits, so none is predicted.
    calibration.specification.emplace();
    return calibration;
  }

  // Measures greys through the table, and for a gamut colours too. Where the table is applied to the patches
  // and not loaded, their rounding is corrected for.
  Readings measure_through(const Ramp& table, const Calibration& calibration, bool is_loaded) {
    // Only the patches' rounding is taken out, and not what a coarse table loses.
    const DisplayModel expected =
        with_ramp(calibration.measured.value(), plan_.video_levels ? calibration.ramp : table);
    const bool is_squeezed = plan_.video_levels && !is_loaded;
    const int top = bench_.top(is_squeezed);
    const Ramp shown = on_codes(is_squeezed ? calibration.ramp : table, top);
    const Readings kind = log_.with_record({.luminance_scale = 1,
                                            .loaded = is_loaded ? table : shown,
                                            .video_levels = is_squeezed,
                                            .gamut = target_.gamut});
    const bool goes_on = check_ ? is_replay_ : options_.resume;
    const bool is_first = !check_;
    check_.emplace(check_log_of(options_.readings), kind, goes_on);
    // A check that was finished before is no verdict on the display as it is now.
    if (is_first && check_->readings().rows.size() >= checks_)
      check_.emplace(check_log_of(options_.readings), kind, false);
    // White is read first and last, and the other greys alternate dark and light, to average out warm-up.
    const std::size_t steps = named_greys_.empty() ? greys_ - 2 : named_greys_.size() - 1;
    std::vector<double> levels;
    for (std::size_t i = 0; i < steps; ++i) {
      const std::size_t step = i % 2 == 0 ? i / 2 : steps - 1 - i / 2;
      const double level = named_greys_.empty() ? static_cast<double>(step) / static_cast<double>(steps)
                                                : named_greys_[step] / 255.0;
      levels.push_back(std::round(top * level) / top);
    }
    levels.insert(levels.begin(), 1);
    levels.push_back(1);
    // Each patch as it is asked for, and as it reaches the table.
    std::vector<std::pair<Rgb, Rgb>> patches;
    patches.reserve(checks_);
    for (const double level : levels) patches.emplace_back(scaled(kGreys, level), scaled(kGreys, level));
    if (calibration.matrix) std::ranges::copy(colours_through(calibration), std::back_inserter(patches));
    std::vector<Rgb> codes;
    for (const auto& [asked, mixed] : patches) {
      for (double& value : codes.emplace_back(mixed)) value = std::round(value * top) / top;
    }

    is_fitting_ = false;
    const std::vector<Xyz> lights =
        watch_on(*check_, watch_.value().spare(), [&](const Rgb& level) {
          return is_loaded ? level : bench_.signal_for(each_of(shown, level), plan_.video_levels);
        }).read(codes, &expected);
    is_fitting_ = true;
    Readings check = log_.with_record(
        {.has_chromaticity = plan_.has_chromaticity, .luminance_scale = 1, .file = "the check"});
    for (std::size_t i = 0; i < patches.size(); ++i) {
      const Xyz light = is_loaded ? lights[i] : unrounded(lights[i], codes[i], expected, shown);
      const Xyz rounding = minus(expected.light(patches[i].second), expected.light(codes[i]));
      check.rows.push_back(
          {patches[i].first, plus(light, scaled(rounding, expected.luminance_scale.value_or(1)))});
    }
    return check;
  }

  // No gamma table holds a matrix, so it is applied to the patches. The log gets the mixed levels.
  [[nodiscard]] std::vector<std::pair<Rgb, Rgb>> colours_through(const Calibration& calibration) const {
    const Mixer mix(mixing_of(calibration, is_3d_lut(destination_)));
    std::vector<Rgb> colours = gamut_colours(kCheckColours - 3);
    colours.insert(colours.begin(), kChannels.begin(), kChannels.end());
    std::vector<std::pair<Rgb, Rgb>> patches;
    for (Rgb level : colours) {
      // A 3D LUT may drive a channel past the table's white, which no patch through the table can show.
      while (!is_within_ramp(mix(level)) && std::ranges::max(level) > 0.55) level = scaled(level, 0.95);
      patches.emplace_back(level, clamped(mix(level)));
    }
    return patches;
  }

  void note_video_levels(const DisplayModel& bare, FindingSink findings) const {
    if (plan_.video_levels || !expects_video_levels(bare)) return;
    findings.warn(Code::kSignal, "The display expects video levels: it shows nothing below 16 or above 235.",
                  fmt::format("Set it to the full range, or measure again with {}.", option("video_levels")));
  }

  // Why a check would fail the usual tolerances, as far as was foreseen.
  [[nodiscard]] static std::string remedy_for_failure(const Calibration& calibration, const Prepared& table) {
    if (const auto& shown = table.matrix();
        shown && calibration.matrix &&
        shown->error.mean > calibration.matrix->exact_error.mean + Tolerances{}.mean / 2)
      return "This format's matrix cannot make the display's colours right. Write a 3D LUT, NAME.3d.cube.";
    if (!calibration.misses_target) return "See that nothing else changes the picture, and measure again.";
    return fmt::format(
        "The display cannot reach all of the target. Ask for less, or allow for it with {} and {}.",
        option("max_mean"), option("max_peak"));
  }

  void judge(const Verification& after, const Calibration& calibration, const Prepared& table,
             FindingSink findings) const {
    for (const std::string& failure : after.failures)
      findings.add(finding_of(Severity::kFailure, Code::kTolerance, "The check fails. " + failure,
                              tolerances_.specification ? "" : remedy_for_failure(calibration, table)));
    const double expected = table.outcome().value_or(Outcome{}).error_after;
    const double unit = encoding_of(target_.tone).per_delta_e;
    const double error = after.grey_error.mean;
    if (!after.failures.empty() || tolerances_.specification ||
        error <= std::hypot(unit * plan_.tolerance, expected))
      return;
    findings.warn(
        Code::kTolerance,
        fmt::format("The check finds the greys {:.2f} from the target, above the tolerance of {:g}.", error,
                    unit * plan_.tolerance),
        "Let the display warm up, allow more readings, or widen the tolerance if the meter scatters that "
        "much.");
  }

  Measurement attempt() {
    std::vector<Readings> passes;
    const Calibration checked = measure_bare(passes);
    std::vector<File> files;
    files.reserve(passes.size());
    for (Readings& pass : passes) {
      pass.video_levels = plan_.video_levels;
      pass.correction = log_.readings().correction;
      files.push_back({pass.file, encode_ti3(pass)});
    }
    Calibration calibration = adjusted(checked, recipe_.adjustments);
    Destination lenient = destination_;
    lenient.strict = lenient.output.bare = false;
    const Ramp table =
        to_ramp(prepare(adjusted(checked, {.video_levels = plan_.video_levels}), lenient).table());

    const bool is_loaded = bench_.table() != nullptr && bench_.table()->load(table);
    Readings check = measure_through(table, checked, is_loaded);
    passes.front().file = bare_name(to_utf8(options_.readings));
    const Verification before = verify(passes.front(), target_, tolerances_);
    const Verification after =
        verify_knowing({before.figures.luminance, recipe_.black}, check, target_, tolerances_, {});

    calibration.source = bare_name(to_utf8(options_.readings));
    calibration.readings = to_embed(passes);
    calibration.monitor = bench_.display();
    const FindingSink all(&calibration.findings);
    for (const Finding& finding : found_) all.add(finding);
    if (tolerances_.specification && recipe_.adjustments != Adjustments{.video_levels = plan_.video_levels})
      all.warn(Code::kAdjusted,
               "The limits are judged without the adjustments, so the table with them may miss them.");
    note_video_levels(checked.measured.value(), all);
    // The output may have only 8 bits.
    if (lenient.bits == 0 && is_loaded) lenient.bits = 8;
    judge(after, calibration, prepare(checked, lenient), all);
    for (const Finding& finding : calibration.findings) findings_to_caller_.add(finding);
    const Prepared prepared = prepare(calibration, destination_, findings_to_caller_);
    check.file = bare_name(to_utf8(check_log_of(options_.readings)));
    check.findings = prepared.findings();
    return {std::move(files),
            std::move(calibration),
            prepared,
            before,
            after,
            is_loaded,
            bench_.readings(),
            bench_.settle(),
            bench_.monitor().name,
            log_.with_record(passes.front()),
            std::move(check)};
  }

  const Destination& destination_;
  const MeasureOptions& options_;
  ReadingLog& log_;
  // While it is true, an error comes from the readings, and would come again.
  bool& is_fitting_;
  std::optional<ReadingLog> check_;
  std::vector<Finding> found_;
  FindingSink findings_to_caller_;
  FindingSink findings_;
  Recipe recipe_;
  Target target_;
  Bench bench_;
  std::optional<Watch> watch_;
  RefineOptions plan_;
  Tolerances tolerances_;
  // The check's greys, and all its patches.
  std::size_t greys_ = 0;
  std::size_t checks_ = 0;
  // In place of `greys_` even ones: the codes that a specification needs.
  std::vector<int> named_greys_;
  std::size_t done_ = 0;
  // The time and the count of readings when the first pass began.
  std::pair<double, std::size_t> start_;
  // Whether this attempt follows one that a reading was taken back from, or replaced in.
  bool is_replay_ = false;
};

}  // namespace
}  // namespace detail

JobFiles files_of(const MeasureOptions& options) {
  JobFiles files;
  files.reads(options.meter.correction);
  files.will_log_to(options.readings);
  files.will_log_to(detail::check_log_of(options.readings));
  return files;
}

Measurement measure(const Recipe& recipe, const Destination& destination, const MeasureOptions& options,
                    FindingSink findings) {
  using namespace detail;
  require_feasible(recipe, destination, options);
  require_log(options);
  ReadingLog log(options.readings, readings_to_be(options.meter, recipe.adjustments.video_levels),
                 options.resume, options.output);
  // The check of an earlier run is set aside with its readings.
  if (!options.resume) static_cast<void>(ReadingLog(check_log_of(options.readings), {}, false));
  bool is_fitting = false;
  try {
    return MeasuringRun(recipe, destination, options, log, is_fitting, findings).run();
  } catch (const OptionError&) {
    throw;
  } catch (const Unresumable&) {
    throw;
  } catch (const Error& error) {
    throw with_log_advice(error, log, options.readings, !is_fitting);
  }
}

}  // namespace color
