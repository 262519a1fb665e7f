#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "base/platform.hpp"

namespace color::detail {

std::FILE* open_stream(const std::filesystem::path& path, const std::string& mode) {
  return std::fopen(path.c_str(), (mode + "e").c_str());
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

void lock(std::FILE* stream) {
  while (flock(fileno(stream), LOCK_EX) != 0 && errno == EINTR) {
  }
}

bool may_write(const std::filesystem::path& path) { return access(path.c_str(), W_OK) == 0; }

}  // namespace color::detail
