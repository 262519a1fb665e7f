// The options that several commands share. Setters only note values; files are opened by the getters, so
// that a bad file is bad input and not wrong usage.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "color/check.hpp"
#include "color/convert.hpp"
#include "common/command.hpp"

namespace cli {

// How an input becomes a ramp.
class RecipeSettings {
 public:
  Options ramp_options();
  Options readings_options();
  Options model_options();
  Options target_options(bool required_target);
  Options adjustment_options();
  // All of them, under their headings.
  void add_to(Command& command, bool required_target);

  [[nodiscard]] color::Recipe recipe() const;
  [[nodiscard]] const std::string& caps() const { return input_caps_; }

  // Paths in a job file count from its folder.
  std::filesystem::path folder;

 private:
  color::Recipe recipe_;
  color::Target target_;
  bool has_tone_ = false;
  std::string needs_tone_;  // an option that means nothing without --target
  std::string input_caps_;
};

// The table that is written.
class OutputSettings {
 public:
  Option format_option();
  // Those that shape the table, and those that only a file has.
  Options table_options();
  Options file_options();
  // -o and all of the above.
  void add_to(Command& command);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const std::string& caps() const { return caps_; }
  // With the format of --format, else of the output's extension.
  [[nodiscard]] color::WriteOptions options() const;
  // With the format of --format, else `usual`.
  [[nodiscard]] color::WriteOptions options(const std::string& usual) const;

  // Paths in a job file count from its folder.
  std::filesystem::path folder;

 private:
  color::WriteOptions options_;
  std::string path_;
  std::string format_;
  std::string caps_;
};

// The output that `check`, `preview` and `report` foresee.
struct HardwareSettings {
  void add_to(Command& command);

  [[nodiscard]] color::CheckOptions check_options(const std::string& input) const;

  OutputSettings table;
  color::ScanoutOptions scanout;
};

// The input and its recipe, which reads a dxgi table on the output's control points if it has as many.
std::pair<color::File, color::Recipe> read_for_check(const std::string& input, const RecipeSettings& settings,
                                                     const color::CheckOptions& options);

Option icc_version_option(int& into);

// The format's own name. Throws UsageError for none.
std::string format_named(const std::string& name);

// Throws where the output is one of the files that are read.
void require_distinct(const std::vector<std::string>& inputs, const std::string& output);

// Collects a file's warnings, and prints them when the work ends, also where it ends in an error.
class WarningsAbout {
 public:
  explicit WarningsAbout(std::string file) : file_(std::move(file)) {}
  ~WarningsAbout() { print_warnings(file_, list); }
  WarningsAbout(const WarningsAbout&) = delete;
  WarningsAbout& operator=(const WarningsAbout&) = delete;

  color::Warnings list;

 private:
  std::string file_;
};

}  // namespace cli
