// Helpers for errors and messages.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "base/finding.hpp"
#include "color/error.hpp"

namespace color::detail {

inline constexpr std::array<std::string_view, 3> kChannelNames{"red", "green", "blue"};

inline constexpr const char* kExportAgain = "Copy or export the file again";

// An option's name for a message, with a value if one is given, as use_option_names() spells it. `name` is
// its keyword, such as "white_luminance".
std::string option(std::string_view name, std::string_view value = {});
// A job's name for a message: the command or the function, as use_option_names() selects.
enum class Job { kConvert, kCalibrate, kBatch, kPreview, kInspect, kFormats, kChart };
std::string job(Job which);

// A scope guard: this thread's messages do not suggest the named options, which the caller cannot set.
// `names` is such as "loaded|source", and must outlive the guard.
class WithoutOptions {
 public:
  explicit WithoutOptions(const char* names);
  ~WithoutOptions();
  WithoutOptions(const WithoutOptions&) = delete;
  WithoutOptions& operator=(const WithoutOptions&) = delete;

 private:
  const char* outer_;
};

// `remedy`, or `otherwise` where a WithoutOptions excludes the option `name`.
std::string advice(std::string_view name, std::string remedy, std::string otherwise = {});

// Warns that an option which was given has no effect, and says why.
void name_as_unused(std::string_view name, std::string_view reason, FindingSink findings);

// "Did you mean X? ", to go before a remedy. Empty where no name is near. `words` is such as "a|b|c".
std::string did_you_mean(std::string_view typed, std::string_view words);

// "line 12", for an Error's place.
std::string at_line(std::size_t line);

// Throws for a feature whose library is not in this build. `option` is the Meson feature.
[[noreturn]] void refuse_without(std::string_view library, std::string_view option, std::string_view what);

// Runs `work`, and names `file` in any Error that names none: parsers see only bytes.
template <class Work>
auto naming(const std::string& file, Work&& work) {
  try {
    return std::forward<Work>(work)();
  } catch (const OptionError&) {
    throw;
  } catch (const Error& error) {
    if (!error.file().empty()) throw;
    throw Error(error.problem(), error.remedy(), error.place(), file);
  }
}

}  // namespace color::detail
