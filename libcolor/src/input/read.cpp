// From a file of any kind to a ramp.
#include "input/read.hpp"

#include <fmt/core.h>

#include "base/file.hpp"
#include "check/check.hpp"
#include "color/formats.hpp"
#include "edid/edid.hpp"
#include "formats/format.hpp"
#include "readings/sources.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color {
namespace detail {
namespace {

[[noreturn]] void refuse_foreign(const Document& document) {
  const bool named_as_ours = is_our_extension(document.extension);
  throw Error(named_as_ours
                  ? fmt::format("not a whole .{} file: it is cut off, or something else", document.extension)
                  : "not a profile, a LUT or readings",
              job(Job::kFormats) + " lists what is read");
}

}  // namespace
}  // namespace detail

bool detail::is_our_extension(const std::string& extension) {
  return format_for(from_utf8("x." + extension)) && extension != "h" && extension != "bin";
}

using namespace detail;

Content content_of(const File& file) {
  return naming(file.name, [&] {
    const Document document(file);
    if (is_profile(file.bytes)) return Content::kProfile;
    if (is_edid(file.bytes)) return Content::kEdid;
    if (recognise(all_formats(), document) != nullptr) return Content::kLut;
    if (may_be_readings(document.text)) return Content::kReadings;
    refuse_foreign(document);
  });
}

Calibration detail::read_stored(const File& file, const ReadOptions& options, FindingSink findings) {
  return naming(file.name, [&] {
    const Document document(file);
    if (!is_profile(file.bytes) && is_edid(file.bytes))
      throw Error("this is an EDID, which holds no ramp",
                  "Give a target to " + job(Job::kCalibrate) + ", which makes one from it");
    const Format* format = recognise(all_formats(), document);
    if (format == nullptr) {
      if (!may_be_readings(document.text)) refuse_foreign(document);
      throw Error("this holds readings or other numbers, not a ramp",
                  "Use " + job(Job::kCalibrate) +
                      " for readings, or head a table's columns position, red, green, blue");
    }
    return read_as(*format, document, options, findings);
  });
}

Ramp read_ramp(const File& file, const ReadOptions& options, FindingSink findings) {
  if (options.source != Source::kAuto && !is_profile(file.bytes))
    name_as_unused("source", "the input is not a profile", findings);
  return ramp_alone(read_stored(file, options, findings), findings);
}

Ramp read_ramp(const std::filesystem::path& path, const ReadOptions& options, FindingSink findings) {
  return read_ramp(read_file(path), options, findings);
}

}  // namespace color
