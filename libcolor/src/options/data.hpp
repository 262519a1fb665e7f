// The storage behind Settings, and factories for the usual kinds of option.
#pragma once

#include <fmt/format.h>

#include <optional>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "color/options.hpp"

namespace color::detail {

struct SettingsData {
  std::filesystem::path folder{};
  // The names and the groups of what was given.
  std::vector<std::string_view> given{};
  Recipe recipe{};
  Destination destination{};
  Tolerances tolerances{};
  RefineOptions refine{};
  PanelLimits limits{};
  Batch batch{};
  MeasureOptions measure{};
  // These go into the above once all options are known.
  Target target{};
  SdrInHdr sdr{};
  std::string caps{};
  std::string input_caps{};
  std::vector<std::string> loaded{};
  std::string like{};
  std::string correction{};
  std::string meter_command{};
  std::string specification{};
  std::string target_of{};
  // Whether "target" itself was given.
  bool has_tone = false;
};

// The options of batch and measure.
std::vector<Option> job_options();

// All that an output's bytes depend on besides its input, as text.
std::string settings_key(const Recipe& recipe, const WriteOptions& output);

// Each throws Error for a value of another kind, or out of range.
std::string text_of(const OptionValue& value, std::string_view between = ",");
bool truth_of(const OptionValue& value);
std::vector<double> numbers_of(const OptionValue& value, double least, double most);
double number_of(const OptionValue& value, double least, double most);
int integer_of(const OptionValue& value, int least, int most);
// The value's index among the words of "a|b|c", ignoring case.
std::size_t index_among(std::string_view words, const OptionValue& value);

// Empty where the value is numeric.
std::optional<Gamut> named_gamut(const OptionValue& value);
// A gamut's name, or the x, y of red, green and blue, and of white too where that is allowed.
StatedPrimaries primaries_in(const OptionValue& value, bool allows_white);

template <class T>
std::string as_text(const T& value) {
  if constexpr (std::is_enum_v<T>) {
    return fmt::format("{}", static_cast<int>(value));
  } else {
    return fmt::format("{}", value);
  }
}
template <class T>
std::string as_text(const std::optional<T>& value) {
  return value ? as_text(*value) : "";
}

// A function that gives one of SettingsData's fields.
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a member's path
#define COLOR_FIELD(path) \
  [](auto& data) -> auto& { return data.path; }
// NOLINTEND(bugprone-macro-parentheses)

// Makes the options of one group.
struct OptionGroup {
  std::string_view group;

  // `parse` converts an OptionValue to the field's type.
  [[nodiscard]] Option parsed(std::string_view name, std::string_view value, auto field, auto parse,
                              std::string_view help) const {
    return {name,
            group,
            value,
            help,
            [=](SettingsData& data, const OptionValue& given) { field(data) = parse(given); },
            [=](const SettingsData& data) { return as_text(field(data)); }};
  }
  [[nodiscard]] Option flag(std::string_view name, auto field, std::string_view help) const {
    return parsed(name, "", field, truth_of, help);
  }
  [[nodiscard]] Option text(std::string_view name, std::string_view value, auto field,
                            std::string_view help) const {
    return parsed(
        name, value, field, [](const OptionValue& given) { return text_of(given); }, help);
  }
  // A path shows as "", so that it stays out of settings_key(): no table depends on where a file goes.
  [[nodiscard]] Option path(std::string_view name, std::string_view value, auto field,
                            std::string_view help) const {
    return {name,
            group,
            value,
            help,
            [=](SettingsData& data, const OptionValue& given) {
              field(data) = data.folder / from_utf8(text_of(given));
            },
            [](const SettingsData&) { return std::string(); }};
  }
  [[nodiscard]] Option number(std::string_view name, std::string_view value, auto field, double least,
                              double most, std::string_view help) const {
    return parsed(
        name, value, field, [=](const OptionValue& given) { return number_of(given, least, most); }, help);
  }
  template <class Integer>
  [[nodiscard]] Option integer(std::string_view name, auto field, int least, int most,
                               std::string_view help) const {
    return parsed(
        name, "N", field,
        [=](const OptionValue& given) { return static_cast<Integer>(integer_of(given, least, most)); }, help);
  }
  // The words name the enum's values, in order.
  template <class Enum>
  [[nodiscard]] Option choice(std::string_view name, std::string_view words, auto field,
                              std::string_view help) const {
    return parsed(
        name, words, field,
        [=](const OptionValue& given) { return static_cast<Enum>(index_among(words, given)); }, help);
  }
};

}  // namespace color::detail
