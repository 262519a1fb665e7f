// The options that the Windows loader has too, and the part of Settings that serves them.
#include <algorithm>

#include "options/data.hpp"

namespace color {
namespace detail {
namespace {

// `all` takes one number, where the option has that form, and `each` three.
Option per_channel(std::string_view name, double Adjustments::*all, Rgb Adjustments::*each, double least,
                   std::string_view help) {
  return {name,
          "Adjustments",
          all != nullptr ? "V or R,G,B" : "R,G,B",
          help,
          [=](SettingsData& data, const OptionValue& given) {
            const std::vector<double> numbers = numbers_of(given, least, 10);
            if (numbers.size() == 3) {
              std::ranges::copy(numbers, (data.recipe.adjustments.*each).begin());
            } else if (numbers.size() == 1 && all != nullptr) {
              data.recipe.adjustments.*all = numbers.front();
            } else {
              throw Error(all != nullptr ? "give one number or three, such as 1.1 or 1,1.1,1.2"
                                         : "give three numbers, such as 1,0.9,0.8",
                          {});
            }
          },
          [=](const SettingsData& data) {
            const Adjustments& now = data.recipe.adjustments;
            return fmt::format("{} {}", all != nullptr ? now.*all : 1, fmt::join(now.*each, ","));
          }};
}

double kelvin_of(OptionValue value) {
  if (auto* text = std::get_if<std::string>(&value);
      text != nullptr && (text->ends_with('K') || text->ends_with('k')))
    text->pop_back();
  return number_of(value, 1000, 25000);
}

}  // namespace
}  // namespace detail

std::span<const Option> loader_options() {
  using namespace detail;
  constexpr OptionGroup kAdjusting{"Adjustments"};
  static const std::array options{
      OptionGroup{"Input"}.choice<Source>("source", "auto|vcgt|ms00|mhc2", COLOR_FIELD(recipe.read.source),
                                          "The profile's calibration tag to use"),
      per_channel("gamma", &Adjustments::gamma, &Adjustments::channel_gamma, 0.1,
                  "Above 1 brightens the mid-tones (neutral 1)"),
      per_channel("brightness", &Adjustments::brightness, &Adjustments::channel_brightness, 0,
                  "Multiplies the signal (neutral 1)"),
      per_channel("contrast", &Adjustments::contrast, &Adjustments::channel_contrast, 0,
                  "Stretches the signal about mid-grey (neutral 1)"),
      per_channel("gain", nullptr, &Adjustments::gain, 0,
                  "Multiplies each channel; 1,0,0 is a red-only screen"),
      kAdjusting.flag("invert", COLOR_FIELD(recipe.adjustments.invert), "Swaps black and white"),
      kAdjusting.parsed("temperature", "K", COLOR_FIELD(recipe.adjustments.temperature), kelvin_of,
                        "Night light, in kelvin (neutral 6500)"),
      kAdjusting.flag("video_levels", COLOR_FIELD(recipe.adjustments.video_levels),
                      "Squeezes the result into 16..235"),
      OptionGroup{"Output"}.choice<OnLimit>("on_limit", "refuse|clamp|ignore",
                                            COLOR_FIELD(destination.output.on_limit),
                                            "For a ramp past GDI's limit; ignore suits Direct3D 9"),
      OptionGroup{"Tolerances"}.flag("strict", COLOR_FIELD(destination.strict),
                                     "Fail on any warning, and write or load nothing"),
  };
  return options;
}

Settings::Settings(std::filesystem::path folder) : data_(new detail::SettingsData{std::move(folder)}) {}
Settings::~Settings() = default;
Settings::Settings(Settings&&) noexcept = default;
Settings& Settings::operator=(Settings&&) noexcept = default;

void Settings::set(const Option& option, const OptionValue& value) {
  try {
    option.set(*data_, value);
  } catch (const Error& error) {
    throw OptionError(detail::option(option.name) + ": " + error.problem(), error.remedy());
  }
  data_->given.insert(data_->given.end(), {option.name, option.group});
}

bool Settings::has(std::string_view name_or_group) const {
  return std::ranges::count(data_->given, name_or_group) > 0;
}
Recipe Settings::plain_recipe() const { return data_->recipe; }
Destination Settings::plain_destination() const { return data_->destination; }

}  // namespace color
