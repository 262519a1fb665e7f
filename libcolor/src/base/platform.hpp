// The file operations that differ between Windows and POSIX. Failures leave their reason in errno.
#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <string>

namespace color::detail {

std::FILE* open_stream(const std::filesystem::path& path, const std::string& mode);
// A file in that folder which has no name yet, and so vanishes if the process is killed. Null where the
// system or the file system has no such files.
std::FILE* open_unnamed(const std::filesystem::path& folder);
// Links an unnamed file at `path`. Fails where the path exists.
bool give_name(std::FILE* unnamed, const std::filesystem::path& path);
std::FILE* as_binary(std::FILE* stream);
// The size in bytes, or 0 for anything but a regular file.
std::uint64_t size_of(std::FILE* stream);
bool seek(std::FILE* stream, std::uint64_t position);
// Waits until the data is on the disk, as fsync does.
bool sync_stream(std::FILE* stream);
// Takes an exclusive lock, which lasts until the stream is closed. False only where another process holds it
// and `waits` is false. Some file systems have no locks.
bool lock(std::FILE* stream, bool waits = true);
bool may_write(const std::filesystem::path& path);
// Whether standard input is redirected from that file.
bool is_standard_input(const std::filesystem::path& path);

}  // namespace color::detail
