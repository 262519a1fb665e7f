// Detecting a file's kind from its content, and reading its ramp.
#include <fmt/core.h>

#include <algorithm>

#include "base/cgats.hpp"
#include "base/file.hpp"
#include "check/check.hpp"
#include "edid/edid.hpp"
#include "input/input.hpp"
#include "readings/layout.hpp"
#include "readings/sources.hpp"
#include "recipe/recipe.hpp"
#include "tags/directory.hpp"

namespace color {
namespace detail {
namespace {

[[noreturn]] void refuse_foreign(const Document& document) {
  refuse_other_programs_readings(document);
  throw Error(is_our_extension(document.extension)
                  ? fmt::format("not a whole .{} file: it is cut off, or something else", document.extension)
                  : "not a profile, a LUT or readings",
              job(Job::kFormats) + " lists what is read");
}

}  // namespace

void refuse_other_programs_readings(const Document& document) {
  if (document.bytes.starts_with("COLORHCF") || document.extension == "chc")
    throw Error("this is HCFR's own .chc file, which is not read",
                "Open it in HCFR, export it as CSV, and give the grey scale's sheet and the primaries'");
  if (document.text.substr(0, 4096).find("<builder_color_space") != kNowhere)
    throw Error("this is ColourSpace's or LightSpace's .bcs file, which is not read",
                "Export the patches from that program as CSV, under the headings R,G,B,X,Y,Z");
}

Input classify(const File& file) {
  return naming(file.name, [&] {
    Input input{file, Document(file)};
    if (!is_profile(file.bytes) && is_edid(file.bytes)) {
      input.content = Content::kEdid;
    } else if (input.format = recognise(all_formats(), input.document); input.format != nullptr) {
      input.content = input.format->shape.is_profile ? Content::kProfile : Content::kLut;
    } else if (may_be_readings(input.document.text)) {
      input.content = Content::kReadings;
    }
    return input;
  });
}

std::vector<Input> classify(std::span<const File> files) {
  std::vector<Input> inputs;
  inputs.reserve(files.size());
  for (const File& file : files) inputs.push_back(classify(file));
  return inputs;
}

bool holds_readings(const Input& input) {
  const std::string& text = input.document.text;
  if (!input.is(Content::kReadings) || text.starts_with(kSummaryHeadings)) return false;
  try {
    return !read_raw(text, {}, {}).readings.rows.empty();
  } catch (const NothingMeasured&) {
    return false;
  } catch (const Error&) {
    // Damaged readings count, as do those that need `columns`. A damaged LUT or source code does not.
    const Format* named = find_format(format_for(from_utf8("x." + input.document.extension)).value_or(""));
    const bool may_be_table = (named != nullptr && named != &kCsv) || text.find(kMadeBy) != kNowhere;
    return !may_be_table || is_cgats(text) || has_headings(Sheet(text));
  }
}

bool is_our_extension(const std::string& extension) {
  return format_for(from_utf8("x." + extension)) && extension != "h" && extension != "bin" &&
         extension != "png";
}

Error with_encoding_hint(const Error& error, std::string_view bytes) {
  if (!is_wide_without_mark(bytes)) return error;
  return {
      error.problem(),
      error.remedy() +
          ". The file may be UTF-16 without a byte-order mark, of which only ASCII is read: save it as UTF-8",
      error.place(), error.file()};
}

Calibration read_stored(const Input& input, const ReadOptions& options, FindingSink findings) {
  return reading(input, [&] {
    if (!input.content) refuse_foreign(input.document);
    if (input.is(Content::kEdid))
      throw Error("this is an EDID, which holds no ramp",
                  "Give a target to " + job(Job::kCalibrate) + ", which makes one from it");
    if (input.is(Content::kReadings))
      throw Error("this holds readings or other numbers, not a ramp",
                  "Use " + job(Job::kCalibrate) +
                      " for readings, or head a table's columns position, red, green, blue");
    return read_as(*input.format, input.document, options, findings);
  });
}

}  // namespace detail

using namespace detail;

Content content_of(const File& file) {
  const Input input = classify(file);
  if (!input.content) reading(input, [&] { refuse_foreign(input.document); });
  return input.content.value();
}

Ramp read_ramp(const File& file, const ReadOptions& options, FindingSink findings) {
  const Input input = classify(file);
  without_unused({.read = {.source = options.source}}, {.is_profile = input.is(Content::kProfile)}, findings);
  return naming(file.name, [&] { return ramp_alone(read_stored(input, options, findings), findings); });
}

Ramp read_ramp(const std::filesystem::path& path, const ReadOptions& options, FindingSink findings) {
  return read_ramp(read_file(path), options, findings);
}

}  // namespace color
