// Adjustments on top of a calibration.
#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "calibration/calibration.hpp"
#include "color/run.hpp"
#include "signal/encoding.hpp"

namespace color {
namespace detail {
namespace {

// The adjustments that are not neutral, in words.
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

// Users easily mistake `gamma` and `temperature` for the target's gamma and white.
void note_beside_target(const Adjustments& adjustments, FindingSink findings) {
  const double gamma = adjustments.gamma * adjustments.channel_gamma[1];
  if (gamma >= 1.6) {
    findings.warn(Code::kAdjusted,
                  fmt::format("{} brightens the picture on top of the target, and is not the target's gamma.",
                              option("gamma", fmt::format("{:g}", gamma))),
                  fmt::format("For a gamma of {:g}, give it as {} alone.", gamma, option("target")));
  }
  if (adjustments.temperature != Adjustments{}.temperature) {
    findings.note(
        Code::kAdjusted,
        fmt::format("{} is a night light, which tints the calibrated white roughly.", option("temperature")),
        fmt::format("For an exact white, use {} instead.",
                    option("white", fmt::format("{:g}K", adjustments.temperature))));
  }
}

}  // namespace
}  // namespace detail

Calibration adjusted(Calibration calibration, const Adjustments& adjustments, FindingSink findings) {
  using namespace detail;
  if (adjustments == Adjustments{}) return calibration;
  if (calibration.video_levels && adjustments.video_levels)
    throw Error("the ramp has video levels already", "Leave out " + option("video_levels"));
  const FindingSink found(calibration.findings, findings);
  const Signal signal = signal_of(calibration);
  if (adjustments.video_levels && compare(signal, {.video_levels = false}).range) {
    found.warn(Code::kSignal, "The table lies within 16..235 already, and is squeezed a second time.",
               "Leave out " + option("video_levels") + ".");
  }
  if (calibration.target) note_beside_target(adjustments, found);

  std::vector<std::string> settings = settings_of(adjustments);
  if (!calibration.settings.empty())
    settings.insert(calibration.target || calibration.adjusted ? settings.begin() : settings.end(),
                    calibration.settings);
  calibration.settings = fmt::format("{}", fmt::join(settings, ", "));
  calibration.ramp = adjust(calibration.ramp, adjustments, signal);
  calibration.video_levels |= adjustments.video_levels;
  calibration.adjusted = true;
  if (calibration.target) {
    calibration.outcome = outcome_of(
        calibration, calibration.video_levels
                         ? expanded(calibration.ramp, VideoRange{}.signal(0), VideoRange{}.signal(1))
                         : calibration.ramp);
  }
  return calibration;
}

}  // namespace color
