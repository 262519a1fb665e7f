// Commands and their options as plain data. One file hands them to CLI11, which is slow to compile; job
// files, the manual page and shell completion are made from the same data.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "color/error.hpp"
#include "color/job_files.hpp"

namespace cli {

using color::printable;

inline constexpr int kSuccess = 0;
inline constexpr int kFailure = 1;
inline constexpr int kUsage = 2;

// Wrong usage, which exits with 2, as color::OptionError does.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Option {
  // "--points", "-o,--output", or "INPUT" for an argument.
  std::string names;
  // What stands for the value in the help, such as "N" or "a|b". Empty for a flag and for an argument.
  std::string value;
  std::string help;
  // Throws UsageError or color::Error for a bad value. A flag's is "true".
  std::function<void(const std::string&)> set;
  bool required = false;
  bool repeats = false;
  // The heading that the help shows it under.
  std::string group{};
  // False for one that has no effect in its command, and is taken only because an earlier release took it.
  bool is_listed = true;

  [[nodiscard]] bool is_argument() const { return !names.starts_with('-'); }
  [[nodiscard]] std::string long_name() const { return names.substr(names.find(',') + 1); }
};

using Options = std::vector<Option>;

struct Command {
  std::string name;
  std::string summary;
  Options options;
  // Whole command lines.
  std::vector<std::string> examples;
  // Returns the exit code.
  std::function<int()> run;
  // The long names of the options that most people need, which the help shows first.
  std::vector<std::string> common{};

  void add(Options more);
  void unlist(std::initializer_list<std::string_view> long_names);
};

// Parses the arguments, in UTF-8 and without the program's name, and runs the command that they name, or
// `program` itself where there are no commands. Prints any error, and returns the exit code.
int run(const Command& program, const std::vector<Command>& commands, std::vector<std::string> arguments);

// The help of one of `commands`, or of `program` itself, in lines of at most 100 columns.
std::string help_of(const Command& program, const Command& command, const std::vector<Command>& commands);

double number_of(const std::string& text, double least, double most);
std::vector<std::string> split_at_commas(const std::string& text);
std::filesystem::path path_of(std::string_view utf8);
std::string utf8_of(const std::filesystem::path& path);

Option flag(std::string names, bool& into, std::string help);
Option text(std::string names, std::string value, std::string& into, std::string help);
Option required(Option option);

// `into` is a double or an optional one.
template <class T>
Option number(std::string names, std::string value, T& into, double least, double most, std::string help) {
  return {std::move(names), std::move(value), std::move(help),
          [&into, least, most](const std::string& given) { into = number_of(given, least, most); }};
}

// The index of `given` among the words of "a|b|c", ignoring case.
std::size_t index_among(const std::string& words, const std::string& given);

// The words name an enum's values, in order.
template <class Enum, class T>
Option choice(std::string names, const std::string& words, T& into, std::string help) {
  return {std::move(names), words, std::move(help),
          [&into, words](const std::string& given) { into = static_cast<Enum>(index_among(words, given)); }};
}

// To standard output. A failed write is an error.
void print(std::string_view text);
// Whether standard error is a terminal.
bool is_watched();
// Reports a written file on standard error, if that is a terminal. `kind` is such as "as dxgi".
void tell_written(const std::string& path, std::string_view kind);
// Writes one of a job's files, and calls tell_written(). Inline, since `color-core` has no JobFiles.
inline void write_output(color::JobFiles& files, const std::string& path, std::string_view bytes,
                         std::string_view kind) {
  files.write(path_of(path), bytes);
  tell_written(path, kind);
}
// Prints the findings that color::warnings_of() keeps to standard error, each after the file's name.
void print_findings(const std::string& file, std::span<const color::Finding> findings);

// Collects a file's findings, and prints them when the work ends, also where it ends in an error.
class FindingsAbout {
 public:
  // The findings in `known` are not printed again.
  explicit FindingsAbout(std::string file, std::vector<color::Finding> known = {})
      : list(std::move(known)), file_(std::move(file)), known_(list.size()) {}
  ~FindingsAbout() { print_findings(file_, std::span(list).subspan(known_)); }
  FindingsAbout(const FindingsAbout&) = delete;
  FindingsAbout& operator=(const FindingsAbout&) = delete;

  std::vector<color::Finding> list;

 private:
  std::string file_;
  std::size_t known_;
};

}  // namespace cli
