#include "common/ramp_options.hpp"

namespace cli {

Options adjustment_options(color::Adjustments& into) {
  return {
      number("--gamma", "G", into.gamma, 0.1, 10, "Above 1 brightens the mid-tones (neutral 1)"),
      number("--brightness", "B", into.brightness, 0, 10, "Multiplies the signal (neutral 1)"),
      number("--contrast", "C", into.contrast, 0, 10, "Stretches the signal about mid-grey (neutral 1)"),
      {"--gain", "R,G,B", "Multiplies each channel; 1,0,0 is a red-only screen",
       [&into](const std::string& given) {
         const std::vector<std::string> parts = split_at_commas(given);
         if (parts.size() != 3) throw UsageError("give three numbers, such as 1,0.9,0.8");
         for (std::size_t c = 0; c < 3; ++c) into.gain[c] = number_of(parts[c], 0, 10);
       }},
      flag("--invert", into.invert, "Swaps black and white"),
      {"--temperature", "K", "Night light, in kelvin (neutral 6500)",
       [&into](const std::string& given) {
         const bool has_unit = given.ends_with('K') || given.ends_with('k');
         into.temperature = number_of(given.substr(0, given.size() - (has_unit ? 1 : 0)), 1000, 25000);
       }},
      flag("--video-levels", into.video_levels, "Squeezes the result into 16..235"),
  };
}

Option source_option(color::Source& into) {
  return choice<color::Source>("--source", "auto|vcgt|ms00|mhc2", into,
                               "The profile's calibration tag to use");
}

Option on_limit_option(color::OnLimit& into) {
  return choice<color::OnLimit>("--on-limit", "refuse|clamp|ignore", into,
                                "For a ramp past GDI's limit; ignore suits Direct3D 9");
}

}  // namespace cli
