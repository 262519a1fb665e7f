// A file whose kind is known, and the ways to read one.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "base/errors.hpp"
#include "base/sheet.hpp"
#include "color/read.hpp"
#include "formats/format.hpp"

namespace color::detail {

// A classified file. `file` must outlive the Input.
struct Input {
  const File& file;
  Document document{};
  // Empty for a file of no known kind.
  std::optional<Content> content{};
  // Set for a profile or a LUT file.
  const Format* format = nullptr;
  // For one panel of a table of many: its rows, under the headings in `document`.
  std::span<const Line> rows{};
  // For a profile: which of its passes of readings is meant, from 0.
  std::size_t pass = 0;

  [[nodiscard]] bool is(Content kind) const { return content == kind; }
};

// The one place that decides what a file is. Throws Error for an empty file, and for a workbook.
Input classify(const File& file);
std::vector<Input> classify(std::span<const File> files);

// The first columns of a batch's summary in CSV, which has levels and luminances but is no file of readings.
inline constexpr std::string_view kSummaryHeadings = "input,target,status,result,";
// Whether the input holds measurements, even ones that are damaged or need options to be read.
bool holds_readings(const Input& input);

// holds_readings() for a file on disk, and the error for an output that would replace such a file.
bool holds_readings(const std::filesystem::path& path);
Error readings_at_risk(const std::filesystem::path& path);
// The first mebibyte of a regular file. Nothing where there is none that can be read.
std::optional<File> start_of(const std::filesystem::path& path);

// Whether an extension (lower case, no dot) implies one of our formats. "h", "bin" and "png" are too common.
bool is_our_extension(const std::string& extension);

// Throws, with the way to export them, for readings in a format that is known and not read.
void refuse_other_programs_readings(const Document& document);

// The error, with the likely cause where that is the file's encoding.
Error with_encoding_hint(const Error& error, std::string_view bytes);

// Runs `work`, and adds the file's name and any encoding hint to an Error.
template <class Work>
auto reading(const Input& input, Work&& work) {
  try {
    return naming(input.file.name, std::forward<Work>(work));
  } catch (const OptionError&) {
    throw;
  } catch (const Error& error) {
    throw input.is(Content::kProfile) ? error : with_encoding_hint(error, input.document.bytes);
  }
}

// From a profile or a LUT file of any format.
Calibration read_stored(const Input& input, const ReadOptions& options, FindingSink findings);
Readings read_readings(const Input& input, const ReadingsOptions& options, FindingSink findings);
std::vector<Readings> read_passes(std::span<const Input> inputs, const Recipe& recipe, FindingSink findings);

// add_loaded() for a profile or a LUT file.
// A bin or dxgi table tells neither its inputs nor its depth. Unless the recipe gives them, it is taken to be
// like `new_table`.
void add_loaded_file(const File& file, const WriteOptions& new_table, Recipe& recipe);
// In Recipe::loaded_by_stem.
inline constexpr std::string_view kStemField = "{stem}";

// The formats that `color-core` has, beside profiles.
inline constexpr std::array kCoreFormats{&kJson, &kCal, &kCsv, &kDxgi, &kGdi};

// Reads one of kCoreFormats, or a profile's tags. `read_profile` replaces the built-in tag reader.
using RampReader = decltype(Format::read);
Calibration read_in_core(const File& file, const ReadOptions& options, FindingSink findings,
                         RampReader read_profile = nullptr);

}  // namespace color::detail
