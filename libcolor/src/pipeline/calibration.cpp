// From inputs of any kind to a calibration: the whole job of `convert` and `calibrate`.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "color/convert.hpp"
#include "display/black.hpp"
#include "edid/edid.hpp"
#include "icc/hdr.hpp"
#include "pipeline/modes.hpp"
#include "pipeline/read.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color {
namespace detail {
namespace {

// The adjustments that are not neutral, as flags.
std::vector<std::string> settings_of(const Adjustments& adjustments) {
  const Adjustments neutral;
  std::vector<std::string> settings;
  const auto note = [&](std::string_view name, double value, std::array<double, 3> channels) {
    for (double& channel : channels) channel *= value;
    if (channels[0] != channels[1] || channels[1] != channels[2]) {
      settings.push_back(fmt::format("{} {:g}", name, fmt::join(channels, ",")));
    } else if (channels[0] != 1) {
      settings.push_back(fmt::format("{} {:g}", name, channels[0]));
    }
  };
  if (adjustments.invert) settings.emplace_back("inverted");
  note("gamma adjustment", adjustments.gamma, adjustments.channel_gamma);
  note("contrast", adjustments.contrast, adjustments.channel_contrast);
  note("brightness", adjustments.brightness, adjustments.channel_brightness);
  if (adjustments.gain != neutral.gain)
    settings.push_back(fmt::format("gain {:g}", fmt::join(adjustments.gain, ",")));
  if (adjustments.temperature != neutral.temperature)
    settings.push_back(fmt::format("temperature {:g}", adjustments.temperature));
  if (adjustments.video_levels) settings.emplace_back("video levels");
  return settings;
}

bool is_d50(Chromaticity white) { return std::hypot(white.x - kD50.x, white.y - kD50.y) < 2e-4; }

// Where a profile's curves and `bkpt` hide its black, its readings may tell it.
DisplayModel with_measured_black(const DisplayModel& display, const File& profile) {
  try {
    const DisplayModel measured = with_ramp(fit(read_readings(profile)).model, display.loaded);
    // A meter that reads no light at black may only have failed to see it.
    const double share = measured.light({})[1] / measured.light({1, 1, 1})[1];
    return share > 0 ? with_relative_black(display, share) : display;
  } catch (const Error&) {
    return display;  // it has none, or none that can be used
  }
}

DisplayModel described_display(const File& profile, const Recipe& recipe, Warnings* warnings) {
  if (!is_profile(profile.bytes)) {
    const bool in_hdr = recipe.target.value_or(Target{}).tone.kind == Tone::Kind::kPq;
    return nominal_display(read_edid(profile, warnings), in_hdr, recipe.readings.white_luminance, warnings);
  }
  DisplayModel display = read_display(profile, recipe.read, warnings);
  if (const auto white = recipe.readings.white_luminance)
    display.luminance_scale = *white / display.light({1, 1, 1})[1];
  if (const auto wanted = recipe.target.value_or(Target{}).white;
      wanted && is_d50(chromaticity(display.light({1, 1, 1}))) && !is_d50(*wanted)) {
    warn(warnings,
         "The profile's white is exactly D50, which often stands for a white that was not recorded. If so, "
         "--white moves it wrongly; calibrate from readings.");
  }
  if (!recipe.loaded.empty())
    warn(warnings, "--loaded is passed over, since a profile holds its own calibration.");
  return display.has_black || recipe.black ? display : with_measured_black(display, profile);
}

Fit fitted_display(std::span<const File> inputs, const Recipe& recipe, Warnings* warnings) {
  const std::vector<Readings> passes = read_passes(inputs, recipe, warnings);
  if (recipe.embedded_readings && std::ranges::none_of(inputs, is_profile, &File::bytes))
    warn(warnings, "--embedded is passed over, since the input is not a profile.");
  if (const LevelRange& levels = passes.front().levels;
      levels.black > 0 && !recipe.adjustments.video_levels) {
    warn(warnings, fmt::format("The ramp's 0..1 stands for levels {:g}..{:g}. If nothing after the table "
                               "squeezes the signal to 16..235, add --video-levels.",
                               levels.black, levels.white));
  }
  return fit_together(passes, recipe.fit, warnings);
}

Calibration calibrated(std::span<const File> inputs, const Recipe& recipe, Warnings* warnings) {
  std::optional<Fit> fitted;
  const File& first = inputs.front();
  if (inputs.size() > 1 || !(is_profile(first.bytes) || is_edid(first.bytes)) || recipe.embedded_readings)
    fitted = fitted_display(inputs, recipe, warnings);
  const DisplayModel display = fitted ? fitted->model : described_display(first, recipe, warnings);
  Calibration calibration =
      calibration_of(recipe.black ? with_black(display, *recipe.black) : display, first, recipe, warnings);
  if (recipe.black) calibration.settings += fmt::format(", from a black of {:g} cd/m2", *recipe.black);
  if (!fitted) return calibration;
  calibration.settings += fmt::format(", {} model", name_of(fitted->kind));
  calibration.fit_error = fitted->error;
  calibration.findings.insert(calibration.findings.begin(), fitted->findings.begin(), fitted->findings.end());
  return calibration;
}

Calibration converted(const File& input, const Recipe& recipe, Warnings* warnings) {
  constexpr std::array<const char*, 4> kTags{"", "tag vcgt", "tag MS00", "tag MHC2"};
  ReadOptions options = recipe.read;
  options.video_levels |= recipe.adjustments.video_levels;
  Calibration calibration = read_marked_ramp(input, options, warnings);
  calibration.settings = kTags[static_cast<std::size_t>(recipe.read.source)];
  return calibration;
}

Calibration adjusted(Calibration calibration, const Adjustments& adjustments) {
  std::vector<std::string> settings = settings_of(adjustments);
  if (!calibration.settings.empty())
    settings.insert(calibration.outcome ? settings.begin() : settings.end(), calibration.settings);
  calibration.settings = fmt::format("{}", fmt::join(settings, ", "));
  calibration.ramp = adjust(calibration.ramp, adjustments);
  calibration.video_levels = adjustments.video_levels;
  return calibration;
}

}  // namespace
}  // namespace detail

