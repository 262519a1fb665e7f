// What the commands that call run() and prepare() share: inputs, options, and printed findings.
#pragma once

#include <string>
#include <vector>

#include "common/settings.hpp"

namespace cli {

struct Job {
  std::vector<std::string> inputs;
  // A connected monitor in place of an input, or one in an input that holds several EDIDs.
  std::string display;
  std::string output;
  color::Settings settings;
  color::JobFiles files;

  Option inputs_option(std::string help, bool required = true);
  Option display_option();
  Option output_option(std::string help = "The file to write, or - for standard output");
  // Adds the library's options of those names or groups.
  void add(Command& command, Names names, Names but = {});
  // Replaces a flag's help with text that suits this command.
  static void reword(Command& command, std::string_view flag, std::string help);
  // Adds every option that says how inputs become a calibration.
  void add_recipe(Command& command);

  // What messages call the inputs.
  [[nodiscard]] std::string label() const;
  // Before any work: tells `files` of the inputs, of what the options name, and of the output.
  void claim_files(const std::vector<std::string>& also_read = {});
  [[nodiscard]] std::vector<color::File> read() const;

  // Where INPUT is optional only because of --display and --primaries.
  void require_input() const;

  // run() and prepare(), for the output file.
  [[nodiscard]] std::pair<color::Calibration, color::Prepared> for_file(color::FindingSink findings);
  void write(const color::Prepared& prepared);
  // run() alone, for a table that is to be checked.
  [[nodiscard]] color::Calibration to_check(const color::Destination& destination,
                                            color::FindingSink findings) const;
};

}  // namespace cli
