// The one way in which a job writes its files, so that nothing is lost.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "color/io.hpp"

namespace color {

// Name a job's files here before any work is done. No output may then be a file that the job reads, under any
// of its names, or a file that holds readings, or another output. "-" is standard input or output.
class COLOR_API JobFiles {
 public:
  // Registers an input. Throws Error where it is also an output.
  void reads(const std::filesystem::path& input);
  // Registers an output. Throws Error where something would be lost or the folder does not exist, and
  // OptionError where the job has that output already.
  void will_write(const std::filesystem::path& output);
  // will_write() for a measurement's log, which may hold readings already.
  void will_log_to(const std::filesystem::path& output);

  // Replaces the file atomically. Calls will_write() first, unless that was done.
  void write(const std::filesystem::path& output, std::string_view bytes);

 private:
  std::vector<std::filesystem::path> inputs_;
  std::vector<std::filesystem::path> outputs_;
};

// For a report. Throws OptionError for the name of another format, such as report.pdf.
COLOR_API void require_page_name(const std::filesystem::path& output);

}  // namespace color
