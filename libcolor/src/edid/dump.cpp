// Finding EDIDs in what programs print. Dumps differ only in what surrounds the bytes, so each way to read
// the lines is tried, and the checksums tell which is right.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "edid/edid.hpp"

namespace color {
namespace detail {
namespace {

// An EDID has at most 256 blocks.
constexpr std::size_t kMostEdidBytes = 256 * kEdidBlock;
constexpr std::size_t kMostDumpBytes = 1 << 20;
constexpr std::size_t kMostDisplays = 64;
// The EDID header as hexdump prints it by default, in little-endian words.
constexpr std::string_view kSwappedHeader{"\xFF\x00\xFF\xFF\xFF\xFF\x00\xFF", 8};

std::optional<std::size_t> number_in(std::string_view digits, int base) {
  std::size_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  if (error != std::errc{} || end != digits.data() + digits.size()) return std::nullopt;
  return value;
}

// Empty unless the word is pairs of hex digits.
std::string hex_bytes(std::string_view word) {
  if (word.starts_with("0x")) word.remove_prefix(2);
  std::string bytes;
  for (; word.size() >= 2; word.remove_prefix(2)) {
    const auto byte = number_in(word.substr(0, 2), 16);
    if (!byte) return {};
    bytes += static_cast<char>(*byte);
  }
  return word.empty() ? bytes : "";
}

std::string_view take_word(std::string_view& text) {
  const auto is_part = [](char c) { return is_digit(c) || is_letter(c); };
  while (!text.empty() && !is_part(text.front())) text.remove_prefix(1);
  const std::string_view word =
      text.substr(0, static_cast<std::size_t>(std::ranges::find_if_not(text, is_part) - text.begin()));
  text.remove_prefix(word.size());
  return word;
}

struct DumpLine {
  std::string_view text;
  // The line's first word, which may be an offset.
  std::string_view first{};
  // The line's longest run of hex words of one size, and that size in bytes.
  std::string bytes{};
  std::size_t width = 0;
};

DumpLine dump_line(std::string_view text) {
  DumpLine line{text};
  std::string run;
  std::size_t width = 0;
  for (bool has_ended = false; !has_ended;) {
    const std::string_view word = take_word(text);
    has_ended = word.empty();
    if (line.first.empty()) line.first = word;
    const std::string bytes = hex_bytes(word);
    if (bytes.size() != width) {
      if (run.size() > line.bytes.size()) line = {line.text, line.first, run, width};
      run.clear();
      width = bytes.size();
    }
    run += bytes;
  }
  return line;
}

std::size_t header_in(std::string_view bytes) {
  return std::min(bytes.find(kEdidHeader), bytes.find(kSwappedHeader));
}

// Joins the bytes of one EDID, from the first line on. A line may start with an offset as wide as its words,
// and end in an ASCII column that passes for hex, so at most `most` bytes are taken from each.
std::string joined(std::span<const DumpLine> lines, bool has_offsets, std::size_t most) {
  std::string edid;
  std::string last;
  for (std::size_t i = 0; i < lines.size() && edid.size() < kMostEdidBytes; ++i) {
    const DumpLine& line = lines[i];
    if (i > 0 && header_in(line.bytes) != kNowhere) break;
    // "*" repeats the previous line up to the next offset. The previous offset shows whether they are octal.
    if (line.text == "*" && i + 1 < lines.size() && !last.empty()) {
      const int base = number_in(lines[i - 1].first, 8) == edid.size() - last.size() ? 8 : 16;
      while (edid.size() < std::min(number_in(lines[i + 1].first, base).value_or(0), kMostEdidBytes))
        edid += last;
      continue;
    }
    if (i > 0 && line.bytes.size() < std::min<std::size_t>(4, kEdidBlock - edid.size() % kEdidBlock)) break;
    last = line.bytes.substr(i == 0 ? header_in(line.bytes) : (has_offsets ? line.width : 0), most);
    // An .inf file starts each block with a flag of its own.
    if (i > 0 && line.text.starts_with("HKR")) last.erase(0, 1);
    edid += last;
  }
  const bool is_swapped = edid.starts_with(kSwappedHeader);
  for (std::size_t i = 0; is_swapped && i + 1 < edid.size(); i += 2) std::swap(edid[i], edid[i + 1]);
  return edid;
}

// Counts the blocks with a valid checksum, except those of all zeros, which a misread offset can produce.
std::size_t valid_blocks(std::string_view edid) {
  std::size_t count = 0;
  for (; edid.size() >= kEdidBlock; edid.remove_prefix(kEdidBlock)) {
    const std::string_view block = edid.substr(0, kEdidBlock);
    if (sums_to_zero(block) && block.find_first_not_of('\0') != kNowhere) ++count;
  }
  return count;
}

// An EDID in decimal, as PowerShell prints an array of bytes. Empty for anything else.
std::string from_decimals(std::string_view bytes) {
  std::string digits;
  std::ranges::copy_if(bytes.substr(0, 256), std::back_inserter(digits), is_digit);
  if (!digits.starts_with("02552552552552552550")) return {};
  const std::string text = plain_text(bytes).value_or("");
  std::string edid;
  for (std::string_view rest = text, word; !(word = take_word(rest)).empty();) {
    if (const auto byte = number_in(word, 10); byte && byte < 256U) edid += static_cast<char>(*byte);
  }
  return edid.starts_with(kEdidHeader) ? edid : "";
}

// Rewrites octal or decimal `od` output and 32-bit `xxd -e` output as hex bytes. Other text is unchanged.
std::string with_hex_bytes(std::string text) {
  struct Style {
    std::string_view start;
    int base;
    std::size_t width;
  };
  constexpr std::array<Style, 4> kStyles{
      {{"177400 177777", 8, 2}, {"000 377", 8, 1}, {"0 255", 10, 1}, {"ffffff00 00ffffff", 16, 4}}};
  const std::vector<Line> lines = content_lines(text);
  const auto first = lines.empty() ? std::vector<std::string_view>{} : split_words(lines.front().text);
  if (first.size() < 3) return text;
  const auto* style = std::ranges::find(kStyles, fmt::format("{} {}", first[1], first[2]), &Style::start);
  if (style == kStyles.end()) return text;
  std::string hex;
  for (const Line& line : lines) {
    const std::vector<std::string_view> words = split_words(line.text);
    for (std::size_t i = 0; i < std::min(words.size(), 16 / style->width + 1); ++i) {
      const auto value = number_in(words[i], style->base);
      if (i == 0) hex += words[i];
      for (std::size_t k = 0; i > 0 && value && k < style->width; ++k)
        hex += fmt::format(" {:02x}", *value >> (8 * k) & 0xFFU);
    }
    hex += '\n';
  }
  return hex;
}

// Splits concatenated binary EDIDs. An EEPROM read past its end wraps around, so a repeat is dropped.
std::vector<FoundEdid> binary_edids(std::string_view bytes) {
  std::vector<FoundEdid> edids;
  while (!bytes.empty() && edids.size() <= kMostDisplays) {
    std::size_t end = kEdidBlock;
    while (end < bytes.size() && !bytes.substr(end).starts_with(kEdidHeader)) end += kEdidBlock;
    const std::string_view edid = bytes.substr(0, std::min(end, kMostEdidBytes));
    if (edids.empty() || !edids.back().bytes.starts_with(edid)) edids.push_back({std::string(edid)});
    bytes.remove_prefix(std::min(end, bytes.size()));
  }
  return edids;
}

}  // namespace

std::vector<FoundEdid> edids_in(std::string_view bytes) {
  if (bytes.starts_with(kEdidHeader)) return binary_edids(bytes);
  if (bytes.size() > kMostDumpBytes) return {};
  if (std::string edid = from_decimals(bytes); !edid.empty()) return {{std::move(edid)}};
  // A header in hex has twelve Fs, and `od` output starts with an offset. Other files skip the decoding.
  const auto is_hex = std::ranges::count_if(bytes, [](char c) { return c == 'f' || c == 'F'; }) >= 12;
  if (!is_hex && !bytes.starts_with("000000")) return {};
  const std::string text = with_hex_bytes(plain_text(bytes).value_or(""));
  std::vector<DumpLine> lines;
  for (const Line& line : content_lines(text)) lines.push_back(dump_line(line.text));
  std::vector<FoundEdid> edids;
  std::string_view name;
  for (std::size_t i = 0; i < lines.size() && edids.size() <= kMostDisplays; ++i) {
    // xrandr names the output on a line above the EDID, and autorandr at the start of the same line.
    const std::vector<std::string_view> words = split_words(lines[i].text);
    if (words.size() > 1 && (words[1] == "connected" || (words.size() == 2 && words[1].size() > kEdidBlock)))
      name = words[0];
    if (header_in(lines[i].bytes) == kNowhere) continue;
    FoundEdid& found = edids.emplace_back(FoundEdid{
        joined(std::span(lines).subspan(i), false, kMostEdidBytes), printable(std::exchange(name, {}))});
    for (const bool has_offsets : {false, true}) {
      if (std::string other = joined(std::span(lines).subspan(i), has_offsets, 16);
          valid_blocks(other) > valid_blocks(found.bytes))
        found.bytes = std::move(other);
    }
  }
  return edids;
}

Error several_edids(const std::vector<FoundEdid>& edids, std::string problem) {
  std::vector<std::string> names;
  names.reserve(edids.size());
  for (const FoundEdid& edid : edids) {
    const std::string monitor = edid.bytes.size() >= kEdidBlock ? monitor_named_in(edid.bytes) : "";
    names.push_back((edid.output.empty() ? std::to_string(names.size() + 1) : edid.output) +
                    (monitor.empty() ? "" : " (" + monitor + ")"));
  }
  return {std::move(problem), fmt::format("Give {} {}{}", option("display"),
                                          names.size() > 1 ? "one of " : "", fmt::join(names, ", "))};
}

}  // namespace detail

File edid_in(const File& dump, const std::string& display) {
  using namespace detail;
  return naming(dump.name, [&] {
    const std::vector<FoundEdid> edids = edids_in(dump.bytes);
    if (edids.empty())
      throw Error(option("display") + " chooses among the EDIDs in a file, and this holds none",
                  "Give the file or the display");
    for (std::size_t i = 0; i < edids.size(); ++i) {
      if (edids[i].output == display || display == std::to_string(i + 1))
        return File{dump.name, edids[i].bytes};
    }
    throw several_edids(edids, "it holds no EDID of " + quoted_value(display));
  });
}

}  // namespace color
