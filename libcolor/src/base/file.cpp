#include "base/file.hpp"

#include <fmt/core.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <random>
#include <system_error>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"
#include "color/io.hpp"

namespace color {
namespace detail {
namespace {

namespace fs = std::filesystem;

std::string reason(int error) { return std::generic_category().message(error); }

Error write_failure(const std::string& name, int error) {
  const char* remedy = "Check the folder, its permissions and the free space";
  if (error == ENOENT) remedy = "Create the folder first";
  if (error == EISDIR) remedy = "Name a file, not a folder";
  if (error == EPIPE) remedy = "Check the program that reads the pipe";
  return {"cannot be written: " + reason(error), remedy, {}, name};
}

// A temporary file name, unique across threads, and across processes and machines that share a folder.
std::string temporary_name() {
  static const std::uint64_t process = [] {
    std::random_device random;
    return std::uint64_t{random()} << 32U | random();
  }();
  static std::atomic<std::uint64_t> count{0};
  return fmt::format(".gammalut-{:x}-{}.tmp", process, count++);
}

// `expected` is a regular file's size, or 0 to read to the end.
std::string read_stream(std::FILE* stream, std::size_t expected) {
  std::string bytes;
  for (std::size_t step = std::max<std::size_t>(expected, 1);; step = std::size_t{1} << 20) {
    const std::size_t had = bytes.size();
    bytes.resize(had + step);
    const std::size_t got = std::fread(bytes.data() + had, 1, step, stream);
    bytes.resize(had + got);
    require_within(bytes.size(), kMaxFileBytes, "bytes (64 MiB) in a file");
    if (got < step || expected > 0) break;
  }
  if (std::ferror(stream) != 0)
    throw Error("cannot be read: " + reason(errno),
                errno == EISDIR ? "Name a file, or use " + job(Job::kBatch) : "Name a readable file");
  return bytes;
}

}  // namespace

std::string to_utf8(const fs::path& path) {
  const std::u8string text = path.u8string();
  return {text.begin(), text.end()};
}

fs::path from_utf8(std::string_view text) { return std::u8string(text.begin(), text.end()); }

fs::path real_path_of(const fs::path& path) {
  std::error_code error;
  fs::path absolute = fs::absolute(path.empty() ? "." : path, error);
  if (fs::is_symlink(absolute, error) && !fs::exists(absolute, error))
    absolute = absolute.parent_path() / fs::read_symlink(absolute, error);
  const fs::path real = fs::weakly_canonical(absolute, error);
  return error ? absolute : real;
}

bool is_same_file(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  if (!fs::exists(a, ignored)) return real_path_of(a) == real_path_of(b);
  return fs::is_regular_file(a, ignored) && fs::equivalent(a, b, ignored);
}

InputFile::InputFile(const fs::path& path) : stream_(open_stream(path, "rb")) {
  if (stream_ == nullptr)
    throw Error("cannot be opened: " + reason(errno), "Check the path and its permissions");
  std::setvbuf(stream_, nullptr, _IONBF, 0);
  size_ = size_of(stream_);
}

InputFile::~InputFile() { std::fclose(stream_); }

SharedFile::SharedFile(const fs::path& path) : path_(path), stream_(open_stream(path, "a+b")) {
  if (stream_ == nullptr) throw write_failure(to_utf8(path_), errno);
  lock(stream_);
  seek(stream_, 0);
}

SharedFile::~SharedFile() { std::fclose(stream_); }

bool SharedFile::read_line(std::string& line) {
  line.clear();
  for (std::array<char, 1024> part;
       std::fgets(part.data(), static_cast<int>(part.size()), stream_) != nullptr;) {
    if (line.size() < kMaxFileBytes) line += part.data();
    if (line.ends_with('\n')) {
      line.pop_back();
      return true;
    }
  }
  return false;
}

void SharedFile::append(std::string_view text) {
  std::fseek(stream_, 0, SEEK_END);
  if (std::fwrite(text.data(), 1, text.size(), stream_) != text.size() || std::fflush(stream_) != 0) {
    throw write_failure(to_utf8(path_), errno);
  }
}

void SharedFile::clear() {
  std::error_code ignored;
  fs::resize_file(path_, 0, ignored);
}

OutputFile::OutputFile(const fs::path& path, Links links) : name_(to_utf8(path)), target_(path) {
  if (path == "-") {
    name_ = "standard output";
    stream_ = as_binary(stdout);
    return;
  }
  std::error_code ignored;
  fs::file_status status =
      links == Links::kFollow ? fs::symlink_status(path, ignored) : fs::file_status(fs::file_type::not_found);
  if (fs::is_symlink(status)) {
    status = fs::status(path, ignored);
    if (fs::is_regular_file(status)) target_ = fs::canonical(path, ignored);
    if (!fs::exists(status)) target_ = path.parent_path() / fs::read_symlink(path, ignored);
  }
  if (fs::is_regular_file(status) && !may_write(target_)) fail(EACCES);
  if (fs::is_regular_file(status)) permissions_ = status.permissions();
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    stream_ = open_stream(target_, "wb");
  } else if (stream_ = open_unnamed(target_.parent_path()); stream_ != nullptr) {
    unnamed_ = true;
  } else {
    temporary_ = target_.parent_path() / temporary_name();
    stream_ = open_stream(temporary_, "wb");
  }
  if (stream_ == nullptr) fail(errno);
  std::setvbuf(stream_, nullptr, _IONBF, 0);
}

OutputFile::~OutputFile() {
  if (stream_ != nullptr && stream_ != stdout) std::fclose(stream_);
  std::error_code ignored;
  if (!temporary_.empty()) fs::remove(temporary_, ignored);
}

void OutputFile::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size()) fail_to_write(errno);
}

