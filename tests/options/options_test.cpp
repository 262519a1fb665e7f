#include <map>
#include <set>

#include "options/data.hpp"
#include "support/expect.hpp"

namespace test {
namespace {

color::Settings settings_of(const std::map<std::string, color::OptionValue>& given) {
  color::Settings settings;
  for (const auto& [name, value] : given)
    settings.set(*std::ranges::find(color::all_options(), name, &color::Option::name), value);
  return settings;
}

TEST(Options, NumbersAndTextMeanTheSame) {
  using Numbers = std::vector<double>;
  using Text = std::string;
  const auto key = [](const color::Settings& settings) {
    return color::detail::settings_key(settings.recipe(), settings.destination().output);
  };
  EXPECT_EQ(key(settings_of({{"target", Numbers{2.4}},
                             {"white", Numbers{0.31, 0.32}},
                             {"levels", Numbers{16, 235}},
                             {"gain", Numbers{1, 0.5, 1}},
                             {"invert", Numbers{1}},
                             {"bare", true}})),
            key(settings_of({{"target", Text("2.4")},
                             {"white", Text("0.31,0.32")},
                             {"levels", Text("16..235")},
                             {"gain", Text("1, 0.5, 1")},
                             {"invert", Text("true")},
                             {"bare", Text("TRUE")}})));
  EXPECT_THROW(settings_of({{"points", Numbers{2.5}}}), color::OptionError);
  EXPECT_THROW(settings_of({{"gamma", Numbers{NAN}}}), color::OptionError);
}

// Otherwise --resume would keep a table that was made with other settings, or by another version.
TEST(Options, EachOneThatShapesAnOutputChangesTheKey) {
  const std::map<std::string_view, std::string> values{
      {"target", "2.4"},
      {"target_of", (source_root() / "data/simulated-oled.ti3").string()},
      {"white", "D50"},
      {"columns", "level,Y"},
      {"gamut", "0.66,0.325,0.2825,0.645,0.15,0.06"},
      {"primaries", "p3"},
      {"input_bits", "12"},
      {"levels", "255"},
      {"loaded", "none"},
      {"format", "cube"},
      {"caps", "mesa"},
      {"input_caps", "mesa"},
      {"symbol", "a"},
      {"gain", "1,1,0"},
      {"temperature", "3000"},
      {"black_offset", "1"},
      {"correction", (source_root() / "README.md").string()},
      {"like", (source_root() / "data/simulated-photometer.csv").string()}};
  const std::set<std::string_view> groups{"Target", "Input", "Adjustments", "SDR in HDR", "Output", "File"};
  for (const color::Option& option : color::all_options()) {
    if (!groups.contains(option.group)) continue;
    std::map<std::string, color::OptionValue> given{
        {"target", std::string(option.name == "ambient" ? "gsdf" : "2.2")}};
    if (option.name == "hard") given["slider"] = std::string("0");
    const auto key = [&] {
      const color::Settings settings = settings_of(given);
      return color::detail::settings_key(settings.recipe(), settings.destination().output);
    };
    const std::string before = key();
    const std::size_t bar = option.value.rfind('|');
    given[std::string(option.name)] =
        values.contains(option.name)
            ? values.at(option.name)
            : std::string(option.value.empty()
                              ? "true"
                              : (bar != std::string::npos ? option.value.substr(bar + 1) : "3"));
    EXPECT_NE(key(), before) << option.name;
    EXPECT_THAT(before, testing::StartsWith(COLOR_VERSION "\n"));
  }
}

TEST(Options, EachFrontEndHasItsOwnNames) {
  const auto message = [](color::OptionNames names) {
    const color::OptionNames before = color::use_option_names(names);
    std::string text = error_of([] { color::make_gdi_ramp(all_three(color::Curve::power(1, 1, 0))); });
    color::use_option_names(before);
    return text;
  };
  EXPECT_THAT(message(color::OptionNames::kFlags), HasSubstr("--on-limit clamp"));
  EXPECT_THAT(message(color::OptionNames::kKeywords),
              AllOf(HasSubstr("on_limit=\"clamp\""), Not(HasSubstr("--"))));
  EXPECT_THAT(message(color::OptionNames::kFields), AllOf(HasSubstr("`on_limit`"), Not(HasSubstr("--"))));
}

}  // namespace
}  // namespace test