void require_no_warning(const std::vector<Finding>& findings) {
  for (const Finding& finding : findings) {
    if (finding.severity == Finding::Severity::kNote) continue;
    throw Error(fmt::format("nothing is written, because of --strict and the finding `{}`", finding.code),
                finding.message + " " + finding.remedy.substr(0, finding.remedy.find_last_not_of('.') + 1));
  }
}

Calibration make_adjustment(const Adjustments& adjustments) {
  return detail::adjusted({.source = "identity"}, adjustments);
}

Calibration make_calibration(const File& input, const Recipe& recipe, Warnings* warnings) {
  return make_calibration_from({&input, 1}, recipe, warnings);
}

Calibration make_calibration_from(std::span<const File> inputs, const Recipe& recipe, Warnings* warnings) {
  using namespace detail;
  if (inputs.empty() || (inputs.size() > 1 && !recipe.target))
    throw Error("a ramp comes from one file, or from readings and a target", "Give one input, or a target");
  const File& first = inputs.front();
  if (recipe.sdr_in_hdr)
    return adjusted(make_sdr_in_hdr(*recipe.sdr_in_hdr, &first, warnings), recipe.adjustments);
  return naming(first.name, [&] {
    Calibration calibration =
        recipe.target ? calibrated(inputs, recipe, warnings) : converted(first, recipe, warnings);
    for (const File& input : inputs)
      calibration.source += (&input == &first ? "" : ", ") + bare_name(input.name);
    if (inputs.size() == 1 && is_profile(first.bytes)) calibration.profile = first.bytes;
    if (!recipe.target && is_hdr_profile(calibration.profile))
      calibration.hdr = hdr_display_of_profile(calibration.profile, warnings);
    return adjusted(std::move(calibration), recipe.adjustments);
  });
}

}  // namespace color
