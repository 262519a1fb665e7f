// How the library reports trouble. It never prints and never exits.
#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "color/export.hpp"
#include "color/finding.hpp"

namespace color {

// The one exception for bad input and failed writes. what() reads "file: place: problem. Remedy."
class COLOR_API Error : public std::runtime_error {
 public:
  Error(std::string problem, std::string remedy, std::string place = {}, std::string file = {});

  [[nodiscard]] const std::string& problem() const noexcept { return problem_; }
  [[nodiscard]] const std::string& remedy() const noexcept { return remedy_; }
  // A line, tag, key or entry. Empty when the whole file is at fault.
  [[nodiscard]] const std::string& place() const noexcept { return place_; }
  // In UTF-8. Empty when no file is involved.
  [[nodiscard]] const std::string& file() const noexcept { return file_; }

 private:
  std::string problem_;
  std::string remedy_;
  std::string place_;
  std::string file_;
};

// Options that are out of range or contradict each other, whatever the input.
class COLOR_API OptionError : public Error {
 public:
  explicit OptionError(std::string problem, std::string remedy = {})
      : Error(std::move(problem), std::move(remedy)) {}
};

// How errors and findings name an option: as the field `white_luminance` of a struct, as the flag
// --white-luminance, or as a keyword of Python or a job file.
enum class OptionNames { kFields, kFlags, kKeywords };
// For the whole process, which starts with kFields. Returns the choice that it replaces.
COLOR_API OptionNames use_option_names(OptionNames names);

// Text from a file as valid UTF-8 on one line, without the control characters that a terminal would obey.
// A byte that is not UTF-8 is shown as an escape, such as \xFC. Messages and warnings are so already.
COLOR_API std::string printable(std::string_view text);

// The one of `names` that `typed` is most likely a misspelling of. Empty where none is near.
COLOR_API std::string nearest_name(std::string_view typed, std::span<const std::string> names);

}  // namespace color
