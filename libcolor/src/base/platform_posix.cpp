#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "base/platform.hpp"

namespace color::detail {

std::FILE* open_stream(const std::filesystem::path& path, const std::string& mode) {
  return std::fopen(path.c_str(), (mode + "e").c_str());
}

std::FILE* open_unnamed([[maybe_unused]] const std::filesystem::path& folder) {
#ifdef O_TMPFILE
  static const bool can_name = access("/proc/self/fd", X_OK) == 0;
  const int descriptor =
      can_name ? open(folder.empty() ? "." : folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666) : -1;
  if (descriptor >= 0) return fdopen(descriptor, "wb");
#endif
  return nullptr;
}

bool give_name(std::FILE* unnamed, const std::filesystem::path& path) {
#ifdef AT_EMPTY_PATH
  // AT_EMPTY_PATH saves the lookup in /proc, but needs Linux 6.10 or privileges.
  if (linkat(fileno(unnamed), "", AT_FDCWD, path.c_str(), AT_EMPTY_PATH) == 0) return true;
  if (errno == EEXIST) return false;
#endif
  const std::string handle = "/proc/self/fd/" + std::to_string(fileno(unnamed));
  return linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

std::FILE* as_binary(std::FILE* stream) { return stream; }

std::uint64_t size_of(std::FILE* stream) {
  struct stat status {};
  return fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode)
             ? static_cast<std::uint64_t>(status.st_size)
             : 0;
}

bool seek(std::FILE* stream, std::uint64_t position) {
  return fseeko(stream, static_cast<off_t>(position), SEEK_SET) == 0;
}

bool sync_stream(std::FILE* stream) { return fsync(fileno(stream)) == 0 || errno == EINVAL; }

bool lock(std::FILE* stream, bool waits) {
  while (flock(fileno(stream), LOCK_EX | (waits ? 0 : LOCK_NB)) != 0) {
    if (errno != EINTR) return errno != EWOULDBLOCK;
  }
  return true;
}

bool may_write(const std::filesystem::path& path) { return access(path.c_str(), W_OK) == 0; }

bool is_standard_input(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::equivalent("/dev/stdin", path, ignored);
}

}  // namespace color::detail
