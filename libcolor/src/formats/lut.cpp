// Autodesk's (Discreet's) integer 1D LUT. Other programs' .lut and .3dl files are refused by name.
#include <fmt/format.h>

#include <algorithm>

#include "base/finding.hpp"
#include "base/numbers.hpp"
#include "formats/rows.hpp"
#include "output/rules.hpp"

namespace color::detail {
namespace {

// At 65536 entries the inputs are half floats.
constexpr std::size_t kMostEntries = 65535;
constexpr std::size_t kOldEntries = 256;

// The name of a dialect that shares the extension, or nothing.
std::string_view other_dialect(const Document& document) {
  const std::string_view first = first_content_line(document.text);
  if (first == "LUT8" || first == "LUT10" || first == "LUT12" || first == "LUT16")
    return "an Autodesk Lustre LUT";
  if (first.starts_with("Version") && document.text.find("\nLUT:") != std::string::npos)
    return "a Houdini LUT";
  if (first == "3DMESH" || (document.extension == "3dl" && !first.empty())) return "a 3D LUT (.3dl)";
  return {};
}

bool is_code(std::string_view text) { return !text.empty() && std::ranges::all_of(text, is_digit); }

// The old form has no header, and is one table of 256 entries.
bool is_old_form(const Document& document) {
  if (!is_code(first_content_line(document.text))) return false;
  if (document.extension == "lut") return true;
  const std::vector<Line> lines = content_lines(document.text);
  return lines.size() == kOldEntries && std::ranges::all_of(lines, is_code, &Line::text);
}

bool recognise_lut(const Document& document) {
  return same_word(first_content_line(document.text).substr(0, 4), "LUT:") ||
         !other_dialect(document).empty() || is_old_form(document);
}

[[noreturn]] void refuse_floats(const std::string& place) {
  throw Error("this is an Autodesk half-float LUT, a dialect that we do not read",
              "Export a 1D .cube instead", place);
}

struct LutHeader {
  std::size_t lines = 0;
  std::size_t tables = 1;
  std::size_t size = kOldEntries;
  // The number of output levels, where it is given.
  std::optional<std::size_t> levels{};
};

LutHeader lut_header(const std::vector<Line>& lines) {
  const std::size_t line = lines.front().number;
  if (is_code(lines.front().text)) {
    if (lines.size() == kOldEntries) return {};
    throw Error(fmt::format("without a header the table has {} entries, not {}, so it may be cut off",
                            kOldEntries, lines.size()),
                "Add a header of tables, entries and output levels, as in LUT: 1 1024 4096", at_line(line));
  }
  const auto words = split_words(lines.front().text.substr(4));
  if (words.size() < 2 || words.size() > 3 || words[0] == "2") {
    throw Error("the header is not of the form LUT: 3 256 65536", "Correct the line", at_line(line));
  }
  if (words[1] == "65536" || lower(words.back()).ends_with('f')) refuse_floats(at_line(line));
  LutHeader header{1, count_at(words[0], line, 1, 4), count_at(words[1], line, 2, kMostEntries)};
  if (words.size() == 3) header.levels = count_at(words[2], line, 2, 65536);
  return header;
}

// The output levels that a name such as 12to10log gives.
std::optional<std::size_t> levels_in_name(const std::string& stem) {
  for (std::size_t at = stem.find("to"); at != std::string::npos; at = stem.find("to", at + 2)) {
    const std::string_view rest = std::string_view(stem).substr(at + 2);
    if (rest.starts_with("16f") || rest.starts_with("32f")) refuse_floats("the file's name");
    for (const unsigned bits : {8U, 10U, 12U, 16U}) {
      if (rest.starts_with(std::to_string(bits))) return std::size_t{1} << bits;
    }
  }
  return std::nullopt;
}

// The header's, else the name's, else as many as there are entries.
std::size_t output_levels(const LutHeader& header, const std::string& stem, double highest,
                          FindingSink findings) {
  if (header.levels) return *header.levels;
  const auto size = static_cast<double>(header.size);
  const bool fits_input = highest <= size - 1 && highest > (size - 1) / 4;
  if (const auto named = levels_in_name(stem)) {
    if (fits_input && *named != header.size)
      findings.warn(
          Code::kAssumed,
          fmt::format("The values are read as 0..{}, as the file's name says after \"to\".", *named - 1));
    return *named;
  }
  if (fits_input) return header.size;
  throw Error("neither header nor name gives the output depth, and the values do not fit the input's",
              "Give the number of output levels in the header, as in LUT: 3 1024 4096");
}

Ramp read_lut(const Document& document, const ReadOptions& /*options*/, FindingSink findings) {
  if (const std::string_view dialect = other_dialect(document); !dialect.empty()) {
    throw Error(fmt::format("this is {}, a dialect that we do not read", dialect),
                "Export a 1D .cube instead");
  }
  const std::vector<Line> lines = content_lines(document.text);
  const LutHeader header = lut_header(lines);
  const std::size_t tables = header.tables;
  const std::size_t size = header.size;
  const std::vector<double> values = read_rows(lines, header.lines, tables * size, 1)[0];
  require_end(lines, header.lines + tables * size);
  const auto top =
      static_cast<double>(output_levels(header, document.stem, std::ranges::max(values), findings) - 1);
  if (const auto bad = std::ranges::find_if(values, [=](double v) { return v < 0 || v > top; });
      bad != values.end()) {
    throw Error(fmt::format("{:g} is outside 0..{:g}", *bad, top),
                "Correct the value, or the depth in the header or the name",
                at_line(lines[header.lines + static_cast<std::size_t>(bad - values.begin())].number));
  }
  if (tables == 4) findings.note(Code::kAdapted, "The fourth table, for alpha, is left out.");
  Channels channels;
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < size; ++i)
      channels[c].push_back(values[(tables == 1 ? 0 : c) * size + i] / top);
  }
  if (header.lines == 0 && std::ranges::min(values) < std::ranges::max(values) && !is_plausible(channels))
    throw Error("this list of numbers goes up and down like noise, and is no ramp",
                "If it is meant, add a header, as in LUT: 1 256 256");
  return ramp_over(0, 1, std::move(channels));
}

std::string write_lut(const Output& output) {
  std::string out = provenance_comment(output.calibration);
  out += fmt::format("LUT: 3 {} 65536\n", output.table.grid.size());
  for (const auto& channel : to_words(output.table)) {
    for (const std::uint16_t word : channel) out.append(fmt::format_int(word).c_str()).push_back('\n');
  }
  return out;
}

}  // namespace

const Format kLut{"lut",
                  "lut",
                  "Autodesk 1D LUT of 16-bit integers",
                  {.usual_points = 256, .most_points = kMostEntries},
                  recognise_lut,
                  read_lut,
                  write_lut};

}  // namespace color::detail
