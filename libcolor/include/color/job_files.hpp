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
  // Throws Error where that is one of the outputs.
  void reads(const std::filesystem::path& input);
  // Throws Error where something would be lost or the folder does not exist, and OptionError where the job
  // has that output already.
  void will_write(const std::filesystem::path& output);
  // The same for the file that a measurement keeps its readings in, which may hold some already.
  void will_log_to(const std::filesystem::path& output);

  // Replaces the file whole or not at all. It asks will_write() first, unless that was done.
  void write(const std::filesystem::path& output, std::string_view bytes);

 private:
  std::vector<std::filesystem::path> inputs_;
  std::vector<std::filesystem::path> outputs_;
};

}  // namespace color
