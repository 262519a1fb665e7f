#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>
#include <windows.h>

#include "base/platform.hpp"

namespace color::detail {

std::FILE* open_stream(const std::filesystem::path& path, const std::string& mode) {
  return _wfopen(path.c_str(), std::wstring(mode.begin(), mode.end()).c_str());
}

std::FILE* open_unnamed(const std::filesystem::path& /*folder*/) { return nullptr; }

bool give_name(std::FILE* /*unnamed*/, const std::filesystem::path& /*path*/) { return false; }

std::FILE* as_binary(std::FILE* stream) {
  _setmode(_fileno(stream), _O_BINARY);
  return stream;
}

std::uint64_t size_of(std::FILE* stream) {
  struct _stat64 status {};
  return _fstat64(_fileno(stream), &status) == 0 && (status.st_mode & _S_IFMT) == _S_IFREG
             ? static_cast<std::uint64_t>(status.st_size)
             : 0;
}

bool seek(std::FILE* stream, std::uint64_t position) {
  return _fseeki64(stream, static_cast<std::int64_t>(position), SEEK_SET) == 0;
}

bool sync_stream(std::FILE* stream) { return _commit(_fileno(stream)) == 0; }

bool lock(std::FILE* stream, bool waits) {
  // Windows' locks bar all access to the bytes that they cover, so cover one far past the end.
  OVERLAPPED place{};
  place.OffsetHigh = 0x7FFFFFFF;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the C runtime hands the handle out as an integer
  auto* const file = reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(stream)));
  return LockFileEx(file, LOCKFILE_EXCLUSIVE_LOCK | (waits ? 0U : LOCKFILE_FAIL_IMMEDIATELY), 0, 1, 0,
                    &place) != 0 ||
         GetLastError() != ERROR_LOCK_VIOLATION;
}

bool may_write(const std::filesystem::path& path) { return _waccess(path.c_str(), 2) == 0; }

bool is_standard_input(const std::filesystem::path& path) {
  HANDLE file = CreateFileW(path.c_str(), 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                            OPEN_EXISTING, 0, nullptr);
  BY_HANDLE_FILE_INFORMATION named{};
  BY_HANDLE_FILE_INFORMATION input{};
  const bool known = GetFileInformationByHandle(file, &named) != 0 &&
                     GetFileInformationByHandle(GetStdHandle(STD_INPUT_HANDLE), &input) != 0;
  CloseHandle(file);
  return known && named.dwVolumeSerialNumber == input.dwVolumeSerialNumber &&
         named.nFileIndexHigh == input.nFileIndexHigh && named.nFileIndexLow == input.nFileIndexLow;
}

}  // namespace color::detail
