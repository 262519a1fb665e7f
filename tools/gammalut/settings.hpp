// The options that several commands share. Setters only note values; files are opened by the getters, so
// that a bad file is bad input and not wrong usage.
#pragma once

#include <optional>
#include <string>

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
  // With the format of --format, else of the output's extension.
  [[nodiscard]] color::WriteOptions options() const;
  // With the format of --format, else `usual`. Capabilities past DXGI's size make the usual one drm.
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
  // Without --format it is dxgi, unless the input is itself a table for some hardware.
  [[nodiscard]] color::CheckOptions check_options(const std::string& input) const;

  OutputSettings table;
  color::ScanoutOptions scanout;
};

Option icc_version_option(int& into);

// The format's own name. Throws UsageError for none.
std::string format_named(const std::string& name);

// Throws where the output is the input itself.
void require_distinct(const std::string& input, const std::string& output);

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
