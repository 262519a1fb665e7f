// Whole files, in and out.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "color/error.hpp"

namespace color {

// A file's content, and the name that messages call it by. Fill one in to read from memory.
struct File {
  std::string name{};
  std::string bytes{};
};

// Reads a whole file; "-" is standard input.
COLOR_API File read_file(const std::filesystem::path& path);
// Replaces a file atomically, whatever it holds; "-" is standard output. JobFiles::write() first checks that
// no input or readings would be lost.
COLOR_API void write_file(const std::filesystem::path& path, std::string_view bytes);

// The older form of JobFiles. Throws Error where writing `output` would replace `input`, which may be "-".
COLOR_API void require_distinct(const std::filesystem::path& input, const std::filesystem::path& output);

// A text file as UTF-8 with "\n" line ends, from UTF-8, UTF-16 or UTF-32. A letter of any other code page
// becomes U+FFFD. Throws Error where it is not text.
COLOR_API std::string text_of(const File& file);

}  // namespace color
