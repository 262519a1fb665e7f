// The one place that reads and writes files.
#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace color::detail {

std::string to_utf8(const std::filesystem::path& path);
std::filesystem::path from_utf8(std::string_view text);

// The absolute path with symbolic links resolved, even a dangling one.
std::filesystem::path real_path_of(const std::filesystem::path& path);
// Whether two paths name the same regular file, or will once it is written.
bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b);

// Writes what is about to be replaced at `path` to the first free one of NAME.old.EXT, NAME.old-2.EXT and so
// on, and returns that.
std::filesystem::path keep_as_old(const std::filesystem::path& path, std::string_view extension,
                                  std::string_view bytes);

// A file open for reading, unbuffered. Errors omit the file's name, which naming() adds.
class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& path);
  ~InputFile();
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  [[nodiscard]] std::FILE* stream() const { return stream_; }
  // 0 for a pipe or a device.
  [[nodiscard]] std::uint64_t size() const { return size_; }

 private:
  std::FILE* stream_;
  std::uint64_t size_ = 0;
};

// A file that several processes read and append to in turn. Created if absent, and locked while open.
class SharedFile {
 public:
  explicit SharedFile(const std::filesystem::path& path);
  ~SharedFile();
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;

  // Reads the next line; false at the end. An unterminated last line, from a killed process, is dropped.
  bool read_line(std::string& line);
  void append(std::string_view text);
  void clear();

 private:
  std::filesystem::path path_;
  std::FILE* stream_;
};

// An atomic output, which takes its name only on commit(). Until then an existing file stays as it was, and
// the destructor discards what was written. "-", pipes and devices are written directly.
class OutputFile {
 public:
  // kFollow writes to a symbolic link's target, and keeps the link. kReplace replaces `path` itself.
  enum class Links { kFollow, kReplace };

  explicit OutputFile(const std::filesystem::path& path, Links links = Links::kFollow);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  // Unbuffered, for libraries that write or seek by themselves.
  [[nodiscard]] std::FILE* stream() const { return stream_; }
  // `durable` syncs to disk first, so that a power cut cannot leave an empty file.
  void commit(bool durable = true);

 private:
  [[noreturn]] void fail(int error) const;
  void fail_to_write(int error) const;

  std::string name_;
  std::filesystem::path target_;
  // The stream is an unnamed file, or has a temporary name, or (neither set) writes to the target.
  bool unnamed_ = false;
  std::filesystem::path temporary_;
  std::optional<std::filesystem::perms> permissions_;  // of the file that is replaced
  std::FILE* stream_ = nullptr;
};

}  // namespace color::detail
