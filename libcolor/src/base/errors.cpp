#include "base/errors.hpp"

#include <fmt/core.h>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace color {
namespace {

std::string compose(const std::string& problem, const std::string& remedy, const std::string& place,
                    const std::string& file) {
  std::string message;
  if (!file.empty()) message += file + ": ";
  if (!place.empty()) message += place + ": ";
  message += problem + ".";
  if (!remedy.empty()) message += " " + remedy + ".";
  return printable(message);
}

}  // namespace

Error::Error(std::string problem, std::string remedy, std::string place, std::string file)
    : std::runtime_error(compose(problem, remedy, place, file)),
      problem_(std::move(problem)),
      remedy_(std::move(remedy)),
      place_(std::move(place)),
      file_(std::move(file)) {}

namespace detail {

std::string at_line(std::size_t line) { return fmt::format("line {}", line); }

void refuse_without(std::string_view library, std::string_view option, std::string_view what) {
  throw Error(fmt::format("{} needs {}, which this build lacks", what, library),
              fmt::format("Use a build made with -D{}=enabled", option));
}

void require_within(std::size_t count, std::size_t limit, std::string_view what) {
  if (count <= limit) return;
  throw Error(fmt::format("past the limit of {} {}", limit, what),
              "Check that this is the right file, or make a smaller one");
}

}  // namespace detail
}  // namespace color
