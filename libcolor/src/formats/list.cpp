// Finding a format by its name or its extension.
#include <fmt/format.h>

#include <algorithm>

#include "base/file.hpp"
#include "formats/format.hpp"

namespace color {
namespace detail {

std::span<const Format* const> all_formats() {
  static constexpr auto kAll = [](const auto&... each) { return std::array{&each...}; }(COLOR_FORMATS);
  return kAll;
}

const Format* find_format(std::string_view name) {
  const auto all = all_formats();
  const auto found =
      std::ranges::find_if(all, [&](const Format* format) { return same_word(format->name, name); });
  return found == all.end() ? nullptr : *found;
}

const Format& rules_for(const WriteOptions& options) {
  const Format& format = format_named(options.format);
  if (&format == &kHeader)
    return *std::array{&kDxgi, &kGdi, &kPlainHeader}.at(static_cast<std::size_t>(options.header_api));
  return &format == &kCsv && options.bits >= kFewestIntegerBits ? kIntegerCsv : format;
}

const Format& format_named(std::string_view name) {
  if (const Format* format = find_format(name)) return *format;
  std::vector<std::string_view> names;
  for (const Format* format : all_formats()) names.push_back(format->name);
  std::ranges::sort(names);
  throw Error(quoted_value(name) + " is not a format",
              did_you_mean(name, fmt::format("{}", fmt::join(names, "|"))) +
                  fmt::format("Use one of {}", fmt::join(names, ", ")));
}

}  // namespace detail

std::vector<FormatInfo> formats() {
  std::vector<FormatInfo> list;
  for (const detail::Format* format : detail::all_formats()) {
    list.push_back({std::string(format->name), std::string(format->extension), std::string(format->summary),
                    format->recognise != nullptr, format->write != nullptr, format->shape.is_profile});
  }
  std::ranges::sort(list, {}, &FormatInfo::name);
  return list;
}

std::optional<std::string> format_for(const std::filesystem::path& path) {
  const std::string name = detail::lower(detail::to_utf8(path.filename()));
  // The longest ending first, so that .mhc2.icm is not taken for .icm.
  for (std::size_t dot = name.find('.', 1); dot != std::string::npos; dot = name.find('.', dot + 1)) {
    const std::string ending = name.substr(dot + 1);
    for (const detail::Format* format : detail::all_formats()) {
      if (!ending.empty() && (ending == format->extension || ending == format->other_extension))
        return std::string(format->name);
    }
  }
  return std::nullopt;
}

}  // namespace color
