// Hex for Verilog's $readmemh: red, then green, then blue, one word a line. A plain C header has the same
// numbers under the same comment, so it is read here too.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "formats/integer.hpp"

namespace color::detail {
namespace {

// Parses the comment that gives the size. The match starts a line, so the input's name cannot imitate it.
std::optional<IntegerSize> mem_size(std::string_view text) {
  text = text.substr(0, 4096);
  const std::size_t at = std::min(text.find("\n// Red, then"), text.find("\n/* Red, then"));
  if (at == kNowhere && !text.starts_with("// Red, then")) return std::nullopt;
  return parse_integer_size(text.substr(at == kNowhere ? 0 : at));
}

bool recognise_mem(const Document& document) {
  return mem_size(document.text) || (document.extension == "mem" && !document.text.empty());
}

Ramp read_mem(const Document& document, const ReadOptions& /*options*/, FindingSink /*findings*/) {
  const std::optional<IntegerSize> size = mem_size(document.text);
  if (!size) {
    throw Error("the file does not tell its layout and depth, so its numbers are ambiguous",
                "Start it with a line such as // Red, then green, then blue: 256 entries of 12 bits");
  }
  const bool is_c = document.text.find("\n/* Red, then") != kNowhere;
  std::vector<double> numbers;
  for (const Line& line : content_lines(document.text)) {
    std::string text(line.text.substr(0, line.text.find("//")));
    if (is_c && (text.starts_with("/*") || text.starts_with("static "))) continue;
    if (is_c)
      std::ranges::replace_if(
          text, [](char c) { return c == ',' || c == '{' || c == '}' || c == ';'; }, ' ');
    for (const std::string_view word : split_words(text)) {
      unsigned value = 0;
      const char* last = word.data() + word.size();
      const auto [end, error] = std::from_chars(word.data(), last, value, is_c ? 10 : 16);
      const bool is_number = end == last && error == std::errc{};
      // A truncated hex word still parses, so check the last one's number of digits.
      if (is_number && !is_c && std::ssize(word) < (size->bits + 3) / 4 && document.text.ends_with(word) &&
          numbers.size() + 1 == 3 * size->entries)
        throw Error("the file seems cut off in its last number", kExportAgain, at_line(line.number));
      numbers.push_back(
          integer_at(is_number ? std::optional<double>(value) : std::nullopt, word, *size, line.number));
    }
    require_within(numbers.size(), 3 * kMaxEntries, "values");
  }
  return ramp_of_integers(numbers, *size);
}

std::string write_mem(const Output& output) {
  std::string out = fmt::format("// {}\n// Red, then green, then blue: {}\n", provenance(output.calibration),
                                describe_size(output));
  const int digits = (integer_bits(output.options) + 3) / 4;
  for (const auto& channel : integers_of(output)) {
    for (const std::uint16_t word : channel) out += fmt::format("{:0{}x}\n", word, digits);
  }
  return out;
}

}  // namespace

const Format kMem{"mem",         "mem",         "Hex for Verilog's $readmemh: red, green, then blue",
                  kIntegerShape, recognise_mem, read_mem,
                  write_mem};

}  // namespace color::detail
