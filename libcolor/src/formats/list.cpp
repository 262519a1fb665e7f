// The one list of formats. A new format is a file beside this one, and a name here and in format.hpp.
#include <fmt/format.h>

#include <algorithm>

#include "base/file.hpp"
#include "formats/format.hpp"

namespace color {
namespace detail {

std::span<const Format* const> all_formats() {
  // Those with a signature come before those known only by their shape.
  static constexpr std::array kAll{&kIcc,  &kMhc2, &kExr, &kJson, &kClf,  &kCal, &kCsp, &kSpi1d,
                                   &kCube, &kLut,  &kLg,  &kCsv,  &kDxgi, &kDrm, &kGdi, &kHeader};
  return kAll;
}

const Format& format_named(std::string_view name) {
  std::vector<std::string_view> names;
  for (const Format* format : all_formats()) {
    if (same_word(format->name, name)) return *format;
    names.push_back(format->name);
  }
  std::ranges::sort(names);
  throw Error(quoted_value(name) + " is not a format", fmt::format("Use one of {}", fmt::join(names, ", ")));
}

}  // namespace detail

std::vector<FormatInfo> formats() {
  std::vector<FormatInfo> list;
  for (const detail::Format* format : detail::all_formats()) {
    list.push_back({std::string(format->name), std::string(format->extension), std::string(format->summary),
                    format->read != nullptr, format->write != nullptr});
  }
  std::ranges::sort(list, {}, &FormatInfo::name);
  return list;
}

std::optional<std::string> format_for(const std::filesystem::path& path) {
  std::string extension = detail::lower(detail::to_utf8(path.extension()));
  if (extension == ".mhc2" || detail::lower(detail::to_utf8(path.filename())).ends_with(".mhc2.icm"))
    return "mhc2";
  if (extension == ".icm") extension = ".icc";
  if (extension == ".hpp") extension = ".h";
  for (const detail::Format* format : detail::all_formats()) {
    if (!extension.empty() && extension.substr(1) == format->extension) return std::string(format->name);
  }
  return std::nullopt;
}

}  // namespace color