void OutputFile::commit(bool durable) {
  if (std::fflush(stream_) != 0 || std::ferror(stream_) != 0) fail_to_write(errno);
  if (stream_ == stdout) return;
  if (durable && (unnamed_ || !temporary_.empty()) && !sync_stream(stream_)) fail(errno);
  // Only a rename can replace a file in one step.
  if (unnamed_ && !give_name(stream_, target_)) {
    temporary_ = target_.parent_path() / temporary_name();
    if (!give_name(stream_, temporary_)) fail(errno);
  }
  if (std::fclose(std::exchange(stream_, nullptr)) != 0) fail(errno);
  if (temporary_.empty()) return;
  std::error_code error;
  if (permissions_) fs::permissions(temporary_, *permissions_, error);
  fs::rename(temporary_, target_, error);
  if (error) fail(error.default_error_condition().value());
  temporary_.clear();
}

void OutputFile::fail(int error) const { throw write_failure(name_, error); }

// A reader such as `head` closes its pipe once it has all that it wants.
void OutputFile::fail_to_write(int error) const {
  if (stream_ != stdout || error != EPIPE) fail(error);
  std::clearerr(stream_);
}

}  // namespace detail

File read_file(const std::filesystem::path& path) {
  using namespace detail;
  File file{.name = path == "-" ? "standard input" : to_utf8(path)};
  file.bytes = naming(file.name, [&] {
    if (path == "-") return read_stream(as_binary(stdin), 0);
    const InputFile input(path);
    const auto size = static_cast<std::size_t>(std::min<std::uint64_t>(input.size(), kMaxFileBytes + 1));
    require_within(size, kMaxFileBytes, "bytes (64 MiB) in a file");
    return read_stream(input.stream(), size);
  });
  return file;
}

void require_distinct(const std::filesystem::path& input, const std::filesystem::path& output) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(output, ignored)) return;
  if (input == "-" ? detail::is_standard_input(output) : std::filesystem::equivalent(input, output, ignored))
    throw Error("is an input, which would be lost", "Name another output", {}, detail::to_utf8(output));
}

std::string text_of(const File& file) {
  if (auto text = detail::decode_text(file.bytes)) return detail::as_utf8(*text);
  throw Error("not a text file", "Save it as UTF-8", {}, file.name);
}

std::filesystem::path detail::keep_as_old(const std::filesystem::path& path, std::string_view extension,
                                          std::string_view bytes) {
  std::filesystem::path old =
      std::filesystem::path(path).replace_extension(fmt::format(".old.{}", extension));
  for (int number = 2; std::filesystem::exists(old); ++number)
    old = std::filesystem::path(path).replace_extension(fmt::format(".old-{}.{}", number, extension));
  write_file(old, bytes);
  return old;
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  detail::OutputFile output(path);
  output.write(bytes);
  output.commit();
}

}  // namespace color
