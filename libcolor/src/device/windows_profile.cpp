// Profiles through Windows' own mscms, and the few formats that need no other library.
#include "color/windows.hpp"

#include <icm.h>

#include <deque>

#include "base/bytes.hpp"
#include "base/file.hpp"
#include "formats/format.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color::windows {
namespace {

using namespace detail;

constexpr std::array kFormats{&kJson, &kCal, &kCsv, &kDxgi, &kGdi};

Ramp read_profile(std::string bytes, Source source, Warnings* warnings) {
  // mscms does not tell a tag that is cut off from one that is absent.
  const TagDirectory directory(bytes);
  PROFILE where{PROFILE_MEMBUFFER, bytes.data(), static_cast<DWORD>(bytes.size())};
  const auto close = [](HPROFILE opened) { CloseColorProfile(opened); };
  const std::unique_ptr<void, decltype(close)> profile(
      OpenColorProfileW(&where, PROFILE_READ, FILE_SHARE_READ, OPEN_EXISTING), close);
  if (!profile) throw Error("Windows cannot open the profile", kExportAgain);

  std::deque<std::string> tags;
  const auto find = [&](std::string_view signature) -> std::optional<std::string_view> {
    const auto listed = directory.find(signature);
    if (!listed) return std::nullopt;
    std::string& tag = tags.emplace_back(listed->size(), '\0');
    auto size = static_cast<DWORD>(tag.size());
    BOOL shared = FALSE;
    if (GetColorProfileElement(profile.get(), big_endian(signature, 0), 0, &size, tag.data(), &shared) == 0) {
      throw Error("Windows cannot read the tag", kExportAgain);
    }
    return tag;
  };
  return read_calibration(find, source, warnings);
}

}  // namespace

Ramp read_ramp(const std::filesystem::path& path, const ReadOptions& options, Warnings* warnings) {
  const File file = read_file(path);
  return naming(file.name, [&] {
    if (is_profile(file.bytes)) return read_profile(file.bytes, options.source, warnings);
    const Document document(file);
    const Format* format = recognise(kFormats, document);
    if (format == nullptr) {
      throw Error("not a whole profile, .cal, or gdi, dxgi, csv or json table",
                  "Make one with `gammalut convert`");
    }
    return read_as(*format, document, options, warnings);
  });
}

void write_ramp(const std::filesystem::path& path, const GdiRamp& ramp) {
  const std::string extension = lower(to_utf8(path.extension()));
  for (const Format* format : kFormats) {
    if (extension != std::string(".").append(format->extension)) continue;
    const Table table = make_table(to_ramp(ramp), {.grid = Grid::even(256)});
    return write_file(
        path, format->write({table, {.source = "a GDI ramp"}, {.on_limit = OnLimit::kIgnore}, nullptr}));
  }
  throw Error("the extension names no format that is written here", "Use .cal, .gdi, .dxgi, .csv or .json",
              {}, to_utf8(path));
}

}  // namespace color::windows
