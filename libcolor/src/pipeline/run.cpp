#include "pipeline/run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "color/edid.hpp"
#include "icc/display.hpp"
#include "icc/hdr.hpp"
#include "input/described.hpp"
#include "input/input.hpp"
#include "pipeline/ti3.hpp"
#include "recipe/recipe.hpp"
#include "tags/directory.hpp"
#include "verdict/limits.hpp"

namespace color {
namespace detail {
namespace {

Calibration converted(const Input& input, const Recipe& recipe, FindingSink findings) {
  constexpr std::array<const char*, 4> kTags{"", "tag vcgt", "tag MS00", "tag MHC2"};
  ReadOptions options = recipe.read;
  options.video_levels |= recipe.adjustments.video_levels;
  Calibration calibration = read_stored(input, options, findings);
  if (input.is(Content::kProfile)) calibration.settings = kTags[static_cast<std::size_t>(recipe.read.source)];
  if (const Signal& signal = calibration.signal; signal.is_pq()) {
    calibration.hdr = input.is(Content::kProfile) ? hdr_display_of_profile(input.file.bytes, findings)
                                                  : HdrDisplay{.black = signal.black, .peak = signal.white};
  }
  return calibration;
}

// The monitor's name, or "" where the input has none.
std::string monitor_in(const Input& input) {
  if (input.is(Content::kProfile)) return monitor_of_profile(input.file.bytes);
  return input.is(Content::kEdid) ? read_edid(input.file).name : "";
}

// The last step of every run. `found` is all that the steps before it found.
Calibration finished(Calibration calibration, std::vector<Finding> found, const Recipe& recipe,
                     FindingSink findings) {
  calibration.findings = std::move(found);
  calibration.specification = recipe.specification;
  return adjusted(std::move(calibration), recipe.adjustments, findings);
}

Result from_readings(Result result, const Recipe& given, const InputKind& kind, FindingSink caller) {
  // The findings of reading and fitting are recorded, but not sent to the caller a second time.
  std::vector<Finding> found;
  std::string source;
  for (const Readings& pass : result.passes) {
    if (pass.through_lut) {
      throw Error("these readings went through a 3D LUT or a matrix, and that one is not given",
                  fmt::format("Give {} the file that they were measured with", option("loaded")), {},
                  pass.file);
    }
    for (const Finding& finding : pass.findings) FindingSink(&found).add(finding);
    source += (source.empty() ? "" : ", ") + bare_name(pass.file);
  }
  const FindingSink findings(found, caller);
  for (const Finding& finding : given.loaded_findings) findings.add(finding);
  Recipe recipe = without_unused(given, kind, findings);
  // The last pass that tells the ambient light counts.
  for (auto pass = result.passes.rbegin(); pass != result.passes.rend() && !recipe.readings.ambient; ++pass)
    recipe.target = with_ambient_of(*pass, recipe.target.value(), recipe.specification);
  FitOptions options = recipe.fit;
  options.is_pq |= target_of(recipe).tone.kind == Tone::Kind::kPq;
  if (!result.fit) result.fit = fit_together(result.passes, options, findings);
  for (const Finding& finding : result.fit->findings) FindingSink(&found).add(finding);
  Calibration calibration = calibration_of(result.fit->model, result.passes, recipe, findings);
  calibration.source = source;
  calibration.settings += fmt::format(", {} model", name_of(result.fit->kind));
  if (result.fit->follows_known_unit) calibration.settings += ", shaped like a known unit";
  calibration.fit_error = result.fit->error;
  result.calibration = finished(std::move(calibration), std::move(found), recipe, caller);
  return result;
}

Calibration without_readings(const Input* input, const Recipe& given, InputKind kind, FindingSink caller) {
  std::vector<Finding> found;
  const FindingSink findings(found, caller);
  for (const Finding& finding : given.loaded_findings) findings.add(finding);
  Calibration calibration{.source = "identity"};
  // The curve undoes Windows' encoding of SDR, so it must see the signal before any adjustment does.
  const Curve first = given.sdr_in_hdr ? sdr_in_hdr(sdr_in_hdr_of(given)) : Curve();
  if (given.sdr_in_hdr) {
    calibration = sdr_in_hdr_calibration(given, input, findings);
  } else if (input != nullptr && !given.target) {
    calibration = converted(*input, given, findings);
  }
  if (input != nullptr && !given.target && !given.sdr_in_hdr) kind.format = input->format;
  const Recipe recipe = without_unused(given, kind, findings);
  if (recipe.target) calibration = calibration_of(input, recipe, findings);
  if (input != nullptr) {
    calibration.source = bare_name(input->file.name);
    if (recipe.target || recipe.sdr_in_hdr) calibration.monitor = monitor_in(*input);
    if (kind.is_profile && !recipe.sdr_in_hdr) calibration.profile = input->file.bytes;
  }
  calibration = finished(std::move(calibration), std::move(found), recipe, caller);
  for (Curve& curve : calibration.ramp) curve = first.then(curve);
  return calibration;
}

}  // namespace

Result run_inputs(std::span<const Input> inputs, const Recipe& recipe, FindingSink findings) {
  require_consistent(recipe);
  if (inputs.size() > 1 && !recipe.target)
    throw OptionError("several inputs are passes of readings, and need " + option("target"),
                      "Give that, or one input");
  if (inputs.empty()) {
    if (recipe.target && !recipe.primaries)
      throw OptionError(fmt::format("{} needs an input, or {}", option("target"), option("primaries")));
    return {.calibration = without_readings(nullptr, recipe, {}, findings)};
  }
  const Input& first = inputs.front();
  InputKind kind{.is_profile = std::ranges::count(inputs, Content::kProfile, &Input::content) > 0};
  if (recipe.target &&
      (inputs.size() > 1 || (kind.is_profile ? recipe.embedded_readings : !first.is(Content::kEdid))))
    kind.readings = ReadingsAre::kInFiles;
  return naming(first.file.name, [&]() -> Result {
    if (kind.readings == ReadingsAre::kNone)
      return {.calibration = without_readings(&first, recipe, kind, findings)};
    Result result = from_readings({.passes = read_passes(inputs, recipe, findings)}, recipe, kind, findings);
    if (inputs.size() == 1 && kind.is_profile) result.calibration.profile = first.file.bytes;
    result.calibration.monitor = monitor_in(first);
    return result;
  });
}

}  // namespace detail

Result run(std::span<const File> inputs, const Recipe& recipe, FindingSink findings) {
  return detail::run_inputs(detail::classify(inputs), recipe, findings);
}

Calibration as_measured(const Fit& fit, std::span<const Readings> passes) {
  return {.ramp = fit.model.loaded,
          .source = passes.empty() ? "" : printable(detail::bare_name(passes.front().file)),
          .settings = "as measured",
          .display = fit.model,
          .readings = detail::to_embed(passes)};
}

Result run_on_readings(std::vector<Readings> passes, std::optional<Fit> fit, const Recipe& recipe,
                       FindingSink findings) {
  using namespace detail;
  require_consistent(recipe);
  if (!recipe.target) throw OptionError("readings need " + option("target"));
  const InputKind kind{fit ? ReadingsAre::kFitted : ReadingsAre::kInMemory};
  return from_readings({std::move(passes), std::move(fit)}, recipe, kind, findings);
}

}  // namespace color
