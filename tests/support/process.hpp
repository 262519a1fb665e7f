// Scratch folders and other programs, for tests and benchmarks.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <vector>

namespace test {

// A new folder that is removed at the end.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::string operator/(const std::string& name) const { return (path_ / name).string(); }
  // Makes its folders too, and returns its path.
  std::string write(const std::string& name,
                    std::string_view bytes) const;  // NOLINT(modernize-use-nodiscard)
  [[nodiscard]] std::string read(const std::string& name) const;
  // The files under a folder, relative to it and sorted, without batch's journal.
  [[nodiscard]] std::vector<std::string> list(const std::string& folder = ".") const;

 private:
  std::filesystem::path path_;
};

std::string read_bytes(const std::filesystem::path& path);

struct Result {
  int code = 0;  // 128 + the signal where one ended it
  std::string out;
  std::string err;
};

// A bash command line, run in a folder with gammalut on the PATH and $BUILD_ROOT set. The destructor ends it.
class Process {
 public:
  Process(const std::string& command, const std::filesystem::path& folder);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  // Returns false where it ends, or two minutes pass, before it prints that.
  bool wait_for_output(const std::string& text);
  [[nodiscard]] std::string output() const { return logs_.read("out"); }
  void signal(int number) const;
  Result finish();

 private:
  Scratch logs_;
  pid_t id_ = 0;
  double start_;
};

Result run(const std::string& command, const std::filesystem::path& folder);
inline Result run(const std::string& command, const Scratch& scratch) { return run(command, scratch.path()); }

std::filesystem::path source_root();
std::filesystem::path build_root();
// The real files in a folder of the corpus: none where it is absent.
std::vector<std::filesystem::path> corpus(const std::string& folder);

}  // namespace test
