#include "color/job_files.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/file.hpp"
#include "base/text.hpp"
#include "input/input.hpp"

namespace color {
namespace detail {

namespace fs = std::filesystem;

std::optional<File> start_of(const fs::path& path) {
  // Enough to classify any file. A production line's log may be gigabytes.
  constexpr std::size_t kStart = 1 << 20;
  std::error_code ignored;
  if (path == "-" || !fs::is_regular_file(path, ignored)) return std::nullopt;
  try {
    const InputFile input(path);
    File file{to_utf8(path), std::string(std::min<std::uint64_t>(input.size(), kStart), '\0')};
    file.bytes.resize(std::fread(file.bytes.data(), 1, file.bytes.size(), input.stream()));
    return file;
  } catch (const Error&) {
    return std::nullopt;
  }
}

bool holds_readings(const fs::path& path) {
  const std::optional<File> file = start_of(path);
  if (!file || trim(plain_text(file->bytes).value_or("binary")).empty()) return false;
  try {
    return holds_readings(classify(*file));
  } catch (const Error&) {
    return true;  // a workbook, or a log too damaged to classify
  }
}

Error readings_at_risk(const fs::path& path) {
  return {"holds readings, which would be lost", "Name another output, or remove it", {}, to_utf8(path)};
}

}  // namespace detail

using namespace detail;

void JobFiles::reads(const fs::path& input) {
  for (const fs::path& output : outputs_) require_distinct(input, output);
  inputs_.push_back(input);
}

void JobFiles::will_log_to(const fs::path& output) {
  if (output == "-") return;
  std::error_code ignored;
  if (output.has_parent_path() && !fs::is_directory(output.parent_path(), ignored))
    throw Error("cannot be written: its folder does not exist", "Create the folder first", {},
                to_utf8(output));
  if (fs::is_directory(output, ignored)) throw Error("is a folder", "Name a file", {}, to_utf8(output));
  for (const fs::path& input : inputs_) require_distinct(input, output);
  for (const fs::path& other : outputs_) {
    if (is_same_file(output, other))
      throw OptionError(to_utf8(output) + " is named for two files", "Give each output a file of its own");
  }
  outputs_.push_back(output);
}

void JobFiles::will_write(const fs::path& output) {
  will_log_to(output);
  if (!holds_readings(output)) return;
  outputs_.pop_back();
  throw readings_at_risk(output);
}

void require_page_name(const fs::path& output) {
  const std::string extension = lower(to_utf8(output.extension()));
  for (const char* other :
       {".pdf", ".png", ".jpg", ".jpeg", ".svg", ".doc", ".docx", ".odt", ".xls", ".xlsx", ".csv", ".json"}) {
    if (extension == other)
      throw OptionError(fmt::format("a report is a web page, not a {} file: {}", other, to_utf8(output)),
                        "Name it .html. For a PDF, print the page from a browser");
  }
}

void JobFiles::write(const fs::path& output, std::string_view bytes) {
  if (std::ranges::count(outputs_, output) == 0) will_write(output);
  write_file(output, bytes);
}

}  // namespace color
