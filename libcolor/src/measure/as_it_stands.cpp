// Measuring a display through whatever is installed, for a verdict alone.
#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "color/measure.hpp"
#include "measure/bench.hpp"
#include "measure/reading_log.hpp"
#include "measure/waiting.hpp"
#include "model/statistics.hpp"
#include "recipe/recipe.hpp"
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

// A photometer tells nothing of a gamut, so after the first patch its colours are skipped.
Readings read_chart(const std::vector<Rgb>& chart, Bench& bench, ReadingLog& log, const Dialogue& dialogue,
                    bool needs_colour, bool video_levels) {
  const VideoRange range{bench.bits()};
  const double start = now();
  const std::size_t before = bench.readings();
  Readings readings = log.with_record({.luminance_scale = 1, .format = "measured"});
  log.rewind();
  for (std::size_t done = 1; done <= chart.size(); ++done) {
    const Rgb& level = chart[done - 1];
    if (!log.readings().has_chromaticity && !is_grey(level)) continue;
    std::optional<Xyz> light = log.next(level);
    if (!light) {
      log.add(level, bench.read(video_levels ? Rgb{range.signal(level[0]), range.signal(level[1]),
                                                   range.signal(level[2])}
                                             : level));
      require_sight(log.readings());
      if (needs_colour && !log.readings().has_chromaticity)
        throw Error("the meter reads luminance alone, so white and a gamut cannot be checked",
                    fmt::format("Give {} and {}", option("white", "native"), option("gamut", "native")));
      light = log.next(level);
      const double each = (now() - start) / static_cast<double>(bench.readings() - before);
      if (dialogue.progress)
        dialogue.progress(done, chart.size(), each * static_cast<double>(chart.size() - done));
    }
    readings.rows.push_back({level, light.value(), done});
  }
  readings.has_chromaticity = log.readings().has_chromaticity;
  return readings;
}

}  // namespace
}  // namespace detail

Verified measure_and_verify(const Recipe& recipe, const MeasureOptions& options, FindingSink findings) {
  using namespace detail;
  Tolerances tolerances = options.tolerances;
  if (!tolerances.specification) tolerances.specification = recipe.specification;
  if (options.resume && options.readings.empty())
    throw OptionError(fmt::format("{} needs {}", option("resume"), option("readings")));
  std::vector<Finding> found;
  const FindingSink all(found, findings);
  Verified done{recipe.target ? target_of(without_unused(recipe, {ReadingsAre::kOnMeter}, all))
                              : installed_target(options.patches, all)};
  require_usable(options, done.target.tone);
  if (!options.readings.empty()) {
    static_cast<void>(files_of(options));
    const OutputFile can_be_written(options.readings);
  }
  const bool video_levels = recipe.adjustments.video_levels;
  Bench bench(options, encoding_of(done.target.tone), false, all);
  // With the ramp that was loaded, the log can be calibrated from.
  Readings kind = readings_to_be(options.meter, video_levels);
  kind.display = bench.monitor();
  if (bench.table() != nullptr) kind.loaded = bench.table()->held();
  ReadingLog log(options.readings, kind, options.resume);
  const std::vector<Rgb> chart = verification_chart(
      specification_of(tolerances, {done.target.tone}).limits, done.target.gamut ? kColoursAsItStands : 0,
      video_levels ? VideoRange{bench.bits()}.steps() : (1 << bench.bits()) - 1);
  if (log.readings().rows.size() >= (log.readings().has_chromaticity
                                         ? chart.size()
                                         : static_cast<std::size_t>(std::ranges::count_if(chart, is_grey)))) {
    throw Error("this run is finished, so its verdict would be an old one",
                fmt::format("Leave out {} to measure anew, or give the file to `verify`", option("resume")),
                {}, to_utf8(options.readings));
  }
  const bool needs_colour =
      recipe.target && !tolerances.specification && (done.target.white || done.target.gamut);
  bench.offer_readout(done.target);
  bench.find_delay(all);
  while (done.readings.rows.empty()) {
    try {
      done.readings = read_chart(chart, bench, log, options.dialogue, needs_colour, video_levels);
    } catch (const TakeBack&) {
      log.take_back();
    }
  }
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

}  // namespace color
