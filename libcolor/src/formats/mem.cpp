// Hex for Verilog's $readmemh, one word a line. A plain C header has the same
// numbers under the same comment, so it is read here too.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "formats/integer.hpp"

namespace color::detail {
namespace {

// What follows a phrase that starts a comment. The match starts a line, so the input's name cannot imitate
// it.
std::optional<std::string_view> comment_after(std::string_view text, std::string_view phrase) {
  for (const std::string_view mark : {"// ", "/* "}) {
    const std::string start = std::string(mark).append(phrase);
    const std::size_t line_end = text.find('\n' + start);
    if (line_end == kNowhere && !text.starts_with(start)) continue;
    text.remove_prefix((text.starts_with(start) ? 0 : line_end + 1) + start.size());
    // A formatter may have wrapped C's comment.
    return text.substr(0, mark == "/* " ? text.find("*/") : std::min(text.find('\n'), text.find("*/")));
  }
  return std::nullopt;
}

std::optional<std::pair<IntegerSize, WordLayout>> mem_form(std::string_view text) {
  for (const WordLayout layout : {WordLayout::kPlanar, WordLayout::kInterleaved, WordLayout::kPacked}) {
    const std::string_view phrase =
        layout == WordLayout::kPlanar ? "Red, then" : kLayoutPhrases.at(static_cast<std::size_t>(layout));
    if (const auto size = parse_integer_size(comment_after(text.substr(0, 4096), phrase).value_or("")))
      return std::pair(*size, layout);
  }
  return std::nullopt;
}

// Empty for even ones.
std::vector<double> mem_positions(std::string_view text) {
  const std::string_view line = comment_after(text, "Inputs").value_or("");
  std::vector<double> positions;
  if (!line.starts_with(':') && !(line.starts_with(" of ") && line.find(" bits:") != kNowhere))
    return positions;
  std::string inputs(line.substr(line.find(':') + 1));
  std::ranges::replace_if(
      inputs, [](char c) { return c == '*' || c == '\n' || c == '\r'; }, ' ');
  for (const std::string_view word : split_words(inputs)) {
    const std::optional<double> input = to_number(word);
    if (!input)
      throw Error(fmt::format("{} is not a number", quoted_value(word)), "Correct it", "the comment Inputs");
    positions.push_back(*input / top_input_in(line));
  }
  return positions;
}

bool recognise_mem(const Document& document) {
  return mem_form(document.text) || (document.extension == "mem" && !document.text.empty());
}

Ramp read_mem(const Document& document, const ReadOptions& options, FindingSink findings) {
  const auto form = mem_form(document.text);
  if (!form) {
    throw Error("the file does not tell its layout and depth, so its numbers are ambiguous",
                "Start it with a line such as // Red, then green, then blue: 256 entries of 12 bits");
  }
  const auto [size, layout] = *form;
  const IntegerSize of_words{(layout == WordLayout::kPacked ? 1 : 3) * size.entries,
                             bits_of_word(layout, size.bits)};
  const bool is_c = document.text.find("\n/* Red, ") != kNowhere;
  std::vector<double> numbers;
  // The largest table has more lines than content_lines() allows.
  Line line{0, {}};
  bool is_in_comment = false;
  for (std::string_view rest = document.text; !rest.empty();) {
    line = {line.number + 1, take_line(rest)};
    if (line.text.starts_with('#')) continue;
    std::string text(line.text.substr(0, line.text.find("//")));
    const bool is_comment = is_c && (is_in_comment || text.starts_with("/*"));
    is_in_comment = is_comment && line.text.find("*/") == kNowhere;
    if (is_comment || (is_c && text.starts_with("static "))) continue;
    if (is_c)
      std::ranges::replace_if(
          text, [](char c) { return c == ',' || c == '{' || c == '}' || c == ';'; }, ' ');
    for (const std::string_view word : split_words(text)) {
      std::uint64_t value = 0;
      const char* last = word.data() + word.size();
      const auto [end, error] = std::from_chars(word.data(), last, value, is_c ? 10 : 16);
      const bool is_number = end == last && error == std::errc{};
      // A truncated hex word still parses, so check the last one's number of digits.
      if (is_number && !is_c && std::ssize(word) < (of_words.bits + 3) / 4 && document.text.ends_with(word) &&
          numbers.size() + 1 == of_words.entries)
        throw Error("the file seems cut off in its last number", kExportAgain, at_line(line.number));
      numbers.push_back(integer_at(is_number ? std::optional(static_cast<double>(value)) : std::nullopt, word,
                                   of_words, line.number));
    }
    require_within(numbers.size(), 3 * kMaxEntries, "values");
  }
  std::vector<double> positions = mem_positions(document.text);
  if (!positions.empty() && options.dxgi_grid)
    name_as_unused("input_caps", "the file lists its inputs", findings);
  // Our own files list any uneven inputs.
  if (positions.empty() && (options.dxgi_grid || document.text.find(kMadeBy) == kNowhere))
    positions = unstated_inputs(size.entries, options, findings);
  return ramp_of_integers(numbers, size, layout, positions);
}

std::string write_mem(const Output& output) {
  std::string out = fmt::format("// {}\n", provenance(output.calibration));
  for (const std::string& line : layout_lines(output)) out += "// " + line + "\n";
  const int digits = (bits_of_word(output.options.layout, integer_bits(output.options)) + 3) / 4;
  for (const std::uint64_t word : words_in_layout(output)) out += fmt::format("{:0{}x}\n", word, digits);
  return out;
}

}  // namespace

const Format kMem{"mem",    "mem",    "Hex for Verilog's $readmemh", kIntegerShape, recognise_mem,
                  read_mem, write_mem};

}  // namespace color::detail
