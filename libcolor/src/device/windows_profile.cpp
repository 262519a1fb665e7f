// Profiles through Windows' own mscms, and the core's few formats.
#include "color/windows.hpp"

#include <icm.h>

#include <deque>

#include "base/bytes.hpp"
#include "base/file.hpp"
#include "check/check.hpp"
#include "formats/format.hpp"
#include "input/input.hpp"
#include "pipeline/prepared.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color::windows {
namespace {

using namespace detail;

Ramp read_through_mscms(const Document& document, const ReadOptions& options, FindingSink findings) {
  std::string bytes(document.bytes);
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
  return detail::read_calibration(find, options.source, findings);
}

}  // namespace

Calibration read_calibration(const std::filesystem::path& path, const ReadOptions& options,
                             FindingSink findings) {
  return read_in_core(read_file(path), options, findings, read_through_mscms);
}

Ramp read_ramp(const std::filesystem::path& path, const ReadOptions& options, FindingSink findings) {
  const Calibration calibration = read_calibration(path, options, findings);
  tell_of_mhc2_tables(calibration, Severity::kWarning, findings);
  return ramp_alone(calibration, findings);
}

void write_ramp(const std::filesystem::path& path, const GdiRamp& ramp) {
  const std::string extension = lower(to_utf8(path.extension()));
  for (const Format* format : kCoreFormats) {
    if (extension != std::string(".").append(format->extension)) continue;
    const Destination file{
        .output = {.format = std::string(format->name), .points = 256, .on_limit = OnLimit::kIgnore}};
    return write_file(path, prepare_on({.rules = *format, .write = format->write},
                                       {.ramp = to_ramp(ramp), .source = "a GDI ramp"}, file, {})
                                .bytes());
  }
  throw Error("the extension names no format that is written here", "Use .cal, .gdi, .dxgi, .csv or .json",
              {}, to_utf8(path));
}

}  // namespace color::windows
